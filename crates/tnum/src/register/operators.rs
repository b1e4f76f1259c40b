//! BPF's 64-bit operators on registers.

use core::ops::{
    Add, AddAssign, BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Div, DivAssign,
    Mul, MulAssign, Neg, Not, Rem, RemAssign, Shl, ShlAssign, Shr, ShrAssign, Sub, SubAssign,
};

use super::set::Register;
use crate::ranges::{State, word_by_word};
use crate::scalar::Counts;
use crate::{Scalar, Tnum};

/// What can stand on either side of an operator.
trait Operand {
    fn operand(&self) -> Register;
}

impl Operand for Register {
    fn operand(&self) -> Register {
        *self
    }
}

impl Operand for u64 {
    fn operand(&self) -> Register {
        Register::constant(*self)
    }
}

/// An operator, its forms with a constant and on references, and their assigning forms.
macro_rules! operator {
    (
        $(#[$doc:meta])*
        $trait:ident::$method:ident, $assigning:ident::$assign:ident, $constant:ty,
        |$a:ident, $b:ident| $result:expr
    ) => {
        $(#[$doc])*
        impl $trait for Register {
            type Output = Self;

            fn $method(self, $b: Self) -> Self {
                let $a = self;
                $result
            }
        }

        impl $trait<$constant> for Register {
            type Output = Self;

            #[inline]
            fn $method(self, rhs: $constant) -> Self {
                self.$method(Self::constant(rhs.into()))
            }
        }

        operator!(@forms $trait::$method: (u64, Register), (Register, &Register), (&Register, Register), (&Register, &Register));

        impl<Rhs> $assigning<Rhs> for Register
        where
            Self: $trait<Rhs, Output = Self>,
        {
            #[inline]
            fn $assign(&mut self, rhs: Rhs) {
                *self = self.$method(rhs);
            }
        }
    };
    (@forms $trait:ident::$method:ident: $(($left:ty, $right:ty)),*) => {$(
        impl $trait<$right> for $left {
            type Output = Register;

            #[inline]
            fn $method(self, rhs: $right) -> Register {
                self.operand().$method(rhs.operand())
            }
        }
    )*};
}

operator! { Add::add, AddAssign::add_assign, u64, |a, b| Self(word_by_word(a.0.plus(b.0))) }
operator! { Sub::sub, SubAssign::sub_assign, u64, |a, b| Self(word_by_word(a.0.minus(b.0))) }
operator! { BitAnd::bitand, BitAndAssign::bitand_assign, u64, |a, b| Self(word_by_word(a.0.and(b.0))) }
operator! { BitOr::bitor, BitOrAssign::bitor_assign, u64, |a, b| Self(word_by_word(a.0.or(b.0))) }
operator! { BitXor::bitxor, BitXorAssign::bitxor_assign, u64, |a, b| Self(word_by_word(a.0.xor(b.0))) }
operator! {
    Mul::mul, MulAssign::mul_assign, u64,
    |a, b| Self(word_by_word(a.0.times(b.0, Tnum::mul, Tnum::mul)))
}
operator! {
    /// The unsigned quotient, with `x / 0 = 0`.
    Div::div, DivAssign::div_assign, u64, |a, b| (a.whole() / b.whole()).into()
}
operator! {
    /// The unsigned remainder, with `x % 0 = x`.
    Rem::rem, RemAssign::rem_assign, u64, |a, b| (a.whole() % b.whole()).into()
}
operator! {
    /// Shifts left by the count modulo 64.
    Shl::shl, ShlAssign::shl_assign, u32,
    |a, count| match count.low().as_constant() {
        Some(count) => Self(word_by_word(a.0.shifted_left(wrapped(count)))),
        None => a.shifted_left_by_each(count.counts()),
    }
}
operator! {
    /// Shifts right by the count modulo 64, filling with zeros.
    Shr::shr, ShrAssign::shr_assign, u32,
    |a, count| match count.low().as_constant() {
        Some(count) => Self(word_by_word(a.0.shifted_right(wrapped(count), false))),
        None => a.whole().shift_by_each(count.counts(), Scalar::shr).into(),
    }
}

impl Neg for Register {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::constant(0) - self
    }
}

impl Not for Register {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0.complement())
    }
}

impl Register {
    /// The signed quotient, rounded toward zero, with `x / 0 = 0` and `MIN / -1 = MIN`.
    #[doc(alias = "sdiv")]
    #[must_use]
    pub fn signed_div(self, rhs: Self) -> Self {
        self.whole().signed_div(rhs.whole()).into()
    }

    /// The signed remainder, with the dividend's sign, `x % 0 = x` and `MIN % -1 = 0`.
    #[doc(alias = "srem")]
    #[must_use]
    pub fn signed_rem(self, rhs: Self) -> Self {
        self.whole().signed_rem(rhs.whole()).into()
    }

    /// Shifts right by the count modulo 64, filling with the sign bit.
    #[doc(alias = "ashr")]
    #[must_use]
    pub fn signed_shr(self, count: Self) -> Self {
        match count.low().as_constant() {
            Some(count) => self.signed_shr_by(count),
            None => (self
                .whole()
                .shift_by_each(count.counts(), Scalar::signed_shr_by))
            .into(),
        }
    }

    /// [`signed_shr`](Self::signed_shr) by a number.
    #[must_use]
    pub fn signed_shr_by(self, count: u32) -> Self {
        Self(self.0.shifted_right(wrapped(count), true))
    }

    /// The eight bytes in the opposite order.
    #[must_use]
    pub fn swap_bytes(self) -> Self {
        self.whole().swap_bytes().into()
    }

    /// Keeps the lowest `bits` bits, under zeros.
    #[must_use]
    pub fn zero_extend(self, bits: u32) -> Self {
        self.extend(bits, false)
    }

    /// Keeps the lowest `bits` bits, under copies of the highest of them. No bits give 0.
    #[must_use]
    pub fn sign_extend(self, bits: u32) -> Self {
        self.extend(bits, true)
    }

    #[inline(always)]
    fn extend(self, bits: u32, signed: bool) -> Self {
        match bits {
            0 => Self::constant(0),
            1..64 => Self(self.0.extended_from(bits, signed)),
            64.. => self,
        }
    }

    /// The values of a shift count, which each part may know better than the other.
    fn counts(self) -> Counts {
        Counts::of(self.whole(), 64).common(Counts::of(self.low(), 64))
    }

    fn shifted_left_by_each(self, counts: Counts) -> Self {
        let low = self.low().shift_by_each(counts, |low, count| match count {
            ..32 => low << count,
            32.. => Scalar::constant(0),
        });
        let whole = self.whole().shift_by_each(counts, Scalar::shl);
        Self(State::of_results(whole.0, low.0))
    }
}

/// A shift count modulo the width.
#[inline]
fn wrapped(count: u32) -> u64 {
    (count % 64).into()
}
