//! Who knows more after each instruction of a random sequence.

use anyhow::{Result, ensure};
use fastrand::Rng;

use crate::linux::Linux;
use crate::sequence::{MAX_LENGTH, Machine, Operand, Step};

#[derive(Default)]
struct Tally {
    sequences: u64,
    ours_tighter: u64,
    kernel_tighter: u64,
    concrete_values: u64,
    /// Sequences in which the kernel left out a concrete value. They are compared up to there.
    kernel_unsound: u64,
}

pub fn run(linux: &Linux, sequences: u64) -> Result<()> {
    let mut rng = Rng::with_seed(1);
    let (mut tallies, mut shortest_loss) = ([Tally::default(), Tally::default()], None);
    for index in 0..sequences {
        let uses_both = index % 2 == 1;
        let machine = Machine::new(linux, uses_both, &mut rng);
        let loss = compare(machine, &mut tallies[usize::from(uses_both)], &mut rng)?;
        shortest_loss = (shortest_loss.into_iter().chain(loss))
            .min_by_key(|text: &String| text.lines().count());
    }
    println!(
        "| registers | sequences | ours tighter | kernel tighter | concrete values, all inside ours | kernel unsound |"
    );
    println!("|--:|--:|--:|--:|--:|--:|");
    for (registers, tally) in (1..).zip(tallies) {
        let share = 100.0 * tally.ours_tighter as f64 / tally.sequences.max(1) as f64;
        println!(
            "| {registers} | {} | {share:.1}% | {} | {} | {} |",
            tally.sequences, tally.kernel_tighter, tally.concrete_values, tally.kernel_unsound
        );
    }
    ensure!(
        shortest_loss.is_none(),
        "the kernel knows more after\n{}",
        shortest_loss.unwrap_or_default()
    );
    Ok(())
}

/// Runs one sequence. Describes it if the kernel is tighter, and fails if we are unsound.
fn compare(mut machine: Machine, tally: &mut Tally, rng: &mut Rng) -> Result<Option<String>> {
    let (mut steps, mut ours_is_tighter, mut loss) = (Vec::new(), false, None);
    for _ in 0..rng.usize(2..=MAX_LENGTH) {
        let step = machine.draw(rng);
        steps.push(step);
        machine.run(step);
        let values = || {
            machine
                .runs
                .iter()
                .flat_map(|run| run.iter().zip(&machine.registers))
        };
        tally.concrete_values += values().count() as u64;
        ensure!(
            machine.is_reachable[0] && values().all(|(&x, known)| known.ours.contains(x)),
            "`Register` leaves out one of {:x?} after\n{}",
            machine.runs,
            describe(&steps, &machine)
        );
        if !machine.is_reachable[1] || !values().all(|(&x, known)| known.kernels.contains(x)) {
            tally.kernel_unsound += 1;
            break;
        }
        for (ours, kernels) in machine.registers.iter().map(who_knows_more) {
            ours_is_tighter |= ours;
            if kernels && loss.is_none() {
                loss = Some(describe(&steps, &machine));
            }
        }
    }
    tally.sequences += 1;
    tally.ours_tighter += u64::from(ours_is_tighter);
    tally.kernel_tighter += u64::from(loss.is_some());
    Ok(loss)
}

/// Whether we, and whether the kernel, know a bit or have a bound that the other does not.
fn who_knows_more(Operand { ours, kernels }: &Operand) -> (bool, bool) {
    fn tighter<T: Ord>(ours: [T; 2], kernels: [T; 2]) -> (bool, bool) {
        (
            ours[0] > kernels[0] || ours[1] < kernels[1],
            kernels[0] > ours[0] || kernels[1] < ours[1],
        )
    }
    let (whole, low, mask) = (ours.whole(), ours.low(), ours.tnum().mask());
    let each = [
        (kernels.mask & !mask != 0, mask & !kernels.mask != 0),
        tighter([whole.least(), whole.greatest()], kernels.unsigned),
        tighter(
            [whole.signed_least() as i64, whole.signed_greatest() as i64],
            kernels.signed,
        ),
        tighter([low.least(), low.greatest()], kernels.low_unsigned),
        tighter(
            [low.signed_least() as i32, low.signed_greatest() as i32],
            kernels.low_signed,
        ),
    ];
    (
        each.iter().any(|part| part.0),
        each.iter().any(|part| part.1),
    )
}

fn describe(steps: &[Step], machine: &Machine) -> String {
    let steps = steps.iter().map(|step| format!("    {step}\n"));
    let registers = (0..)
        .zip(&machine.registers)
        .map(|(index, Operand { ours, kernels })| {
            format!("r{index}: ours {ours}\nr{index}: the kernel's {kernels:?}\n")
        });
    steps.chain(registers).collect()
}
