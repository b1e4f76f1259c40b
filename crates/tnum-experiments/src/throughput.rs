//! Time for a call on fresh operands, which the branch predictor has not seen.

use std::hint::black_box;
use std::time::Instant;

use tnum::{Tnum, published};

use crate::histogram::Histogram;
use crate::workload::Pair;

/// An operator to time.
pub type Operator = fn(Tnum, Tnum) -> Tnum;

/// The multiplications by name, ours first.
pub const MULTIPLICATIONS: [(&str, Operator); 7] = [
    ("mul", |a, b| a * b),
    ("our_mul", published::our_mul),
    ("our_mul_simplified", published::our_mul_simplified),
    ("union_mul", published::union_mul),
    ("kern_mul", published::kern_mul),
    ("bitwise_mul", published::bitwise_mul),
    ("bitwise_mul_naive", published::bitwise_mul_naive),
];

/// The divisions by name.
pub const DIVISIONS: [(&str, Operator); 4] = [
    ("udiv", |a, b| a / b),
    ("urem", |a, b| a % b),
    ("sdiv", Tnum::signed_div),
    ("srem", Tnum::signed_rem),
];

/// Enough pairs to dwarf the clock's cost, and few enough to stay in the cache.
const BATCH: usize = 2000;

/// Times are counted in hundredths of a nanosecond.
const TICKS_PER_NANOSECOND: f64 = 100.0;

/// Calls the operator on each pair, through a pointer that the compiler cannot see through.
pub fn run_batch(operator: Operator, batch: &[Pair]) {
    let operator = black_box(operator);
    for &(a, b) in batch {
        black_box(operator(a, b));
    }
}

/// Nanoseconds a pair for each of `contenders`, which `run` runs on a batch by its index.
///
/// They take turns on each batch, so that a change in the machine's speed affects all alike. The
/// figure is the median batch's, so that an interruption does not count.
pub fn nanoseconds<T>(
    mut pairs: impl Iterator<Item = T>,
    contenders: usize,
    mut run: impl FnMut(usize, &[T]),
) -> Vec<f64> {
    let mut times = vec![Histogram::default(); contenders];
    loop {
        let batch: Vec<T> = pairs.by_ref().take(BATCH).collect();
        if batch.is_empty() {
            return times
                .iter()
                .map(|times| times.quantile(0.5) as f64 / TICKS_PER_NANOSECOND)
                .collect();
        }
        for (contender, times) in times.iter_mut().enumerate() {
            let start = Instant::now();
            run(contender, &batch);
            let each = start.elapsed().as_nanos() as f64 / batch.len() as f64;
            times.add(four_digits((each * TICKS_PER_NANOSECOND) as u64));
        }
    }
}

/// [`nanoseconds`] for the library's own operators.
pub fn of_operators(pairs: impl Iterator<Item = Pair>, operators: &[(&str, Operator)]) -> Vec<f64> {
    nanoseconds(pairs, operators.len(), |index, batch| {
        run_batch(operators[index].1, batch)
    })
}

/// Bounds the number of distinct values in a histogram.
fn four_digits(value: u64) -> u64 {
    value - value % 10u64.pow(value.max(1).ilog10().saturating_sub(3))
}
