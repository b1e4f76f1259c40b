//! The edges of undefined behaviour, which random inputs seldom meet.

use std::collections::HashSet;

use super::generator::PREAMBLE;
use super::runner::run_all;
use crate::compiler::Ending;
use crate::program::FaultKind;

/// Each body with an `x` for which it is defined, its result there, and an `x` for which it is not.
#[test]
fn undefined_behaviour_starts_exactly_where_c_says() {
    use FaultKind::*;
    let unset = |name: &str| Unset(name.into());
    let (min, minus) = (1 << 63, |number: u64| number.wrapping_neg());
    #[rustfmt::skip]
    let cases = [
        ("return 1u << x;", 31, 1 << 31, 32, ShiftCount(32)),
        ("return 1ull >> (int)x;", 63, 0, minus(1), ShiftCount(64)),
        ("return 1u << x;", 0, 1, 1 << 32, ShiftCount(32)),
        ("return (u8)1 << x;", 30, 1 << 30, 31, SignedShift),
        ("return (s64)x << 0;", 5, 5, minus(1), SignedShift),
        ("return (int)x + 1;", 0x7fff_fffe, 0x7fff_ffff, 0x7fff_ffff, SignedOverflow),
        ("return (s64)x - 1;", min + 1, min, min, SignedOverflow),
        ("return -(s64)x;", min + 1, min - 1, min, SignedOverflow),
        ("return (u16)x * (u16)x;", 46340, 46340 * 46340, 46341, SignedOverflow),
        ("return (s128)x * (s128)x >> 64;", min, 1 << 62, minus(1), SignedOverflow),
        ("return S64_MIN / (s64)x;", minus(2), 1 << 62, minus(1), SignedOverflow),
        ("return S64_MIN % (s64)x;", minus(2), 0, minus(1), SignedOverflow),
        ("return 7 % x;", 4, 3, 0, DivisionByZero),
        ("7 / x; return 1;", 4, 1, 0, DivisionByZero),
        ("u8 a[2][3] = { { 1 }, { 4, 5, 6 } }; return a[1][x];", 2, 6, 3, OutOfBounds),
        ("u8 a[2] = { 1, 2 }; return a[(s8)x];", 1, 2, 255, OutOfBounds),
        ("return __builtin_clz(x);", 1, 31, 1 << 32, CountOfZero),
        ("BUG_ON(x > 3); return x;", 3, 3, 4, Trap),
        ("u64 v; if (x) v = 9; return v;", 1, 9, 0, unset("`v`")),
        ("struct { u64 p, q; } a, b; a.p = 2; b = a; return x ? b.q : b.p;", 0, 2, 1, unset("`b`")),
        ("for (int i = 0;; i++) { u64 v; if (i == 0) v = 4; if (i == x || i > 1) return v; continue; }", 0, 4, 1, unset("`v`")),
        ("for (int i = 0;; i++) switch (i) { u64 v; case 0: v = 4; default: if (i == x || i > 1) return v; break; }", 0, 4, 1, unset("`v`")),
        ("if (x) goto out; u64 v = 3; out: return v;", 0, 3, 1, unset("`v`")),
        ("u8 a[2] = { 1, 2 }; return a[(u128)x << 64 | 1];", 0, 2, 1, OutOfBounds),
        ("return (u32)sign_extend32(1 << 30, x);", 30, 3 << 30, 32, ShiftCount(32)),
        ("u8 a[3] = { 1, 2, 3 }, *p = a + 1; return p[(s64)x];", minus(1), 1, 2, OutOfBounds),
        ("u8 a[2] = { 1, 2 }, b[2] = { 3, 4 }, *p = x & 8 ? a : b; return p[x & 7];", 9, 2, 10, OutOfBounds),
        ("u64 a[2] = { 1, 2 }; return *(a + x);", 1, 2, 1 << 32, OutOfBounds),
        ("struct { u8 p, q; } s = { 1, 2 }; return (&s.p)[x];", 0, 1, 1, OutOfBounds),
        ("u64 v = 7, *p = x ? &v : NULL; return *p;", 1, 7, 0, NullPointer),
        ("u64 v = 7, *p = &v; if (x) { u64 w = 1; p = &w; } return *p;", 0, 7, 1, Untracked),
        ("u64 v = 7, w = 8, *p = &v, r = 0; for (int i = 0; i <= (x & 1); i++) { r = *p; p = &w; } return r;", 0, 7, 1, Untracked),
    ];
    let function = |(index, (body, ..)): (usize, &(&str, u64, u64, u64, FaultKind))| {
        format!("u64 f{index}(u64 x, u64 y, u64 z) {{ {body} }}\n")
    };
    let text: String = cases.iter().enumerate().map(function).collect();
    let inputs: HashSet<_> = cases
        .iter()
        .flat_map(|case| [[case.1, 0, 0], [case.3, 0, 0]])
        .collect();
    let mut checked = 0;
    run_all(
        &format!("{PREAMBLE}{text}"),
        false,
        &Vec::from_iter(inputs),
        |index, [x, ..], reading, ending| {
            let (body, defined, result, undefined, fault) = &cases[index];
            if x == *defined {
                assert_eq!(
                    (reading, ending),
                    (Ok(*result), Ending::Returned(vec![*result])),
                    "{body}"
                );
                checked += 1;
            } else if x == *undefined {
                assert_eq!(reading.as_ref(), Err(fault), "{body}");
                checked += 1;
            }
        },
    );
    assert_eq!(checked, 2 * cases.len());
}
