//! Measures tnum against LLVM's `KnownBits` and Linux's `tnum.c`, on the same inputs in one run.

mod any_width;
mod function;
mod peer;
mod precision;
mod real;
mod shared;
mod speed;

use std::env;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use tnum::internal::Op;
use tnum::published::{bitwise_mul, kern_mul, our_mul, union_mul};
use tnum_experiments::report::headline;
use tnum_experiments::workload::Workload;

use function::{Function, Raw};
use peer::Peer;
use precision::Score;
use shared::{SHARED, Shape, Shared};

const USAGE: &str = "\
usage: tnum-peers LINUX_TREE (precision [OP]... | speed [OP]... | plot)
       tnum-peers OPERANDS_FOLDER real [OP]...";

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [tree, experiment, names @ ..] = &arguments[..] else {
        bail!(USAGE);
    };
    for name in names {
        let is_shared = SHARED.iter().any(|row| row.op.name() == name);
        ensure!(is_shared, "no peer has an operator {name:?}");
    }
    let is_chosen = |op: Op| names.is_empty() || names.contains(&op.to_string());
    let version = option_env!("LLVM_VERSION").unwrap_or_default();
    if experiment == "real" {
        eprintln!("LLVM {version}");
        return real::table(Path::new(tree), is_chosen);
    }
    let rows = SHARED.iter().filter(|row| is_chosen(row.op));
    let peers = [Peer::Llvm, Peer::linux(Path::new(tree))?];
    eprintln!("LLVM {version}, and Linux from {tree}");
    match experiment.as_str() {
        "precision" => precision_table(rows, &peers),
        "speed" => speed_table(rows, &peers),
        "plot" => plot(&peers[0]),
        _ => bail!(USAGE),
    }
}

fn precision_table<'a>(rows: impl Iterator<Item = &'a Shared>, peers: &[Peer]) -> Result<()> {
    println!("| operator | peer | 6 bits: ours better, % | worse | 64 bits: better, % | worse |");
    println!("|---|---|--:|--:|--:|--:|");
    let mut losses = Vec::new();
    for (row, peer) in rows.flat_map(|row| peers.iter().map(move |peer| (row, peer))) {
        let [Some(small), Some(wide)] = [Score::exhaustive, Score::sampled].map(|s| s(row, peer))
        else {
            continue;
        };
        print!("| {} | {} |", row.name(), peer.name());
        for score in [small, wide] {
            let share = 100.0 * score.better as f64 / score.inputs as f64;
            print!(" {share:.2} | {} |", score.worse);
            losses.extend(score.first_worse);
        }
        println!();
    }
    ensure!(
        losses.is_empty(),
        "a peer knows more:\n{}",
        losses.join("\n")
    );
    Ok(())
}

fn speed_table<'a>(rows: impl Iterator<Item = &'a Shared>, peers: &[Peer]) -> Result<()> {
    let workloads = Workload::ALL.map(Workload::name).join(" | ");
    println!("| ours : theirs, ns | peer | {workloads} |\n|---|---|--:|--:|--:|--:|--:|");
    for (row, peer) in rows.flat_map(|row| peers.iter().map(move |peer| (row, peer))) {
        let Some(theirs) = peer.function(row.op, 64) else {
            continue;
        };
        let cells = Workload::ALL.map(|workload| {
            let times = speed::times(&[row.function, theirs], row.shape, workload);
            let mark = if times[0] > 1.1 * times[1] {
                " (slower)"
            } else {
                ""
            };
            format!("{:.1} : {:.1}{mark}", times[0], times[1])
        });
        println!(
            "| {} | {} | {} |",
            row.name(),
            peer.name(),
            cells.join(" | ")
        );
    }
    Ok(())
}

/// The README's plot, as SVG.
fn plot(llvm: &Peer) -> Result<()> {
    macro_rules! wrapped {
        ($mul:expr) => {{
            extern "C" fn mul(a: Raw, b: Raw, _: Raw) -> Raw {
                $mul(a.operand(), b.operand()).into()
            }
            mul
        }};
    }
    let llvm_mul = |width| llvm.function(Op::Mul, width).context("LLVM has no mul");
    let names = [
        "tnum",
        "union_mul",
        "kern_mul",
        "our_mul",
        "bitwise_mul",
        "LLVM 22",
    ];
    let mut functions: [Function; 6] = [
        wrapped!(std::ops::Mul::mul),
        wrapped!(union_mul),
        wrapped!(kern_mul),
        wrapped!(our_mul),
        wrapped!(bitwise_mul),
        llvm_mul(64)?,
    ];
    // Each alone, or the branchy ones would crowd the others out of the branch predictor.
    let times = functions.map(|mul| speed::times(&[mul], Shape::Free, Workload::Uniform64)[0]);
    functions[5] = llvm_mul(8)?;
    let shares = functions.map(precision::optimal_share);
    let rows: Vec<_> = (0..names.len())
        .map(|i| (names[i], shares[i], times[i]))
        .collect();
    print!("{}", headline(&rows));
    Ok(())
}
