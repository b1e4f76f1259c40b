//! Running an operator on two operands of one width, in the narrowest word that holds them.

use crate::Tnum;
use crate::word::{BitVector, Short};

/// `paired!(x, y, |a, b| body)` evaluates `body` with both operands at the width of the wider.
///
/// A `DynWord` of up to 64 bits goes to a [`Short`] first, so the body must compile for that word
/// and for the caller's `W`. It gives a `Tnum`, or an `Option` of one.
///
/// A word in front of the operands picks something faster:
///
/// - `prefer_u64`: 64 bits go to `u64`, at the price of a third copy of the body.
/// - `top_aligned`: a `DynWord` goes to the highest bits of a `u64` or a `u128`. That serves sums,
///   differences and orders, in which zeros below the operands change nothing. A third parameter
///   of the body gets the number of those zeros.
macro_rules! paired {
    (top_aligned $x:expr, $y:expr, |$a:pat_param, $b:pat_param $(, $spare:ident)?| $body:expr) => {
        if const { !W::OFTEN_FITS_U64 } {
            $(let $spare = 0;)?
            let ($a, $b) = $x.paired($y);
            $body
        } else if let Some(spare) = u64::BITS.checked_sub($x.width().max($y.width())) {
            let like = $x.value.widened_to($y.value);
            let raised = |word| W::low_u64(word).wrapping_shl(spare);
            let ($a, $b) = ($x.map(raised), $y.map(raised));
            $(let $spare = spare;)?
            let lowered = |word: u64| like.fitting_literal(word.wrapping_shr(spare));
            $crate::ops::paired::Answer::map_words($body, lowered)
        } else {
            $crate::ops::paired::out_of_line($x, $y, |x, y| {
                let spare = u128::BITS - x.width();
                let raised = |word: W| {
                    let high = u128::from(W::low_u64(word.shift_right(64)));
                    (high << 64 | u128::from(W::low_u64(word))) << spare
                };
                let ($a, $b) = (x.map(raised), y.map(raised));
                $(let $spare = spare;)?
                let lowered = |word: u128| x.value.literal(word >> spare);
                $crate::ops::paired::Answer::map_words($body, lowered)
            })
        }
    };
    (prefer_u64 $x:expr, $y:expr, |$a:pat_param, $b:pat_param| $body:expr) => {
        if const { W::OFTEN_FITS_U64 } && $x.width().max($y.width()) == u64::BITS {
            let like = $x.value.widened_to($y.value);
            let ($a, $b) = ($x.map(W::low_u64), $y.map(W::low_u64));
            $crate::ops::paired::restored($body, like)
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
            $crate::ops::paired::restored($body, like)
        } else {
            $crate::ops::paired::out_of_line($x, $y, |$a, $b| $body)
        }
    };
}
pub(crate) use paired;

impl<W: BitVector> Tnum<W> {
    #[inline(always)]
    pub(crate) fn shortened(self, width: u32) -> Tnum<Short> {
        self.map(|word| Short::new(W::low_u64(word), width))
    }
}

/// Keeps the wide case from crowding the registers of the narrow one.
#[inline(never)]
pub(crate) fn out_of_line<W: BitVector, R>(
    a: Tnum<W>,
    b: Tnum<W>,
    operator: impl FnOnce(Tnum<W>, Tnum<W>) -> R,
) -> R {
    let (a, b) = a.paired(b);
    operator(a, b)
}

/// From a word of up to 64 bits back to the word `like`, which has the same width.
#[inline(always)]
pub(crate) fn restored<V: BitVector, W: BitVector, A: Answer<V>>(answer: A, like: W) -> A::On<W> {
    answer.map_words(|word| like.fitting_literal(V::low_u64(word)))
}

/// What an operator returns.
pub(crate) trait Answer<V> {
    type On<W>;

    fn map_words<W>(self, convert: impl Fn(V) -> W) -> Self::On<W>;
}

impl<V: BitVector> Answer<V> for Tnum<V> {
    type On<W> = Tnum<W>;

    #[inline(always)]
    fn map_words<W>(self, convert: impl Fn(V) -> W) -> Tnum<W> {
        self.map(convert)
    }
}

impl<V: BitVector> Answer<V> for Option<Tnum<V>> {
    type On<W> = Option<Tnum<W>>;

    #[inline(always)]
    fn map_words<W>(self, convert: impl Fn(V) -> W) -> Option<Tnum<W>> {
        self.map(|tnum| tnum.map(convert))
    }
}
