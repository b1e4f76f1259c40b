//! Running an operator on two operands of one width, in the narrowest word that holds them.

use crate::Tnum;
use crate::word::{BitVector, Short};

/// `paired!(x, y, |a, b| body)` evaluates `body` with both operands at the width of the wider.
///
/// A `DynWord` of up to 64 bits goes to a [`Short`] first, so the body must compile for that word
/// and for the caller's `W`. It gives a `Tnum`, or an `Option` of one.
///
/// With `long_running` in front, 64 bits go to `u64`, which repays a third copy of the body.
macro_rules! paired {
    (long_running $x:expr, $y:expr, |$a:pat_param, $b:pat_param| $body:expr) => {
        if const { W::OFTEN_FITS_U64 } && $x.width().max($y.width()) == u64::BITS {
            let like = $x.value.widened_to($y.value);
            let ($a, $b) = ($x.map(W::low_u64), $y.map(W::low_u64));
            $crate::ops::paired::Narrowed::restored($body, like)
        } else {
            paired!($x, $y, |$a, $b| $body)
        }
    };
    ($x:expr, $y:expr, |$a:pat_param, $b:pat_param| $body:expr) => {
        if const { !W::OFTEN_FITS_U64 } {
            let ($a, $b) = $x.paired($y);
            $body
        } else if let width @ ..=u64::BITS = $x.width().max($y.width()) {
            let like = $x.value.widened_to($y.value);
            let ($a, $b) = ($x.shortened(width), $y.shortened(width));
            $crate::ops::paired::Narrowed::restored($body, like)
        } else {
            $crate::ops::paired::out_of_line($x, $y, |$a, $b| $body)
        }
    };
}
pub(crate) use paired;

impl<W: BitVector> Tnum<W> {
    #[inline(always)]
    pub(crate) fn shortened(self, width: u32) -> Tnum<Short> {
        self.map(|word| Short::new(word.low_u64(), width))
    }
}

/// Keeps the wide case from crowding the registers of the narrow one.
#[cold]
#[inline(never)]
pub(crate) fn out_of_line<W: BitVector, R>(
    a: Tnum<W>,
    b: Tnum<W>,
    operator: impl FnOnce(Tnum<W>, Tnum<W>) -> R,
) -> R {
    let (a, b) = a.paired(b);
    operator(a, b)
}

/// A result that was computed on a word of up to 64 bits.
pub(crate) trait Narrowed<W> {
    type Restored;

    /// The same on the word `like`, which has the same width.
    fn restored(self, like: W) -> Self::Restored;
}

impl<V: BitVector, W: BitVector> Narrowed<W> for Tnum<V> {
    type Restored = Tnum<W>;

    #[inline(always)]
    fn restored(self, like: W) -> Tnum<W> {
        self.map(|word| like.fitting_literal(word.low_u64()))
    }
}

impl<V: BitVector, W: BitVector> Narrowed<W> for Option<Tnum<V>> {
    type Restored = Option<Tnum<W>>;

    #[inline(always)]
    fn restored(self, like: W) -> Option<Tnum<W>> {
        self.map(|tnum| tnum.restored(like))
    }
}
