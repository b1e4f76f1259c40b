//! The operator forms that follow from `Tnum op Tnum`: with a constant, and assigning.

use core::ops::{
    Add, AddAssign, BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Div, DivAssign,
    Mul, MulAssign, Rem, RemAssign, Shl, ShlAssign, Shr, ShrAssign, Sub, SubAssign,
};

use crate::{Tnum, Word};

macro_rules! assigning {
    ($trait:ident::$method:ident, $assign_trait:ident::$assign:ident) => {
        impl<W: Word, Rhs> $assign_trait<Rhs> for Tnum<W>
        where
            Self: $trait<Rhs, Output = Self>,
        {
            #[inline]
            fn $assign(&mut self, rhs: Rhs) {
                *self = self.$method(rhs);
            }
        }
    };
}

macro_rules! with_constant_and_assigning {
    ($trait:ident::$method:ident, $assign_trait:ident::$assign:ident) => {
        impl<W: Word> $trait<W> for Tnum<W> {
            type Output = Self;

            #[inline]
            fn $method(self, rhs: W) -> Self {
                self.$method(Self::constant(rhs))
            }
        }

        assigning!($trait::$method, $assign_trait::$assign);
    };
}

with_constant_and_assigning!(Add::add, AddAssign::add_assign);
with_constant_and_assigning!(Sub::sub, SubAssign::sub_assign);
with_constant_and_assigning!(Mul::mul, MulAssign::mul_assign);
with_constant_and_assigning!(Div::div, DivAssign::div_assign);
with_constant_and_assigning!(Rem::rem, RemAssign::rem_assign);
with_constant_and_assigning!(BitAnd::bitand, BitAndAssign::bitand_assign);
with_constant_and_assigning!(BitOr::bitor, BitOrAssign::bitor_assign);
with_constant_and_assigning!(BitXor::bitxor, BitXorAssign::bitxor_assign);
assigning!(Shl::shl, ShlAssign::shl_assign);
assigning!(Shr::shr, ShrAssign::shr_assign);
