//! Writing an operator of scalars, and its forms with a constant, on references, and assigning.

use crate::Scalar;
use crate::ops::overloads::overloads;

/// Implements a binary operator's trait. The attributes in front go to the impl, and those before
/// the closure to its method.
macro_rules! operator {
    (
        $(#[$doc:meta])* $trait:ident::$method:ident,
        $(#[$inline:meta])? |$a:ident, $b:ident: $rhs:ty| $result:expr
    ) => {
        $(#[$doc])*
        impl<W: Word> $trait<$rhs> for Scalar<W> {
            type Output = Self;

            $(#[$inline])?
            fn $method(self, $b: $rhs) -> Self {
                let $a = self;
                $result
            }
        }
    };
}
pub(super) use operator;

overloads!(Scalar, Word);
