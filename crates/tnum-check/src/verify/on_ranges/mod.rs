//! What is special about range logic, and about operators whose layout has a `min` and a `max`.

mod reduction;

use std::sync::Arc;
use std::time::Duration;

use tnum::internal::BitVector;
use tnum_solver::Term;

use super::checker::{Attempt, Checker, numbers};
use super::domain::{Domain, Tactics};
use super::witness::{described, hex};
use crate::compiler::Ending;
use crate::layout::View;
use crate::loss::{Finding, Loss, Outcome};
use crate::rules::{Returned, Trial, Variant};

pub(super) struct OnRanges<'a>(pub(super) &'a Checker<'a>);

impl Domain for OnRanges<'_> {
    /// The functions are long, and their many queries each have a time limit of their own.
    fn tactics(&self) -> Tactics {
        Tactics {
            quick_tests: 2000,
            spot_checks: 100,
            asks_whole: false,
            tries_full_width: true,
            patience: Duration::MAX,
            widens: false,
        }
    }

    /// With a width, every input is a signed number of that many bits.
    fn symbols(&self, variant: &Arc<Variant>, width: Option<u32>) -> Trial<Term> {
        let usage = self.0.usage;
        let fresh =
            |name, bits: u32| Term::fresh(name, width.unwrap_or(bits).min(bits)).sign_extend(bits);
        let pair = |view: &View| [(); 2].map(|()| fresh("view", view.bits));
        let states = usage
            .states()
            .map(|(_, layout)| layout.views.iter().map(pair).collect());
        let free = (0..usage.free_words()).map(|_| Term::fresh("free", 64));
        let mut trial = Trial {
            variant: variant.clone(),
            members: [(); 4].map(|()| fresh("member", 64)),
            states: states.collect(),
            free: free.collect(),
        };
        usage.fit(&mut trial);
        if usage.is_on_arcs() && width.is_none() {
            // With each start given by its distance to a member, the members drop out of most sums.
            for (index, state) in trial.states.iter_mut().enumerate() {
                let (given, bits) = (variant.rule.given_of(index).next(), state[0][0].width());
                let member = given.map_or(trial.members[0], |it| it.number.of(trial.members));
                state[0][0] =
                    (member.zero_extend(bits)).wrapping_sub(Term::fresh("distance", bits));
            }
        }
        trial
    }

    /// Prefers a failure on reduced states, which the verifier is likelier to reach.
    fn explain(&self, failures: &[Trial], is_complete: bool, finding: &mut Finding) -> Attempt<()> {
        let (checker, on_reduced) = (self.0, self.failure_on_reduced(failures));
        let needs_unreduced = is_complete && matches!(on_reduced, Some(None));
        let trial = (on_reduced.flatten()).unwrap_or_else(|| checker.plainest(failures));
        let reduced = self.is_reduced(&trial);
        let witness = checker.witness(trial, &|trial| {
            reduced != Some(true) || self.is_reduced(trial) == reduced
        })?;
        let trial = &witness.trial;
        let mut loss = Loss {
            case: Some(trial.variant.label.clone()).filter(|label| !label.is_empty()),
            inputs: witness.inputs,
            reduced: self.is_reduced(trial),
            needs_unreduced,
            output: None,
            missed: None,
            excluded_by: None,
            returned: None,
            fault: witness.fault,
            replay: match witness.native {
                Ending::Returned(_) => Outcome::Returned,
                Ending::Trapped => Outcome::Trapped,
                Ending::Hung => Outcome::Hung,
            },
        };
        if let Some(words) = &witness.words {
            let outputs = checker.usage.read(&numbers(words));
            let lacking = checker.missed_goal(trial, words).and_then(|it| it.about);
            if let Some((promise, view)) = lacking {
                let port = &checker.usage.outputs[promise.state];
                let output = described(&port.name, &port.kind, &outputs.states[promise.state]);
                loss.excluded_by = output.set.as_ref().map(|set| set.0[view].names.clone());
                loss.missed = Some(hex(promise.number.of(trial.members)));
                loss.output = Some(output);
            }
            if lacking.is_none() || matches!(trial.variant.rule.returned, Returned::PromisesIfTrue)
            {
                loss.returned = Some(hex(outputs.result));
            }
        }
        finding.loss = Some(Box::new(loss));
        Ok(())
    }
}
