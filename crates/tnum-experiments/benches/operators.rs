//! Multiplication and division on fresh pairs:
//! `cargo bench -p tnum-experiments --features criterion`.

use criterion::{BatchSize, Criterion, Throughput};
use std::time::Duration;

use tnum_experiments::throughput::{DIVISIONS, MULTIPLICATIONS, run_batch};
use tnum_experiments::workload::{PATTERNED, Pair, Workload, patterned};

const BATCH: usize = 1000;

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .sample_size(30)
        .configure_from_args();
    for workload in Workload::ALL {
        time_all(&mut criterion, workload.name(), || workload.pairs(1));
    }
    time_all(&mut criterion, PATTERNED, || patterned(1));
    criterion.final_summary();
}

fn time_all<I: Iterator<Item = Pair>>(
    criterion: &mut Criterion,
    workload: &str,
    pairs: impl Fn() -> I,
) {
    let mut group = criterion.benchmark_group(workload);
    group.throughput(Throughput::Elements(BATCH as u64));
    for (name, operator) in MULTIPLICATIONS.into_iter().chain(DIVISIONS) {
        // No pair comes twice, or the branch predictor would learn them.
        let mut pairs = pairs();
        group.bench_function(name, |bencher| {
            let fresh = || pairs.by_ref().take(BATCH).collect::<Vec<_>>();
            bencher.iter_batched_ref(
                fresh,
                |batch| run_batch(operator, batch),
                BatchSize::PerIteration,
            );
        });
    }
    group.finish();
}
