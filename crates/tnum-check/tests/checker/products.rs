//! The proof of a multiplication by induction, and the tests that back a bounded one.

use tnum_check::Status::{self, Bounded, Proved, Refuted};

use crate::support::{check, hurried, options};

const HELPERS: &str = "
static tnum halved(tnum t) { return blur(t.value >> 1, t.mask >> 1); }
static tnum either(tnum a, tnum b) { return blur(a.value, a.mask | b.mask | (a.value ^ b.value)); }
";

/// One running sum, which takes in both outcomes of an unknown bit. `FAULT` may change it.
const ONE_SUM: &str = "tnum sum = { 0 }; int round = 0;
    for (; greatest(a); a = halved(a), b = moved(b, 1), round++) {
        tnum more = plus(sum, b);
        if (greatest(a) & 1) sum = a.mask & 1 ? either(sum, more) : more;
        FAULT;
    }
    return sum;";

fn soundness(body: &str) -> Status {
    let text = format!("{HELPERS} tnum tnum_mul(tnum a, tnum b) {{ {body} }}");
    let rows = check(&text, &hurried(options(&[])));
    let product = rows.iter().find(|row| row.function == "tnum_mul");
    product.unwrap().status
}

#[test]
#[ignore = "takes seconds; CI runs it"]
fn usual_loops_are_proved_at_64_bits() {
    for body in [
        &ONE_SUM.replace("FAULT", ""),
        // The product of the values comes first, and the loop runs over `b`.
        "tnum sum = blur(b.value * a.value, 0);
        do {
            if (greatest(b) & 1) sum = plus(sum, blur(0, b.mask & 1 ? greatest(a) : a.mask));
            a = moved(a, 1);
            b = halved(b);
        } while (greatest(b) && greatest(a));
        return sum;",
        // It is summed in the loop too, as a plain number.
        "u64 known = 0; tnum rest = { 0 };
        for (;;) {
            if (!a.value && !a.mask) return plus(blur(known, 0), rest);
            known += a.value & 1 ? b.value : 0;
            rest = plus(rest, blur(0, a.mask & 1 ? greatest(b) : a.value & 1 ? b.mask : 0));
            a = halved(a);
            b = moved(b, 1);
        }",
        &format!(
            "if (!(a.mask | b.mask)) return blur(a.value * b.value, 0); if (!greatest(b)) return b; {}",
            ONE_SUM.replace("FAULT", "")
        ),
    ] {
        assert_eq!(soundness(body), Proved, "{body}");
    }
}

/// The sums are right on the sample runs, so each of these reaches the solver.
#[test]
#[ignore = "takes seconds; CI runs it"]
fn no_rare_fault_is_proved() {
    let rare = "b.value == 0x9e3779b97f4a7c00";
    for fault in [
        format!("if ({rare} && round == 5) sum.mask = 0"),
        format!("if ({rare} && round == 2) break"),
        format!("if ({rare} && round == 7) b.mask = 0"),
        format!("BUG_ON({rare} && round == 9)"),
        format!("while ({rare} && round == 1) {{}}"),
    ] {
        let status = soundness(&ONE_SUM.replace("FAULT", &fault));
        assert!(matches!(status, Refuted | Bounded), "{fault}: {status:?}");
    }
    let early = format!("if ({rare}) return b; {}", ONE_SUM.replace("FAULT", ""));
    assert_eq!(soundness(&early), Refuted);
}

/// Shortcuts that are right but for their edges, in functions that are otherwise always unknown.
#[test]
#[ignore = "takes seconds; CI runs it"]
fn a_shortcut_is_tested_at_its_edges() {
    for (op, shortcut) in [
        (
            "mul",
            "if (greatest(a) <= 65536 && greatest(b) <= 65536) return blur(0, U32_MAX);",
        ),
        (
            "mul",
            "if (greatest(a) <= 3037000500 && greatest(b) <= 3037000500) return blur(0, S64_MAX);",
        ),
        (
            "mul",
            "if (greatest(a) <= 1000 && greatest(b) <= 1049) return blur(0, 0xfffff);",
        ),
        (
            "mul",
            "if (!a.mask && !b.mask && a.value >> 33 == 0) return blur((u32)a.value * b.value, 0);",
        ),
        (
            "udiv",
            "if (greatest(a) <= 1000000 && b.value >= 1000000) return blur(0, 0);",
        ),
        (
            "udiv",
            "if (!a.mask && !b.mask && b.value == 10 && a.value < 300000) return blur(a.value * 52429 >> 19, 0);",
        ),
        (
            "urem",
            "if (!b.mask && b.value > 4096 && greatest(a) <= b.value) return a;",
        ),
        (
            "sdiv",
            "if (!a.mask && !b.mask && (s64)b.value == -1 && a.value >> 62 == 2) return blur(-a.value & S64_MAX, 0);",
        ),
        (
            "srem",
            "if (!b.mask && (s64)b.value < -300 && (s64)b.value >= -513 && greatest(a) >> 63 == 0) return blur(0, 511);",
        ),
    ] {
        let text = format!("tnum f(tnum a, tnum b) {{ {shortcut} return blur(0, U64_MAX); }}");
        let rows = check(&text, &hurried(options(&[("f", op)])));
        assert_eq!(rows[0].status, Refuted, "{shortcut}");
    }
}
