//! Asks the solver about all paths to an access at once.

use rustc_hash::FxHashMap;
use tnum::internal::BitVector;
use tnum_model::graph::Terms;
use tnum_solver::{Answer, Deadline, Model, Session, Term};

use super::status::Status;
use super::witness::{Line, Replay};
use crate::analysis::outcome::{Doubt, Observation, Outcome};
use crate::machine::memory::Origin;
use crate::machine::record::Overruled;
use crate::object::contents::{Link, Object};
use crate::region::Entry;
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
                matches!(
                    Session::new().can_hold(&[failure], Deadline::after(deadline.remaining() / 4)),
                    Answer::Unsat
                )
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
            let lines: Vec<_> = seen
                .iter()
                .map(|each| Line {
                    pc: each.pc,
                    role: each.role,
                    value: model.evaluate(self.terms.word(each.value)) as u64,
                })
                .collect();
            let (run, used) = replay.run(&lines, false);
            if let Some(refuted) = run
                .target_fault
                .as_ref()
                .and_then(|_| replay.simplify(&run))
            {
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
            let entered = self
                .outcome
                .summaries
                .iter()
                .find(|(_, entered)| model.holds(self.terms.condition(*entered)));
            match (run.unmodelled.or(self.note(site)), entered) {
                (None, Some(&(head, _))) => {
                    conditions.extend(
                        self.outcome
                            .summaries
                            .iter()
                            .map(|&(_, entered)| !self.terms.condition(entered)),
                    );
                    excuse = Some(format!(
                        "the loop at instruction {} is too long to unroll, and its invariant does not prove the access safe; check the bound inside the loop",
                        self.object.number(head)
                    ));
                }
                (reason, _) => {
                    return Ok(Some(Status::Undecided(
                        reason.unwrap_or(UNCONFIRMED.to_owned()),
                    )));
                }
            }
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
        match old {
            Some(old)
                if old == new
                    || !matches!(self.session.can_hold(&conditions, deadline), Answer::Unsat) =>
            {
                Some(old)
            }
            _ => Some(new),
        }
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
                let mut parts = |each: Observation, origin: Origin| {
                    let [value, offset] =
                        [each.value, each.offset].map(|node| self.terms.word(node));
                    let (low, byte) = (
                        8 * u32::from(origin.byte),
                        offset.literal(origin.byte.into()),
                    );
                    (
                        self.terms.condition(each.reached),
                        offset.wrapping_add(byte),
                        value.extract(low + 7, low),
                    )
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
                Some((
                    (a.0 & b.0 & a.1.equals(b.1)).implies(a.2.equals(b.2)),
                    reason,
                ))
            }
            Overruled::Unlikely { asked } => {
                let each = observation(asked)?;
                let reason = match (each.role, self.object.slot(each.pc).link) {
                    (Role::Loaded, Link::Relocated(_)) => format!(
                        "it depends on how wide the field that instruction {} loads is in the kernel; name a kernel with --btf",
                        number(each)
                    ),
                    (Role::Choice, _) => format!(
                        "it depends on whether the `bpf_loop` at instruction {} runs with a count of more than 32 bits, which kernels differ on",
                        number(each)
                    ),
                    (_, Link::Relocated(relocation)) => format!(
                        "it depends on {}; name a kernel with --btf",
                        relocation.describe(&self.object.btf)
                    ),
                    (Role::Result, Link::Kernel(_)) => format!(
                        "it reads the counter of the iterator that ends at instruction {}, which no kernel defines",
                        number(each)
                    ),
                    (Role::IsNull, _) => format!(
                        "it is safe only if the array that instruction {} looks into keeps its size, which a loader can change; check the result for NULL",
                        number(each)
                    ),
                    _ => format!(
                        "it is safe only if the call at instruction {} returns 0 or an error number, which older kernels do not promise",
                        number(each)
                    ),
                };
                Some((
                    self.terms
                        .condition(each.reached)
                        .implies(self.terms.condition(each.likely)),
                    reason,
                ))
            }
        }
    }

    /// What the analysis has said of the access's pointer.
    fn note(&self, site: Site) -> Option<String> {
        self.doubts[&site]
            .iter()
            .find_map(|doubt| doubt.note)
            .map(str::to_owned)
    }
}
