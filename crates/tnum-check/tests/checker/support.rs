use std::path::{Path, PathBuf};
use std::time::Duration;

use tnum_check::{Contract, Error, Options, Report, Request, Row, Source, Status};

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

/// `common.h` makes every file kernel code, and most tests are about standard C.
pub fn request(mappings: &[(&str, &str)]) -> Request {
    trapping(&options(mappings))
}

fn trapping(options: &Options) -> Request {
    let mut request = Request::from(options.clone());
    request.traps_overflow = true;
    request
}

fn rows(report: Report) -> Vec<Row> {
    report
        .findings
        .into_iter()
        .map(|finding| finding.row)
        .collect()
}

pub fn examine_file(path: &Path, request: &Request) -> Result<Report, Error> {
    let source = Source {
        name: path.file_name().unwrap().to_str().unwrap(),
        text: &std::fs::read(path).unwrap(),
        folder: path.parent(),
    };
    tnum_check::examine(&source, request, &|_, _| {})
}

pub fn check_file(path: &Path, options: &Options) -> Result<Vec<Row>, Error> {
    examine_file(path, &trapping(options)).map(rows)
}

/// Checks `test.c`, which may use `faults/common.h`.
pub fn examine(text: &str, request: &Request) -> Report {
    let text = format!("{PRELUDE}{text}");
    let source = Source {
        name: "test.c",
        text: text.as_bytes(),
        folder: Some(&faults_folder()),
    };
    tnum_check::examine(&source, request, &|_, _| {}).unwrap_or_else(|error| panic!("{error}"))
}

pub fn check(text: &str, options: &Options) -> Vec<Row> {
    rows(examine(text, &trapping(options)))
}

pub fn statuses(rows: &[Row]) -> Vec<Status> {
    rows.iter().map(|row| row.status).collect()
}

pub fn reason(row: &Row) -> &str {
    row.reason.as_deref().unwrap_or_else(|| panic!("{row:?}"))
}
