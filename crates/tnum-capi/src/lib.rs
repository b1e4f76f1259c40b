//! Tristate numbers for C and C++, with the names, layout and conventions of Linux's `tnum.h`.
//!
//! The doc comments of this crate become those of `include/tnum.h`.

// Exporting a symbol counts as unsafe. Only `text` has unsafe code beyond that.
#![allow(unsafe_code)]

pub mod arithmetic;
pub mod bits;
pub mod sets;
#[cfg(test)]
mod tests;
pub mod text;

use tnum::Tnum;

/// An integer whose bits are each 0, 1 or unknown. A bit set in both fields is read as unknown.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CTnum {
    /// The bits known to be 1.
    pub value: u64,
    /// The unknown bits.
    pub mask: u64,
}

impl CTnum {
    fn get(self) -> Tnum {
        Tnum::masked(self.value, self.mask)
    }
}

impl From<Tnum> for CTnum {
    fn from(tnum: Tnum) -> Self {
        Self {
            value: tnum.value(),
            mask: tnum.mask(),
        }
    }
}

/// Runs an instruction as BPF does: at 32 bits, on the low halves and zero-extended.
fn at_bitness(
    bitness: u8,
    [a, b]: [CTnum; 2],
    narrow: fn(Tnum<u32>, Tnum<u32>) -> Tnum<u32>,
    wide: fn(Tnum, Tnum) -> Tnum,
) -> CTnum {
    let (a, b) = (a.get(), b.get());
    match bitness {
        32 => narrow(a.cast(), b.cast()).cast().into(),
        _ => wide(a, b).into(),
    }
}
