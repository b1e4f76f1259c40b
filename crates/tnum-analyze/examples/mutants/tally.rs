//! Sets the kernel's answer for each mutant beside our verdict.

use std::collections::BTreeMap;
use std::error::Error;
use std::fs;
use std::path::Path;

use tnum_analyze::{Analyzer, Object, Options, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kernel {
    Accepts,
    RejectsForAnotherReason,
    RejectsForMemorySafety,
}

/// Parts of the messages that are about something else. Any other is taken for memory safety.
const OTHER_REASONS: [&str; 6] = [
    // A CO-RE relocation for a field that this kernel lacks has become reachable.
    "invalid func unknown",
    "invalid size of register spill",
    "!read_ok",
    "infinite loop",
    "program is too large",
    "misaligned",
];

/// The kernel's answer, and its message. The log of an accepted program has only statistics.
fn read(log: &str) -> (Kernel, &str) {
    match log.lines().rfind(|line| !line.starts_with("processed ")) {
        None => (Kernel::Accepts, ""),
        Some(message) if OTHER_REASONS.iter().any(|part| message.contains(part)) => {
            (Kernel::RejectsForAnotherReason, message)
        }
        Some(message) => (Kernel::RejectsForMemorySafety, message),
    }
}

/// Prints each mutant on which the two contradict each other, and then a table.
///
/// Both speak of a whole object, which is as bad as its worst program.
pub fn tally(folder: &Path) -> Result<(), Box<dyn Error>> {
    let mut paths = (fs::read_dir(folder)?.map(|entry| Ok(entry?.path())))
        .collect::<std::io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "o"));
    paths.sort();
    let mut counts = BTreeMap::<Kernel, [usize; 3]>::new();
    let mut without_log = 0;
    for path in paths {
        let Ok(log) = fs::read_to_string(path.with_extension("6.12.level1.log")) else {
            without_log += 1;
            continue;
        };
        let (kernel, message) = read(&log);
        let object = Object::parse(&fs::read(&path)?)?;
        let mut analyzer = Analyzer::new(&object, Options::default());
        let verdicts = (object.programs()).map(|program| analyzer.analyze(program).verdict);
        let verdict = verdicts.max().ok_or("an object has no program")?;
        counts.entry(kernel).or_default()[verdict as usize] += 1;
        if let (Kernel::RejectsForMemorySafety, Verdict::Safe)
        | (Kernel::Accepts, Verdict::Unsafe) = (kernel, verdict)
        {
            println!(
                "{}: {}, {kernel:?} {message}",
                path.display(),
                verdict.name()
            );
        }
    }
    println!(
        "{:24} {:>7} {:>7} {:>7}",
        "kernel", "safe", "unknown", "unsafe"
    );
    for (kernel, [safe, unknown, refuted]) in counts {
        println!(
            "{:24} {safe:7} {unknown:7} {refuted:7}",
            format!("{kernel:?}")
        );
    }
    println!("{without_log} mutants have no log");
    Ok(())
}
