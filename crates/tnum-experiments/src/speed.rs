//! Both timing methods, on all the multiplications.

use crate::cycles;
use crate::histogram::Histogram;
use crate::throughput::{self, MULTIPLICATIONS};
use crate::workload::{Pair, Workload};

/// The number of times that [`measure`] calls `progress`.
pub const STEPS: u64 = (MULTIPLICATIONS.len() + Workload::ALL.len()) as u64;

/// Fresh pairs past this many do not sharpen a median.
const MAX_FRESH_PAIRS: usize = 400_000;

/// Times in the order of [`MULTIPLICATIONS`].
pub struct Speed {
    /// By the paper's method, on uniform64, in [`cycles::UNIT`].
    pub repeated: Vec<Histogram>,
    /// Nanoseconds a call on fresh pairs.
    pub fresh: Vec<(Workload, Vec<f64>)>,
}

/// Nanoseconds a call on up to `count` of `pairs`, in the order of [`MULTIPLICATIONS`].
pub fn on_fresh_pairs(pairs: impl Iterator<Item = Pair>, count: usize) -> Vec<f64> {
    throughput::of_operators(pairs.take(count.min(MAX_FRESH_PAIRS)), &MULTIPLICATIONS)
}

/// Measures on one core. `progress` is told what starts.
pub fn measure(pairs: usize, seed: u64, progress: impl Fn(&str)) -> Speed {
    let repeated = MULTIPLICATIONS.iter().map(|&(name, operator)| {
        progress(name);
        // It would take longer than all the others together.
        let pairs = if name == "bitwise_mul_naive" {
            pairs.div_ceil(100)
        } else {
            pairs
        };
        cycles::distribution(operator, Workload::Uniform64.pairs(seed).take(pairs))
    });
    let fresh = Workload::ALL.into_iter().map(|workload| {
        progress(workload.name());
        (workload, on_fresh_pairs(workload.pairs(seed), pairs))
    });
    Speed {
        repeated: repeated.collect(),
        fresh: fresh.collect(),
    }
}
