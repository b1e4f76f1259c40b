//! Turns a suspect input into a small counterexample that the compiled function confirms.

use std::mem::discriminant;

use tnum::DynWord;
use tnum::internal::BitVector;

use super::checker::{Attempt, Checker, Setback};
use crate::compiler::Ending;
use crate::contract::{Answer, Case, Operand, Returns};
use crate::program::{Fault, FaultKind};
use crate::report::{Counterexample, Datum, Hex, Input, Misbehaviour, Replay};

fn hex(word: DynWord) -> Hex {
    Hex(word.get() as u64)
}

impl Checker<'_> {
    /// For a case on which the function is thought to be unsound.
    pub(super) fn refutation(&self, case: Case) -> Setback {
        let specification = self.specification;
        let case = match self.interpret(&case) {
            Ok(answer) if specification.is_sound(&case, answer) => return self.disagreement(&case),
            Ok(_) => self.shrink(case, |case, ending| {
                specification.admits(case)
                    && ending.is_ok_and(|answer| !specification.is_sound(case, answer))
            }),
            Err(fault) if fault.kind.is_our_limit() => {
                let call = self.call_text(&case);
                return Setback::Unknown(format!("{}: {} in {call}", fault.location, fault.kind));
            }
            Err(Fault {
                kind: kind @ FaultKind::Unset(_),
                location,
            }) if self.interface.has_other_members => {
                return Setback::Unknown(format!(
                    "{location}: {kind}; it may be a member that has no role in `--fields`, and \
                     those are left unset"
                ));
            }
            Err(fault) => self.shrink(case, |case, ending| {
                specification.admits(case)
                    && ending.is_err_and(|kind| discriminant(&kind) == discriminant(&fault.kind))
            }),
        };
        self.confirmed(&case, true)
            .map_or_else(|setback| setback, Setback::Refuted)
    }

    /// For a case on which the function is thought to be sound and not optimal.
    pub(super) fn imprecision(&self, case: Case) -> Setback {
        let is_imprecise = |case: &Case, ending: Result<Answer, FaultKind>| {
            let best = self
                .specification
                .allows(case)
                .then(|| self.specification.best(case));
            (best.flatten().zip(ending.ok())).is_some_and(|(best, answer)| {
                answer != [best.value(), best.mask()] && self.is_coarser(answer, best)
            })
        };
        if !is_imprecise(&case, self.interpret(&case).map_err(|fault| fault.kind)) {
            return self.disagreement(&case);
        }
        let case = self.shrink(case, is_imprecise);
        self.confirmed(&case, false)
            .map_or_else(|setback| setback, Setback::Refuted)
    }

    pub(super) fn disagreement(&self, case: &Case) -> Setback {
        let call = self.call_text(case);
        Setback::Unknown(format!(
            "the compiled code and our reading of it disagree on {call}"
        ))
    }

    /// Clears bits, from the top, for as long as the case stays of interest.
    fn shrink(
        &self,
        mut case: Case,
        is_of_interest: impl Fn(&Case, Result<Answer, FaultKind>) -> bool,
    ) -> Case {
        for index in (0..self.specification.bits).rev() {
            let keep = !case.choice.single_bit(index);
            for operands in [0..3, 0..1, 1..2, 2..3] {
                for clears_member in [true, false] {
                    let mut smaller = case;
                    for operand in operands.clone() {
                        smaller.masks[operand] = case.masks[operand] & keep;
                        if clears_member {
                            smaller.members[operand] = case.members[operand] & keep;
                        }
                    }
                    if (smaller.members, smaller.masks) == (case.members, case.masks) {
                        continue;
                    }
                    match self.interpret(&smaller).map_err(|fault| fault.kind) {
                        // More such runs would take long.
                        Err(FaultKind::Unfinished) => return case,
                        ending => {
                            if is_of_interest(&smaller, ending) {
                                case = smaller;
                            }
                        }
                    }
                }
            }
        }
        case
    }

    /// Replays a case. A compiler may do anything with a fault, but must agree on an answer.
    fn confirmed(&self, case: &Case, is_unsound: bool) -> Attempt<Box<Counterexample>> {
        let (ours, native) = (self.interpret(case), self.call_natively([*case])?.remove(0));
        let native_answer = self.native_answer(&native);
        if ours
            .as_ref()
            .is_ok_and(|&answer| native_answer != Some(answer))
        {
            return Err(self.disagreement(case));
        }
        let misses = is_unsound && ours.is_ok() && self.specification.returns == Returns::Tnum;
        let best = self.specification.best(case);
        Ok(Box::new(Counterexample {
            inputs: self.inputs(case, misses && self.specification.uses_all_members()),
            result: ours.as_ref().ok().map(|&answer| self.datum(answer)),
            missed: misses.then(|| hex(self.specification.concrete(case).0)),
            best: best.map(|best| self.datum([best.value(), best.mask()])),
            fault: ours.err().map(|fault| Misbehaviour {
                cause: fault.kind.to_string(),
                location: fault.location,
            }),
            replay: match native_answer {
                Some(answer) => Replay::Returned(self.datum(answer)),
                None if native == Ending::Hung => Replay::Hung,
                None => Replay::Trapped,
            },
        }))
    }

    fn inputs(&self, case: &Case, shows_members: bool) -> Vec<Input> {
        let parameters = (self.interface.operands.iter()).zip(&self.specification.operands);
        (parameters.zip(case.operands()).zip(case.members))
            .map(|(((parameter, kind), operand), member)| Input {
                name: parameter.0.clone(),
                argument: match kind {
                    Operand::Tnum => tnum_datum([operand.value(), operand.mask()]),
                    _ => Datum::Number(hex(member)),
                },
                member: (shows_members && *kind == Operand::Tnum).then(|| hex(member)),
            })
            .collect()
    }

    fn datum(&self, answer: Answer) -> Datum {
        match self.specification.returns {
            Returns::Tnum => tnum_datum(answer),
            Returns::Truth { .. } => Datum::Truth(!answer[0].is_zero()),
            Returns::Number | Returns::AtMost => Datum::Number(hex(answer[0])),
        }
    }

    fn call_text(&self, case: &Case) -> String {
        let inputs = self.inputs(case, false);
        let arguments: Vec<_> = inputs
            .iter()
            .map(|input| input.argument.to_string())
            .collect();
        format!("{}({})", self.function.name, arguments.join(", "))
    }
}

fn tnum_datum(answer: Answer) -> Datum {
    let [value, mask] = answer.map(hex);
    Datum::Tnum { value, mask }
}
