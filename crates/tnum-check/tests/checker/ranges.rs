//! The range logic, on the small verifier in `tree/`.

use std::path::Path;

use tnum_check::Status::{Bounded, Proved, Refuted, Skipped, Unknown};
use tnum_check::{Finding, Loss, Outcome, Report, Warning};

use crate::support::{examine_file, reason, request};

fn examine(file: &str, fault: &str, only: &[&str]) -> Report {
    let mut request = request(&[]);
    request.options.defines = vec![format!("FAULT={fault}")];
    request.options.only = only.iter().map(|&name| name.to_owned()).collect();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/checker/tree/kernel/bpf");
    examine_file(&folder.join(file), &request).unwrap_or_else(|error| panic!("{error}"))
}

fn refuted(report: &Report) -> impl Iterator<Item = &Finding> {
    report
        .findings
        .iter()
        .filter(|finding| finding.row.status == Refuted)
}

fn loss(fault: &str, function: &str) -> Loss {
    let report = examine("verifier.c", fault, &[function]);
    let finding = refuted(&report)
        .next()
        .unwrap_or_else(|| panic!("{fault}: {report:#?}"));
    *finding.loss.clone().unwrap()
}

#[test]
fn a_step_is_proved_with_the_steps_that_it_calls() {
    let report = examine(
        "verifier.c",
        "NONE",
        &["zext_32_to_64", "coerce_reg_to_size_sx"],
    );
    let rows: Vec<_> = report
        .findings
        .iter()
        .map(|it| (&*it.row.function, it.row.status))
        .collect();
    assert_eq!(
        rows,
        [("zext_32_to_64", Proved), ("coerce_reg_to_size_sx", Proved)]
    );
}

#[test]
fn a_loss_names_the_value_and_the_bounds_that_lack_it() {
    let loss = loss("SIGN_BYTE", "coerce_reg_to_size_sx");
    let size = loss.inputs[1].number.unwrap().0;
    assert_eq!(loss.missed.unwrap().0, u64::MAX << (8 * size - 1));
    assert_eq!(loss.excluded_by.unwrap(), ["r64.base", "r64.size"]);
    assert_eq!((loss.reduced, loss.replay), (Some(true), Outcome::Returned));
}

#[test]
#[ignore = "takes seconds; CI runs it"]
fn the_whole_tree_is_sound() {
    let report = examine("verifier.c", "NONE", &[]);
    for Finding { row, .. } in &report.findings {
        let expected = if row.function.ends_with("udiv") {
            Bounded
        } else {
            Proved
        };
        assert_eq!(row.status, expected, "{row:?}");
    }
    // 11 functions, 26 instructions, 17 functions on arcs, and tnum_mul.
    assert_eq!(report.findings.len(), 11 + 26 + 17 + 1);
    let [Warning::Unchecked(function), Warning::Assumed(option)] = &report.warnings[..] else {
        panic!("{:?}", report.warnings)
    };
    assert!(function.contains("scalar_min_max_frobnicate") && option.contains("CONFIG_TWICE"));
}

#[test]
#[ignore = "takes seconds; CI runs it"]
fn each_planted_fault_is_refuted() {
    for (fault, function) in [
        ("CORNER", "scalar32_min_max_mul"),
        ("QUOTIENT", "scalar32_min_max_udiv"),
        ("STRICT_BOUND", "regs_refine_cond_op"),
        ("RARE_SYNC", "__update_reg_bounds"),
    ] {
        assert!(loss(fault, function).missed.is_some(), "{fault}");
    }
    for (fault, case) in [
        ("DECIDES_EARLY", "a 32-bit BPF_JLT that is not taken"),
        (
            "SELF_COMPARISON",
            "BPF_JSET that is not taken, with one register on both sides",
        ),
    ] {
        let loss = loss(fault, "is_scalar_branch_taken");
        assert!(
            loss.case.unwrap().contains(case) && loss.returned.unwrap().0 == 1,
            "{fault}"
        );
    }
    let shift = loss("SHIFT_COUNT", "scalar32_min_max_rsh");
    assert!(shift.fault.unwrap().cause.contains("shifted") && shift.replay == Outcome::Trapped);
    for (fault, function) in [("ARC_SUM", "cnum32_add"), ("ARC_END", "cnum64_umax")] {
        assert_eq!(
            refuted(&examine("cnum.c", fault, &[function])).count(),
            1,
            "{fault}"
        );
    }
}

#[test]
#[ignore = "takes seconds; CI runs it"]
fn a_fault_of_an_instruction_is_laid_to_that_instruction() {
    let ops = |fault| {
        let report = examine("verifier.c", fault, &["adjust_scalar_min_max_vals"]);
        Vec::from_iter(refuted(&report).map(|finding| finding.row.op.clone().unwrap()))
    };
    assert_eq!(ops("FORK_SKIPS"), ["add32", "add64"]);
    assert_eq!(ops("NO_ZEXT"), ["add32", "mul32"]);
    assert_eq!(ops("UNSIGNED_IMMEDIATE"), ["and64"]);
}

#[test]
#[ignore = "takes seconds; CI runs it"]
fn a_caller_of_a_faulty_step_is_never_proved() {
    let report = examine("verifier.c", "RARE_SYNC", &["reg_bounds_sync"]);
    let row = &report.findings[0].row;
    assert_eq!(row.status, Unknown);
    assert!(reason(row).contains("`__update_reg_bounds`"), "{row:?}");
}

#[test]
#[ignore = "takes seconds; CI runs it"]
fn a_fault_that_needs_unreduced_states_says_so() {
    let loss = loss("TRUSTS_SYNC", "scalar32_min_max_rsh");
    assert_eq!(loss.reduced, Some(false));
}

#[test]
fn a_member_of_unknown_meaning_is_never_passed_over() {
    let report = |member| {
        let text = format!(
            "struct bpf_reg_state {{ tnum var_off; u64 umin_value, umax_value, {member}; }};
            void reg_bounds_sync(struct bpf_reg_state *reg) {{ reg->{member} = 0; }}"
        );
        crate::support::examine(&text, &request(&[]))
    };
    assert_eq!(report("low_max").findings[0].row.status, Skipped);
    assert!(
        matches!(&report("stride").warnings[0], Warning::Unchecked(text) if text.contains("`stride`"))
    );
}

/// The callee needs more rounds than the caller's proof starts with.
#[test]
fn a_long_loop_in_a_callee_hides_nothing_in_its_caller() {
    let text = "struct bpf_reg_state { tnum var_off; u64 umin_value, umax_value; };
        void __update_reg_bounds(struct bpf_reg_state *reg)
        { for (u8 round = 0; round < (u8)reg->umin_value; round++) {} }
        void reg_bounds_sync(struct bpf_reg_state *reg)
        { __update_reg_bounds(reg); BUG_ON((reg->umin_value ^ 0x9e3779b900000000) * 3 == 600); }";
    let report = crate::support::examine(text, &request(&[]));
    let statuses = Vec::from_iter(report.findings.iter().map(|it| it.row.status));
    assert_eq!(statuses, [Proved, Refuted]);
}
