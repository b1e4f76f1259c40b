//! The operator forms with a constant, on references, and assigning.

use crate::Scalar;
use crate::ops::overloads::overloads;

overloads!(Scalar, Word);
