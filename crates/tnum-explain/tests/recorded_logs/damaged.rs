//! A damaged log may lose its verdict, but must never get the opposite one.

use std::time::Duration;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use tnum_explain::{Options, Verdict, explain};

use crate::{RECORDED, Recorded, explain_all, log};

fn config() -> ProptestConfig {
    let cases = std::env::var("TNUM_DAMAGED_LOGS").map_or(40, |count| count.parse().unwrap());
    ProptestConfig {
        failure_persistence: None,
        max_shrink_iters: 0,
        rng_seed: RngSeed::Fixed(1),
        ..ProptestConfig::with_cases(cases)
    }
}

#[track_caller]
fn assert_not_misjudged(log: &Recorded, damaged: &str) {
    for explanation in explain_all(damaged) {
        let is_claim = match &explanation.verdict {
            // No tail can show that the head of its path is impossible, and the witness says so.
            Verdict::OutOfBounds(witness) if log.name.starts_with("dead-path") => !witness
                .assumptions
                .iter()
                .any(|text| text.starts_with("some input reaches")),
            Verdict::OutOfBounds(_) => true,
            Verdict::SafeOnPath(_) => true,
            _ => false,
        };
        let verdict = explanation.verdict;
        assert!(
            !is_claim || verdict.name() == log.verdict,
            "{}: {verdict:?} for\n{damaged}",
            log.name
        );
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn missing_lines_never_flip_a_verdict(log: Index, first: Index, count in 1..12usize, is_head: bool) {
        let log = log.get(&RECORDED);
        let mut lines: Vec<_> = log.text.lines().collect();
        let first = first.index(lines.len());
        lines.drain(if is_head { 0..first } else { first..(first + count).min(lines.len()) });
        assert_not_misjudged(log, &lines.join("\n"));
    }

    #[test]
    fn a_cut_at_any_byte_never_flips_a_verdict(log: Index, at: Index, keeps_head: bool) {
        let log = log.get(&RECORDED);
        let (head, tail) = log.text.split_at(at.index(log.text.len()));
        assert_not_misjudged(log, if keeps_head { head } else { tail });
    }

    #[test]
    fn a_stale_state_never_flips_a_verdict(log: Index, from: Index, to: Index) {
        let log = log.get(&RECORDED);
        let mut lines: Vec<_> = log.text.lines().map(str::to_owned).collect();
        let (from, to) = (from.index(lines.len()), to.index(lines.len()));
        if let Some((_, state)) = lines[from].split_once(" ; ") {
            let stale = format!("last_idx 9 first_idx 0\n {state}\nparent didn't have regs=40 stack=0 marks");
            lines.insert(to, stale);
        }
        assert_not_misjudged(log, &lines.join("\n"));
    }

    #[test]
    fn mangled_logs_never_panic(
        log: Index,
        other: Index,
        edits in prop::collection::vec(any::<(u8, Index, Index, u8)>(), 1..8),
    ) {
        const NUMBERS: [&str; 6] = ["0", "-1", "65535", "2147483647", "-9223372036854775808", "18446744073709551615"];
        let mut bytes = log.get(&RECORDED).text.clone().into_bytes();
        let other = other.get(&RECORDED).text.as_bytes();
        for (kind, at, from, byte) in edits {
            let (at, length) = (at.index(bytes.len() + 1), usize::from(byte));
            let digit = bytes[at..].iter().position(u8::is_ascii_digit).map(|skipped| at + skipped);
            let (old, new) = match (kind % 5, digit) {
                (0, Some(at)) => (at..at + 1, vec![b'0' + byte % 10]),
                (1, Some(at)) => (at..at + 1, NUMBERS[length % NUMBERS.len()].into()),
                (2, _) => (at..at, other[from.index(other.len())..].iter().copied().take(length).collect()),
                (3, _) => (at..(at + length).min(bytes.len()), Vec::new()),
                _ => (at..at, vec![byte]),
            };
            bytes.splice(old, new);
        }
        let options = Options { time_limit: Duration::from_millis(20), trace: true };
        if let Ok(explanations) = explain(&bytes[..], options) {
            prop_assert!(explanations.count() > 0);
        }
    }
}

fn verdict_without(name: &str, is_left_out: impl Fn(&str) -> bool) -> Verdict {
    let lines: Vec<_> = log(name)
        .lines()
        .filter(|line| !is_left_out(line))
        .collect();
    crate::explain_one(&lines.join("\n")).verdict
}

#[test]
fn half_a_message_does_not_hide_an_empty_access() {
    let verdict = verdict_without("size-zero.6.1.level1", |line| line.contains("size=0"));
    assert_eq!(verdict.name(), "not-bounds");
}

#[test]
fn a_function_whose_first_lines_are_missing_does_not_start_at_its_entry() {
    let is_early = |line: &str| {
        ["12: ", "13: ", "14: ", "15: "]
            .iter()
            .any(|n| line.starts_with(n))
    };
    for name in ["global-function.6.1.level2", "global-function.6.12.level1"] {
        assert_eq!(verdict_without(name, is_early).name(), "unknown");
    }
}

#[test]
fn missing_rounds_of_a_loop_do_not_make_a_dead_path() {
    let lines: Vec<_> = log("open-loop-counter.6.12.level1").lines().collect();
    let without_rounds = [&lines[..4], &lines[14..]].concat().join("\n");
    assert_eq!(
        crate::explain_one(&without_rounds).verdict.name(),
        "unknown"
    );
}

#[test]
fn the_message_is_not_pinned_on_an_earlier_access() {
    let lines: Vec<_> = log("map-reread.6.1.level1").lines().collect();
    let (head, message) = (lines[..7].join("\n"), lines[11..].join("\n"));
    for head in [&head, head.rsplit_once(';').unwrap().0] {
        let verdict = crate::explain_one(&format!("{head}\n{message}")).verdict;
        assert!(matches!(&verdict, Verdict::Unknown(why) if why.contains("missing")));
    }
}

#[test]
fn a_missing_callee_is_not_taken_for_a_global_function() {
    let text = log("callee-has-own-stack.6.1.level1");
    let (callee, back) = (text.find("caller:").unwrap(), text.find("\n10: (").unwrap());
    let verdict = crate::explain_one(&[&text[..callee], &text[back..]].concat()).verdict;
    assert_eq!(verdict.name(), "unknown");
}

#[test]
fn a_message_cut_at_any_byte_is_not_taken_for_another() {
    for program in [
        "off-by-one",
        "stack-index",
        "packet-short",
        "quotient",
        "signed-check",
    ] {
        let text = log(&format!("{program}.6.12.level1"));
        let whole = crate::explain_one(text);
        let first_line = whole.message.unwrap().lines().next().unwrap().to_owned();
        let start = text.find(&first_line).unwrap();
        for end in start..start + first_line.len() {
            let verdict = crate::explain_one(&text[..end]).verdict.name();
            assert!(
                ["unknown", whole.verdict.name()].contains(&verdict),
                "{}",
                &text[..end]
            );
        }
    }
}

#[test]
fn a_missing_check_is_not_taken_for_a_bug() {
    let verdict = verdict_without("checked-half.6.12.level1", |line| line.starts_with("9: "));
    assert!(
        matches!(&verdict, Verdict::Unknown(why) if why.contains("missing")),
        "{verdict:?}"
    );
}

#[test]
fn a_missing_head_does_not_matter_where_the_rest_decides() {
    let is_early = |line: &str| {
        ["0: ", "1: ", "2: "]
            .iter()
            .any(|start| line.starts_with(start))
    };
    assert_eq!(
        verdict_without("checked-sum.6.12.level1", is_early).name(),
        "safe-on-path"
    );
    assert_eq!(
        verdict_without("histogram-edge.6.1.level1", is_early).name(),
        "out-of-bounds"
    );
}

#[test]
fn a_changed_state_completes_no_proof() {
    // The check lets 64 through, and the state after it now claims that it does not.
    let changed = log("off-by-one.6.1.level1")
        .replace("umax=64,var_off=(0x0; 0x7f)", "umax=63,var_off=(0x0; 0x3f)");
    assert_eq!(crate::explain_one(&changed).verdict.name(), "unknown");
}
