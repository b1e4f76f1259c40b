//! Searches for the slowest 64-bit inputs of multiplication and division, by hill climbing from
//! random and periodic starts: `cargo run --release -p tnum-experiments --example slowest`.

use fastrand::Rng;
use tnum::Tnum;
use tnum_experiments::cycles::least_of_trials;
use tnum_experiments::throughput::{self, DIVISIONS, MULTIPLICATIONS, Operator};
use tnum_experiments::workload::{Pair, Workload};

const STEPS: usize = 1500;

/// The value and mask of both operands.
type Words = [u64; 4];

fn pair([p_value, p_mask, q_value, q_mask]: Words) -> Pair {
    (Tnum::masked(p_value, p_mask), Tnum::masked(q_value, q_mask))
}

/// A stretch of a repeating pattern. Few bits of a product stay known without one.
fn pattern(rng: &mut Rng, period: u32) -> u64 {
    let unit = rng.u64(..1 << period) & rng.u64(..);
    let repeated = (0..64).fold(unit, |word, _| word << period | unit);
    match rng.u8(..5) {
        0 => repeated >> rng.u32(..64),
        1 => repeated << rng.u32(..64),
        2 => 1 << rng.u32(..64),
        3 => u64::MAX >> rng.u32(..64),
        _ => repeated,
    }
}

fn climb(operator: Operator, rng: &mut Rng) -> Pair {
    let period = rng.u32(1..=12);
    let mut best: Words = std::array::from_fn(|_| pattern(rng, period));
    for _ in 0..STEPS {
        let mut next = best;
        next[rng.usize(..4)] ^= if rng.u8(..4) == 0 {
            pattern(rng, period)
        } else {
            1 << rng.u32(..64)
        };
        // Both are timed anew, so that one slow reading does not end the climb.
        if least_of_trials(operator, pair(next)) >= least_of_trials(operator, pair(best)) {
            best = next;
        }
    }
    pair(best)
}

fn main() {
    let [mul, our_mul, ..] = MULTIPLICATIONS;
    let baseline =
        throughput::of_operators(Workload::Uniform64.pairs(1).take(400_000), &[our_mul])[0];
    println!("our_mul on uniform64: {baseline:.0} ns");
    let mut rng = Rng::with_seed(1);
    for (row, climbs) in [(mul, 2000)]
        .into_iter()
        .chain(DIVISIONS.map(|row| (row, 60)))
    {
        let time =
            |pairs: &mut dyn Iterator<Item = Pair>| throughput::of_operators(pairs, &[row])[0];
        let peaks = (0..climbs).map(|_| climb(row.1, &mut rng));
        let mut peaks: Vec<_> = peaks
            .map(|peak| (time(&mut std::iter::repeat_n(peak, 4000)), peak))
            .collect();
        peaks.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (slowest, (p, q)) = peaks[0];
        // In random order, so that the branch predictor cannot follow.
        let mixed = time(&mut (0..40_000).map(|_| peaks[rng.usize(..climbs / 10)].1));
        if row.0 == mul.0 {
            let same_input = std::iter::repeat_n((p, q), 4000);
            let time = throughput::of_operators(same_input, &[our_mul])[0];
            println!("our_mul on the slowest input of mul: {time:.0} ns");
        }
        let (p, q, name) = (p.kernel_form(), q.kernel_form(), row.0);
        println!(
            "{name}: {slowest:.0} ns for {p}, {q}; {mixed:.0} ns for the slowest tenth, mixed"
        );
    }
}
