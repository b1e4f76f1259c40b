//! The operator forms that follow from `a op b` on tnums and scalars: with a constant, and
//! assigning.

use core::ops::{
    Add, AddAssign, BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Div, DivAssign,
    Mul, MulAssign, Rem, RemAssign, Shl, ShlAssign, Shr, ShrAssign, Sub, SubAssign,
};

use crate::{Scalar, Tnum, Word};

macro_rules! assigning {
    ($domain:ident, $trait:ident::$method:ident, $assign_trait:ident::$assign:ident) => {
        impl<W: Word, Rhs> $assign_trait<Rhs> for $domain<W>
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
    ($domain:ident, $trait:ident::$method:ident, $assign_trait:ident::$assign:ident) => {
        impl<W: Word> $trait<W> for $domain<W> {
            type Output = Self;

            #[inline]
            fn $method(self, rhs: W) -> Self {
                self.$method(Self::constant(rhs))
            }
        }

        assigning!($domain, $trait::$method, $assign_trait::$assign);
    };
}

macro_rules! overloads {
    ($domain:ident) => {
        with_constant_and_assigning!($domain, Add::add, AddAssign::add_assign);
        with_constant_and_assigning!($domain, Sub::sub, SubAssign::sub_assign);
        with_constant_and_assigning!($domain, Mul::mul, MulAssign::mul_assign);
        with_constant_and_assigning!($domain, Div::div, DivAssign::div_assign);
        with_constant_and_assigning!($domain, Rem::rem, RemAssign::rem_assign);
        with_constant_and_assigning!($domain, BitAnd::bitand, BitAndAssign::bitand_assign);
        with_constant_and_assigning!($domain, BitOr::bitor, BitOrAssign::bitor_assign);
        with_constant_and_assigning!($domain, BitXor::bitxor, BitXorAssign::bitxor_assign);
        assigning!($domain, Shl::shl, ShlAssign::shl_assign);
        assigning!($domain, Shr::shr, ShrAssign::shr_assign);
    };
}

overloads!(Tnum);
overloads!(Scalar);
