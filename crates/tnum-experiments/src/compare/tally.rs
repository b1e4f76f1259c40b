//! Counting which of two results is the more precise.

use std::collections::BTreeMap;

use tnum::{Tnum, Word};

/// An input on which the two differ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Example {
    /// The input.
    pub operands: Vec<Tnum<u128>>,
    /// The first's result and the second's; `None` is empty.
    pub results: [Option<Tnum<u128>>; 2],
}

/// How often one outcome occurred.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    /// The number of inputs.
    pub count: u64,
    /// The one with the smallest operands.
    pub example: Option<Example>,
}

impl Outcome {
    fn offer(&mut self, count: u64, example: Option<Example>) {
        let size = |example: &Example| {
            let key: Vec<_> = example
                .operands
                .iter()
                .map(|tnum| (tnum.greatest(), tnum.mask()))
                .collect();
            (key.iter().map(|&(greatest, _)| greatest).max(), key)
        };
        self.count += count;
        self.example = self
            .example
            .take()
            .into_iter()
            .chain(example)
            .min_by_key(size);
    }

    /// A quick look at whether these operands might make a smaller example.
    fn would_take<W: Word>(&self, operands: &[Tnum<W>]) -> bool {
        let greatest = operands.iter().map(|tnum| tnum.greatest().into()).max();
        let held = |example: &Example| example.operands.iter().map(|tnum| tnum.greatest()).max();
        self.example
            .as_ref()
            .is_none_or(|example| greatest <= held(example))
    }
}

/// The outcome of a comparison.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// Inputs with the same result.
    pub equal: u64,
    /// The first result is a proper subset of the second.
    pub first_better: Outcome,
    /// The second result is a proper subset of the first.
    pub second_better: Outcome,
    /// Each result knows a bit that the other does not.
    pub incomparable: Outcome,
    /// For unequal results: how many more unknown bits the second has. An empty result has -1.
    pub differences: BTreeMap<i32, u64>,
}

impl Tally {
    /// The number of inputs.
    pub fn inputs(&self) -> u64 {
        self.equal + self.unequal()
    }

    /// The number of inputs with different results.
    pub fn unequal(&self) -> u64 {
        self.first_better.count + self.second_better.count + self.incomparable.count
    }

    /// Counts one input.
    #[inline]
    pub fn add<W: Word>(&mut self, operands: &[Tnum<W>], results: [Option<Tnum<W>>; 2]) {
        if results[0] == results[1] {
            self.equal += 1;
        } else {
            self.add_unequal(operands, results);
        }
    }

    fn add_unequal<W: Word>(&mut self, operands: &[Tnum<W>], results: [Option<Tnum<W>>; 2]) {
        let [first, second] = results;
        let is_below = |a: Option<Tnum<W>>, b: Option<Tnum<W>>| {
            a.is_none_or(|a| b.is_some_and(|b| a.is_subset(b)))
        };
        let outcome = if is_below(first, second) {
            &mut self.first_better
        } else if is_below(second, first) {
            &mut self.second_better
        } else {
            &mut self.incomparable
        };
        outcome.count += 1;
        if outcome.would_take(operands) {
            let operands = operands.iter().map(|tnum| tnum.cast()).collect();
            let results = results.map(|result| result.map(Tnum::cast));
            outcome.offer(0, Some(Example { operands, results }));
        }
        let unknown =
            |result: Option<Tnum<W>>| result.map_or(-1, |tnum| tnum.unknown_bits() as i32);
        *self
            .differences
            .entry(unknown(second) - unknown(first))
            .or_default() += 1;
    }

    /// The tally of the inputs of both.
    #[must_use]
    pub fn merge(mut self, other: Self) -> Self {
        self.equal += other.equal;
        for (mine, theirs) in [
            (&mut self.first_better, other.first_better),
            (&mut self.second_better, other.second_better),
            (&mut self.incomparable, other.incomparable),
        ] {
            mine.offer(theirs.count, theirs.example);
        }
        for (difference, count) in other.differences {
            *self.differences.entry(difference).or_default() += count;
        }
        self
    }
}
