//! Logs from public reports, gathered by eunomia-bpf/bpfix. They come with no verdicts: those
//! below are model-labelled, from reading each path.

use std::path::Path;
use std::{env, fs};

use crate::{explain_all, files};

/// Every file with a rejection about bounds, or with no clear rejection.
const EXPECTED: [(&str, &[&str]); 16] = [
    ("01", &["unknown"]),
    ("02", &["unknown", "not-bounds", "safe-on-path"]),
    ("03", &["safe-on-path"]),
    ("06", &["unknown"]),
    ("11", &["out-of-bounds"]),
    ("14", &["safe-on-path"]),
    ("15", &["safe-on-path"]),
    ("16", &["safe-on-path"]),
    ("19", &["out-of-bounds"]),
    ("20", &["safe-on-path"]),
    ("23", &["out-of-bounds"]),
    ("24", &["out-of-bounds", "out-of-bounds"]),
    ("25", &["out-of-bounds"]),
    ("31", &["safe-on-path"]),
    ("33", &["out-of-bounds"]),
    ("35", &["out-of-bounds"]),
];

#[test]
#[ignore = "needs the logs, in the folder that TNUM_PUBLIC_LOGS names"]
fn public_logs_get_their_verdicts() {
    let folder = env::var("TNUM_PUBLIC_LOGS").expect("TNUM_PUBLIC_LOGS is set");
    let paths = files(Path::new(&folder), "log");
    assert_eq!(paths.len(), 36);
    for path in paths {
        let explanations = explain_all(&fs::read_to_string(&path).unwrap());
        let mut verdicts: Vec<_> = explanations.iter().map(|e| e.verdict.name()).collect();
        let expected = EXPECTED
            .iter()
            .find(|(name, _)| path.file_stem().unwrap() == *name);
        if expected.is_none() {
            verdicts.dedup();
        }
        assert_eq!(
            verdicts,
            expected.map_or(&["not-bounds"][..], |row| row.1),
            "{path:?}"
        );
    }
}
