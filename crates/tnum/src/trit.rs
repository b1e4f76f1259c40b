//! One bit of a tnum.

use core::ops::{BitAnd, BitOr, BitXor, Not};

use crate::word::BitVector;
use crate::{AnyWord, DynWord, FixedWord, Tnum, Width};

/// A bit that is 0, 1 or unknown; also the three-valued answer of a comparison.
///
/// ```
/// use tnum::{Relation, Tnum, Trit};
/// let a = Tnum::<u8>::unknown() | 1;
/// let is_digit = a.compare(Relation::Ugt, 0.into()) & a.compare(Relation::Ult, 10.into());
/// assert_eq!(is_digit, Trit::Unknown);
/// assert_eq!(Tnum::<u8>::from(is_digit).to_string(), "0b0000000x");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Trit {
    /// 0 for every member: false.
    Zero,
    /// 1 for every member: true.
    One,
    /// 0 for some members and 1 for others.
    Unknown,
}

impl Trit {
    /// The bit, where it is known.
    #[inline]
    pub const fn known(self) -> Option<bool> {
        match self {
            Self::Zero => Some(false),
            Self::One => Some(true),
            Self::Unknown => None,
        }
    }

    /// The tnum of the width of `like` that has this as its lowest bit, under zeros.
    #[inline]
    pub(crate) fn to_tnum<W: AnyWord>(self, like: W) -> Tnum<W> {
        Tnum {
            value: like.one_if(self == Self::One),
            mask: like.one_if(self == Self::Unknown),
        }
    }
}

impl From<bool> for Trit {
    #[inline]
    fn from(bit: bool) -> Self {
        if bit { Self::One } else { Self::Zero }
    }
}

impl Not for Trit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        self.known().map_or(Self::Unknown, |bit| Self::from(!bit))
    }
}

macro_rules! logic {
    ($($trait:ident::$method:ident),+) => {$(
        impl $trait for Trit {
            type Output = Self;

            #[inline]
            fn $method(self, rhs: Self) -> Self {
                self.to_tnum(0u8).$method(rhs.to_tnum(0u8)).trit(0)
            }
        }
    )+};
}

logic!(BitAnd::bitand, BitOr::bitor, BitXor::bitxor);

/// 0, 1 or either, under zeros.
impl<W: FixedWord> From<Trit> for Tnum<W> {
    #[inline]
    fn from(trit: Trit) -> Self {
        trit.to_tnum(W::NO_BITS)
    }
}

/// A tnum of one bit, like LLVM's `i1`.
impl From<Trit> for Tnum<DynWord> {
    #[inline]
    fn from(trit: Trit) -> Self {
        trit.to_tnum(DynWord::wrapping(0, const { Width::new(1).unwrap() }))
    }
}

impl<W: AnyWord> Tnum<W> {
    /// Bit `index`, counted from the lowest. Bits past the width are 0.
    #[inline]
    pub fn trit(self, index: u32) -> Trit {
        if self.mask.has_bit(index) {
            Trit::Unknown
        } else {
            self.value.has_bit(index).into()
        }
    }
}
