//! The one signature through which every contender is called.

use tnum::{DynWord, Tnum, Width};

/// A tnum as C sees it. Value and mask overlap where there are no members.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Raw {
    value: u64,
    mask: u64,
}

/// All operands travel in registers, so those that an operator ignores cost nothing.
pub type Function = extern "C" fn(Raw, Raw, Raw) -> Raw;

impl Raw {
    /// For operands, which are well formed. A peer in C does not check that either.
    #[inline(always)]
    pub fn operand(self) -> Tnum {
        // SAFETY: operands are made from tnums.
        unsafe { Tnum::new(self.value, self.mask).unwrap_unchecked() }
    }

    pub fn result(self, width: Width) -> Option<Tnum<DynWord>> {
        Tnum::new(self.value, self.mask).map(|tnum| tnum.resize(width))
    }
}

impl From<Tnum> for Raw {
    #[inline(always)]
    fn from(tnum: Tnum) -> Self {
        Self {
            value: tnum.value(),
            mask: tnum.mask(),
        }
    }
}

impl From<Option<Tnum>> for Raw {
    #[inline(always)]
    fn from(tnum: Option<Tnum>) -> Self {
        tnum.map_or(Self { value: 1, mask: 1 }, Self::from)
    }
}
