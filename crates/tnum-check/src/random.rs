//! Random words that favour the places where bit tricks break.

use fastrand::Rng;

/// Fixed, so that the same file gets the same tests.
pub(crate) const SEED: u64 = 2022;

/// A word of `width` bits, at most 64.
pub(crate) fn edge_word(rng: &mut Rng, width: u32) -> u64 {
    let ones = u64::MAX >> (64 - width);
    let place = match rng.u8(..4) {
        // The ends of the word and of its halves.
        0 => [0, 1, width / 2, (width / 2).saturating_sub(1), width - 1][rng.usize(..5)] % width,
        _ => rng.u32(..width),
    };
    let word = match rng.u8(..10) {
        0 => 0,
        1 => 1 << place,
        2 => (1 << place) - 1,
        3 => (ones >> rng.u32(..width)) << place,
        4 => (0..rng.u8(2..5)).fold(1 << place, |word, _| word | 1 << rng.u32(..width)),
        5 => rng.u64(..) & rng.u64(..) & rng.u64(..),
        6 => (rng.u64(..) & ones) >> place,
        7 => rng.u64(..16) << place,
        8 => (1u64 << place).wrapping_add_signed(rng.i64(-3..=3)),
        _ => rng.u64(..),
    };
    ones & if rng.u8(..5) == 0 { !word } else { word }
}

/// A word at or near one of `thresholds`, or else any [`edge_word`].
pub(crate) fn aimed_word(rng: &mut Rng, thresholds: &[u64], width: u32) -> u64 {
    let Some(&threshold) = rng.choice(thresholds).filter(|_| rng.u8(..5) != 0) else {
        return edge_word(rng, width);
    };
    let word = match rng.u8(..8) {
        0 | 1 => threshold,
        2..5 => threshold.wrapping_add_signed(rng.i64(-2..=2)),
        5 => threshold
            .wrapping_neg()
            .wrapping_add_signed(rng.i64(-1..=1)),
        // An approximation is at its worst just below the bound that it is used up to.
        _ => threshold - (rng.u64(..=threshold / 2) >> rng.u32(..4)),
    };
    word & u64::MAX >> (64 - width)
}
