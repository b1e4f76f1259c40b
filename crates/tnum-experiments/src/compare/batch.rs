//! Cutting a comparison's inputs into batches that a core takes one at a time.

use tnum::internal::{BitVector, oracle};
use tnum::{Tnum, Word};

use super::{Comparison, Contender, Inputs, Tally};
use crate::workload::uniform;

/// An exhaustive batch varies this many low trits of the last operand.
const VARIED_TRITS: u32 = 8;

/// The tnum whose trits are the base-3 digits of `index`, with 2 for unknown.
pub(crate) fn nth_tnum<W: Word>(mut index: u64, like: W) -> Tnum<W> {
    let (mut value, mut mask, mut bit) = (0, 0, 1);
    while index != 0 {
        value |= bit * u128::from(index % 3 == 1);
        mask |= bit * u128::from(index % 3 == 2);
        (index, bit) = (index / 3, bit << 1);
    }
    Tnum::masked(like.literal(value), like.literal(mask))
}

pub(super) struct Batches<W> {
    comparison: Comparison,
    like: W,
    /// What an exhaustive batch puts in the last operand's low trits, in the order of `nth_tnum`.
    endings: Vec<Tnum<W>>,
}

impl<W: Word> Batches<W> {
    pub(super) fn new(comparison: Comparison, like: W) -> Self {
        let endings = 3u64.pow(like.bit_width().min(VARIED_TRITS));
        let endings = (0..endings).map(|index| nth_tnum(index, like)).collect();
        Self {
            comparison,
            like,
            endings,
        }
    }

    pub(super) fn count(&self) -> u64 {
        self.comparison.size().div_ceil(self.size())
    }

    fn size(&self) -> u64 {
        match self.comparison.inputs {
            Inputs::All => self.endings.len() as u64,
            Inputs::Sample { .. } if self.needs_oracle() => 16,
            Inputs::Sample { .. } => 1024,
        }
    }

    fn needs_oracle(&self) -> bool {
        self.comparison.contenders.contains(&Contender::Exact)
    }

    pub(super) fn run(&self, index: u64) -> Tally {
        match self.comparison.inputs {
            Inputs::All => self.exhaustive(index),
            Inputs::Sample { count, seed } => {
                let stream = fastrand::Rng::with_seed(seed).u64(..) ^ index;
                let size = self.size().min(count - index * self.size());
                self.sampled(fastrand::Rng::with_seed(stream).fork(), size)
            }
        }
    }

    fn sampled(&self, mut rng: fastrand::Rng, size: u64) -> Tally {
        let function = self.comparison.function;
        let mut operands = vec![Tnum::constant(self.like); function.arity()];
        let mut tally = Tally::default();
        for _ in 0..size {
            operands.fill_with(|| {
                let wide = uniform(&mut rng, self.like.bit_width());
                Tnum::masked(
                    self.like.literal(wide.value()),
                    self.like.literal(wide.mask()),
                )
            });
            self.record(&mut tally, &operands, || oracle::best(function, &operands));
        }
        tally
    }

    fn exhaustive(&self, index: u64) -> Tally {
        let arity = self.comparison.function.arity();
        let tnums = 3u64.pow(self.like.bit_width());
        let digits = |position: usize| index * self.size() / tnums.pow(position as u32) % tnums;
        let mut operands: Vec<_> = (0..arity)
            .rev()
            .map(|at| nth_tnum(digits(at), self.like))
            .collect();
        let beginning = operands[arity - 1];
        let mut best = Vec::new();
        let mut tally = Tally::default();
        for (index, &ending) in self.endings.iter().enumerate() {
            operands[arity - 1] = beginning | ending;
            if self.needs_oracle() {
                // The members of a tnum are those of its two halves, which came earlier.
                best.push(if ending.as_constant().is_some() {
                    oracle::best(self.comparison.function, &operands)
                } else {
                    let stride = 3usize.pow(ending.mask().into().trailing_zeros());
                    let halves = [best[index - stride], best[index - 2 * stride]];
                    halves.into_iter().flatten().reduce(Tnum::join)
                });
            }
            self.record(&mut tally, &operands, || best[index]);
        }
        tally
    }

    #[inline]
    fn record(&self, tally: &mut Tally, operands: &[Tnum<W>], best: impl Fn() -> Option<Tnum<W>>) {
        let results = self.comparison.contenders.map(|contender| match contender {
            Contender::Exact => best(),
            Contender::Op(op) => op.apply(operands),
        });
        tally.add(operands, results);
    }
}
