//! Turns a failing input into a counterexample that the compiled function confirms.

use tnum::DynWord;

use super::checker::{Checker, number};
use super::rule::{Holding, Returned};
use super::state::{Parts, State};
use super::subject::{Input, Trial, Variant};
use super::testing::{DISAGREEMENT, Failure};
use crate::compiler::Ending;
use crate::layout::{Encoding, Layout, Meaning};
use crate::loss::{Argument, Loss, Outcome, Pair, Set};
use crate::report::{Hex, Misbehaviour};

/// A register that is still changing after this many reductions is left as it is.
const MAX_REDUCTIONS: usize = 8;
/// How many variants are searched for a failure on reduced states.
const MAX_SEARCHES: usize = 2;

fn hex(word: DynWord) -> Hex {
    Hex(word.get() as u64)
}

fn described(layout: &Layout, state: &State<DynWord>) -> Set {
    let pairs = layout.views.iter().zip(state).map(|(view, words)| Pair {
        names: match view.meaning {
            Meaning::KnownBits(encoding) if encoding != Encoding::ValueAndMask => {
                ["value", "mask"].map(String::from)
            }
            _ => view.members.each_ref().map(|member| member.path.clone()),
        },
        words: words.map(hex),
        signed: (view.meaning == Meaning::Signed)
            .then(|| words.map(|word| word.get_signed() as i64)),
    });
    Set(pairs.collect())
}

impl Checker<'_> {
    fn is_reduced(&self, variant: &Variant, trial: &Trial<DynWord>) -> Option<bool> {
        Some(self.reduced_once(variant, &trial.states)? == trial.states)
    }

    /// The same failure on the states that the reduction makes of a trial's.
    fn still_fails_reduced<'v>(&self, (variant, trial): &Failure<'v>) -> Option<Failure<'v>> {
        let mut trial = trial.clone();
        for _ in 0..MAX_REDUCTIONS {
            let reduced = self.reduced_once(variant, &trial.states)?;
            if reduced == std::mem::replace(&mut trial.states, reduced.clone()) {
                return self.fails(variant, &trial).then_some((variant, trial));
            }
        }
        None
    }

    /// Makes each state a constant where the failure survives that.
    fn simplified(&self, variant: &Variant, mut trial: Trial<DynWord>) -> Trial<DynWord> {
        for state in (0..trial.states.len()).rev() {
            let mut simpler = trial.clone();
            for given in variant
                .rule
                .given
                .iter()
                .filter(|given| given.state == state)
            {
                for (index, view, bits) in given.parts.views(self.usage.layout(state)) {
                    let words = &mut simpler.states[state][index];
                    *words = view.only(*words, bits, given.number.of(trial.members));
                }
            }
            self.usage.fit(variant, &mut simpler);
            if self.fails(variant, &simpler)
                && self.is_reduced(variant, &simpler) >= self.is_reduced(variant, &trial)
            {
                trial = simpler;
            }
        }
        trial
    }

    /// The failure with the smallest numbers among those that survive the reduction of their states.
    fn reduced_among<'v>(&self, failures: &[Failure<'v>]) -> Option<Failure<'v>> {
        let reduced = failures
            .iter()
            .filter_map(|failure| self.still_fails_reduced(failure));
        reduced.min_by_key(|(_, trial)| size(trial))
    }

    /// Prefers a failure on reduced states, which the verifier is likelier to reach.
    /// `is_complete` says that no other variant fails.
    pub(super) fn loss(&self, failures: &[Failure], is_complete: bool) -> Result<Loss, String> {
        let mut found = self.reduced_among(failures);
        let mut variants: Vec<_> = failures.iter().map(|(variant, _)| *variant).collect();
        variants.sort_by_key(|variant| std::ptr::from_ref(*variant));
        variants.dedup_by(|a, b| std::ptr::eq(*a, *b));
        let mut needs_unreduced = is_complete && variants.len() <= MAX_SEARCHES;
        for variant in variants.into_iter().take(MAX_SEARCHES) {
            if found.is_none() && self.reduction.is_some() {
                let search = self.reduced_failure(variant);
                needs_unreduced &= matches!(search, Ok(None));
                found = search.ok().flatten().map(|trial| (variant, trial));
            }
        }
        needs_unreduced &= found.is_none() && self.reduction.is_some();
        let smallest = || {
            failures
                .iter()
                .min_by_key(|(_, trial)| size(trial))
                .cloned()
        };
        let (variant, trial) = found.or_else(smallest).expect("a failure");
        let loss = self.confirmed(variant, &self.simplified(variant, trial))?;
        Ok(Loss {
            needs_unreduced,
            ..loss
        })
    }

    /// Replays a trial. A compiler may do anything with a fault, but must agree on an answer.
    fn confirmed(&self, variant: &Variant, trial: &Trial<DynWord>) -> Result<Loss, String> {
        let endings = self.call_natively([(variant, trial)].into_iter());
        let native = endings.map_err(|error| error.to_string())?.remove(0);
        let mut loss = Loss {
            case: Some(variant.label.clone()).filter(|label| !label.is_empty()),
            inputs: self.inputs(variant, trial),
            reduced: self.is_reduced(variant, trial),
            needs_unreduced: false,
            output: None,
            missed: None,
            excluded_by: None,
            returned: None,
            fault: None,
            replay: match native {
                Ending::Returned(_) => Outcome::Returned,
                Ending::Trapped => Outcome::Trapped,
                Ending::Hung => Outcome::Hung,
            },
        };
        let words = match self.interpret(variant, trial) {
            Err(fault) if fault.kind.is_our_limit() => {
                return Err(format!("{}: {}", fault.location, fault.kind));
            }
            Err(fault) => {
                loss.fault = Some(Misbehaviour {
                    cause: fault.kind.to_string(),
                    location: fault.location,
                });
                return Ok(loss);
            }
            Ok(words) => words,
        };
        let outputs = self.usage.read(&words);
        let is_confirmed =
            matches!(native, Ending::Returned(own) if own.iter().copied().map(number).eq(words));
        let goal = self
            .missed_goal(variant, trial, &outputs)
            .filter(|_| is_confirmed);
        match goal.ok_or(DISAGREEMENT)?.about {
            Some((Holding { state, number, .. }, view)) => {
                let port = &self.usage.outputs[*state];
                let set = described(&port.kind, &outputs.states[*state]);
                loss.excluded_by = Some(set.0[view].names.clone());
                loss.missed = Some(hex(number.of(trial.members)));
                loss.output = Some(Argument {
                    name: port.name.clone(),
                    set: Some(set),
                    number: None,
                    member: None,
                });
                if variant.rule.returned == Returned::PromisesIfTrue {
                    loss.returned = Some(hex(outputs.result));
                }
            }
            None => loss.returned = Some(hex(outputs.result)),
        }
        Ok(loss)
    }

    fn inputs(&self, variant: &Variant, trial: &Trial<DynWord>) -> Vec<Argument> {
        let mut states = trial.states.iter().enumerate();
        let arguments = self
            .usage
            .inputs
            .iter()
            .filter(|port| !port.name.is_empty())
            .filter_map(|port| {
                let mut argument = Argument {
                    name: port.name.clone(),
                    set: None,
                    number: None,
                    member: None,
                };
                match &port.kind {
                    Input::Number(source) => {
                        argument.number = Some(hex(variant.number(*source, trial.members)?))
                    }
                    Input::State(layout) => {
                        let (index, state) = states.next()?;
                        let mut given = variant
                            .rule
                            .given
                            .iter()
                            .filter(|given| given.state == index && given.parts != Parts::NONE);
                        // The last is about the operand itself, where some parts already hold the result.
                        let member = given
                            .next_back()
                            .map(|given| given.number.of(trial.members));
                        argument.member = member
                            .map(|member| Hex(hex(member).0 & u64::MAX >> (64 - layout.bits())));
                        argument.set = Some(described(layout, state));
                    }
                }
                Some(argument)
            });
        arguments.collect()
    }
}

/// About how many digits it takes to write a trial down.
fn size(trial: &Trial<DynWord>) -> u32 {
    let words = trial
        .states
        .iter()
        .flatten()
        .flatten()
        .chain(&trial.members[..2]);
    words
        .map(|word| 128 - word.get_signed().unsigned_abs().leading_zeros())
        .sum()
}
