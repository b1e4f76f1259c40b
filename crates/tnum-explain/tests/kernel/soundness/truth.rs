//! What really happens on the path in a log, found by running all inputs.

use std::collections::BTreeSet;

use super::code::Program;
use super::machine::{Fault, for_each_input};

/// What the inputs that follow a path do at its last instruction.
#[derive(Debug, Default)]
pub struct Truth {
    pub is_live: bool,
    pub faults: BTreeSet<Fault>,
}

/// The instructions in a whole log of level 1, which shows the rejected path and no other.
pub fn path_in(log: &str) -> Vec<usize> {
    let numbered = log.lines().filter_map(|line| line.split_once(": ("));
    numbered
        .filter_map(|(index, _)| index.parse().ok())
        .collect()
}

/// A log shows some number of rounds of each `bpf_loop`, which stand for any number. So a run
/// follows the path if it agrees outside callbacks, and in the round in which the path ends.
pub fn on_path(program: &Program, path: &[usize]) -> Truth {
    let is_callback = |at: &usize| program.is_callback[*at];
    let last_round = &path[path.iter().rposition(|at| !is_callback(at)).unwrap() + 1..];
    let mut outer: Vec<usize> = path.iter().copied().filter(|at| !is_callback(at)).collect();
    // The log returns to the call after each round.
    outer.dedup();

    let mut truth = Truth::default();
    for_each_input(&program.code, |machine| {
        let (mut remaining, mut rounds) = (&outer[..], Vec::new());
        while let Some(at) = machine.next {
            if is_callback(&at) {
                rounds.push(at);
            } else if let Some(rest) = remaining.strip_prefix(&[at]) {
                remaining = rest;
                rounds.clear();
            } else {
                return;
            }
            let fault = machine.step();
            if remaining.is_empty() && path.last() == Some(&at) && rounds.ends_with(last_round) {
                truth.is_live = true;
                truth.faults.extend(fault);
            }
        }
    });
    truth
}
