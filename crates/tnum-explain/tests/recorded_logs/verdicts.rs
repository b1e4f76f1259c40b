use tnum_explain::{Method, Verdict};

use crate::{RECORDED, explain_one, log};

#[test]
fn every_log_gets_the_verdict_of_its_program() {
    assert!(RECORDED.len() >= 4 * 65);
    for log in RECORDED.iter() {
        let verdict = explain_one(&log.text).verdict;
        assert_eq!(verdict.name(), log.verdict, "{}: {verdict:?}", log.name);
    }
}

fn at_both_levels(program: &str) -> [Verdict; 2] {
    [1, 2].map(|level| explain_one(log(&format!("{program}.6.12.level{level}"))).verdict)
}

#[test]
fn witnesses_are_the_nearest_miss() {
    for (program, expected) in [
        (
            "off-by-one",
            "with r0 = 64 from the call at 0, instruction 8 reads byte 64 of a 64-byte map value",
        ),
        (
            "wide-load",
            "with r0 = 57 from the call at 0, instruction 8 reads bytes 57 to 64 of a 64-byte map value",
        ),
        (
            "signed-check",
            "with r0 = 255 from the call at 0, instruction 10 reads byte -1 of a 64-byte map value",
        ),
        (
            "stack-index",
            "with r0 = 16 from the call at 0, instruction 13 writes byte fp+0 of a 512-byte stack frame",
        ),
        (
            "packet-short",
            "instruction 5 reads bytes 12 to 13 of a 13-byte packet",
        ),
        (
            "global-function",
            "with r2 = 100 on entry, instruction 16 reads byte 104 of a 104-byte memory block",
        ),
    ] {
        for verdict in at_both_levels(program) {
            let Verdict::OutOfBounds(witness) = verdict else {
                panic!("{program}: {verdict:?}");
            };
            assert_eq!(witness.summary, expected);
        }
    }
}

#[test]
fn witnesses_say_what_they_assume() {
    for (program, expected) in [
        ("off-by-one", "the call at 0 can return any value"),
        (
            "map-reread",
            "changes the map value between instructions 6 and 8",
        ),
        (
            "helper-overwrites-spill",
            "the call at 14 can write any bytes",
        ),
        ("remainder-by-zero", "about the pointer alone"),
    ] {
        for verdict in at_both_levels(program) {
            let Verdict::OutOfBounds(witness) = verdict else {
                panic!("{program}: {verdict:?}");
            };
            assert!(
                witness.assumptions.join("\n").contains(expected),
                "{witness:?}"
            );
        }
    }
}

#[test]
fn the_loss_is_where_the_kernel_first_falls_behind() {
    use Method::{Scalar, Solver};
    for (program, method, code, kernel, actual) in [
        (
            "quotient",
            Scalar,
            "r6 /= 10",
            "anything",
            "0..=63, 0bxxxxxx",
        ),
        (
            "product-bit",
            Scalar,
            "r6 *= 7",
            "7..=49, 0bxxxxx1",
            "7..=49, 0bxx0xx1",
        ),
        ("not-then-add", Scalar, "r6 ^= -1", "-64..=-1", "-40..=-1"),
        (
            "half-of-spill",
            Scalar,
            "r6 = *(u32 *)(r10 -4)",
            "0..=0xffffffff",
            "0..=63",
        ),
        ("ring-slot", Scalar, "w1 -= w2", "0..=0xffffffff", "0..=99"),
        ("checked-half", Scalar, "if r1 > 0x1f", "0..=255", "0..=63"),
        (
            "helper-beside-spill",
            Scalar,
            "if r6 > 0xf",
            "0..=255",
            "0..=63",
        ),
        (
            "folded-range",
            Scalar,
            "if w2 < 0xfffffff7",
            "0..=0xffffffff",
            "4..=12",
        ),
        (
            "address-before-check",
            Scalar,
            "if r6 > 0x7",
            "0..=2040",
            "0..=56",
        ),
        (
            "checked-sum",
            Solver,
            "if r1 > 0x3f",
            "up to 126",
            "up to 63",
        ),
        (
            "packet-recomputed",
            Solver,
            "if r4 > r7",
            "offset 0..=60",
            "the packet holds 8 bytes",
        ),
        (
            "dead-path",
            Scalar,
            "if r6 == 0x0",
            "true or false",
            "always true",
        ),
    ] {
        for verdict in at_both_levels(program) {
            let Verdict::SafeOnPath(proof) = verdict else {
                panic!("{program}: {verdict:?}");
            };
            let loss = &proof.loss;
            assert_eq!(proof.method, method, "{program}");
            assert!(loss.at.code.starts_with(code), "{loss:?}");
            assert!(
                loss.kernel.starts_with(kernel) && loss.actual.starts_with(actual),
                "{loss:?}"
            );
        }
    }
}

#[test]
fn running_out_of_time_is_no_verdict() {
    let options = tnum_explain::Options {
        time_limit: std::time::Duration::ZERO,
        trace: false,
    };
    for name in ["checked-sum.6.12.level1", "off-by-one.6.12.level1"] {
        let mut explanations = tnum_explain::explain(log(name).as_bytes(), options).unwrap();
        assert_eq!(explanations.next().unwrap().verdict.name(), "unknown");
    }
}

#[test]
fn a_term_that_is_added_and_taken_away_needs_no_solver() {
    let log = "0: (85) call bpf_ktime_get_ns#5 ; R0=scalar()\n1: (bf) r6 = r0
        2: (85) call bpf_ktime_get_ns#5 ; R0=scalar()\n3: (57) r0 &= 63
        4: (0f) r0 += r6\n5: (1f) r0 -= r6 ; R0=scalar()
        6: (18) r1 = 0xffff888100001000 ; R1=map_value(ks=4,vs=64)\n8: (0f) r1 += r0
        math between map_value pointer and register with unbounded min value is not allowed";
    let Verdict::SafeOnPath(proof) = crate::assert_verdict("safe-on-path", log) else {
        unreachable!();
    };
    assert_eq!(
        (proof.method, proof.loss.at.instruction),
        (Method::Scalar, 5)
    );
}
