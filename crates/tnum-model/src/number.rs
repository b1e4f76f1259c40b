//! Ranges of 64-bit numbers.

use tnum::Register;
use tnum::internal::BitVector;

/// Known bits with an unsigned and a signed range.
pub type Scalar = tnum::Scalar<u64>;

/// Error numbers go no higher.
pub const MAX_ERROR: u64 = 4095;

/// The numbers from `least` to `greatest`, or all numbers if there are none.
pub fn between(least: u64, greatest: u64) -> Register {
    Scalar::range(least, greatest).map_or(Register::unknown(), Register::from)
}

/// Like [`between`], in the signed order.
pub fn signed_between(least: i64, greatest: i64) -> Register {
    Scalar::signed_range(least as u64, greatest as u64).map_or(Register::unknown(), Register::from)
}

/// The least and greatest member, read as signed.
pub fn signed_range(scalar: Scalar) -> (i64, i64) {
    (
        scalar.signed_least() as i64,
        scalar.signed_greatest() as i64,
    )
}

/// Whether a 64-bit number or term has the known bits of a range, and lies between its ends.
pub fn is_within<W: BitVector>(word: W, range: Register) -> W::Bool {
    let literal = |value: u64| word.literal(value.into());
    // Counts up from `start` to `end`, and wraps if need be.
    let is_between = |word: W, start: u64, end: u64| {
        let (from_start, to_end) = (
            !word.less_than(literal(start)),
            !literal(end).less_than(word),
        );
        if start <= end {
            from_start & to_end
        } else {
            from_start | to_end
        }
    };
    let (bits, whole, low) = (range.tnum(), range.whole(), range.low());
    let mut holds = (word & literal(!bits.mask())).equals(literal(bits.value()));
    if whole != Scalar::from(bits) {
        holds = holds & is_between(word, whole.least(), whole.greatest());
        holds = holds & is_between(word, whole.signed_least(), whole.signed_greatest());
    }
    if low != whole.cast() {
        let half = word & literal(u32::MAX.into());
        holds = holds & is_between(half, low.least().into(), low.greatest().into());
        holds = holds
            & is_between(
                half,
                low.signed_least().into(),
                low.signed_greatest().into(),
            );
    }
    holds
}

/// The greatest number of `size` bytes.
pub fn all_ones(size: u8) -> u64 {
    u64::MAX >> (64 - 8 * size)
}
