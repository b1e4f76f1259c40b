use std::thread;

use tnum::internal::{Claim, Op};
use tnum::{DynWord, Tnum, Width, Word};

pub type Dyn = Tnum<DynWord>;

pub fn width(bits: u32) -> Width {
    Width::new(bits).unwrap()
}

pub fn all(bits: u32) -> Vec<Dyn> {
    Tnum::unknown_with_width(width(bits)).subsets().collect()
}

/// Sums `count` over the items, on all cores.
pub fn parallel_sum<T: Sync>(items: &[T], count: impl Fn(&T) -> u64 + Sync) -> u64 {
    let threads = thread::available_parallelism().map_or(1, usize::from);
    let share = |first| {
        items
            .iter()
            .skip(first)
            .step_by(threads)
            .map(&count)
            .sum::<u64>()
    };
    thread::scope(|scope| {
        let workers: Vec<_> = (0..threads)
            .map(|first| scope.spawn(move || share(first)))
            .collect();
        workers
            .into_iter()
            .map(|worker| worker.join().unwrap())
            .sum()
    })
}

/// Visits all operands of the width, and returns how many there were. A carry has one bit.
pub fn each_input(op: Op, bits: u32, visit: impl Fn(&[Dyn]) + Sync) -> u64 {
    let tnums = all(bits);
    let thirds = match op {
        Op::AddCarry | Op::SubBorrow if bits > 2 => all(1)
            .iter()
            .map(|carry| carry.resize(width(bits)))
            .collect(),
        _ => tnums.clone(),
    };
    let once = |operands: &[Dyn]| {
        visit(operands);
        1
    };
    parallel_sum(&tnums, |&a| match op.arity() {
        1 => once(&[a]),
        2 => tnums.iter().map(|&b| once(&[a, b])).sum(),
        _ => (tnums.iter())
            .map(|&b| thirds.iter().map(|&c| once(&[a, b, c])).sum::<u64>())
            .sum(),
    })
}

pub fn meets_claim<W: Word>(claim: Claim, result: Option<Tnum<W>>, best: Option<Tnum<W>>) -> bool {
    let well_formed = result.is_none_or(|result| !result.value().intersects(result.mask()));
    well_formed
        && match claim {
            Claim::Optimal => result == best,
            Claim::Sound => best.is_none_or(|best| result.is_some_and(|all| best.is_subset(all))),
        }
}
