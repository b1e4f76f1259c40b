//! One bit of a tnum.

use core::ops::Not;

use crate::{Tnum, Word};

/// A bit that is 0, 1 or unknown; also the three-valued answer of a comparison.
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
    pub(crate) fn to_tnum<W: Word>(self, like: W) -> Tnum<W> {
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

impl<W: Word> Tnum<W> {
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
