//! `tests/logs/fixed` holds programs with the suggested fix put in, and what the kernels said.

use std::fs;
use std::path::Path;

use tnum_explain::{Fix, Verdict};

use crate::{explain_one, files, folder, log};

#[test]
fn the_kernel_accepts_the_suggested_fixes() {
    let programs = files(&folder("fixed"), "s");
    assert!(programs.len() >= 5);
    for path in programs {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let source = |from| fs::read_to_string(folder(from).join(format!("{name}.s")));
        let original = source("known").or_else(|_| source("assembly")).unwrap();
        let Verdict::SafeOnPath(proof) = explain_one(log(&format!("{name}.6.12.level1"))).verdict
        else {
            panic!("{name} is not safe");
        };
        assert_eq!(
            source("fixed").unwrap(),
            with_fixes(&original, &proof.suggestion.fixes)
        );
        assert_accepted(&path);
    }
}

/// These follow the advice for C: a 64-bit index, the barrier, and the suggested limit.
#[test]
fn the_kernel_accepts_the_suggested_fixes_in_c() {
    let programs = files(&folder("fixed"), "c");
    assert!(!programs.is_empty());
    for path in programs {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let advice = crate::diagnose_one(log(&format!("{name}.6.12.level1")))
            .advice
            .unwrap();
        assert!(advice.c.contains(&"if (index > 99)".into()), "{advice:?}");
        assert!(fs::read_to_string(&path).unwrap().contains("index > 99"));
        assert_accepted(&path);
    }
}

fn assert_accepted(program: &Path) {
    for kernel in ["6.1", "6.12"] {
        let answer = fs::read_to_string(program.with_extension(format!("{kernel}.level1.log")));
        let verdict = explain_one(&answer.unwrap()).verdict;
        assert_eq!(verdict.name(), "accepted", "{program:?}");
    }
}

fn with_fixes(source: &str, fixes: &[Fix]) -> String {
    let (mut result, mut index) = (String::new(), 0);
    for line in source
        .lines()
        .filter(|line| !line.starts_with('#') || line.starts_with("# type"))
    {
        if line.starts_with('\t') {
            for code in fixes
                .iter()
                .filter(|fix| fix.before == index)
                .flat_map(|fix| &fix.code)
            {
                result += &format!("\t{}  # added\n", code.replace("skip", "out"));
            }
            index += if line.ends_with(" ll") { 2 } else { 1 };
        }
        result += &format!("{line}\n");
    }
    result
}
