//! Running an operator on two operands of one width, in the narrowest word that holds them.

use crate::domain::Tnum;
use crate::partial::Partial;
use crate::word::{BitVector, Short};

/// `paired!(x, y, |a, b| body)` evaluates `body` with both operands at the width of the wider.
///
/// A `DynWord` of up to 64 bits goes to a [`Short`] first, so the body must compile for that word
/// and for the caller's `W`. It gives a `Tnum` or a `Partial`.
macro_rules! paired {
    ($x:expr, $y:expr, |$a:pat_param, $b:pat_param| $body:expr) => {{
        let (x, y) = $x.paired($y);
        if const { !W::OFTEN_FITS_U64 } {
            let ($a, $b) = (x, y);
            $body
        } else if x.width() <= u64::BITS {
            let ($a, $b) = (x.shortened(x.width()), y.shortened(x.width()));
            $body.restored(x.value)
        } else {
            $crate::ops::paired::out_of_line(x, y, |$a, $b| $body)
        }
    }};
}
pub(crate) use paired;

/// Keeps the wide case from crowding the registers of the narrow one.
#[inline(never)]
pub(crate) fn out_of_line<T, R>(a: T, b: T, operator: impl FnOnce(T, T) -> R) -> R {
    operator(a, b)
}

impl<W: BitVector> Tnum<W> {
    #[inline(always)]
    pub(crate) fn shortened(self, width: u32) -> Tnum<Short> {
        self.map(|word| Short::new(word.low_u64(), width))
    }
}

impl<V: BitVector> Tnum<V> {
    /// From a word of up to 64 bits back to the word `like`, of the same width.
    #[inline(always)]
    pub(crate) fn restored<W: BitVector>(self, like: W) -> Tnum<W> {
        self.map(|word| like.fitting_literal(word.low_u64()))
    }
}

impl<V: BitVector> Partial<V> {
    #[inline(always)]
    pub(crate) fn restored<W: BitVector>(self, like: W) -> Partial<W> {
        self.map(|word| like.fitting_literal(word.low_u64()))
    }
}
