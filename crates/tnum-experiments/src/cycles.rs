//! The paper's timing method: the least of ten trials of each pair.
//!
//! Repeating a pair trains the branch predictor, which flatters code that branches on data.

use std::hint::black_box;

use crate::histogram::Histogram;
use crate::throughput::Operator;
use crate::workload::Pair;

const TRIALS: usize = 10;

pub use clock::UNIT;

#[cfg(target_arch = "x86_64")]
mod clock {
    use std::arch::x86_64::{_mm_lfence, _rdtsc};

    /// What the clock counts.
    pub const UNIT: &str = "cycles";

    #[inline(always)]
    #[expect(unsafe_code, reason = "the cycle counter has no safe interface")]
    pub fn now() -> u64 {
        // SAFETY: every x86-64 processor has both instructions, and neither touches memory.
        unsafe {
            // The fences keep the timed code on its own side of the reading.
            _mm_lfence();
            let ticks = _rdtsc();
            _mm_lfence();
            ticks
        }
    }
}

#[cfg(not(target_arch = "x86_64"))]
mod clock {
    use std::sync::LazyLock;
    use std::time::Instant;

    /// What the clock counts.
    pub const UNIT: &str = "nanoseconds";

    pub fn now() -> u64 {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        START.elapsed().as_nanos() as u64
    }
}

/// The least of ten trials, with the clock's own cost still in it.
#[inline(never)]
pub fn least_of_trials(operator: Operator, pair: Pair) -> u64 {
    let trial = |_| {
        let start = clock::now();
        let (a, b) = black_box(pair);
        black_box(black_box(operator)(a, b));
        clock::now().saturating_sub(start)
    };
    (0..TRIALS).map(trial).min().unwrap_or(0)
}

/// The distribution of the operator's time over the pairs, less that of a call that does nothing.
pub fn distribution(operator: Operator, pairs: impl Iterator<Item = Pair>) -> Histogram {
    let mut pairs = pairs.peekable();
    let mut times = Histogram::default();
    while let Some(&pair) = pairs.peek() {
        // Taken afresh now and then, as the processor's speed drifts against the counter's.
        let overhead = (0..32)
            .map(|_| least_of_trials(|a, _| a, pair))
            .sum::<u64>()
            / 32;
        for pair in pairs.by_ref().take(4096) {
            times.add(least_of_trials(operator, pair).saturating_sub(overhead));
        }
    }
    times
}
