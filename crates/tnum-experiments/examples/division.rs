//! The divisions' times, and how often they are optimal on sparse 64-bit operands:
//! `cargo run --release -p tnum-experiments --example division`.

use tnum::internal::{Op, oracle};
use tnum_experiments::throughput::{self, DIVISIONS, MULTIPLICATIONS};
use tnum_experiments::workload::Workload;

const PAIRS: usize = 200_000;

fn main() {
    let [_, our_mul, ..] = MULTIPLICATIONS;
    let operators = [&[our_mul], &DIVISIONS[..]].concat();
    for workload in Workload::ALL {
        print!("{:10}", workload.name());
        let times = throughput::of_operators(workload.pairs(1).take(PAIRS), &operators);
        for ((name, _), time) in operators.iter().zip(times) {
            print!("  {name} {time:4.0} ns");
        }
        println!();
    }
    for op in [
        Op::CheckedUdiv,
        Op::CheckedUrem,
        Op::CheckedSdiv,
        Op::CheckedSrem,
    ] {
        let pairs = Workload::Sparse.pairs(1).take(PAIRS);
        let optimal = pairs.filter(|&(a, b)| op.apply(&[a, b]) == oracle::best(op, &[a, b]));
        let share = 100.0 * optimal.count() as f64 / PAIRS as f64;
        println!("{op} is optimal on {share:.2}% of the sparse pairs");
    }
}
