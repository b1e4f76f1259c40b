use std::thread;

use tnum::internal::{BitVector, Claim, Op};
use tnum::{AnyWord, DynWord, Relation, Tnum, Width};

pub type Dyn = Tnum<DynWord>;

pub fn width(bits: u32) -> Width {
    Width::new(bits).unwrap()
}

pub fn all(bits: u32) -> Vec<Dyn> {
    Tnum::unknown_with_width(width(bits)).subsets().collect()
}

/// Sums `count` over the items, on all cores.
pub fn parallel_sum<T: Sync>(items: &[T], count: impl Fn(&T) -> u64 + Sync) -> u64 {
    let threads = thread::available_parallelism().map_or(1, usize::from);
    let share = |first| {
        items
            .iter()
            .skip(first)
            .step_by(threads)
            .map(&count)
            .sum::<u64>()
    };
    thread::scope(|scope| {
        let workers: Vec<_> = (0..threads)
            .map(|first| scope.spawn(move || share(first)))
            .collect();
        workers
            .into_iter()
            .map(|worker| worker.join().unwrap())
            .sum()
    })
}

/// Visits all operands of the width, and returns how many there were. A carry or pick has one bit.
pub fn each_input(op: Op, bits: u32, visit: impl Fn(&[Dyn]) + Sync) -> u64 {
    let tnums = all(bits);
    let thirds = match op {
        Op::AddCarry | Op::SubBorrow | Op::Join if bits > 2 => all(1)
            .iter()
            .map(|carry| carry.resize(width(bits)))
            .collect(),
        _ => tnums.clone(),
    };
    let once = |operands: &[Dyn]| {
        visit(operands);
        1
    };
    parallel_sum(&tnums, |&a| match op.arity() {
        1 => once(&[a]),
        2 => tnums.iter().map(|&b| once(&[a, b])).sum(),
        _ => (tnums.iter())
            .map(|&b| thirds.iter().map(|&c| once(&[a, b, c])).sum::<u64>())
            .sum(),
    })
}

pub fn meets_claim<W: AnyWord>(
    claim: Claim,
    result: Option<Tnum<W>>,
    best: Option<Tnum<W>>,
) -> bool {
    let well_formed = result.is_none_or(|result| !result.value().intersects(result.mask()));
    well_formed
        && match claim {
            Claim::Optimal => result == best,
            Claim::Sound => is_within(best, result),
        }
}

/// `None` has no members.
pub fn is_within<W: AnyWord>(inner: Option<Tnum<W>>, outer: Option<Tnum<W>>) -> bool {
    inner.is_none_or(|inner| outer.is_some_and(|outer| inner.is_subset(outer)))
}

/// Whether larger operands never give a smaller result. The exceptions are as published.
pub fn promises_monotony(op: Op) -> bool {
    !matches!(op, Op::KernMul | Op::OurMul | Op::OurMulSimplified)
}

pub const RELATIONS: [Relation; 12] = {
    use Relation::*;
    [
        Eq, Ne, Ult, Ule, Ugt, Uge, Slt, Sle, Sgt, Sge, AnyBit, NoBit,
    ]
};

/// Seeded words and tnums, drawn toward the shapes on which bit tricks fail.
pub struct Random(fastrand::Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub fn below(&mut self, limit: u32) -> u32 {
        self.0.u32(..limit)
    }

    pub fn uniform<W: AnyWord>(&mut self, like: W) -> W {
        (0..like.bit_width().div_ceil(128)).fold(like.zero(), |word, _| {
            word.shift_left(128) | like.literal(self.0.u128(..))
        })
    }

    /// Up to `count` set bits.
    pub fn sparse<W: AnyWord>(&mut self, like: W, count: u32) -> W {
        (0..self.below(count + 1)).fold(like.zero(), |word, _| {
            word | like.single_bit(self.below(like.bit_width()))
        })
    }

    pub fn word<W: AnyWord>(&mut self, like: W) -> W {
        let position = self.below(like.bit_width());
        let word = match self.below(8) {
            0 => self.sparse(like, 4),
            1 => like.literal(self.below(200).into()),
            2 => self.uniform(like).shift_right(position),
            3 => self.uniform(like).shift_left(position),
            4 => like
                .low_bits(position)
                .shift_left(self.below(like.bit_width())),
            5 => {
                let period = 1 + self.below(12);
                let unit = self.uniform(like) & like.low_bits(period);
                (0..like.bit_width()).fold(unit, |word, _| word.shift_left(period) | unit)
            }
            6 => self.uniform(like) & self.uniform(like) & self.uniform(like),
            _ => self.uniform(like),
        };
        if self.below(4) == 0 { !word } else { word }
    }

    pub fn tnum<W: AnyWord>(&mut self, like: W) -> Tnum<W> {
        Tnum::masked(self.word(like), self.word(like))
    }

    /// Few enough members for the oracle.
    pub fn sparse_tnum<W: AnyWord>(&mut self, like: W, unknown_bits: u32) -> Tnum<W> {
        let span = [like.bit_width(), 10][self.below(2) as usize].min(like.bit_width());
        let near = (0..self.below(unknown_bits + 1)).fold(like.zero(), |word, _| {
            word | like.single_bit(self.below(span))
        });
        let shift = self.below(like.bit_width() - span + 1) * self.below(2);
        Tnum::masked(self.word(like), near.shift_left(shift))
    }

    #[allow(dead_code, reason = "the tests of ranges share this file")]
    pub fn tnum_with_member<W: AnyWord>(&mut self, like: W) -> (Tnum<W>, W) {
        let member = self.word(like);
        (Tnum::masked(member, self.word(like)), member)
    }
}

pub fn t(text: &str) -> Tnum<u64> {
    text.parse().unwrap()
}

/// As wide as the trits given.
pub fn trits(text: &str) -> Dyn {
    text.parse().unwrap()
}

pub fn words(bits: u32) -> impl Iterator<Item = DynWord> + Clone {
    Tnum::unknown_with_width(width(bits)).members()
}
