//! The questions that go to the solver.

use std::time::Duration;

use tnum::DynWord;
use tnum::internal::BitVector;
use tnum_solver::{Answer as Reply, Deadline, Model, Solver, Term};

use super::checker::{Attempt, Checker, Setback, unless_too_hard};
use crate::contract::{Answer, Case, Operand};
use crate::machine::{Outcome, Settings, WAYS, Word};
use crate::program::{Fault, FaultKind};

/// How far loops are unrolled, in turn. Each leaves room for a last test after a round a bit.
const UNROLLINGS: [usize; 3] = [66, 258, 1026];
/// Inputs on which a proved formula is compared with the compiled function.
const FORMULA_CHECKS: usize = 64;
/// A search that is not needed for the verdict gets this fraction of the time limit.
const PROBE_SHARE: u32 = 10;

/// A function run on symbols.
struct Formula {
    case: Case<Term>,
    /// The variables that the case's members and masks are made of, in order.
    variables: Vec<[Term; 2]>,
    is_admitted: Term,
    outcome: Outcome<Term>,
    answer: Answer<Term>,
    /// Includes leaving the unrolled part of a loop.
    is_faulty: Term,
}

/// A case for which all the conditions hold, or `None` where there is proved to be none.
fn search(deadline: Deadline, case: &Case<Term>, conditions: &[Term]) -> Attempt<Option<Case>> {
    match Solver::Cadical.solve(conditions, deadline.remaining()) {
        Ok(Reply::Unsat) => Ok(None),
        Ok(Reply::Sat(model)) => Ok(Some(case.map(|term| evaluate(&model, term)))),
        Ok(Reply::Unknown) => Err(Setback::TooHard(
            "the solver ran out of time or memory; `--timeout` gives it more time".to_owned(),
        )),
        Err(error) => Err(Setback::Unknown(error.to_string())),
    }
}

fn evaluate(model: &Model, term: Term) -> DynWord {
    DynWord::from_bits(model.evaluate(term), term.width())
}

impl Checker<'_> {
    /// For a signed operator, an operand's bits above `width` are all known 0 or all known 1.
    fn formula(&self, width: u32, settings: Settings) -> Formula {
        let (specification, mut variables) = (self.specification, Vec::new());
        let has_sign = specification.is_signed() && width < specification.bits;
        let operand = |kind: &Operand| {
            let (width, has_sign) = match kind {
                Operand::OneOf(_) => (8, false),
                _ => (width, has_sign),
            };
            let member = Term::fresh("member", width + u32::from(has_sign));
            let mask = Term::fresh("mask", width);
            variables.push([member, mask]);
            [
                member.resize(specification.bits, has_sign),
                mask.zero_extend(specification.bits),
            ]
        };
        let case = specification.case(operand, Term::fresh("choice", specification.bits));
        let outcome = self.run(&case, settings);
        Formula {
            case,
            variables,
            is_admitted: specification.admits(&case),
            answer: specification.answer(&outcome.results),
            is_faulty: outcome.is_faulty(),
            outcome,
        }
    }

    /// Proves that every input of `width` bits runs to its end without a fault, and then gives
    /// `job` the formula. Loops are unrolled further for as long as the solver shows a need.
    fn with_faultless_formula(
        &self,
        width: u32,
        deadline: Deadline,
        job: impl Fn(&Formula) -> Attempt<()>,
    ) -> Attempt<()> {
        let least = width as usize + 2;
        let mut reason = String::new();
        for rounds in [least]
            .into_iter()
            .chain(UNROLLINGS.into_iter().filter(|&rounds| rounds > least))
        {
            let faulty_case = Term::scope(|| {
                let formula = self.formula(width, self.settings(rounds));
                let found = search(
                    deadline,
                    &formula.case,
                    &[formula.is_admitted, formula.is_faulty],
                )?;
                let is_cut_short =
                    |(fault, _): &&(Fault, Term)| fault.kind == FaultKind::Unfinished;
                match (found, formula.outcome.faults.iter().find(is_cut_short)) {
                    (None, _) => job(&formula)?,
                    (_, Some((fault, _))) => reason = format!("{}: {}", fault.location, fault.kind),
                    (Some(case), None) => return Err(self.refutation(case)),
                }
                Ok(found)
            })?;
            match faulty_case.map(|case| (case, self.interpret(&case))) {
                None => return Ok(()),
                Some((_, Ok(_))) => {}
                Some((_, Err(fault))) if fault.kind == FaultKind::Unfinished => break,
                Some((case, Err(_))) => return Err(self.refutation(case)),
            }
        }
        Err(Setback::TooHard(reason))
    }

    pub(super) fn prove_sound(&self, width: u32, limit: Duration) -> Attempt<()> {
        let deadline = Deadline::after(limit);
        self.with_faultless_formula(width, deadline, |formula| {
            let is_sound = self.specification.is_sound(&formula.case, formula.answer);
            match search(deadline, &formula.case, &[formula.is_admitted, !is_sound])? {
                Some(case) => Err(self.refutation(case)),
                None => self.check_formula(formula, width),
            }
        })
    }

    /// Proves that the answer is always the one that the contract's formula gives.
    pub(super) fn prove_optimal(&self) -> Attempt<()> {
        let deadline = Deadline::after(self.options.timeout);
        self.with_faultless_formula(self.specification.bits, deadline, |formula| {
            let Some(best) = self.specification.formula_for_best(&formula.case) else {
                return Err(Setback::TooHard(
                    "no formula gives the best answer".to_owned(),
                ));
            };
            let [value, mask] = formula.answer;
            let is_best = value.equals(best.value()) & mask.equals(best.mask());
            match search(deadline, &formula.case, &[formula.is_admitted, !is_best])? {
                Some(case) => Err(self.imprecision(case)),
                None => Ok(()),
            }
        })
    }

    /// Compares the very formula that was proved with the compiled function.
    fn check_formula(&self, formula: &Formula, width: u32) -> Attempt<()> {
        let cases = self.draw_cases(FORMULA_CHECKS, width);
        for (case, ending) in cases.iter().zip(self.call_natively(cases.iter().copied())?) {
            let values = (case.members.iter().zip(&case.masks))
                .map(|(member, mask)| [member.get(), mask.get()]);
            let model: Model = formula
                .variables
                .iter()
                .flatten()
                .copied()
                .zip(values.flatten())
                .collect();
            let answer = formula.answer.map(|term| evaluate(&model, term));
            if self.native_answer(&ending) != Some(answer) {
                return Err(self.disagreement(case));
            }
        }
        Ok(())
    }

    /// Looks at full width for what random tests miss: faults, inputs that take a comparison a way
    /// that no test did, and wrong answers. Then it tests around what it found. Finding nothing
    /// shows nothing.
    pub(super) fn probe(&self, tested: &[[bool; WAYS]]) -> Attempt<()> {
        let (bits, limit) = (self.specification.bits, self.options.timeout / PROBE_SHARE);
        let mut found = Vec::new();
        Term::scope(|| {
            let mut settings = self.settings(UNROLLINGS[0]);
            settings.watches_comparisons = true;
            let formula = self.formula(bits, settings);
            // Both sides of every branch come before the edges of any.
            let untested = (0..WAYS).flat_map(|way| {
                let comparisons = formula.outcome.comparisons.iter().zip(tested);
                comparisons
                    .filter(move |(_, tested)| !tested[way])
                    .map(move |(ways, _)| ways[way])
            });
            let is_unsound = !self.specification.is_sound(&formula.case, formula.answer);
            let all = Deadline::after(self.options.timeout / 2);
            let in_time = [formula.is_faulty]
                .into_iter()
                .chain(untested)
                .take_while(|_| !all.has_passed());
            for goal in in_time
                .chain([is_unsound])
                .filter(|&goal| goal != false.into())
            {
                let reply = search(
                    Deadline::after(limit),
                    &formula.case,
                    &[formula.is_admitted, goal],
                );
                if let Some(Some(case)) = unless_too_hard(reply)? {
                    let answer = self.interpret(&case).map_err(|_| self.refutation(case))?;
                    unless_too_hard(self.check_all_members(&case, answer, limit))?;
                    found.push(case);
                }
            }
            Ok::<_, Setback>(())
        })?;
        self.test(&self.cases_around(&found)).map(|_| ())
    }

    /// Looks for members of the case's operands whose result the answer misses.
    pub(super) fn check_all_members(
        &self,
        case: &Case,
        answer: Answer,
        limit: Duration,
    ) -> Attempt<()> {
        let bits = self.specification.bits;
        let constant = |word: DynWord| Term::constant(word.get(), bits);
        Term::scope(|| {
            let mut case = case
                .map(constant)
                .filled([(); 3].map(|()| Term::fresh("fill", bits)));
            case.choice = Term::fresh("choice", bits);
            let is_sound = self.specification.is_sound(&case, answer.map(constant));
            let conditions = [self.specification.admits(&case), !is_sound];
            match search(Deadline::after(limit), &case, &conditions)? {
                Some(case) => Err(self.refutation(case)),
                None => Ok(()),
            }
        })
    }
}
