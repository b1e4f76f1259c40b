//! Precision and time on the operands that LLVM met in real programs.

use std::hint::black_box;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use tnum::internal::{Op, oracle};
use tnum::{DynWord, Tnum};
use tnum_experiments::operands::{FILES, Operands, Row};
use tnum_experiments::throughput::nanoseconds;

use crate::any_width::{LlvmOperands, LlvmOperator};
use crate::function::{Function, Raw};
use crate::peer::Peer;
use crate::shared::{SHARED, Shared};

const CALLS: usize = 100_000;

/// The oracle checks each row with no more unknown bits than this, and each other row gets
/// `SAMPLES` random members.
const ENUMERATED_BITS: u32 = 10;
const SAMPLES: usize = 16;

type Dyn = Tnum<DynWord>;

pub fn table(folder: &Path, is_chosen: impl Fn(Op) -> bool) -> Result<()> {
    let files = FILES.iter().map(|&(name, op)| (folder.join(name), op));
    let (files, missing): (Vec<_>, Vec<_>) = files.partition(|(path, _)| path.exists());
    ensure!(
        !files.is_empty(),
        "{} has no file such as Mul.tsv",
        folder.display()
    );
    println!(
        "| operator | rows | ideal, %: ours | LLVM | 64 bits, ns: `u64` | `DynWord` | LLVM \
         | all widths, ns: `DynWord` | LLVM |\n|---|{}",
        "--:|".repeat(8)
    );
    let mut wider = 0;
    for (path, op) in files.into_iter().filter(|&(_, op)| is_chosen(op)) {
        let operands = Operands::read_for(op, &path)?;
        let fits = |row: &Row| row.operands.len() == op.arity();
        ensure!(
            operands.rows.iter().all(fits),
            "{}: {op} takes {} operands",
            path.display(),
            op.arity()
        );
        let contest = Contest::new(op, &operands.rows)?;
        let [ours, theirs] = contest.ideal_shares()?;
        print!(
            "| {op} | {} | {ours:.2} | {theirs:.2} |",
            operands.rows.len()
        );
        let at_64_bits = contest.times(operands.indices(|row| row.width() == 64, 1), true);
        let at_all_widths = contest.times(operands.indices(|_| true, 1), false);
        for (times, columns) in [(at_64_bits, 3), (at_all_widths, 2)] {
            for index in 0..columns {
                match (times.get(index), times.last()) {
                    (Some(time), Some(llvm)) if time > llvm => print!(" {time:.1} (slower) |"),
                    (Some(time), _) => print!(" {time:.1} |"),
                    (None, _) => print!(" |"),
                }
            }
        }
        println!();
        wider += operands.wider;
    }
    eprintln!("left out: {wider} rows of more than 128 bits");
    for (path, _) in missing {
        eprintln!("left out: there is no {}", path.display());
    }
    Ok(())
}

/// One operator, and each row's operands in each contender's own form.
struct Contest<'a> {
    ours: &'a Shared,
    llvm: LlvmOperator,
    rows: &'a [Row],
    dynamic: Vec<[Dyn; 3]>,
    known_bits: Vec<LlvmOperands>,
}

impl<'a> Contest<'a> {
    fn new(op: Op, rows: &'a [Row]) -> Result<Self> {
        let padded = |row: &Row| [0, 1, 2].map(|index| row.operands[index % op.arity()]);
        let dynamic: Vec<_> = rows.iter().map(padded).collect();
        Ok(Self {
            ours: (SHARED.iter().find(|row| row.op == op))
                .with_context(|| format!("{op} is not shared"))?,
            llvm: LlvmOperator::find(op).with_context(|| format!("LLVM has no {op}"))?,
            rows,
            known_bits: dynamic.iter().copied().map(LlvmOperands::new).collect(),
            dynamic,
        })
    }

    /// The rows on which we and LLVM give the ideal answer, in percent, rounded down. Any answer
    /// is ideal for LLVM where there is no result, as that is poison.
    fn ideal_shares(&self) -> Result<[f64; 2]> {
        let (op, mut ideal) = (self.ours.op, [0, 0]);
        let mut rng = fastrand::Rng::with_seed(1);
        for ((row, operands), known_bits) in
            self.rows.iter().zip(&self.dynamic).zip(&self.known_bits)
        {
            let (ours, theirs) = ((self.ours.dynamic)(operands), self.llvm.answer(known_bits));
            let problem = |what: &str| format!("{op}{:?} = {ours:?}, {what}", row.operands);
            ensure!(
                holds_the_results(op, row, ours, &mut rng),
                problem("which leaves out a result")
            );
            if !row.ideal_is_within(ours) {
                eprintln!(
                    "{}, and LLVM {theirs:?}",
                    problem(&format!("but the file has {:?}", row.ideal))
                );
            }
            let knows_as_much =
                ours.is_none_or(|ours| theirs.is_some_and(|all| ours.is_subset(all)));
            ensure!(knows_as_much, problem("and LLVM knows more"));
            if row.width() == 64 {
                let [a, b, c] = raw(operands);
                let on_u64 = (self.ours.function)(a, b, c).result(operands[0].dyn_width());
                ensure!(on_u64 == ours, problem("but not on u64"));
            }
            ideal[0] += usize::from(ours == row.ideal);
            ideal[1] += usize::from(theirs == row.ideal || row.ideal.is_none());
        }
        Ok(ideal.map(|count| (10_000 * count / self.rows.len().max(1)) as f64 / 100.0))
    }

    /// Nanoseconds a call: on `u64` if asked, on `DynWord`, and for LLVM. None without rows.
    fn times(&self, drawn: impl Iterator<Item = usize>, with_u64: bool) -> Vec<f64> {
        let mut drawn = drawn.take(CALLS).peekable();
        if drawn.peek().is_none() {
            return Vec::new();
        }
        let raw: Vec<_> = self.dynamic.iter().map(raw).collect();
        let (on_u64, dynamic, llvm) = black_box((self.ours.function, self.ours.dynamic, self.llvm));
        let on_raw = |function: Function, batch: &[usize]| {
            for &index in batch {
                let [a, b, c] = raw[index];
                function(a, b, c);
            }
        };
        let llvm_at_64_bits = Peer::Llvm.function(self.ours.op, 64).filter(|_| with_u64);
        let mut times = nanoseconds(drawn, 4, |contender, batch| {
            match (contender, llvm_at_64_bits) {
                (0, Some(_)) => on_raw(on_u64, batch),
                (1, _) => batch
                    .iter()
                    .for_each(|&index| _ = black_box(&dynamic(&self.dynamic[index]))),
                (2, _) => batch
                    .iter()
                    .for_each(|&index| llvm.run(&self.known_bits[index])),
                (3, Some(function)) => on_raw(function, batch),
                _ => {}
            }
        });
        // LLVM gets the better of its two ways to be called.
        let of_fixed_width = times.remove(3);
        if with_u64 {
            times[2] = times[2].min(of_fixed_width);
        } else {
            times.remove(0);
        }
        times
    }
}

fn raw(operands: &[Dyn; 3]) -> [Raw; 3] {
    operands.map(|tnum| tnum.cast::<u64>().into())
}

/// Checks an answer against members, without trusting the file.
fn holds_the_results(op: Op, row: &Row, answer: Option<Dyn>, rng: &mut fastrand::Rng) -> bool {
    let holds = |operands: &[Dyn]| {
        oracle::best(op, operands).is_none_or(|best| answer.is_some_and(|all| best.is_subset(all)))
    };
    if row
        .operands
        .iter()
        .map(|tnum| tnum.unknown_bits())
        .sum::<u32>()
        <= ENUMERATED_BITS
    {
        return holds(&row.operands);
    }
    (0..SAMPLES).all(|_| {
        // Short fills too, or few would be counts in range, or products that fit.
        let member = |tnum: &Dyn| {
            let fill = DynWord::wrapping(
                rng.u128(..) >> rng.u32(128 - tnum.width()..128),
                tnum.dyn_width(),
            );
            Tnum::constant(tnum.value() | (tnum.mask() & fill))
        };
        holds(&row.operands.iter().map(member).collect::<Vec<_>>())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_answer_that_leaves_out_a_result_is_caught() {
        let tnum = |text: &str| text.parse::<Dyn>().ok();
        for (a, sound, unsound) in [
            ("0b00xx", "0b0xx0", "0b00x0"),
            (
                "0b0xxxxxxxxxxxxxxx",
                "0bxxxxxxxxxxxxxxx0",
                "0bxxxxxxxxxxxxxx00",
            ),
        ] {
            let a = tnum(a).unwrap();
            let operands = vec![a, a.constant_like(2)];
            let row = Row {
                operands,
                ideal: None,
                count: 1,
            };
            let holds =
                |answer| holds_the_results(Op::Mul, &row, answer, &mut fastrand::Rng::with_seed(1));
            assert!(holds(tnum(sound)) && !holds(tnum(unsound)) && !holds(None));
        }
    }
}
