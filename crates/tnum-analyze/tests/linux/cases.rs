//! Small programs, each for one kind of fault, judged without the kernel's BTF and with it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::answers::answers;
use crate::tools::{COMPILER, kernel_btf, run};

/// The columns are described in the file.
const EXPECTED: &str = include_str!("cases/EXPECTED.tsv");
const FLAGS: &str = "-target bpf -O2 -g -c -I/usr/include/x86_64-linux-gnu";
const SOURCES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/linux/cases");

fn compile(file: &str, into: &Path) -> PathBuf {
    let source = Path::new(SOURCES).join(file);
    let object = into.join(source.file_name().unwrap()).with_extension("o");
    let mut compiler = Command::new(COMPILER);
    run(compiler
        .args(FLAGS.split(' '))
        .arg(source)
        .arg("-o")
        .arg(&object));
    object
}

#[test]
#[ignore = "needs clang and bpftool"]
fn linked_statics_with_one_name_keep_their_types() {
    let folder = tempfile::tempdir().unwrap();
    let [a, b] = ["linked/kptr.c", "linked/number.c"].map(|file| compile(file, folder.path()));
    let linked = folder.path().join("linked.o");
    for parts in [[&a, &b], [&b, &a]] {
        run(Command::new("bpftool")
            .args(["gen", "object"])
            .arg(&linked)
            .args(parts));
        let answers = answers(&[&linked], None).remove(0);
        assert_eq!(answers.len(), 2);
        for answer in answers {
            assert_eq!(answer.program, format!("{}_store", answer.verdict.name()));
        }
    }
}

#[test]
#[ignore = "needs clang and a kernel"]
fn each_case_gets_its_verdicts() {
    let folder = tempfile::tempdir().unwrap();
    let btf = folder.path().join("vmlinux.btf");
    fs::write(&btf, kernel_btf()).unwrap();

    let lines = EXPECTED.lines().filter(|line| !line.starts_with('#'));
    let rows: Vec<Vec<_>> = lines.map(|line| line.split('\t').collect()).collect();
    let files = fs::read_dir(SOURCES).unwrap().map(|it| it.unwrap().path());
    let files = files.filter(|path| path.extension().is_some_and(|it| it == "c"));
    assert_eq!(files.count(), rows.len(), "a case has no row");

    let objects = Vec::from_iter(rows.iter().map(|row| compile(row[0], folder.path())));
    let objects: Vec<_> = objects.iter().map(PathBuf::as_path).collect();

    let mut wrong = Vec::new();
    for (column, btf) in [(1, None), (2, Some(btf.as_path()))] {
        for (row, answers) in rows.iter().zip(answers(&objects, btf)) {
            let (verdict, words) = row[column].split_once(": ").unwrap_or((row[column], ""));
            assert!(!answers.is_empty(), "{} has no programs", row[0]);
            for answer in answers {
                let reasons = answer.findings.into_iter().map(|it| it.reason);
                let said = Vec::from_iter(reasons.chain(answer.assumptions)).join("; ");
                if answer.verdict.name() != verdict || !said.contains(words) {
                    let (file, name, got) = (row[0], answer.program, answer.verdict.name());
                    wrong.push(format!("{file}, {name}, column {column}: {got}: {said}"));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
