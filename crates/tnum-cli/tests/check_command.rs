//! `tnum check` as a user meets it. What it decides is tested in `tnum-check`.

use std::path::PathBuf;

use assert_cmd::Command;
use serde_json::{Value, json};

const TYPES: &str = "typedef unsigned long long u64; typedef struct { u64 value, mask; } T;\n";
const CONST: &str = "T tnum_const(u64 n) { return (T){ n, 0 }; }";

struct Run {
    code: i32,
    out: String,
    err: String,
}

impl Run {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            code: output.status.code().unwrap(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    fn rows(&self) -> Vec<Value> {
        let lines = self.out.lines();
        lines
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }

    #[track_caller]
    fn assert(&self, code: i32, part: &str) {
        let (said, silent) = match code {
            2 => (&self.err, &self.out),
            _ => (&self.out, &self.err),
        };
        assert!(said.contains(part), "no {part:?} in:\n{said}{silent}");
        assert_eq!((self.code, &**silent), (code, ""), "{said}");
    }
}

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tnum"));
    command.arg("check").args(arguments);
    command
}

/// Checks `t.c`, which holds these bytes.
fn check_bytes(bytes: &[u8], arguments: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.c"), bytes).unwrap();
    Run::of(command(arguments).arg("t.c").current_dir(&folder))
}

/// The text starts on line 2.
fn check(text: &str, arguments: &[&str]) -> Run {
    check_bytes(format!("{TYPES}{text}").as_bytes(), arguments)
}

#[test]
fn the_help_says_that_the_file_is_run() {
    for flag in ["-h", "--help"] {
        let help = Run::of(&mut command(&[flag])).out;
        let words = help.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(words.contains("compiles and runs the file"), "{help}");
    }
}

#[test]
fn a_sound_file_passes() {
    let expected = "function    op     sound   optimal\n\
        tnum_const  const  proved  proved\n\nsoundness: 1 proved\n";
    check(CONST, &[]).assert(0, expected);
}

#[test]
fn imprecision_is_reported_and_passes() {
    let run = check("T f(T a) { return (T){ 0, -1 }; }", &["--as", "f=not"]);
    run.assert(
        0,
        "f is not optimal: 0 of the 729 inputs of 6 bits get the best answer",
    );
}

#[test]
fn a_refutation_has_its_fields_in_json() {
    let text = "T f(T a) { return (T){ ~(a.value | a.mask), a.mask & ~4 }; }";
    let run = check(text, &["--as", "f=not", "--json"]);
    let mut rows = run.rows();
    assert!(rows[0]["seconds"].take().is_number());
    let result = json!({ "value": "0xfffffffffffffffb", "mask": "0x0" });
    let expected = json!({
        "function": "f", "op": "not", "property": "sound", "status": "refuted",
        "file": "t.c", "line": 2, "seconds": null,
        "counterexample": {
            "inputs": [{ "name": "a", "argument": { "value": "0x0", "mask": "0x4" }, "member": "0x0" }],
            "result": result,
            "missed": "0xffffffffffffffff",
            "best": { "value": "0xfffffffffffffffb", "mask": "0x4" },
            "replay": { "ending": "returned", "result": result },
        },
    });
    assert_eq!((run.code, rows), (1, vec![expected]));
}

#[test]
fn an_endless_loop_is_refuted() {
    let run = check(
        "T tnum_const(u64 n) { while (n == 77) {} return (T){ n }; }",
        &[],
    );
    run.assert(
        1,
        "  n         0x4d\n  fault     t.c:2: the loop never ends\n",
    );
    run.assert(1, "  compiled  hangs\n");
}

#[test]
fn recursion_stays_undecided() {
    let run = check("T tnum_neg(T a) { return tnum_neg(a); }", &[]);
    run.assert(3, "tnum_neg is skipped: t.c:2: `tnum_neg` is recursive");
}

#[test]
fn only_and_defines_choose_what_is_checked() {
    let text = format!("{CONST} T tnum_neg(T a) {{ return (T){{ 0, MASK }}; }}");
    check(&text, &["-D", "MASK=-1"]).assert(0, "soundness: 2 proved");
    check(&text, &["-DMASK=0"]).assert(1, "soundness: 1 proved, 1 refuted");
    check(&text, &["-DMASK=0", "--only", "tnum_const"]).assert(0, "soundness: 1 proved\n");
}

#[test]
fn an_unchecked_operator_gets_a_warning_and_fails_a_strict_check() {
    let text = format!("{CONST} T tnum_frob(T a) {{ return a; }}");
    for (arguments, code) in [(&[][..], 0), (&["--strict"], 3)] {
        let run = check(&text, arguments);
        assert!(
            run.err
                .starts_with("warning: t.c:2: `tnum_frob` returns a tnum"),
            "{}",
            run.err
        );
        assert_eq!(run.code, code);
    }
}

#[test]
fn a_lost_value_has_its_fields_in_json() {
    let text =
        "typedef struct { u64 lo, hi; } R; R f(R a) { return (R){ ~a.hi, ~a.lo - (a.lo == 5) }; }";
    let run = check(
        text,
        &["--as", "f=not", "--fields", "min=lo,max=hi", "--json"],
    );
    let expected = json!({
        "inputs": [{ "name": "a", "argument": { "lo": "0x5", "hi": "0x5" }, "member": "0x5" }],
        "needs_unreduced": false,
        "output": { "name": "result", "argument": { "lo": "0xfffffffffffffffa", "hi": "0xfffffffffffffff9" } },
        "missed": "0xfffffffffffffffa",
        "excluded_by": ["lo", "hi"],
        "replay": { "ending": "returned" },
    });
    assert_eq!((run.code, &run.rows()[0]["counterexample"]), (1, &expected));
}

#[test]
fn range_logic_outside_its_tree_says_what_is_missing() {
    let text =
        "#include <linux/bpf_verifier.h>\nvoid reg_bounds_sync(struct bpf_reg_state *reg) {}";
    check(text, &[]).assert(2, "cannot find `struct bpf_reg_state`");
}

#[test]
fn a_file_that_does_not_compile_is_an_error_with_its_line() {
    for text in ["T tnum_neg(T a) { return a }", "#include <no/such.h>"] {
        check(text, &[]).assert(2, "error: t.c does not compile:\nt.c:2:");
    }
}

#[test]
fn a_missing_compiler_is_named() {
    let empty = tempfile::tempdir().unwrap();
    let mut without_cc = command(&["-"]);
    without_cc.env("PATH", empty.path()).env_remove("CC");
    Run::of(without_cc.write_stdin(CONST)).assert(2, "cannot find the C compiler `cc`");
}

#[test]
fn a_file_with_no_known_function_says_what_to_do() {
    let run = check("T plus(T a, T b) { return a; }", &[]);
    run.assert(2, "no function to check in t.c: it defines plus");
    run.assert(2, "--as FUNCTION=OP");
    check_bytes(b"", &[]).assert(2, "it defines no functions");
}

#[test]
fn what_is_no_c_file_is_refused() {
    Run::of(&mut command(&["absent.c"])).assert(2, "cannot read absent.c");
    Run::of(&mut command(&["."])).assert(2, "cannot read .");
    check_bytes(b"\x7fELF\x02\x01\x01\0\0\0", &[]).assert(2, "t.c is no C source");
    check_bytes(&vec![b' '; 5 << 20], &[]).assert(2, "t.c is over 4 MiB");
}

#[test]
fn wrong_arguments_are_explained() {
    for (arguments, message) in [
        ("--as tnum_const", "write FUNCTION=OP"),
        ("--as tnum_const=udvi", "did you mean `udiv`?"),
        (
            "--as f=add",
            "t.c has no function `f`; it defines tnum_const",
        ),
        ("--only f", "t.c has no function `f`"),
        ("--as tnum_const=add --as tnum_const=sub", "two operators"),
        ("-I absent", "-I absent: no such folder"),
        ("--timeout=-1", "number of seconds"),
        ("--fields size=n", "the roles are value, mask"),
        ("--width 0", "1..=64"),
    ] {
        check(CONST, &arguments.split(' ').collect::<Vec<_>>()).assert(2, message);
    }
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let text = format!("/* μ */ {TYPES}{CONST}");
    let utf16 = format!("\u{feff}{text}");
    let variants = [
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
        utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [b"/* \xb5 */", text.as_bytes()].concat(),
    ];
    for bytes in variants {
        check_bytes(&bytes, &[]).assert(0, "soundness: 1 proved");
    }
}

#[test]
fn a_files_name_stays_a_name() {
    let folder = tempfile::tempdir().unwrap();
    let name = r#"-o a"b\ $x μ??!.c"#;
    let text = format!("{TYPES}{CONST} void other(void) {{}}");
    std::fs::write(folder.path().join(name), text).unwrap();
    let rows = Run::of(command(&["--json", "--", name]).current_dir(&folder)).rows();
    assert_eq!(
        rows.iter().map(|row| &row["file"]).collect::<Vec<_>>(),
        [name; 3]
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
#[ignore = "needs a Linux source tree in TNUM_KERNEL_TREE"]
fn the_kernels_file_is_sound() {
    let tree = PathBuf::from(std::env::var_os("TNUM_KERNEL_TREE").expect("TNUM_KERNEL_TREE"));
    let run = Run::of(command(&["--json"]).arg(tree.join("kernel/bpf/tnum.c")));
    let rows = run.rows();
    for row in &rows {
        let field = |name: &str| row[name].as_str().unwrap();
        let expected = match (field("function"), field("property")) {
            ("tnum_strn" | "tnum_sbin", _) => "skipped",
            ("tnum_mul", "optimal") => "refuted",
            _ => "proved",
        };
        assert_eq!(field("status"), expected, "{row}");
    }
    // Linux 6.1 has 22 operators, each with two rows.
    assert!(rows.len() > 44, "{}", run.err);
    assert_eq!(run.code, 0);
}

#[test]
#[ignore = "needs a Linux source tree in TNUM_KERNEL_TREE"]
fn a_sample_of_the_kernels_range_logic_is_sound() {
    let tree = PathBuf::from(std::env::var_os("TNUM_KERNEL_TREE").expect("TNUM_KERNEL_TREE"));
    let functions = [
        "__reg_bound_offset",
        "zext_32_to_64",
        "coerce_reg_to_size_sx",
        "scalar32_min_max_add",
        "scalar_min_max_mul",
        "scalar32_min_max_and",
        "scalar32_min_max_arsh",
        "is_scalar_branch_taken",
    ];
    let mut command = command(&["--json", "--timeout", "120"]);
    command.args(functions.iter().flat_map(|function| ["--only", function]));
    let run = Run::of(command.arg(tree.join("kernel/bpf/verifier.c")));
    let verdicts: Vec<_> = run
        .rows()
        .iter()
        .map(|row| json!([row["function"], row["status"]]))
        .collect();
    assert_eq!(
        verdicts,
        functions.map(|function| json!([function, "proved"])),
        "{}",
        run.err
    );
}
