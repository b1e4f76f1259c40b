//! The precision of two operators for one concrete function, on all inputs or on a sample.

mod batch;
mod tally;

use std::fmt;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use tnum::internal::Op;
use tnum::{DynWord, Width};

use batch::Batches;
pub(crate) use batch::nth_tnum;
pub use tally::{Example, Outcome, Tally};

/// Past this many operand bits, the oracle needs minutes for a single random input.
const MAX_ORACLE_BITS: u32 = 48;

/// One side of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contender {
    /// The best answer, from the definition.
    Exact,
    /// A row of the table.
    Op(Op),
}

impl fmt::Display for Contender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Exact => "exact",
            Self::Op(op) => op.name(),
        })
    }
}

/// Which inputs to try.
#[derive(Clone, Copy, Debug)]
pub enum Inputs {
    /// Every combination of operands.
    All,
    /// Random operands, whose trits are 0, 1 or unknown with equal chance.
    Sample {
        /// How many.
        count: u64,
        /// Equal seeds give equal inputs, on any number of cores.
        seed: u64,
    },
}

/// Why a comparison cannot be made.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// Neither side says what the function is.
    #[error("name at least one operator, as in `tnum compare our_mul exact --width 6`")]
    NoOperator,
    /// The results would mean different things.
    #[error("{0} and {1} abstract different functions; compare either with `exact`")]
    DifferentFunctions(Op, Op),
    /// More inputs than can be counted.
    #[error(
        "there are 3^{0} inputs, which would take centuries; use --sample, as in --sample 1000000"
    )]
    TooManyInputs(u32),
    /// The oracle enumerates members.
    #[error(
        "`exact` tries every member of every operand, which is too slow past {0} bits; \
         use a smaller --width, or an optimal operator such as `mul` in its place"
    )]
    TooWideForOracle(u32),
}

/// A comparison that is ready to run.
#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    contenders: [Contender; 2],
    function: Op,
    width: Width,
    inputs: Inputs,
}

impl Comparison {
    /// Checks that the two can be compared on these inputs.
    pub fn new(contenders: [Contender; 2], width: Width, inputs: Inputs) -> Result<Self, Error> {
        let function = match contenders {
            [Contender::Op(a), Contender::Op(b)] if a.canonical() != b.canonical() => {
                return Err(Error::DifferentFunctions(a, b));
            }
            [Contender::Op(op), _] | [_, Contender::Op(op)] => op.canonical(),
            _ => return Err(Error::NoOperator),
        };
        let arity = function.arity() as u32;
        let trits = arity * width.get();
        if contenders.contains(&Contender::Exact) && trits > MAX_ORACLE_BITS {
            return Err(Error::TooWideForOracle(MAX_ORACLE_BITS / arity));
        }
        if matches!(inputs, Inputs::All) && 3u64.checked_pow(trits).is_none() {
            return Err(Error::TooManyInputs(trits));
        }
        Ok(Self {
            contenders,
            function,
            width,
            inputs,
        })
    }

    /// The number of inputs.
    pub fn size(self) -> u64 {
        match self.inputs {
            Inputs::All => 3u64.pow(self.function.arity() as u32 * self.width.get()),
            Inputs::Sample { count, .. } => count,
        }
    }

    /// How long [`run`](Self::run) will take, going by a short trial.
    pub fn estimate(self) -> Duration {
        self.with_batches(|count, run| {
            let (mut rng, start, mut tried) = (fastrand::Rng::with_seed(0), Instant::now(), 0);
            while tried < count && start.elapsed() < Duration::from_millis(30) {
                run(rng.u64(..count));
                tried += 1;
            }
            let rounds = count as f64 / (tried.max(1) as f64 * rayon::current_num_threads() as f64);
            Duration::try_from_secs_f64(start.elapsed().as_secs_f64() * rounds)
                .unwrap_or(Duration::MAX)
        })
    }

    /// Runs on all cores, and tells `progress` of each number of inputs done.
    pub fn run(self, progress: impl Fn(u64) + Sync) -> Tally {
        self.with_batches(|count, run| {
            let tallies = (0..count).into_par_iter().map(run);
            tallies
                .inspect(|tally| progress(tally.inputs()))
                .reduce(Tally::default, Tally::merge)
        })
    }

    fn with_batches<T>(self, job: impl FnOnce(u64, &(dyn Fn(u64) -> Tally + Sync)) -> T) -> T {
        // The paper's width is worth a machine integer.
        if self.width.get() == u8::BITS {
            let batches = Batches::new(self, 0u8);
            job(batches.count(), &|index| batches.run(index))
        } else {
            let batches = Batches::new(self, DynWord::wrapping(0, self.width));
            job(batches.count(), &|index| batches.run(index))
        }
    }
}
