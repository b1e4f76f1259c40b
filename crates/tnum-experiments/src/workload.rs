//! The distributions of 64-bit operands that speed is measured on.

use std::ops::RangeInclusive;

use fastrand::Rng;
use tnum::Tnum;

/// Two operands.
pub type Pair = (Tnum, Tnum);

/// A distribution of operand pairs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Workload {
    /// Each trit is 0, 1 or unknown with equal chance, as in the paper.
    Uniform64,
    /// The same in the low 32 bits, under zeros.
    Uniform32,
    /// The same in the low 16 bits.
    Uniform16,
    /// Random known bits, and one to four unknown bits a side, anywhere.
    Sparse,
    /// 1 to 32 low unknown bits, and a constant from 1 to 4096.
    Index,
}

impl Workload {
    /// Every variant. [`patterned`] is one more workload.
    pub const ALL: [Self; 5] = [
        Self::Uniform64,
        Self::Uniform32,
        Self::Uniform16,
        Self::Sparse,
        Self::Index,
    ];

    /// The name on the command line and in the docs.
    pub fn name(self) -> &'static str {
        match self {
            Self::Uniform64 => "uniform64",
            Self::Uniform32 => "uniform32",
            Self::Uniform16 => "uniform16",
            Self::Sparse => "sparse",
            Self::Index => "index",
        }
    }

    /// An endless, repeatable stream of pairs.
    pub fn pairs(self, seed: u64) -> impl Iterator<Item = Pair> {
        let mut rng = Rng::with_seed(seed);
        std::iter::repeat_with(move || self.draw(&mut rng))
    }

    fn draw(self, rng: &mut Rng) -> Pair {
        let mut dense = |bits| [(); 2].map(|()| uniform(rng, bits).cast()).into();
        match self {
            Self::Uniform64 => dense(64),
            Self::Uniform32 => dense(32),
            Self::Uniform16 => dense(16),
            Self::Sparse => (sparse(rng), sparse(rng)),
            Self::Index => (
                Tnum::unknown().zero_extend(rng.u32(1..=32)),
                rng.u64(1..=4096).into(),
            ),
        }
    }
}

/// The name of [`patterned`] in tables and JSON.
pub const PATTERNED: &str = "patterned";

/// An endless, repeatable stream of pairs with 0 to 4 unknown bits each, anywhere.
///
/// The known bits are in equal shares uniform, mostly 0, mostly 1, a small number and a small
/// negative number. Long runs of equal bits keep many bits of a product known, and it takes more
/// work to prove a bit known than to show it unknown.
pub fn patterned(seed: u64) -> impl Iterator<Item = Pair> {
    let mut rng = Rng::with_seed(seed);
    let mut operand = move || {
        let one_in_eight = rng.u64(..) & rng.u64(..) & rng.u64(..);
        let small = rng.u64(..4096);
        let known = [rng.u64(..), one_in_eight, !one_in_eight, small, !small][rng.usize(..5)];
        Tnum::masked(known, scattered_bits(&mut rng, 0..=4))
    };
    std::iter::repeat_with(move || (operand(), operand()))
}

/// Each of the lowest `bits` trits is 0, 1 or unknown with equal chance.
pub(crate) fn uniform(rng: &mut Rng, bits: u32) -> Tnum<u128> {
    let (mut value, mut mask) = (0, 0);
    let mut redraw = u128::MAX >> (128 - bits);
    // Two random bits make a trit; the fourth combination is drawn again.
    while redraw != 0 {
        value ^= redraw & rng.u128(..);
        mask ^= redraw & rng.u128(..);
        redraw = value & mask;
    }
    Tnum::masked(value, mask)
}

fn sparse(rng: &mut Rng) -> Tnum {
    let mask = scattered_bits(rng, 1..=4);
    Tnum::masked(rng.u64(..), mask)
}

fn scattered_bits(rng: &mut Rng, counts: RangeInclusive<u32>) -> u64 {
    let count = rng.u32(counts);
    let mut mask = 0u64;
    while mask.count_ones() < count {
        mask |= 1 << rng.u32(..64);
    }
    mask
}
