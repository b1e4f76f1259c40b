//! Random words that favour the places where bit tricks break.

use fastrand::Rng;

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
