//! The time of one instruction, reduction included, on operands that no predictor has seen.

use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use fastrand::Rng;
use tnum::Relation;
use tnum_experiments::operands::Operands;

use crate::instruction::{Instruction, Kind, Operation};
use crate::linux::{Encoded, Linux};
use crate::sequence::{MAX_LENGTH, Machine, Operand};

/// Enough to dwarf the clock's cost, and few enough to stay in the first cache.
const BATCH: usize = 150;
const BATCHES: usize = 100;

/// Each row's name and instruction, and the file of LLVM's operands that suits it best.
const ROWS: [(&str, Kind, &str); 22] = {
    use {Kind::*, Operation::*, Relation::*};
    [
        ("add", Compute(Add), "Add"),
        ("sub", Compute(Sub), "Sub"),
        ("and", Compute(And), "Xor"),
        ("or", Compute(Or), "Xor"),
        ("xor", Compute(Xor), "Xor"),
        ("mul", Compute(Mul), "Mul"),
        ("shl by a constant", Compute(Shl), "Shl"),
        ("lshr by a constant", Compute(Shr), "Lshr"),
        ("ashr by a constant", Compute(SignedShr), "Ashr"),
        ("sign-extend a byte", Compute(SignExtend(8)), "Add"),
        ("if ==", Assume(Eq), "Sub"),
        ("if !=", Assume(Ne), "Sub"),
        ("if <", Assume(Ult), "Sub"),
        ("if >=", Assume(Uge), "Sub"),
        ("if s<", Assume(Slt), "Sub"),
        ("if s>=", Assume(Sge), "Sub"),
        ("if &", Assume(AnyBit), "Xor"),
        ("if not &", Assume(NoBit), "Xor"),
        // Linux 6.12 computes nothing for these, and marks the result unknown.
        ("neg*", Compute(Neg), "Sub"),
        ("bswap*", Compute(SwapBytes), "Xor"),
        ("udiv*", Compute(Div), "Udiv"),
        ("urem*", Compute(Rem), "Modu"),
    ]
};

pub fn run(linux: &Linux, operands: Option<&Path>) -> Result<()> {
    let mut rng = Rng::with_seed(2);
    let machines: Vec<_> = (0..BATCH * BATCHES)
        .map(|_| after_a_sequence(linux, &mut rng))
        .collect();
    let columns = ["sequences", "sequences, 32-bit", "LLVM's operands"];
    let columns = &columns[..2 + usize::from(operands.is_some())];
    println!(
        "| ns: Linux, `Register`, `Scalar` | {} |",
        columns.join(" | ")
    );
    println!("|---|{}", "--:|".repeat(columns.len()));
    for (name, kind, file) in ROWS {
        let is_shift = matches!(kind, Kind::Compute(operation) if operation.is_shift());
        print!("| {name} |");
        for is_32 in [false, true] {
            let instruction = Instruction { kind, is_32 };
            let pairs = machines.iter().map(|machine| {
                loop {
                    let step = machine.draw_operands(instruction, &mut rng);
                    if !is_shift || step.immediate.is_some() {
                        break machine.operands(step);
                    }
                }
            });
            print!(" {} |", times(linux, instruction, pairs));
        }
        if let Some(folder) = operands {
            let rows = Operands::read(&folder.join(file).with_extension("tsv"))?;
            let pairs = rows.pairs(1).take(10 * BATCH * BATCHES);
            let pairs = pairs.filter(|(_, count)| !is_shift || count.as_constant().is_some());
            let pairs = pairs.map(|(a, b)| [a, b].map(|tnum| Operand::new(linux, tnum)));
            print!(
                " {} |",
                times(linux, Instruction { kind, is_32: false }, pairs)
            );
        }
        println!();
    }
    Ok(())
}

fn after_a_sequence<'a>(linux: &'a Linux, rng: &mut Rng) -> Machine<'a> {
    let mut machine = Machine::new(linux, true, rng);
    for _ in 0..rng.usize(2..=MAX_LENGTH) {
        machine.run(machine.draw(rng));
    }
    machine
}

/// The three take turns on each batch, and the figure is the median batch's.
fn times(
    linux: &Linux,
    instruction: Instruction,
    pairs: impl Iterator<Item = [Operand; 2]>,
) -> String {
    let pairs: Vec<_> = pairs.take(BATCH * BATCHES).collect();
    let (instruction, encoded) = black_box((instruction, Encoded::from(instruction)));
    let mut times = [const { Vec::new() }; 3];
    for batch in pairs.chunks(BATCH) {
        times[0].push(time(
            batch,
            |known| known.kernels,
            |a, b| linux.step(encoded, a, b),
        ));
        times[1].push(time(
            batch,
            |known| known.ours,
            |a, b| instruction.on_registers(a, b),
        ));
        times[2].push(time(
            batch,
            |known| known.ours.whole(),
            |a, b| instruction.on_scalars(a, b),
        ));
    }
    let medians = times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times
            .get(times.len() / 2)
            .map_or("-".to_owned(), |time| format!("{time:.0}"))
    });
    medians.join(", ")
}

/// Nanoseconds a step, on copies that were made beforehand.
fn time<T>(
    batch: &[[Operand; 2]],
    side: impl Fn(Operand) -> T,
    step: impl Fn(&mut T, &mut T) -> bool,
) -> f64 {
    let mut copies: Vec<_> = batch.iter().map(|pair| pair.map(&side)).collect();
    let start = Instant::now();
    for [a, b] in black_box(&mut copies) {
        black_box(step(a, b));
    }
    start.elapsed().as_nanos() as f64 / batch.len() as f64
}
