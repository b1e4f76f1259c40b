//! What has no exact model costs one function its verdict, and is never guessed at.

use tnum_check::Status::{Proved, Skipped};

use crate::support::{check, options, reason};

const RIGHT: &str = "return blur(~a.value, a.mask);";

/// Puts each `(declarations, statements)` on a line, in an otherwise optimal `not`, and gives the
/// reason why each is skipped, or `None` where it is proved.
fn reasons(cases: &[(&str, &str)]) -> Vec<Option<String>> {
    let names: Vec<_> = (0..cases.len()).map(|index| format!("f{index}")).collect();
    let text: String = (names.iter().zip(cases))
        .map(|(name, (before, body))| {
            format!("{before} tnum {name}(tnum a) {{ {body} {RIGHT} }}\n")
        })
        .collect();
    let mappings: Vec<_> = names.iter().map(|name| (&**name, "not")).collect();
    let rows = check(&text, &options(&mappings));
    let outcome = |(index, name): (usize, &String)| {
        let row = rows.iter().find(|row| row.function == *name).unwrap();
        (row.status != Proved).then(|| {
            assert_eq!(row.status, Skipped, "{row:?}");
            let place = format!("test.c:{}: ", index + 1);
            assert!(reason(row).starts_with(&place), "{row:?}");
            reason(row)[place.len()..].to_owned()
        })
    };
    names.iter().enumerate().map(outcome).collect()
}

fn assert_skipped(cases: &[(&str, &str, &str)]) {
    let mut functions: Vec<_> = cases.iter().map(|case| (case.0, case.1)).collect();
    functions.push(("", ""));
    let mut reasons = reasons(&functions);
    assert_eq!(reasons.pop(), Some(None), "a neighbour is still proved");
    for ((_, body, expected), reason) in cases.iter().zip(reasons) {
        let is_expected = reason
            .as_ref()
            .is_some_and(|reason| reason.contains(expected));
        assert!(is_expected, "{body:.80}: {reason:?} lacks {expected:?}");
    }
}

#[test]
fn constructs_without_a_model_are_skipped() {
    assert_skipped(&[
        (
            "int down(int n) { return n ? down(n - 1) : 0; }",
            "down(3);",
            "`down` is recursive",
        ),
        (
            "int odd(int); int even(int n) { return !n || odd(n - 1); } int odd(int n) { return n && even(n - 1); }",
            "even(2);",
            "`even` is recursive",
        ),
        (
            "u64 calls;",
            "a.value ^= ++calls >> 40;",
            "`calls` outlives a call",
        ),
        ("", "static int seen; seen++;", "`seen` outlives a call"),
        (
            "const volatile int port = 0;",
            "a.value ^= port;",
            "`port` outlives a call",
        ),
        (
            "extern const int elsewhere;",
            "a.value ^= elsewhere;",
            "is given no value",
        ),
        (
            "int library(void);",
            "library();",
            "`library`, which is not defined",
        ),
        ("", "*(u8 *)&a = 0;", "through a pointer of another type"),
        (
            "",
            "u32 *p = (void *)&a.value; p[1] = 0;",
            "through a pointer of another type",
        ),
        (
            "",
            "a.mask ^= (u64)&a & 0;",
            "between a pointer and an integer",
        ),
        (
            "",
            "a.mask ^= &a.mask - &a.mask;",
            "the difference of two pointers",
        ),
        ("", "a.mask ^= *\"\";", "a string"),
        (
            "",
            "struct { union { u64 w; }; u8 b; } s; s.w = 0;",
            "the member `w`",
        ),
        ("", "memset(&a.mask, 0, 4);", "part of an integer"),
        (
            "struct wide { u8 b __attribute__((aligned(64))); };",
            "a.mask ^= sizeof(struct wide) & 1;",
            "aligned or packed",
        ),
        ("", "union { u64 w; u8 b; } u = { 0 };", "a union"),
        (
            "",
            "struct { u64 low : 3; u8 b; } s = { 0 }; s.low++;",
            "a bit-field",
        ),
        ("", "a.value *= 1.0;", "floating point"),
        (
            "",
            "again: if (a.mask == 5 && a.value == 7) goto again;",
            "a `goto` backwards",
        ),
        ("", "goto in; if (a.mask) { in:; }", "a `goto` into a block"),
        (
            "",
            "switch (a.mask) { while (0) { case 1:; } }",
            "a `case` inside a loop",
        ),
        (
            "",
            "a.value += ({ if (a.mask == 9) return a; 0; });",
            "a jump out of an expression",
        ),
        ("", "__asm__(\"\" : \"+r\"(a.value));", "assembly"),
        ("", "u8 list[a.mask % 4 + 1];", "no plain constant"),
        ("", "a.value += _Generic(0, int: 0);", "`_Generic`"),
        (
            "typedef int tiny __attribute__((mode(QI)));",
            "tiny t = 0;",
            "the attribute `mode`",
        ),
        (
            "enum __attribute__((packed)) small { ONE };",
            "enum small s = 0;",
            "the attribute `packed`",
        ),
        (
            "__attribute__((weak)) int hook(void) { return 0; }",
            "hook();",
            "the attribute `weak`",
        ),
        (
            "extern inline __attribute__((gnu_inline)) int twice(void) { return 0; } int twice(void) { return 1; }",
            "twice();",
            "`twice` has two bodies",
        ),
        (
            "int old(); int old(u64 x) { return 0; }",
            "old(1);",
            "without a prototype",
        ),
        ("", "__int128 const unsigned wide = 0;", "the syntax at"),
        ("", "int i = 0; i = i++;", "an order that C may leave open"),
        (
            "int set(int *p) { return *p = 1; }",
            "int i = 0; i + set(&i);",
            "an order that C may leave open",
        ),
    ]);
}

#[test]
fn a_function_that_cannot_be_parsed_keeps_its_name() {
    let text = "typeof(tnum) tnum_add(tnum a, tnum b) { __int128 const unsigned x; return a; }
        tnum (tnum_sub)(tnum a, tnum b) { __int128 const unsigned x; return a; }
        tnum tnum_neg(a) tnum a; { return a; }
        tnum tnum_const(u64 n) { return blur(n, 0); }";
    let rows = check(text, &options(&[]));
    let found: Vec<_> = rows
        .iter()
        .map(|row| (row.op.as_deref().unwrap(), row.status))
        .collect();
    let skipped = ["add", "sub", "neg"].map(|op| (op, Skipped));
    assert_eq!(found, [&skipped[..], &[("const", Proved); 2]].concat());
}

#[test]
fn functions_past_a_limit_are_skipped() {
    let brackets = format!("{}0{};", "(".repeat(200), ")".repeat(200));
    let chain = format!("{}0;", "~".repeat(2000));
    let long = "a.mask ^= 0;".repeat(8000);
    let doubling: String = (1..30)
        .map(|n| format!("void g{n}(void) {{ g{0}(); g{0}(); }}", n - 1))
        .collect();
    assert_skipped(&[
        ("", &brackets, "nest over 128 deep"),
        ("", &chain, "nests over 1000 deep"),
        ("", &long, "over 50000 tokens"),
        ("", "u8 table[1 << 20];", "over 20000 parts"),
        (
            &format!("void g0(void) {{}} {doubling}"),
            "g29();",
            "over 500000 operations",
        ),
    ]);
}

#[test]
fn unusual_c_that_has_a_model_is_proved() {
    let brackets = format!("{}0{};", "(".repeat(100), ")".repeat(100));
    let cases = [
        ("", &*brackets),
        (
            "",
            "<% const u8 list<:2:> = <% 0, 1 %>; a.value ^= list<:0:>; %>",
        ),
        ("", "typedef u8 u64; u64 cut = 256; a.value ^= cut;"),
        ("", "int tnum = 0; a.value ^= (tnum) - 0;"),
        ("", "swap(a.value, a.mask); swap(a.mask, a.value);"),
        ("", "a.value ^= max(min(0, 1), min(max(0, -1), 2));"),
        (
            "static __always_inline __attribute__((const)) int zero(void) { return 0; }",
            "a.value ^= zero();",
        ),
        (
            "",
            "switch (a.mask) { case 1: fallthrough; default: __attribute__((__fallthrough__)); case 2:; }",
        ),
    ];
    assert_eq!(reasons(&cases), [const { None }; 8]);
}
