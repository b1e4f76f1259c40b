//! Other people's structures and ways of passing them.

use tnum_check::Fields;
use tnum_check::Status::{self, Proved, Refuted, Skipped, Unknown};

use crate::support::{examine, reason, request};

/// The soundness of each of `f0`, `f1` and so on, or the reason why it is skipped.
fn soundness(fields: &str, op: &str, text: &str) -> Vec<(Status, String)> {
    let names: Vec<_> = (0..9)
        .map(|index| format!("f{index}"))
        .filter(|name| text.contains(&format!("{name}(")))
        .collect();
    let mut request = request(&names.iter().map(|name| (&**name, op)).collect::<Vec<_>>());
    request.fields = fields.parse().unwrap();
    let report = examine(text, &request);
    let first_row = |name: &String| {
        report
            .findings
            .iter()
            .map(|finding| &finding.row)
            .find(|row| row.function == *name)
            .unwrap()
    };
    let verdict = |row: &tnum_check::Row| {
        (
            row.status,
            row.reason.as_ref().map_or("", |_| reason(row)).to_owned(),
        )
    };
    names
        .iter()
        .map(|name: &String| verdict(first_row(name)))
        .collect()
}

fn statuses(fields: &str, op: &str, text: &str) -> Vec<Status> {
    soundness(fields, op, text)
        .into_iter()
        .map(|(status, _)| status)
        .collect()
}

#[test]
fn a_bit_that_is_both_zero_and_one_is_unsound() {
    let text = "typedef struct { struct { u16 off, on; } bits; } K;
        K f0(K a) { return (K){ { a.bits.on, a.bits.off } }; }
        K f1(K a) { return (K){ { a.bits.on | a.bits.off, a.bits.off } }; }";
    assert_eq!(
        statuses("zeros=bits.off,ones=bits.on", "not", text),
        [Proved, Refuted]
    );
}

#[test]
fn the_type_of_a_bound_says_whether_it_is_signed() {
    let text = |kind| {
        format!(
            "typedef struct {{ {kind} lo, hi; }} R;
            R f0(R a, R b) {{ return (R){{ max(a.lo, b.lo), max(a.hi, b.hi) }}; }}"
        )
    };
    assert_eq!(statuses("min=lo,max=hi", "smax", &text("s8")), [Proved]);
    assert_eq!(statuses("min=lo,max=hi", "smax", &text("u8")), [Refuted]);
}

#[test]
fn a_result_may_replace_an_operand_or_come_last() {
    let text =
        "void f0(tnum *a, const tnum *b) { *a = blur(a->value ^ b->value, a->mask | b->mask); }
        void f1(tnum *a, tnum *b, tnum *out) { *out = *a; f0(out, b); }
        void f2(tnum *out, tnum a, tnum b) { out->mask = a.mask | b.mask; }";
    assert_eq!(
        statuses("value=value", "xor", text),
        [Proved, Proved, Refuted]
    );
}

#[test]
fn a_member_without_a_role_is_never_guessed_at() {
    let text = "typedef struct { u8 width; u64 value, mask; } W;
        W f0(W a) { a.value = ~(a.value | a.mask); return a; }
        W f1(W a) { a.value = ~(a.value | a.mask) & BIT(a.width) - 1; return a; }";
    assert_eq!(statuses("mask=mask", "not", text), [Proved, Unknown]);
    let text = "typedef struct { u8 width; u64 lo, hi; } R;
        R f0(R a) { return (R){ 64, a.width ? ~a.hi : 0, ~a.lo }; }";
    assert_eq!(statuses("min=lo,max=hi", "not", text), [Unknown]);
}

#[test]
fn a_layout_that_is_not_understood_names_the_option() {
    let text = "typedef struct { u64 one, zero; } K; K f0(K a) { return a; }";
    let [(Skipped, reason)] = &soundness("value=value", "not", text)[..] else {
        panic!("it is skipped")
    };
    assert!(
        reason.ends_with("`--fields zeros=zero,ones=one`"),
        "{reason}"
    );
}

#[test]
fn roles_that_describe_nothing_are_refused() {
    for (text, message) in [
        ("value", "ROLE=FIELD"),
        ("size=n", "the roles are"),
        ("min=a,min=b", "twice"),
        ("mask=m,known=k", "two roles"),
        ("min=a,max=a", "`a` has two roles"),
    ] {
        assert!(
            text.parse::<Fields>().unwrap_err().contains(message),
            "{text}"
        );
    }
}

/// Only the solver finds this input, and no narrow one is like it.
#[test]
fn an_endless_loop_is_never_passed_over_for_a_narrower_proof() {
    let text = "typedef struct { u64 min, max; } R;
        R f0(R a, R b) {
            if ((a.min ^ 0x9e3779b900000000) * 3 == 600 && a.max * b.max != 7)
                for (u64 i = 1; i != 0; i += 2) {}
            return (R){ 0, ~0ul };
        }";
    assert_eq!(statuses("min=min,max=max", "mul", text), [Unknown]);
}
