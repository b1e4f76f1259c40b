//! Small programs, each for one kind of fault, judged without the kernel's BTF and with it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::answers::answers;
use crate::tools::{COMPILER, kernel_btf, run};

/// The columns are described in the file.
const EXPECTED: &str = include_str!("cases/EXPECTED.tsv");
const FLAGS: &str = "-target bpf -O2 -g -c -I/usr/include/x86_64-linux-gnu";

#[test]
#[ignore = "needs clang and a kernel"]
fn each_case_gets_its_verdicts() {
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/linux/cases");
    let folder = tempfile::tempdir().unwrap();
    let btf = folder.path().join("vmlinux.btf");
    fs::write(&btf, kernel_btf()).unwrap();

    let lines = EXPECTED.lines().filter(|line| !line.starts_with('#'));
    let rows: Vec<Vec<_>> = lines.map(|line| line.split('\t').collect()).collect();
    let files = fs::read_dir(&sources).unwrap().map(|it| it.unwrap().path());
    let files = files.filter(|path| path.extension().is_some_and(|it| it == "c"));
    assert_eq!(files.count(), rows.len(), "a case has no row");

    let compile = |row: &Vec<&str>| {
        let object = folder.path().join(row[0]).with_extension("o");
        let mut compiler = Command::new(COMPILER);
        compiler.args(FLAGS.split(' ')).arg(sources.join(row[0]));
        run(compiler.arg("-o").arg(&object));
        object
    };
    let objects: Vec<_> = rows.iter().map(compile).collect();
    let objects: Vec<_> = objects.iter().map(PathBuf::as_path).collect();

    let mut wrong = Vec::new();
    for (column, btf) in [(1, None), (2, Some(btf.as_path()))] {
        for (row, answers) in rows.iter().zip(answers(&objects, btf)) {
            let (verdict, words) = row[column].split_once(": ").unwrap_or((row[column], ""));
            assert!(!answers.is_empty(), "{} has no programs", row[0]);
            for answer in answers {
                let reasons = answer.findings.into_iter().map(|it| it.reason);
                let said = Vec::from_iter(reasons.chain(answer.assumptions)).join("; ");
                if answer.verdict != verdict || !said.contains(words) {
                    let (file, name, got) = (row[0], answer.program, answer.verdict);
                    wrong.push(format!("{file}, {name}, column {column}: {got}: {said}"));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
