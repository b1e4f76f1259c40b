//! Asks the solver about all paths to an access at once.

use rustc_hash::FxHashMap;
use tnum::internal::BitVector;
use tnum_model::graph::Terms;
use tnum_solver::{Answer, Deadline, Model, Session, Term};

use super::status::Status;
use super::witness::{Line, Replay};
use crate::analysis::outcome::{Doubt, Observation, Outcome};
use crate::contract::Gives;
use crate::entry::Entry;
use crate::machine::memory::Origin;
use crate::machine::record::Overruled;
use crate::object::contents::{Link, Object};
use crate::rules::{Role, Site};

/// How often the solver is asked for a model that is more like a real run.
const MOST_MODELS: usize = 12;

/// About as many as 50 instructions make.
const NEARBY_NODES: u32 = 200;

const UNCONFIRMED: &str = "it could not be proved safe, but it did not fail when the program was run on the solver's inputs";

/// Lives inside one [`Term::scope`].
pub(super) struct Prover<'a> {
    object: &'a Object,
    entry: &'a Entry,
    outcome: &'a Outcome,
    doubts: FxHashMap<Site, Vec<Doubt>>,
    terms: Terms,
    session: Session,
}

/// The solver's time ran out.
pub(super) struct TimedOut;

impl<'a> Prover<'a> {
    pub(super) fn new(object: &'a Object, entry: &'a Entry, outcome: &'a Outcome) -> Self {
        let mut doubts = FxHashMap::<_, Vec<_>>::default();
        for doubt in &outcome.doubts {
            doubts.entry(doubt.site).or_default().push(*doubt);
        }
        Self {
            object,
            entry,
            outcome,
            doubts,
            terms: Terms::new(outcome.graph.clone()),
            session: Session::new(),
        }
    }

    fn failure(&mut self, site: Site) -> Term {
        let visits = self.doubts[&site].iter();
        Term::any(visits.map(|visit| self.terms.condition(visit.fails)))
    }

    /// Whether the code just before an access proves it safe. That spares the solver the rest of a
    /// large program.
    fn is_safe_nearby(&self, site: Site, deadline: Deadline) -> bool {
        let failures = || self.doubts[&site].iter().map(|visit| visit.fails);
        let near = failures()
            .min()
            .and_then(|first| Terms::near(self.outcome.graph.clone(), first, NEARBY_NODES));
        near.is_some_and(|mut terms| {
            Term::scope(|| {
                let failure = Term::any(failures().map(|node| terms.condition(node)));
                let share = Deadline::after(deadline.remaining() / 4);
                matches!(Session::new().can_hold(&[failure], share), Answer::Unsat)
            })
        })
    }

    /// `None` if the access is safe.
    pub(super) fn decide(
        &mut self,
        site: Site,
        deadline: Deadline,
    ) -> Result<Option<Status>, TimedOut> {
        if self.is_safe_nearby(site, deadline) {
            return Ok(None);
        }
        let mut conditions = vec![self.failure(site)];
        let mut excuse = None;
        let replay = Replay {
            object: self.object,
            entry: self.entry,
            target: site,
            shape: self.outcome.shapes.get(&site).copied(),
        };
        for _ in 0..MOST_MODELS {
            let model = match (self.session.can_hold(&conditions, deadline), &excuse) {
                (Answer::Sat(model), _) => model,
                (Answer::Unsat, None) => {
                    self.session.assert(!conditions[0]);
                    return Ok(None);
                }
                (Answer::Unsat, Some(_)) => return Ok(excuse.map(Status::Undecided)),
                (Answer::Unknown, _) => return Err(TimedOut),
            };
            let seen = self.observed(&model);
            let line = |each: &Observation| Line {
                pc: each.pc,
                role: each.role,
                value: model.evaluate(self.terms.word(each.value)) as u64,
            };
            let lines: Vec<_> = seen.iter().map(line).collect();
            let (run, used) = replay.run(&lines, false);
            let counting = || replay.simplify(&replay.run_counting(lines)?);
            if let Some(refuted) = replay.simplify(&run).or_else(counting) {
                return Ok(Some(refuted));
            }
            // The model did something that the machine would not. Rule that out, and ask again.
            let asked = conditions.len();
            for &overruled in &run.overruled {
                let Some((condition, reason)) =
                    self.rule_out(overruled, |asked| Some(seen[used[asked]?]))
                else {
                    continue;
                };
                if !model.holds(condition) {
                    conditions.push(condition);
                    excuse =
                        self.better_excuse(excuse, reason, [conditions[0], condition], deadline);
                }
            }
            if conditions.len() > asked {
                continue;
            }
            // An invariant allows more than the loop does, so look for a run that ends before it.
            let summaries = &self.outcome.summaries;
            let is_entered = |(_, entered): &&_| model.holds(self.terms.condition(*entered));
            let entered = summaries.iter().find(is_entered);
            if let Some(reason) = run.unmodelled.or(self.note(site)) {
                return Ok(Some(Status::Undecided(reason)));
            }
            let Some(&(head, _)) = entered else { break };
            for &(_, entered) in summaries {
                conditions.push(!self.terms.condition(entered));
            }
            excuse = Some(format!(
                "the loop at instruction {} is too long to unroll, and its invariant does not prove the access safe; check the bound inside the loop",
                self.object.number(head)
            ));
        }
        Ok(Some(Status::Undecided(UNCONFIRMED.to_owned())))
    }

    /// The first reason, unless a later one is enough on its own to rule out the failure.
    fn better_excuse(
        &mut self,
        old: Option<String>,
        new: String,
        conditions: [Term; 2],
        deadline: Deadline,
    ) -> Option<String> {
        let mut is_enough =
            || matches!(self.session.can_hold(&conditions, deadline), Answer::Unsat);
        old.filter(|old| *old == new || !is_enough()).or(Some(new))
    }

    /// What the model's run observes, in order.
    fn observed(&mut self, model: &Model) -> Vec<Observation> {
        let all = self.outcome.observations.iter().copied();
        all.filter(|each| model.holds(self.terms.condition(each.reached)))
            .collect()
    }

    /// A condition that keeps a model from being overruled in this way, and what to say if the
    /// access cannot fail without that.
    fn rule_out(
        &mut self,
        overruled: Overruled,
        observation: impl Fn(usize) -> Option<Observation>,
    ) -> Option<(Term, String)> {
        let number = |each: Observation| self.object.number(each.pc);
        match overruled {
            Overruled::Reload { earlier, later } => {
                let (first, second) = (observation(earlier.asked)?, observation(later.asked)?);
                // When it is reached, and the place and the value of its byte.
                let mut parts = |each: Observation, origin: Origin| {
                    let [value, offset] =
                        [each.value, each.offset].map(|node| self.terms.word(node));
                    let place = offset.wrapping_add(offset.literal(origin.byte.into()));
                    let low = 8 * u32::from(origin.byte);
                    let reached = self.terms.condition(each.reached);
                    (reached, place, value.extract(low + 7, low))
                };
                let (a, b) = (parts(first, earlier), parts(second, later));
                let verb = if first.role == Role::Stored {
                    "stored"
                } else {
                    "loaded"
                };
                let reason = format!(
                    "it is safe only if instruction {} loads what instruction {} {verb}, but that memory may change in between; load it once, into a local variable",
                    number(second),
                    number(first)
                );
                let is_kept = (a.0 & b.0 & a.1.equals(b.1)).implies(a.2.equals(b.2));
                Some((is_kept, reason))
            }
            Overruled::Unlikely { asked } | Overruled::ThroughNull { asked } => {
                let each = observation(asked)?;
                let at = number(each);
                let slot = self.object.slot(each.pc);
                let gives = self.object.contract(slot).map(|contract| contract.gives);
                let reason = match (each.role, slot.link) {
                    _ if matches!(overruled, Overruled::ThroughNull { .. }) => format!(
                        "it is safe only because instruction {at} gives 0 for a NULL pointer; check the pointer"
                    ),
                    (Role::IsNull, _) if gives != Some(Gives::Element) => format!(
                        "it is safe only if the pointer from instruction {at} is never NULL, which not all kernels promise; check it"
                    ),
                    (Role::Loaded, Link::Relocated(_)) => format!(
                        "it depends on how wide the field that instruction {at} loads is in the kernel; name a kernel with --btf"
                    ),
                    (Role::Loaded, _) => format!(
                        "it is safe only if the array whose key instruction {at} loads keeps its size, which a loader can change; check the key"
                    ),

                    (Role::Choice, _) => format!(
                        "it depends on whether the `bpf_loop` at instruction {at} runs with a count of more than 32 bits, which kernels differ on"
                    ),
                    (_, Link::Relocated(relocation)) => format!(
                        "it depends on {}; name a kernel with --btf",
                        relocation.describe(&self.object.btf)
                    ),
                    (Role::Result, _) if gives == Some(Gives::Counter) => format!(
                        "it reads the counter of the iterator that ends at instruction {at}, which no kernel defines"
                    ),
                    (Role::IsNull, _) => format!(
                        "it is safe only if the array that instruction {at} looks into keeps its size, which a loader can change; check the result for NULL"
                    ),
                    _ => format!(
                        "it is safe only if `{}` at instruction {at} keeps to its usual results, which no contract promises; check what it returns",
                        self.object.target_name(slot).unwrap_or_default()
                    ),
                };
                let reached = self.terms.condition(each.reached);
                Some((reached.implies(self.terms.condition(each.likely)), reason))
            }
        }
    }

    /// What the analysis has said of the access's pointer.
    fn note(&self, site: Site) -> Option<String> {
        let mut visits = self.doubts[&site].iter();
        visits.find_map(|doubt| doubt.note).map(str::to_owned)
    }
}
