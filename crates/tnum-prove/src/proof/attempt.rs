//! Proves one property of one operator, within its time limit.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use tnum::Width;
use tnum_solver::{Answer, Deadline, Solver, refutation, smt_script, within_budget};

use super::exhaustive::{self, Stop};
use super::input::Input;
use super::obligation::Obligation;
use super::operator::Operator;
use super::{Error, Method, Options, Outcome, Property, replay, statements};

/// The random inputs on which each proof's terms must agree with the shipped code.
const SPOT_CHECKS: usize = 16;

pub(super) struct Attempt<'a, O> {
    operator: O,
    /// The operator's name, which starts those of the SMT files.
    name: &'a str,
    width: Width,
    options: &'a Options,
    deadline: Deadline,
}

/// What a solver made of some obligations.
enum Verdict {
    Decided(Outcome),
    /// The named one fails, which need not mean that the claim does.
    Inconclusive(String),
}

impl<'a, O: Operator> Attempt<'a, O> {
    pub(super) fn new(operator: O, name: &'a str, width: Width, options: &'a Options) -> Self {
        Self {
            operator,
            name,
            width,
            options,
            deadline: Deadline::after(options.timeout),
        }
    }

    /// By induction where `method` says so, and otherwise directly.
    pub(super) fn soundness(&self, method: Method) -> Result<Outcome, Error> {
        let Self {
            operator,
            width,
            deadline,
            ..
        } = *self;
        let direct = || vec![statements::soundness(operator, width)];
        let verdict = match operator.induction() {
            Some(induction) if method == Method::Induction => {
                let plain = |operands: &[_]| operator.plain(operands).0;
                self.discharge(Property::Sound, || induction(width, &plain))?
            }
            _ => self.discharge(Property::Sound, direct)?,
        };
        match verdict {
            Verdict::Decided(Outcome::Proved) => Ok(self.spot_check()),
            Verdict::Decided(outcome) => Ok(outcome),
            // The state that breaks an induction may be one that the loop never reaches.
            Verdict::Inconclusive(name) => {
                if let Some(counterexample) = replay::search(operator, width, deadline) {
                    return Ok(Outcome::Refuted(counterexample));
                }
                Ok(match self.discharge(Property::Sound, direct)? {
                    Verdict::Decided(refuted @ Outcome::Refuted(_)) => refuted,
                    _ => Outcome::Unknown(format!(
                        "the induction fails at `{name}`, but no counterexample was found"
                    )),
                })
            }
        }
    }

    /// Also gives the method that decided. `soundness` is the outcome at the same width.
    pub(super) fn optimality(&self, soundness: &Outcome) -> Result<(Method, Outcome), Error> {
        let Self {
            operator, width, ..
        } = *self;
        let attempt = |build: &dyn Fn() -> Vec<Obligation>| {
            if *soundness == Outcome::Proved {
                return self.discharge(Property::Optimal, build);
            }
            if self.options.emit_smt.is_some() {
                self.prepare(Property::Optimal, build)?;
            }
            Ok(Verdict::Decided(soundness.clone()))
        };
        // Witnesses that fall short refute nothing, so splitting then decides.
        if let Some(choose) = operator.witnesses()
            && let Verdict::Decided(outcome) =
                attempt(&|| vec![statements::witnessed(operator, width, choose)])?
        {
            return Ok((Method::Witnesses, outcome));
        }
        match attempt(&|| statements::splitting(operator, width))? {
            Verdict::Decided(outcome) => Ok((Method::Splitting, outcome)),
            Verdict::Inconclusive(name) => unreachable!("`{name}` has an input to replay"),
        }
    }

    /// Soundness and optimality, with no solver.
    pub(super) fn enumerate(&self) -> [Outcome; 2] {
        let both = match exhaustive::sweep(self.operator, self.width, self.deadline) {
            Ok(Some(imprecise)) => return [Outcome::Proved, Outcome::Refuted(imprecise)],
            Ok(None) => Outcome::Proved,
            Err(Stop::Unsound(example)) => Outcome::Refuted(*example),
            Err(Stop::OutOfTime) => self.gave_up(),
        };
        [both.clone(), both]
    }

    fn spot_check(&self) -> Outcome {
        let check = || replay::spot_check(self.operator, self.width, SPOT_CHECKS, self.deadline);
        match within_budget(self.deadline, check) {
            Some(Some(input)) => disagreement(&input),
            Some(None) if !self.deadline.has_passed() => Outcome::Proved,
            _ => self.gave_up(),
        }
    }

    /// Builds obligations, and writes them out where that was asked for.
    fn prepare(
        &self,
        property: Property,
        build: impl FnOnce() -> Vec<Obligation>,
    ) -> Result<Option<Vec<Obligation>>, Error> {
        let obligations = within_budget(self.deadline, build);
        if let Some(folder) = &self.options.emit_smt {
            for obligation in obligations.iter().flatten().filter(|o| !o.is_structural) {
                let title = format!(
                    "{}-{property}-{}-{}",
                    self.name, self.width, obligation.name
                );
                let script = smt_script(&refutation(&obligation.facts, &obligation.goals));
                let text = format!("; {title}: the obligation holds if this is unsat.\n{script}");
                let path = folder.join(title + ".smt2");
                write_new(&path, &text).map_err(|cause| Error::Write { path, cause })?;
            }
        }
        Ok(obligations)
    }

    fn discharge(
        &self,
        property: Property,
        build: impl FnOnce() -> Vec<Obligation>,
    ) -> Result<Verdict, Error> {
        let Some(obligations) = self.prepare(property, build)? else {
            return Ok(Verdict::Decided(self.gave_up()));
        };
        for obligation in obligations {
            let solver = if obligation.is_structural {
                Solver::Cadical
            } else {
                self.options.solver
            };
            let answer = solver.refute(&obligation.facts, &obligation.goals, self.deadline)?;
            return Ok(match (answer, obligation.input) {
                (Answer::Unsat, _) => continue,
                (Answer::Unknown, _) => Verdict::Decided(self.gave_up()),
                (Answer::Sat(_), None) => Verdict::Inconclusive(obligation.name),
                (Answer::Sat(model), Some(symbols)) => {
                    let input = symbols.read(&model);
                    let replayed = input.clone().replay(self.operator, property);
                    Verdict::Decided(
                        replayed.map_or_else(|| disagreement(&input), Outcome::Refuted),
                    )
                }
            });
        }
        Ok(Verdict::Decided(Outcome::Proved))
    }

    fn gave_up(&self) -> Outcome {
        Outcome::Unknown(self.options.why_unknown(self.deadline))
    }
}

fn disagreement(input: &Input) -> Outcome {
    let operands: Vec<_> = input.operands.iter().map(ToString::to_string).collect();
    Outcome::Unknown(format!(
        "the terms and the shipped code disagree on {}",
        operands.join(", ")
    ))
}

/// Leaves an existing file alone, and accepts it only if it holds this very text.
pub(crate) fn write_new(path: &Path, text: &str) -> io::Result<()> {
    match File::create_new(path) {
        Ok(mut file) => file.write_all(text.as_bytes()),
        Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(error),
        Err(_)
            if fs::metadata(path)?.len() == text.len() as u64
                && fs::read(path)? == text.as_bytes() =>
        {
            Ok(())
        }
        Err(_) => Err(io::Error::other("it exists and holds something else")),
    }
}
