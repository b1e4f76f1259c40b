//! Compares our verdicts with those of Linux 6.12 on thousands of generated programs.
//!
//! The programs are written from the kernel's interface, and the kernel judges them in a QEMU guest,
//! so a mistake in our model of it cannot cancel out.
//!
//! The results go to `target/tmp/matrix`. Each program on which the two disagree is in
//! `disagreements.txt`, and each that counts against a floor is in `imprecise.txt`.

mod compare;
mod generate;
mod harmless;
mod oracle;
mod tally;

use std::fs;
use std::path::Path;
use std::time::Instant;

use crate::tools::on_all_cores;
use compare::{Comparison, Ruling};
use oracle::Batch;
use tally::Tally;

/// Calling everything `unknown` disagrees with nothing. So this many in 100 of the programs with a
/// ruling must have a verdict, with the kernel's BTF and without it.
const FLOORS: [(Ruling, &str, [usize; 2]); 2] = [
    (Ruling::Accepted, "safe", [98, 95]),
    (Ruling::Memory, "unsafe", [85, 75]),
];

fn compare<'a>(batches: &'a [Batch], btf: Option<&Path>) -> Vec<Comparison<'a>> {
    let objects: Vec<_> = batches.iter().map(|batch| batch.object.as_path()).collect();
    let mut comparisons = Vec::new();
    for (batch, mut answers) in batches.iter().zip(crate::answers::answers(&objects, btf)) {
        for (case, rejection) in batch.cases.iter().zip(batch.rejections()) {
            let index = answers.iter().position(|each| each.program == case.name);
            comparisons.push(Comparison {
                family: batch.family,
                object: &batch.object,
                case,
                rejection,
                has_btf: btf.is_some(),
                answer: answers.swap_remove(index.expect("a program has no report")),
            });
        }
    }
    comparisons
}

#[test]
#[ignore = "needs clang and QEMU, and takes minutes"]
fn verdicts_agree_with_the_kernel() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("matrix");
    let families = generate::families();
    let (batches, btf) = oracle::consult(&folder, &families);

    let started = Instant::now();
    let runs = [Some(btf.as_path()), None];
    let runs = on_all_cores(&runs, |share| {
        Vec::from_iter(share.into_iter().map(|btf| compare(&batches, *btf)))
    });
    let runs: Vec<_> = runs.into_iter().flatten().collect();
    println!(
        "judged {} programs twice in {:.0?}",
        runs[0].len(),
        started.elapsed()
    );

    let write = |name: &str, is_wanted: &dyn Fn(&Comparison) -> bool| {
        let wanted = runs.iter().flatten().filter(|each| is_wanted(each));
        let texts: Vec<_> = wanted.map(Comparison::to_string).collect();
        fs::write(folder.join(name), texts.concat()).unwrap();
        texts.len()
    };
    let disagreements = write("disagreements.txt", &|each| each.disagrees());
    write("imprecise.txt", &|each| {
        let misses = |&(ruling, verdict, _): &(_, &str, _)| {
            each.ruling() == ruling && each.answer.verdict.name() != verdict
        };
        FLOORS.iter().any(misses) && !each.disagrees()
    });

    let mut floors_hold = true;
    for (index, title) in ["with BTF", "without BTF"].into_iter().enumerate() {
        let tally = Tally::new(&runs[index]);
        print!("\n{title}\n{tally}");
        for (ruling, verdict, floors) in FLOORS {
            let (percent, floor) = (tally.percent(ruling, verdict), floors[index]);
            println!("{ruling:?}: {percent}% {verdict}, and the floor is {floor}%");
            floors_hold &= percent >= floor;
        }
    }
    let file = folder.join("disagreements.txt");
    assert!(
        disagreements == 0,
        "{disagreements} disagreements; see {file:?}"
    );
    assert!(floors_hold, "see {:?}", folder.join("imprecise.txt"));
    assert!(runs[0].len() >= 15_000, "the matrix has shrunk");
}
