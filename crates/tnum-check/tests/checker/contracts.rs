//! Each contract asks for what the kernel's callers rely on, and for no more.

use tnum_check::Contract;
use tnum_check::Status::{Proved, Refuted, Skipped};

use crate::support::{check, options, reason, statuses};

/// The names that `faults/` has no file for, and functions that are right only within their
/// preconditions.
const OPTIMAL: &str = "
tnum tnum_const(u64 n) { return blur(n, 0); }
tnum tnum_lshift(tnum a, u8 count) { return moved(a, count); }
tnum tnum_arshift(tnum a, u8 count) { return blur((s64)a.value >> count, (s64)a.mask >> count); }
tnum tnum_subreg(tnum a) { return blur((u32)a.value, (u32)a.mask); }
tnum tnum_with_subreg(tnum a, tnum b)
{
    return blur(a.value >> 32 << 32 | (u32)b.value, a.mask >> 32 << 32 | (u32)b.mask);
}
tnum tnum_bswap16(tnum a) { return blur(swab16(a.value), swab16(a.mask)); }
tnum tnum_bswap64(tnum a) { return blur(swab64(a.value), swab64(a.mask)); }
bool tnum_is_const(tnum a) { return greatest(a) == a.value; }
bool tnum_equals_const(tnum a, u64 n) { return greatest(a) == n && a.value == n; }
bool tnum_is_unknown(tnum a) { return a.mask == U64_MAX; }
bool tnum_subreg_is_const(tnum a) { return a.mask << 32 == 0; }
tnum tnum_intersect(tnum a, tnum b)
{
    BUG_ON(a.value & ~greatest(b));
    return blur(a.value | b.value, a.mask & b.mask);
}
tnum tnum_range(u64 low, u64 high)
{
    BUG_ON(low > high);
    return blur(low, low == high ? 0 : U64_MAX >> __builtin_clzll(low ^ high));
}
u32 tnum_alignment(tnum a) { return greatest(a) ? __ffs(greatest(a)) : 64; }
tnum tnum_not(tnum a, bool is_64) { return is_64 ? blur(~a.value, a.mask) : blur((u32)~a.value, (u32)a.mask); }
bool tnum_is_aligned(tnum a, u64 size) { return greatest(a) == 0 || __ffs(greatest(a)) >= __ffs(size); }
";

#[test]
fn optimal_functions_are_proved_so() {
    let rows = check(OPTIMAL, &options(&[]));
    assert_eq!(statuses(&rows), [Proved; 32], "{rows:#?}");
    assert!(rows.iter().all(|row| row.width == Some(64)));
}

#[test]
#[ignore = "takes several seconds; CI runs it"]
fn both_ends_of_each_count_are_checked() {
    let shift = |bits| format!("{{ BUG_ON(count == {bits}); return blur(0, U64_MAX); }}");
    let mut cases = vec![];
    for (op, inside, outside) in [
        ("lshift", [0, 63], 64),
        ("rshift", [0, 63], 64),
        ("arshift32", [0, 31], 32),
        ("cast", [1, 7], 8),
        ("rotl", [0, 63], 64),
        ("sext", [1, 64], 0),
    ] {
        cases.extend(inside.map(|count| (op, count, Refuted)));
        cases.push((op, outside, Proved));
    }
    let names: Vec<_> = cases
        .iter()
        .map(|(op, count, _)| format!("{op}_{count}"))
        .collect();
    let functions = names.iter().zip(&cases);
    let text: String = (functions.clone())
        .map(|(name, case)| format!("tnum {name}(tnum a, u8 count) {}\n", shift(case.1)))
        .collect();
    let mappings: Vec<_> = functions
        .clone()
        .map(|(name, case)| (&**name, case.0))
        .collect();
    let rows = check(&text, &options(&mappings));
    for (name, &(.., expected)) in functions {
        let row = rows.iter().find(|row| row.function == *name).unwrap();
        assert_eq!(row.status, expected, "{name}");
    }
}

#[test]
#[ignore = "takes several seconds; CI runs it"]
fn a_test_may_err_on_the_cautious_side_only() {
    let text =
        "bool no(tnum a, tnum b) { return false; } bool yes(tnum a, tnum b) { return true; }";
    let statuses = |op| statuses(&check(text, &options(&[("no", op), ("yes", op)])));
    assert_eq!(statuses("in"), [Proved, Refuted, Refuted]);
    assert_eq!(statuses("overlap"), [Refuted, Proved, Refuted]);
}

#[test]
fn a_partial_operator_owes_nothing_where_it_is_undefined() {
    let text =
        "tnum f(tnum a) { BUG_ON(a.value == BIT(63) && !a.mask); return blur(0, ~BIT(63)); }";
    assert_eq!(
        check(text, &options(&[("f", "checked_abs")]))[0].status,
        Proved
    );
    assert_eq!(check(text, &options(&[("f", "abs")]))[0].status, Refuted);
}

#[test]
fn narrow_tnums_are_checked_at_their_own_width() {
    let text = "struct byte { u8 mask, value; };
        struct byte tnum_xor(struct byte a, struct byte b)
        { return (struct byte){ a.mask | b.mask, (a.value ^ b.value) & ~(a.mask | b.mask) }; }";
    let rows = check(text, &options(&[]));
    assert_eq!(statuses(&rows), [Proved, Proved]);
    assert_eq!(rows[0].width, Some(8));
}

#[test]
fn a_function_of_the_wrong_type_is_skipped() {
    let text = "typedef struct { u32 value, mask; } half;
        tnum tnum_add(tnum a) { return a; }
        half tnum_sub(tnum a, tnum b) { return (half){ 0, -1 }; }
        half tnum_subreg(half a) { return a; }
        u64 tnum_step(half a, u32 bound) { return 0; }
        void tnum_neg(u64 *a) {}";
    let rows = check(text, &options(&[]));
    assert_eq!(statuses(&rows), [Skipped; 5]);
    assert_eq!(
        rows.iter().map(reason).collect::<Vec<_>>()[..4],
        [
            "test.c:2: `add` needs the type (tnum, tnum) -> tnum, at one width",
            "test.c:3: `sub` needs the type (tnum, tnum) -> tnum, at one width",
            "test.c:4: `subreg` is defined for 64-bit tnums only",
            "test.c:5: `step` needs a result of 32 bits",
        ]
    );
}

#[test]
fn a_mapping_outranks_the_name() {
    let text = "tnum tnum_add(tnum a, tnum b) { return blur(a.value ^ b.value, a.mask | b.mask); }";
    let as_xor = options(&[("tnum_add", "xor")]);
    assert_eq!(statuses(&check(text, &as_xor)), [Proved, Proved]);
}

#[test]
fn an_alignment_may_only_be_too_low() {
    let text =
        "u8 low(tnum a) { return 0; } u8 high(tnum a) { return a.value ? __ffs(a.value) : 64; }";
    let rows = check(
        text,
        &options(&[("low", "alignment"), ("high", "alignment")]),
    );
    assert_eq!(statuses(&rows), [Proved, Refuted, Refuted]);
}

#[test]
fn every_listed_name_has_a_contract() {
    assert!(Contract::names().all(|name| Contract::from_name(name).is_some()));
    assert_eq!(
        Contract::from_name("our_mul"),
        Contract::from_name("tnum_mul")
    );
    assert_eq!(Contract::from_name("plus"), None);
}
