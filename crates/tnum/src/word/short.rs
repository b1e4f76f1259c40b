//! The word on which operators do the work of a narrow `DynWord`.

use super::run_time::run_time_word;

/// A word of 1 to 64 bits.
#[derive(Clone, Copy)]
pub(crate) struct Short {
    bits: u64,
    width: u32,
}

impl Short {
    /// `bits` must fit the width.
    #[inline(always)]
    pub(crate) fn new(bits: u64, width: u32) -> Self {
        Self { bits, width }
    }
}

run_time_word!(#[inline] Short, u64, |width| width, often_fits_u64: false);
