//! `cargo bench -p tnum-experiments`: multiplication and division on fresh pairs.

use criterion::{BatchSize, Criterion, Throughput};
use std::time::Duration;

use tnum_experiments::throughput::{DIVISIONS, MULTIPLICATIONS, run_batch};
use tnum_experiments::workload::Workload;

const BATCH: usize = 1000;

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .sample_size(30)
        .configure_from_args();
    for workload in Workload::ALL {
        let mut group = criterion.benchmark_group(workload.name());
        group.throughput(Throughput::Elements(BATCH as u64));
        for (name, operator) in MULTIPLICATIONS.into_iter().chain(DIVISIONS) {
            // No pair comes twice, or the branch predictor would learn them.
            let mut pairs = workload.pairs(1);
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
    criterion.final_summary();
}
