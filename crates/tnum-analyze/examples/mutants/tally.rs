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

/// The kernel's worst answer to an object's programs, and its message. `None` if libbpf refused it.
fn read(verdicts: &str) -> Option<(Kernel, &str)> {
    let answer = |line| {
        let (_, rest) = str::split_once(line, '\t')?;
        Some(match rest.strip_prefix("rejected\t") {
            None => (Kernel::Accepts, ""),
            Some(message) if OTHER_REASONS.iter().any(|part| message.contains(part)) => {
                (Kernel::RejectsForAnotherReason, message)
            }
            Some(message) => (Kernel::RejectsForMemorySafety, message),
        })
    };
    verdicts.lines().filter_map(answer).max()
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
    let mut not_loaded = 0;
    for path in paths {
        let verdicts = fs::read_to_string(path.with_extension("6.12.verdicts")).unwrap_or_default();
        let Some((kernel, message)) = read(&verdicts) else {
            not_loaded += 1;
            continue;
        };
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
    println!("{not_loaded} mutants did not reach the verifier");
    Ok(())
}
