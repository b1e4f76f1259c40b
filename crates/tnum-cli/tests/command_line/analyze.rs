//! `tnum analyze`.

use std::fs;

use serde_json::Value;

use crate::{tnum, tnum_with_input};

const SIZES: &str = "../../examples/analyze/sizes.o";
const DATA: &str = "../tnum-analyze/tests/programs/data.o";
const KERNEL: &str = "../tnum-analyze/tests/programs/kernel.o";
const VMLINUX: &str = "../tnum-analyze/tests/programs/vmlinux.o";

fn status(file: &str, program: &str, options: &[&str]) -> i32 {
    tnum(&[&["analyze", file, "--program", program], options].concat()).code
}

#[test]
fn the_status_is_that_of_the_worst_program() {
    assert_eq!(status(SIZES, "count_fixed", &[]), 0);
    assert_eq!(status(SIZES, "xdp", &[]), 1);
    assert_eq!(status(DATA, "unknown_index_loaded_twice", &[]), 3);
    assert_eq!(status(SIZES, "count_fixed", &["--timeout", "1e-9"]), 3);
}

#[test]
fn options_change_the_verdict() {
    assert_eq!(
        status(DATA, "safe_as_configured", &["--set", "limit=0x10"]),
        0
    );
    assert_eq!(
        status(DATA, "safe_as_configured", &["--set", "limit=any"]),
        1
    );
    assert_eq!(
        status(DATA, "safe_as_configured", &["--set", "verbose=true"]),
        1
    );
    assert_eq!(status(DATA, "unknown_without_a_type", &["--type", "tc"]), 0);
    assert_eq!(status(KERNEL, "unknown_type_size", &["--btf", VMLINUX]), 0);
}

#[test]
fn json_has_a_line_for_each_program() {
    let run = tnum(&["analyze", SIZES, "--json"]);
    let rows: Vec<Value> = run
        .stdout
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let [wrong, right] = &rows[..] else {
        panic!("{}", run.stdout)
    };
    let fields: Vec<_> = right.as_object().unwrap().keys().collect();
    assert_eq!(
        fields,
        [
            "accesses",
            "assumptions",
            "file",
            "findings",
            "program",
            "proved",
            "seconds",
            "verdict"
        ]
    );
    assert_eq!(
        (&right["verdict"], &right["proved"]),
        (&"safe".into(), &right["accesses"])
    );
    let finding = &wrong["findings"][0];
    assert!(
        finding["advice"]["summary"]
            .as_str()
            .unwrap()
            .starts_with("limit the index")
    );
    assert_eq!(
        (&finding["verdict"], &finding["source"]),
        (&"unsafe".into(), &"histogram->packets[size / 15]++;".into())
    );
    assert!(
        finding["inputs"]
            .to_string()
            .contains("the packet has 34 bytes"),
        "{finding}"
    );
}

#[test]
fn bad_input_is_refused_before_any_verdict() {
    let cases: [(&[&str], &[&str]); 9] = [
        (&["missing.o"], &["cannot read missing.o"]),
        (&["."], &["cannot read ."]),
        (&["Cargo.toml"], &["Cargo.toml", "not an ELF object"]),
        (&[VMLINUX], &["no BPF programs"]),
        (
            &["--program", "cuont"],
            &["`cuont`", "`count`, `count_fixed`"],
        ),
        (&[DATA, "--set", "limt=1"], &["`limt`", "`limit`"]),
        (&["--set", "limit"], &["expected a name"]),
        (&["--type", "ip"], &["sched_cls"]),
        (&["--btf", "Cargo.toml"], &["cannot use Cargo.toml as BTF"]),
    ];
    for (arguments, parts) in cases {
        let run = tnum(&[&["analyze", SIZES], arguments].concat());
        assert_eq!(run.stdout, "");
        run.refusal(parts);
    }
}

#[test]
fn names_and_source_lines_stay_text() {
    let mut bytes = fs::read(SIZES).unwrap();
    for start in 0..bytes.len() {
        if [&b"count"[..], b"sizes", b"histo"]
            .iter()
            .any(|name| bytes[start..].starts_with(name))
        {
            bytes[start..][..5].copy_from_slice(b"\x1b\n\xc2\x9b\xff");
        }
    }
    for option in ["--trace", "--json"] {
        let run = tnum_with_input(&["analyze", "-", option], bytes.clone());
        assert_eq!(run.code, 1, "{}", run.stderr);
        assert!(run.stdout.contains('\u{fffd}'));
        assert!(!run.stdout.contains(|c: char| c.is_control() && c != '\n'));
    }
}
