//! Our verdicts on the BPF selftests of Linux 6.12, against the kernel's own labels.
//!
//! `TNUM_SELFTESTS` names a folder with their objects, `vmlinux.btf` and `EXPECTED.tsv`. That has the
//! columns object, program, label (`success`, `failure` or `unlabelled`) and kind of failure.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::{env, fs};

use crate::answers::answers;
use crate::tools::on_all_cores;

const ABOUT_POINTERS: [&str; 4] = ["memory", "argument", "kptr", "read-only"];
/// It declares a map in a way that libbpf refuses too.
const MALFORMED: &str = "sample-tcp_dumpstats_kern.o";

#[test]
#[ignore = "needs the selftests"]
fn verdicts_agree_with_the_labels() {
    let folder = PathBuf::from(env::var_os("TNUM_SELFTESTS").unwrap());
    let table = fs::read_to_string(folder.join("EXPECTED.tsv")).unwrap();
    let rows = table.lines().map(|line| Vec::from_iter(line.split('\t')));
    let rows: Vec<_> = rows.filter(|row| row[0].ends_with(".o")).collect();
    let mut names: Vec<_> = BTreeSet::from_iter(rows.iter().map(|row| row[0]))
        .into_iter()
        .collect();
    names.retain(|&name| name != MALFORMED);

    let shares = on_all_cores(&names, |names| {
        let paths: Vec<_> = names.iter().map(|name| folder.join(name)).collect();
        let paths: Vec<_> = paths.iter().map(PathBuf::as_path).collect();
        let all = answers(&paths, Some(&folder.join("vmlinux.btf")));
        Vec::from_iter(names.into_iter().copied().zip(all))
    });
    let by_object = BTreeMap::from_iter(shares.into_iter().flatten());

    let mut groups: BTreeMap<_, Vec<&str>> = BTreeMap::new();
    for row in &rows {
        let group = match row[2] {
            "failure" if ABOUT_POINTERS.contains(&row[3]) => "pointer failure",
            label => label,
        };
        let mut answers = by_object.get(row[0]).into_iter().flatten();
        let answer = answers.find(|answer| answer.program == row[1]);
        let verdict = answer.map_or("unknown", |answer| answer.verdict.name());
        assert!((group, verdict) != ("success", "unsafe"), "{row:?}");
        groups.entry(group).or_default().push(verdict);
    }
    let count =
        |group: &str, verdict: &str| groups[group].iter().filter(|&&it| it == verdict).count();
    for group in groups.keys() {
        let counts = ["safe", "unknown", "unsafe"].map(|verdict| (verdict, count(group, verdict)));
        println!("{group}: {counts:?}");
    }
    let percent = |group, verdict| count(group, verdict) * 100 / groups[group].len();
    // Debian's source moves, so each bound leaves room for a few more programs.
    assert!(percent("success", "safe") >= 97);
    assert!(percent("unlabelled", "safe") >= 90);
    assert!(percent("pointer failure", "unsafe") >= 74);
    assert!(percent("pointer failure", "safe") <= 10);
}
