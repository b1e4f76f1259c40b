//! Times on fresh operands, with all contenders called alike.

use std::hint::black_box;

use tnum::Tnum;
use tnum_experiments::throughput::nanoseconds;
use tnum_experiments::workload::Workload;

use crate::function::{Function, Raw};
use crate::shared::Shape;

const PAIRS: usize = 400_000;

/// Every count is in range, so that no contender can leave early.
const COUNT_BITS: u32 = 6;

/// Nanoseconds a call for each function.
pub fn times(functions: &[Function], shape: Shape, workload: Workload) -> Vec<f64> {
    let carry = Tnum::unknown() & 1;
    let fitted = |(a, b)| shape.fit([a, b, carry], 64, COUNT_BITS).map(Raw::from);
    let operands = workload.pairs(1).take(PAIRS).map(fitted);
    nanoseconds(operands, functions.len(), |index, batch| {
        let function = black_box(functions[index]);
        for &[a, b, c] in batch {
            function(a, b, c);
        }
    })
}
