//! Programs that are large, deep or slow.

use std::time::Duration;

use tnum::Relation::*;
use tnum_model::isa::{Alu, Instruction};
use tnum_solver::Deadline;

use super::assemble::*;
use crate::analysis::flow::analyze;
use crate::analysis::outcome::Pass;
use crate::kernel::start;
use crate::object::contents::{Link, Object};
use crate::{Analyzer, Options, Report, Verdict};

fn report(object: &Object, time_limit: Duration) -> Report {
    let options = Options {
        time_limit,
        ..Options::default()
    };
    Analyzer::new(object, options).analyze(object.programs().next().unwrap())
}

#[track_caller]
fn assert_unknown(object: &Object, time_limit: Duration, reason: &str) {
    let report = report(object, time_limit);
    assert_eq!(report.verdict, Verdict::Unknown, "{report:?}");
    assert!(report.findings[0].reason.contains(reason), "{report:?}");
    assert!(report.proved < report.accesses);
}

/// Each part looks a value up, and writes to it at an index that it has checked.
fn chain(parts: usize) -> Object {
    let mut code = Code::default();
    for part in 0..parts {
        let mut write = Code::default();
        write
            .load(1, at(0, 0, 1))
            .exit_unless(test(1, Ult, number(24)))
            .alu(0, Alu::Add, register(1));
        write
            .store(at(0, 0, 1), number(1))
            .store(at(10, -8 * (part % 60 + 1) as i16, 8), register(1));
        code.address(1, SMALL_MAP)
            .sum(2, 10, -8)
            .call("bpf_map_lookup_elem")
            .skip(Some(test(0, Eq, number(0))), write);
    }
    code.exit();
    object(vec![code])
}

#[test]
fn the_graph_grows_linearly() {
    let [small, large] = [200, 2000].map(|parts| {
        let object = chain(parts);
        let (entry, _) = start::program(&object, 0, None);
        let deadline = Deadline::after(Duration::MAX);
        let outcome = analyze(&object, &entry, Pass::Summarize, deadline, false).unwrap();
        assert!(outcome.doubts.is_empty());
        outcome.graph.size()
    });
    assert!(large < 11 * small, "{small} nodes, and then {large}");
}

#[test]
fn no_time_is_no_proof() {
    assert_unknown(&chain(3), Duration::ZERO, "ran out of time");
}

#[test]
fn recursion_is_unknown() {
    let mut code = Code::default();
    code.linked(Instruction::CallLocal(0), Link::Function(0))
        .exit();
    let object = object(vec![code]);
    assert_unknown(&object, Duration::MAX, "nested more than 8 deep");
}

#[test]
fn calls_that_multiply_end_at_the_time_limit() {
    let function = |index: u32| {
        let mut code = Code::default();
        for _ in 0..if index < 7 { 100 } else { 0 } {
            code.linked(Instruction::CallLocal(0), Link::Function(index + 1));
        }
        code.exit();
        code
    };
    let object = object((0..8).map(function).collect());
    assert_unknown(&object, Duration::from_millis(50), "ran out of time");
}

#[test]
fn deep_loops_are_unknown() {
    let mut code = Code::default();
    for _ in 0..5000 {
        code.call("bpf_ktime_get_ns");
    }
    for head in (0..5000).rev() {
        code.repeat_from(head, test(0, Eq, number(1)));
    }
    code.exit();
    assert_unknown(&object(vec![code]), Duration::MAX, "nested too deeply");
}

#[test]
fn an_instruction_that_is_not_modelled_counts_only_if_it_is_reached() {
    for (value, verdict) in [(0, Verdict::Safe), (1, Verdict::Unknown)] {
        let (mut code, mut strange) = (Code::default(), Code::default());
        strange.push(Instruction::Unreadable);
        code.set(0, number(value))
            .skip(Some(test(0, Eq, number(0))), strange)
            .exit();
        assert_eq!(report(&object(vec![code]), Duration::MAX).verdict, verdict);
    }
}

/// The summary of the loop loses the spilled context, and with it the branch to the fault. The
/// unrolled loop keeps the context, and so proves the access at which the summary went astray.
#[test]
fn proofs_of_two_passes_are_not_mixed() {
    let (mut code, mut fault) = (Code::default(), Code::default());
    code.store(at(10, -8, 8), register(1))
        .set(6, number(0))
        .set(7, number(0));
    code.alu(6, Alu::Add, number(1))
        .alu(7, Alu::Add, number(8))
        .repeat_from(3, test(6, Ult, number(3)));
    code.alu(7, Alu::And, number(56))
        .sum(1, 10, -64)
        .alu(1, Alu::Add, register(7));
    code.set(2, number(8)).call("bpf_probe_read_kernel");
    fault.store(at(10, 0, 1), number(0));
    code.load(1, at(10, -8, 8))
        .load(1, at(1, 0, 4))
        .alu(1, Alu::Lshr, number(32));
    code.skip(Some(test(1, Eq, number(0))), fault).exit();
    let report = report(&object(vec![code]), Duration::MAX);
    assert_eq!(report.verdict, Verdict::Unsafe);
}
