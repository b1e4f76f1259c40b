//! Each planted fault is refuted for the right reason, and is the only fault of its file.

use tnum_check::{Counterexample, Datum, Hex, Options, Replay, Row, Status};

use crate::support::{check_file, faults_folder, hurried, options};

/// What must be shown.
enum Flaw {
    /// A tnum that lacks the result of this concrete function.
    Misses(fn(&[u64]) -> u64),
    /// A tnum that lacks a number which this finds fit for the arguments.
    MissesOneOf(fn(&[Datum], u64) -> bool),
    /// A truth value or a number that is not the best one.
    WrongAnswer,
    /// A fault with this in its cause, on this line.
    Fault(&'static str, u32),
}
use Flaw::*;

fn holds(datum: Datum, number: u64) -> bool {
    match datum {
        Datum::Tnum { value, mask } => number & !mask.0 == value.0,
        _ => panic!("{datum} is no tnum"),
    }
}

fn soundness(name: &str, is_mended: bool) -> Row {
    // A file is named for its operator, and so is a function that the kernel does not have.
    let op = name.split('_').next().unwrap();
    let options = match op {
        "udiv" | "ctz" => options(&[(op, op)]),
        _ => options(&[]),
    };
    let defines = Vec::from_iter(is_mended.then(|| "MENDED".to_owned()));
    let options = Options { defines, ..options };
    let options = match op {
        _ if is_mended && (op == "udiv" || name == "mul_wrong_at_one_input") => hurried(options),
        _ => options,
    };
    let rows = check_file(&faults_folder().join(format!("{name}.c")), &options);
    rows.unwrap().remove(0)
}

fn refuted(name: &str) -> Counterexample {
    let row = soundness(name, false);
    assert_eq!(row.status, Status::Refuted, "{row:?}");
    *row.counterexample.unwrap()
}

fn arguments(example: &Counterexample) -> Vec<Datum> {
    example.inputs.iter().map(|input| input.argument).collect()
}

fn members(example: &Counterexample) -> Vec<u64> {
    let inputs = example.inputs.iter();
    inputs
        .map(|input| match (input.argument, input.member) {
            (Datum::Number(Hex(number)), None) => number,
            (tnum, Some(Hex(member))) if holds(tnum, member) => member,
            _ => panic!("{input:?} has no member"),
        })
        .collect()
}

fn assert_planted(name: &str, flaw: Flaw) {
    let example = refuted(name);
    let missed = example.missed.map(|missed| missed.0);
    match flaw {
        Misses(concrete) => assert_eq!(missed, Some(concrete(&members(&example)))),
        MissesOneOf(is_fit) => assert!(is_fit(&arguments(&example), missed.unwrap())),
        WrongAnswer => assert_ne!(example.result.unwrap(), example.best.unwrap()),
        Fault(cause, line) => {
            let fault = example.fault.as_ref().unwrap();
            assert!(fault.cause.contains(cause), "{fault:?}");
            assert_eq!(fault.location.to_string(), format!("{name}.c:{line}"));
            match cause {
                "never ends" => assert_eq!(example.replay, Replay::Hung),
                // The compiler has no check for this one.
                "without having been set" => {}
                _ => assert_eq!(example.replay, Replay::Trapped),
            }
        }
    }
    if let Some(result) = example.result {
        assert_eq!(example.replay, Replay::Returned(result));
        assert!(missed.is_none_or(|missed| !holds(result, missed)));
    }

    let mended = soundness(name, true);
    let expected = match mended.op.as_deref() {
        // The proof by induction needs a loop.
        _ if name == "mul_wrong_at_one_input" => Status::Bounded,
        Some("udiv") => Status::Bounded,
        _ => Status::Proved,
    };
    assert_eq!(mended.status, expected, "{mended:?}");
}

macro_rules! planted {
    ($($name:ident: $flaw:expr,)+) => {
        $(
            #[test]
            #[ignore = "together they take half a minute; CI runs them"]
            fn $name() { assert_planted(stringify!($name), $flaw) }
        )+

        #[test]
        fn every_file_has_a_test() {
            for entry in faults_folder().read_dir().unwrap() {
                let name = entry.unwrap().file_name().into_string().unwrap();
                let known = ["common.h", $(concat!(stringify!($name), ".c")),+];
                assert!(known.contains(&&*name), "{name}");
            }
        }
    };
}

planted! {
    add_forgets_carries: Misses(|x| x[0].wrapping_add(x[1])),
    add_wrong_at_one_input: Misses(|x| x[0].wrapping_add(x[1])),
    and_leaves_its_mask_unset: Fault("without having been set", 4),
    arshift_sign_from_bit_63: Misses(|x| u64::from((x[0] as i32 >> x[1]) as u32)),
    bswap32_leaves_the_mask: Misses(|x| (x[0] as u32).swap_bytes().into()),
    cast_shifts_by_the_width: Fault("a 32-bit value is shifted", 6),
    clear_subreg_complements_an_unsigned: Misses(|x| x[0] >> 32 << 32),
    const_subreg_extends_the_sign: Misses(|x| x[0] >> 32 << 32 | x[1]),
    ctz_reads_past_a_table: Fault("outside its array", 8),
    in_ignores_unknown_bits: WrongAnswer,
    intersect_drops_known_ones: MissesOneOf(|t, x| holds(t[0], x) && holds(t[1], x)),
    is_aligned_mistakes_precedence: WrongAnswer,
    mul_stops_at_the_last_known_one: Misses(|x| x[0].wrapping_mul(x[1])),
    mul_stops_one_bit_early: Misses(|x| x[0].wrapping_mul(x[1])),
    mul_wrong_at_one_input: Misses(|x| x[0].wrapping_mul(x[1])),
    neg_overflows: Fault("signed arithmetic overflows", 6),
    or_is_ill_formed: Misses(|x| x[0] | x[1]),
    overlap_returns_a_narrow_int: WrongAnswer,
    range_shifts_an_int: Fault("shift", 8),
    rshift_never_ends: Fault("never ends", 6),
    step_may_stand_still: WrongAnswer,
    sub_pairs_the_wrong_ends: Misses(|x| x[0].wrapping_sub(x[1])),
    udiv_divides_by_zero: Fault("division by zero", 8),
    union_ignores_disagreement: MissesOneOf(|t, x| holds(t[0], x) || holds(t[1], x)),
    xor_truncates_its_mask: Misses(|x| x[0] ^ x[1]),
}

#[test]
fn a_fault_at_one_input_is_shown_with_that_input() {
    let example = refuted("add_wrong_at_one_input");
    let shown: Vec<_> = arguments(&example).iter().map(Datum::to_string).collect();
    assert_eq!(
        shown,
        ["(0x9e3779b97f4a7c15; 0x2)", "(0x2545f4914f6cdd1d; 0x0)"]
    );
}

#[test]
fn a_counterexample_has_no_needless_bit() {
    assert_eq!(members(&refuted("mul_stops_one_bit_early")), [1 << 63, 1]);
}
