//! The operator forms that follow from `a op b`: with a constant on either side, on references,
//! and assigning.

use crate::Tnum;
use crate::word::{AnyWord, DynWord};

/// A type that can stand for a constant operand. Unlike [`ConstantOf`] it has no parameter, so
/// the compiler can tell that no other crate will make a tnum one.
pub trait Constant {}

/// A constant operand for the word `W`: that word, or an `i128` for the words that have no
/// literals. It is cut to the other operand's width.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no constant operand for the word `{W}`",
    note = "use a `{W}`, or for a `DynWord` or `Uint` a literal without a suffix"
)]
pub trait ConstantOf<W>: Constant {
    fn into_word(self, like: W) -> W;
}

impl<W: AnyWord> Constant for W {}

impl<W: AnyWord> ConstantOf<W> for W {
    #[inline]
    fn into_word(self, _: W) -> W {
        self
    }
}

// Signed, since a second unsigned choice would keep `Tnum::unknown() & 1u128` from inferring its word.
impl Constant for i128 {}

impl ConstantOf<DynWord> for i128 {
    #[inline]
    fn into_word(self, like: DynWord) -> DynWord {
        DynWord::wrapping_signed(self, like.width())
    }
}

#[cfg(feature = "ruint")]
impl<const BITS: usize, const LIMBS: usize> ConstantOf<ruint::Uint<BITS, LIMBS>> for i128 {
    #[inline]
    fn into_word(self, like: ruint::Uint<BITS, LIMBS>) -> ruint::Uint<BITS, LIMBS> {
        crate::word::BitVector::signed_literal(like, self)
    }
}

/// Derives the other forms for `$domain<W>`, which has `constant`, `least` and `a op b`.
macro_rules! overloads {
    ($domain:ident, $word:ident) => {
        overloads!(@constants $domain, $word, Add::add, AddAssign::add_assign);
        overloads!(@constants $domain, $word, Sub::sub, SubAssign::sub_assign);
        overloads!(@constants $domain, $word, Mul::mul, MulAssign::mul_assign);
        overloads!(@constants $domain, $word, Div::div, DivAssign::div_assign);
        overloads!(@constants $domain, $word, Rem::rem, RemAssign::rem_assign);
        overloads!(@constants $domain, $word, BitAnd::bitand, BitAndAssign::bitand_assign);
        overloads!(@constants $domain, $word, BitOr::bitor, BitOrAssign::bitor_assign);
        overloads!(@constants $domain, $word, BitXor::bitxor, BitXorAssign::bitxor_assign);
        overloads!(@indirect $domain, $word, Shl::shl, ShlAssign::shl_assign);
        overloads!(@indirect $domain, $word, Shr::shr, ShrAssign::shr_assign);
        overloads!(@unary $domain, $word, Neg::neg);
        overloads!(@unary $domain, $word, Not::not);
    };
    (@constants $domain:ident, $word:ident, $trait:ident::$method:ident, $($assigning:tt)+) => {
        impl<W: $crate::$word, C> core::ops::$trait<C> for $domain<W>
        where
            C: $crate::ops::overloads::Constant + $crate::ops::overloads::ConstantOf<W>,
        {
            type Output = Self;

            #[inline]
            fn $method(self, rhs: C) -> Self {
                core::ops::$trait::$method(self, Self::constant(rhs.into_word(self.least())))
            }
        }

        overloads!(@on_the_left $domain, $trait::$method, u8, u16, u32, u64, u128, $crate::DynWord);
        overloads!(@indirect $domain, $word, $trait::$method, $($assigning)+);
    };
    (@on_the_left $domain:ident, $trait:ident::$method:ident, $($constant:ty),+) => {$(
        impl core::ops::$trait<$domain<$constant>> for $constant {
            type Output = $domain<$constant>;

            #[inline]
            fn $method(self, rhs: Self::Output) -> Self::Output {
                core::ops::$trait::$method($domain::constant(self), rhs)
            }
        }
    )+};
    (@indirect $domain:ident, $word:ident, $trait:ident::$method:ident, $assign_trait:ident::$assign:ident) => {
        impl<W: $crate::$word> core::ops::$trait<&Self> for $domain<W> {
            type Output = Self;

            #[inline]
            fn $method(self, rhs: &Self) -> Self {
                core::ops::$trait::$method(self, *rhs)
            }
        }

        impl<W: $crate::$word, Rhs> core::ops::$trait<Rhs> for &$domain<W>
        where
            $domain<W>: core::ops::$trait<Rhs, Output = $domain<W>>,
        {
            type Output = $domain<W>;

            #[inline]
            fn $method(self, rhs: Rhs) -> $domain<W> {
                core::ops::$trait::$method(*self, rhs)
            }
        }

        impl<W: $crate::$word, Rhs> core::ops::$assign_trait<Rhs> for $domain<W>
        where
            Self: core::ops::$trait<Rhs, Output = Self>,
        {
            #[inline]
            fn $assign(&mut self, rhs: Rhs) {
                *self = core::ops::$trait::$method(*self, rhs);
            }
        }
    };
    (@unary $domain:ident, $word:ident, $trait:ident::$method:ident) => {
        impl<W: $crate::$word> core::ops::$trait for &$domain<W> {
            type Output = $domain<W>;

            #[inline]
            fn $method(self) -> $domain<W> {
                core::ops::$trait::$method(*self)
            }
        }
    };
}
pub(crate) use overloads;

overloads!(Tnum, AnyWord);
