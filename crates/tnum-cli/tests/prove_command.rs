//! `tnum prove`, as a user runs it.

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use serde_json::Value;

fn prove(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tnum"));
    command.arg("prove").args(arguments.split_whitespace());
    command
}

/// Standard output and standard error, of a run that must end with `code`.
fn run(command: &mut Command, code: i32) -> (String, String) {
    let output = command.assert().code(code).get_output().clone();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (text(output.stdout), text(output.stderr))
}

fn rows(arguments: &str, code: i32) -> Vec<Value> {
    let (out, _) = run(prove(arguments).arg("--json"), code);
    out.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// The named fields of each row.
fn fields(rows: &[Value], names: &[&str]) -> Vec<String> {
    let row = |row: &Value| {
        let fields: Vec<_> = names.iter().map(|&name| row[name].to_string()).collect();
        fields.join(" ").replace('"', "")
    };
    rows.iter().map(row).collect()
}

const CLAIM: [&str; 4] = ["op", "property", "width", "method"];

#[test]
fn the_kernels_operators_are_sound_and_optimal_at_64_bits() {
    let ops = ["add", "sub", "and", "or", "xor"];
    let rows = rows(&ops.join(" "), 0);
    let expected = ops.map(|op| {
        [
            format!("{op} sound 64 direct"),
            format!("{op} optimal 64 witnesses"),
        ]
    });
    assert_eq!(fields(&rows, &CLAIM), expected.concat());
    assert!(
        rows.iter()
            .all(|row| row["status"] == "proved" && row["seconds"].is_f64())
    );
}

#[test]
fn multiplications_are_sound_at_64_bits_by_induction() {
    let ops = ["our_mul_simplified", "our_mul", "bitwise_mul", "union_mul"];
    let rows = rows(&format!("{} --width 64", ops.join(" ")), 0);
    assert_eq!(
        fields(&rows, &CLAIM),
        ops.map(|op| format!("{op} sound 64 induction"))
    );
}

#[test]
#[ignore = "takes some seconds"]
fn every_claim_holds_at_the_narrowest_widths() {
    for width in 1..=3 {
        let planned = fields(&rows(&format!("--width {width} --list"), 0), &CLAIM);
        assert_eq!(
            fields(&rows(&format!("--width {width}"), 0), &CLAIM),
            planned
        );
    }
}

#[test]
fn direct_asks_only_the_papers_query() {
    let rows = rows("our_mul mul udiv our_mul --direct --width 3", 0);
    let expected = [
        "our_mul direct false",
        "mul direct false",
        "udiv direct false",
    ];
    assert_eq!(fields(&rows, &["op", "method", "twin"]), expected);
}

#[test]
fn a_type_names_all_of_its_operators() {
    let listed = fields(&rows("register.add scalar add --list", 0), &CLAIM);
    assert_eq!(
        listed[2..5],
        [
            "register.add sound 64 lemmas",
            "scalar.reduce sound 64 lemmas",
            "scalar.reduce sound 32 lemmas"
        ]
    );
    assert!(listed.contains(&"scalar.mul sound 64 lemmas+laws".to_owned()));
    let proved = rows("register.not neg scalar.not --width 2 --direct", 0);
    assert_eq!(
        fields(&proved, &["op", "method", "status"]),
        [
            "neg direct proved",
            "register.not direct proved",
            "scalar.not direct proved"
        ]
    );
}

#[test]
fn a_time_out_is_unknown() {
    // Time runs out in the solver, in making the terms, and in enumeration.
    for arguments in [
        "kern_mul --width 32",
        "mulhs --width 128",
        "srem --width 8",
        "register.add",
    ] {
        for row in rows(&format!("{arguments} --timeout 0.05"), 3) {
            assert_eq!(
                fields(&[row], &["status", "reason"]),
                ["unknown no answer in 0.05 s"]
            );
        }
    }
}

#[test]
fn the_observations_come_with_their_narrowest_examples() {
    let rows = rows("--observations", 0);
    let expected = [
        "addition is not associative 2",
        "subtraction does not undo addition 1",
        "kern_mul is not commutative 6",
        "our_mul is not commutative 6",
    ];
    assert_eq!(fields(&rows, &["observation", "width"]), expected);
    assert!(
        rows.iter()
            .all(|row| row["results"][0] != row["results"][1])
    );
}

#[test]
fn bad_usage_names_its_cause() {
    for (arguments, message) in [
        ("ad", "did you mean `add`?"),
        ("tnum_sub", "did you mean `sub`?"),
        ("frobnicate", "lists them"),
        ("zz", "lists them"),
        ("--jobs 0", "above 0"),
        ("--width 0", "from 1 to 128"),
        ("--width 129", "from 1 to 128"),
        ("scalar.ad", "scalar register --list"),
        ("register --width 3", "must be even"),
        ("--width -1", "from 1 to 128"),
        ("--timeout -1", "number of seconds"),
        ("--timeout nan", "number of seconds"),
        ("--solver yices", "cadical, z3, cvc5"),
        ("add --observations", "cannot be used with"),
    ] {
        let (out, errors) = run(&mut prove(arguments), 2);
        assert!(
            out.is_empty() && errors.contains(message),
            "{arguments}: {errors}"
        );
    }
}

#[test]
fn queries_are_written_and_overwrite_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = prove("add --width 8 --emit-smt");
    command.arg(folder.path().join("new"));
    run(&mut command, 0);
    run(&mut command, 0);
    let path = folder.path().join("new/add-sound-8-members.smt2");
    assert!(
        fs::read_to_string(&path)
            .unwrap()
            .ends_with("(check-sat)\n")
    );

    fs::write(&path, "mine").unwrap();
    assert!(run(&mut command, 2).1.contains("holds something else"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "mine");
}

/// The second proof would run for days.
#[test]
fn a_closed_pipe_ends_the_proofs_under_way() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_tnum"))
        .args("prove add kern_mul --width 32 --timeout inf --jobs 2".split(' '))
        .stdout(writer)
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(3), vec![]));
}

#[test]
fn a_missing_solver_is_named() {
    let empty = tempfile::tempdir().unwrap();
    let (_, errors) = run(prove("add --solver z3").env("PATH", empty.path()), 2);
    assert!(errors.contains("`z3` is not on the PATH"), "{errors}");
}

#[cfg(unix)]
#[test]
fn a_failing_solver_proves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    // A shell writes the script: a file that this process wrote may still be busy for `exec`.
    let solver = folder.path().join("z3");
    let install = "printf '#!/bin/sh\\n%s\\n' \"$1\" >\"$0\" && chmod +x \"$0\"";
    for (script, code, message) in [
        ("echo out of memory >&2; exit 9", 2, "out of memory"),
        ("echo unsat; kill -KILL $$", 2, "without an answer"),
        ("echo '(error \"line 3\")'; echo unsat", 2, "line 3"),
        ("echo sat", 2, "without an answer"),
        (
            "echo sat; echo '((a.0 #x00) (a_mask.1 #x00))'",
            2,
            "do not satisfy",
        ),
        ("echo unknown", 3, "the solver gave up"),
        ("exec /bin/sleep 60", 3, "no answer in 0.1 s"),
    ] {
        Command::new("sh")
            .args(["-c", install])
            .arg(&solver)
            .arg(script)
            .assert()
            .success();
        let limit = if script.contains("sleep") {
            "0.1"
        } else {
            "inf"
        };
        let mut command = prove(&format!("neg --width 8 --solver z3 --timeout {limit}"));
        let (out, errors) = run(command.env("PATH", folder.path()), code);
        assert!(
            format!("{out}{errors}").contains(message),
            "{script}: {out}{errors}"
        );
    }
}

/// The default plan as Markdown, with a line for each set of operators that are proved alike.
fn table_of_default_plan() -> String {
    let mut plan = rows("--list", 0);
    plan.retain(|row| !row["op"].as_str().unwrap().contains('.'));
    let mut lines: Vec<(Vec<String>, String)> = Vec::new();
    for claims in plan.chunk_by(|a, b| a["op"] == b["op"]) {
        let cells = ["sound", "optimal"].map(|property| {
            let claims = claims.iter().filter(|row| row["property"] == property);
            let proofs =
                claims.map(|row| format!("{} {}", row["width"], row["method"].as_str().unwrap()));
            (proofs.reduce(|a, b| format!("{a}, {b}"))).unwrap_or("not claimed".to_owned())
        });
        let op = format!("`{}`", claims[0]["op"].as_str().unwrap());
        let cells = cells.join(" | ");
        match lines.iter_mut().find(|(_, other)| *other == cells) {
            Some((ops, _)) => ops.push(op),
            None => lines.push((vec![op], cells)),
        }
    }
    let mut table = "| operators | sound | optimal |\n|---|---|---|".to_owned();
    for (ops, cells) in lines {
        table += &format!("\n| {} | {cells} |", ops.join(" "));
    }
    table
}

#[test]
fn the_documented_table_is_the_default_plan() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/prove.md");
    let page = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let mut paragraphs = page.split("\n\n");
    let documented = paragraphs.find(|text| text.starts_with("| operators |"));
    let (documented, planned) = (documented.unwrap(), table_of_default_plan());
    if std::env::var_os("UPDATE_DOCS").is_some() {
        fs::write(path, page.replace(documented, &planned)).unwrap();
    } else {
        assert!(
            documented == planned,
            "docs/prove.md is out of date; UPDATE_DOCS=1 makes this test write\n\n{planned}"
        );
    }
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn external_solvers_prove_by_every_method() {
    for solver in ["z3", "cvc5"] {
        let rows = rows(
            &format!("add umax union_mul --width 9 --solver {solver}"),
            0,
        );
        let expected = ["direct", "witnesses", "direct", "splitting", "induction"];
        assert_eq!(fields(&rows, &["method"]), expected);
    }
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn other_solvers_accept_the_written_queries() {
    let folder = tempfile::tempdir().unwrap();
    run(
        prove("sub ashr our_mul --width 4 --emit-smt").arg(folder.path()),
        0,
    );
    let files: Vec<_> = fs::read_dir(&folder).unwrap().collect();
    assert_eq!(files.len(), 10);
    for file in files {
        let path = file.unwrap().path();
        Command::new("z3").arg(&path).assert().stdout("unsat\n");
        Command::new("cvc5")
            .arg("--strict-parsing")
            .arg(&path)
            .assert()
            .stdout("unsat\n");
    }
}

#[test]
fn every_proof_of_a_range_operator_is_documented() {
    let page =
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/prove.md"))
            .unwrap();
    for name in fields(&rows("scalar register --list", 0), &["op"]) {
        let (_, operator) = name.split_once('.').unwrap();
        let section = page.split_once("## `Scalar` and `Register`").unwrap().1;
        assert!(section.contains(&format!("`{operator}`")), "{name}");
    }
}
