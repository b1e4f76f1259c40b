//! A 64-bit value together with what is known of its low half.

use core::fmt;
use core::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Rem, Shl, Shr, Sub};

use crate::{Relation, Scalar, Tnum, Trit};

/// What is known of a 64-bit register: of its whole value, and of its low 32 bits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Register {
    whole: Scalar<u64>,
    low: Scalar<u32>,
}

impl Register {
    /// Every 64-bit integer.
    pub fn unknown() -> Self {
        Scalar::<u64>::unknown().into()
    }

    /// The register whose only member is `value`.
    pub fn constant(value: u64) -> Self {
        Scalar::constant(value).into()
    }

    /// What is known of all 64 bits.
    pub fn whole(self) -> Scalar<u64> {
        self.whole
    }

    /// What is known of the low 32 bits.
    pub fn low(self) -> Scalar<u32> {
        self.low
    }

    /// The known bits.
    pub fn tnum(self) -> Tnum<u64> {
        self.whole.tnum()
    }

    /// The only member, where there is just one.
    pub fn as_constant(self) -> Option<u64> {
        self.whole.as_constant()
    }

    /// Whether `value` is a member.
    pub fn contains(self, value: u64) -> bool {
        self.whole.contains(value) && self.low.contains(value as u32)
    }

    /// Whether every member of `self` is one of `other`.
    pub fn is_subset(self, other: Self) -> bool {
        self.whole.is_subset(other.whole) && self.low.is_subset(other.low)
    }

    /// A register that holds the members of both.
    #[must_use]
    pub fn join(self, other: Self) -> Self {
        Self {
            whole: self.whole.join(other.whole),
            low: self.low.join(other.low),
        }
    }

    /// A register that holds the members that the two have in common.
    pub fn meet(self, other: Self) -> Option<Self> {
        Self::reduced(self.whole.meet(other.whole)?, self.low.meet(other.low)?)
    }

    /// Narrows to the members whose low 32 bits are in `low`.
    pub fn meet_low(self, low: Scalar<u32>) -> Option<Self> {
        Self::reduced(self.whole, self.low.meet(low)?)
    }

    /// A join for loop heads: `head = head.widen(next)` stops changing.
    #[must_use]
    pub fn widen(self, next: Self) -> Self {
        Self {
            whole: self.whole.widen(next.whole),
            low: self.low.widen(next.low),
        }
    }

    /// Both operands, narrowed to the members for which the relation can hold.
    pub fn assume(self, relation: Relation, rhs: Self) -> Option<(Self, Self)> {
        if relation == Relation::Eq {
            return self.meet(rhs).map(|common| (common, common));
        }
        let (a, b) = self.whole.assume(relation, rhs.whole)?;
        Some((Self::reduced(a, self.low)?, Self::reduced(b, rhs.low)?))
    }

    /// [`assume`](Self::assume) for a relation between the low 32 bits.
    pub fn assume_low(self, relation: Relation, rhs: Self) -> Option<(Self, Self)> {
        let (a, b) = self.low.assume(relation, rhs.low)?;
        Some((Self::reduced(self.whole, a)?, Self::reduced(rhs.whole, b)?))
    }

    /// Whether the relation holds for all members, for none, or perhaps for some.
    pub fn compare(self, relation: Relation, rhs: Self) -> Trit {
        self.whole.compare(relation, rhs.whole)
    }

    /// [`compare`](Self::compare) for a relation between the low 32 bits.
    pub fn compare_low(self, relation: Relation, rhs: Self) -> Trit {
        self.low.compare(relation, rhs.low)
    }

    /// The signed quotient, rounded toward zero, with `x / 0 = 0` and `MIN / -1 = MIN`.
    #[must_use]
    pub fn signed_div(self, rhs: Self) -> Self {
        self.whole.signed_div(rhs.whole).into()
    }

    /// The signed remainder, with the dividend's sign, `x % 0 = x` and `MIN % -1 = 0`.
    #[must_use]
    pub fn signed_rem(self, rhs: Self) -> Self {
        self.whole.signed_rem(rhs.whole).into()
    }

    /// Shifts right by the count modulo 64, filling with the sign bit.
    #[must_use]
    pub fn signed_shr(self, count: Self) -> Self {
        self.whole.signed_shr(count.whole).into()
    }

    /// [`signed_shr`](Self::signed_shr) by a number.
    #[must_use]
    pub fn signed_shr_by(self, count: u32) -> Self {
        self.whole.signed_shr_by(count).into()
    }

    /// The bytes in the opposite order.
    #[must_use]
    pub fn swap_bytes(self) -> Self {
        self.whole.swap_bytes().into()
    }

    /// Keeps the lowest `bits` bits, under zeros.
    #[must_use]
    pub fn zero_extend(self, bits: u32) -> Self {
        match bits {
            ..=32 => self.low.zero_extend(bits).into(),
            _ => Self::of_results(self.whole.zero_extend(bits), self.low),
        }
    }

    /// Keeps the lowest `bits` bits, under copies of the highest of them. No bits give 0.
    #[must_use]
    pub fn sign_extend(self, bits: u32) -> Self {
        match bits {
            ..=32 => self.low.sign_extend(bits).signed_cast::<u64>().into(),
            _ => Self::of_results(self.whole.sign_extend(bits), self.low),
        }
    }

    fn reduced(whole: Scalar<u64>, low: Scalar<u32>) -> Option<Self> {
        let whole = whole.meet_low(low)?;
        let low = low.meet(whole.cast())?;
        Some(Self { whole, low })
    }

    fn of_results(whole: Scalar<u64>, low: Scalar<u32>) -> Self {
        Self::reduced(whole, low).unwrap_or(Self { whole, low })
    }
}

macro_rules! operator {
    ($trait:ident::$method:ident, |$a:ident, $b:ident| $result:expr) => {
        impl $trait for Register {
            type Output = Self;

            fn $method(self, $b: Self) -> Self {
                let $a = self;
                $result
            }
        }
    };
    ($trait:ident::$method:ident, on both) => {
        operator!($trait::$method, |a, b| Self::of_results(
            a.whole.$method(b.whole),
            a.low.$method(b.low)
        ));
    };
}

operator!(Add::add, on both);
operator!(Sub::sub, on both);
operator!(Mul::mul, on both);
operator!(BitAnd::bitand, on both);
operator!(BitOr::bitor, on both);
operator!(BitXor::bitxor, on both);
operator!(Div::div, |a, b| (a.whole / b.whole).into());
operator!(Rem::rem, |a, b| (a.whole % b.whole).into());
operator!(Shr::shr, |a, b| (a.whole >> b.whole).into());
operator!(
    Shl::shl,
    |a, b| match b.as_constant().map(|count| count % 64) {
        Some(32..) => (a.low.cast::<u64>() << b.whole).into(),
        _ => (a.whole << b.whole).into(),
    }
);

macro_rules! with_constant {
    ($($trait:ident::$method:ident($constant:ty)),*) => {$(
        impl $trait<$constant> for Register {
            type Output = Self;

            fn $method(self, rhs: $constant) -> Self {
                self.$method(Self::constant(rhs.into()))
            }
        }
    )*};
}

with_constant!(
    Add::add(u64),
    Sub::sub(u64),
    Mul::mul(u64),
    Div::div(u64),
    Rem::rem(u64),
    BitAnd::bitand(u64),
    BitOr::bitor(u64),
    BitXor::bitxor(u64),
    Shl::shl(u32),
    Shr::shr(u32)
);

impl Neg for Register {
    type Output = Self;

    fn neg(self) -> Self {
        Self::constant(0) - self
    }
}

impl Not for Register {
    type Output = Self;

    fn not(self) -> Self {
        Self {
            whole: !self.whole,
            low: !self.low,
        }
    }
}

impl From<Scalar<u64>> for Register {
    fn from(whole: Scalar<u64>) -> Self {
        let low = whole.cast();
        Self { whole, low }
    }
}

/// Zero-extends, as a 32-bit instruction does.
impl From<Scalar<u32>> for Register {
    fn from(low: Scalar<u32>) -> Self {
        let whole = low.cast();
        Self { whole, low }
    }
}

impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; low half {}", self.whole, self.low)
    }
}

impl fmt::Debug for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
