//! Tristate numbers: integers whose bits are each 0, 1 or unknown.

#![no_std]
#![forbid(unsafe_code)]

pub mod backward;
mod bounds;
mod div;
mod domain;
mod members;
mod mul;
mod ops;
mod partial;
pub mod published;
mod scalar;
mod table;
mod text;
mod trit;
mod word;

pub use domain::Tnum;
pub use members::Members;
pub use ops::compare::Relation;
pub use ops::no_wrap::NoWrap;
pub use scalar::Scalar;
pub use text::{ParseError, ParseErrorKind};
pub use trit::Trit;
pub use word::{DynWord, Primitive, Width, Word};

use internal::concrete;

#[doc(hidden)]
pub mod internal;
