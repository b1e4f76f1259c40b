//! What is peculiar to the oldest and the newest kernels, in logs written for these tests.

use crate::cases::case;
use crate::{assert_tells, assert_verdict, explain_one};

#[test]
fn the_kernels_own_account_is_not_taken_for_more_of_the_log() {
    let account = "\nVerification failed: Memory Safety: Something\n\nReason:\n  R1 cannot be used.\n\nAt:\n  \
        >>> 12 | (71) r0 = *(u8 *)(r0 +64)\n\nSuggestion:\n  Do not.\n\nprocessed";
    let log = case("lookup-changes-kind");
    let with_account = explain_one(&log.replace("processed", account));
    assert_eq!(with_account.verdict.name(), "out-of-bounds");
    assert_eq!(with_account.message, explain_one(&log).message);
    assert_verdict("not-bounds", &format!("{account} 12 insns (limit 1000000)"));
}

#[test]
fn statistics_for_each_function_are_no_error() {
    let line = "subprog 0 (f) main insns_self 2 insns_total 2 stack 0";
    assert_verdict(
        "accepted",
        &case("new-statistics").replace("insns processed 2", line),
    );
}

#[test]
fn a_complaint_about_a_static_functions_arguments_is_only_a_note() {
    assert_verdict(
        "accepted",
        "0: (bf) r1 = r10\n1: (85) call pc+1\ninvalid indirect access to stack R1 off=0 size=16
         caller:\n R10=fp0\ncallee:\n frame1: R1=fp0 R10=fp0\n3: (b7) r0 = 0\n4: (95) exit
         2: (95) exit\nprocessed 5 insns (limit 1000000)",
    );
}

#[test]
fn no_witness_rests_on_an_instruction_that_we_cannot_compute() {
    // Linux 4.14 does not print the width of a conversion to big-endian.
    let log = case("old-disassembly").replace("(87) r6 neg 0", "(dc) (u32) r6 endian (u32) r0");
    assert_tells("unknown", &["what instruction 8 computes"], &log);
}

#[test]
fn lines_are_numbered_alike_whatever_ends_them() {
    let log = case("old-loop-resume");
    let line = |end| explain_one(&log.replace('\n', end)).at.unwrap().line;
    assert_eq!(["\n", "\r", "\r\n", "\r\r\n"].map(line), [16; 4]);
}
