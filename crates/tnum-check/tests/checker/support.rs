use std::path::{Path, PathBuf};
use std::time::Duration;

use tnum_check::{Contract, Error, Options, Row, Source, Status};

/// Comes before a test's own text, and leaves its line numbers alone.
const PRELUDE: &str = "#include \"common.h\"\n#line 1\n";

pub fn faults_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/checker/faults")
}

/// With these `(function, operator)` pairs.
pub fn options(mappings: &[(&str, &str)]) -> Options {
    let mapping = |&(name, op): &(&str, &str)| (name.to_owned(), Contract::from_name(op).unwrap());
    Options {
        compiler: std::env::var("CC").unwrap_or("cc".to_owned()),
        mappings: mappings.iter().map(mapping).collect(),
        narrow_width: 3,
        ..Options::default()
    }
}

/// For a sound product or quotient, on which the search at full width uses all its time.
pub fn hurried(options: Options) -> Options {
    let timeout = Duration::from_secs(5);
    Options { timeout, ..options }
}

pub fn check_file(path: &Path, options: &Options) -> Result<Vec<Row>, Error> {
    let source = Source {
        name: path.file_name().unwrap().to_str().unwrap(),
        text: &std::fs::read(path).unwrap(),
        folder: path.parent(),
    };
    tnum_check::check(&source, options, |_, _| {})
}

/// Checks `test.c`, which may use `faults/common.h`.
pub fn check(text: &str, options: &Options) -> Vec<Row> {
    let text = format!("{PRELUDE}{text}");
    let source = Source {
        name: "test.c",
        text: text.as_bytes(),
        folder: Some(&faults_folder()),
    };
    tnum_check::check(&source, options, |_, _| {}).unwrap_or_else(|error| panic!("{error}"))
}

pub fn statuses(rows: &[Row]) -> Vec<Status> {
    rows.iter().map(|row| row.status).collect()
}

pub fn reason(row: &Row) -> &str {
    row.reason.as_deref().unwrap_or_else(|| panic!("{row:?}"))
}
