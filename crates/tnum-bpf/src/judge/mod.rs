//! From a replayed path to a verdict.

mod loss;
pub(crate) mod prover;
mod safe;
mod search;
mod suggest;
mod trace;
mod witness;
mod words;

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use tnum_solver::Term;

use crate::Options;
use crate::graph::{Condition, Node};
use crate::isa::Op;
use crate::isa::semantics::Domain;
use crate::isa::{Instruction, STACK_SIZE};
use crate::log::{self, Attempt, Complaint, Kind, Outcome, Path, Start, Step};
use crate::number::{Scalar, signed_range};
use crate::replay::{self, Access, Action, Halt, Record};
use crate::report::{Explanation, Method, Place, Verdict};
use prover::{GaveUp, Prover};
use search::Found;

pub(crate) fn explain(attempt: Attempt, options: Options) -> Explanation {
    let path = &attempt.path;
    let (message, verdict) = match attempt.outcome {
        Outcome::Accepted => (None, Verdict::Accepted),
        Outcome::Unclear(reason) => (None, Verdict::Unknown(reason.into())),
        Outcome::Rejected(message) => {
            let verdict = judge(path, &message, options);
            (Some(message), verdict)
        }
    };
    Explanation {
        program: attempt.program,
        at: path.steps.last().map(Place::of),
        message,
        verdict,
        trace: if options.trace {
            trace::rows(path)
        } else {
            Vec::new()
        },
    }
}

fn judge(path: &Path, message: &str, options: Options) -> Verdict {
    let Some(complaint) = log::complaint(message) else {
        return match log::is_cut_short(message) {
            true => unknown("the kernel's message is cut short"),
            false => Verdict::NotBounds("the kernel's message is not about bounds".into()),
        };
    };
    if path.steps.is_empty() {
        return unknown(
            "the log has the kernel's message, but not the instruction that it is about",
        );
    }
    if path.speculative {
        return unknown("the verifier rejects a path that only speculative execution takes");
    }
    let started = Instant::now();
    let verdict = judge_path(path, complaint, options.time_limit);
    // The rounds in the log stand for any number of them, so a proof must not count them.
    let (Verdict::SafeOnPath(_), Some(round)) = (&verdict, path.last_open_round()) else {
        return verdict;
    };
    let remaining = options.time_limit.saturating_sub(started.elapsed());
    match judge_path(&round, complaint, remaining) {
        proof @ Verdict::SafeOnPath(_) => proof,
        _ => unknown(format!(
            "the access is in bounds after the rounds that the log shows, but the loop at {} may \
             run more of them; check the bounds right before the access",
            round.steps[0].index
        )),
    }
}

fn judge_path(path: &Path, complaint: Complaint, time_limit: Duration) -> Verdict {
    let (record, access) = replay::replay(path, Some(complaint), false);
    let verdict = Term::scope(|| {
        let mut case = Case {
            path,
            record,
            prover: Prover::new(time_limit),
            actual: FxHashMap::default(),
        };
        match access {
            Ok(access) => case.decide(access, complaint),
            Err(Halt::Unsupported(reason)) => Ok(Verdict::Unknown(reason)),
            Err(Halt::DeadBranch(position)) => case.dead_path(position, Method::Scalar),
            Err(Halt::Gap(position)) => Ok(case.contradiction(position)),
            Err(Halt::Contradiction(position)) => case.dead_path_or_contradiction(position),
        }
    });
    verdict.unwrap_or_else(|gave_up| match gave_up {
        GaveUp::Time => unknown(format!(
            "the solver found no answer in {} s",
            time_limit.as_secs_f64()
        )),
        GaveUp::Size => unknown("the path is too large for the solver"),
    })
}

fn unknown(reason: impl Into<String>) -> Verdict {
    Verdict::Unknown(reason.into())
}

/// A path that ends in a complaint about bounds.
struct Case<'a> {
    path: &'a Path,
    record: Record,
    prover: Prover,
    /// The exact bounds found so far, by node and number of facts about it.
    actual: FxHashMap<(Node, usize), Scalar>,
}

/// The access, and the bytes that it must stay within.
#[derive(Clone, Copy)]
struct Goal {
    access: Access,
    kind: Kind,
    /// The least offset that is inside.
    low: i64,
    object_size: Node,
    /// 1 where the access leaves the object.
    is_outside: Node,
}

impl Goal {
    fn is_in_packet(self) -> bool {
        matches!(self.kind, Kind::Packet | Kind::PacketMeta)
    }
}

impl<'a> Case<'a> {
    fn step(&self, position: usize) -> &'a Step {
        &self.path.steps[position]
    }

    fn last_position(&self) -> usize {
        self.path.steps.len() - 1
    }

    fn decide(&mut self, access: Access, complaint: Complaint) -> Result<Verdict, GaveUp> {
        let region = &self.record.regions[access.region.index()];
        let (kind, Some(object_size)) = (region.kind, region.size) else {
            let register = access.register;
            return Ok(unknown(format!(
                "the log does not give the size of what r{register} points to"
            )));
        };
        let low = if kind == Kind::Stack { -STACK_SIZE } else { 0 };
        let goal = Goal {
            access,
            kind,
            low,
            object_size,
            is_outside: self.is_outside(access, low, object_size),
        };
        let Some(mut method) = self.prove_false(goal.is_outside)? else {
            return self.refute(goal);
        };
        let mut claim = goal.is_outside;
        let saw_it_inside = self.kernel_saw_it_inside(goal);
        // Where the line with `size=0` is cut off, an empty access is all that is left to object to.
        let is_cut = access.size_register.is_some() && complaint.access_size.is_none();
        if complaint.forbids_zero_size || (is_cut && saw_it_inside && kind != Kind::Stack) {
            let is_empty =
                self.record
                    .graph
                    .apply_constant(Op::Compare(tnum::Relation::Eq), access.size, 0);
            match self.prove_false(is_empty)? {
                None => return Ok(not_bounds("the size may be 0, which the function forbids")),
                Some(Method::Solver) => method = Method::Solver,
                Some(Method::Scalar) => {}
            }
            claim = self.record.graph.apply(Op::Or, claim, is_empty);
        } else if kind == Kind::Stack && saw_it_inside {
            return Ok(not_bounds(
                "the kernel objects to stack that has not been written",
            ));
        } else if saw_it_inside && self.kernel_saw_fixed_bytes(access) {
            return Ok(unknown(
                "by the kernel's own state the last instruction is in bounds, so the one that \
                 it rejected may be missing",
            ));
        }
        let about = self.record.graph.facts_about(claim);
        let facts = self.prover.facts(&self.record.graph, about);
        // A proof from facts that cannot hold together would say nothing about the access.
        match facts.and_then(|facts| self.prover.solve(&facts, &[])) {
            Ok(None) => self.dead_path_or_contradiction(self.last_position()),
            _ => Ok(self.safe(goal, claim, method)),
        }
    }

    fn is_outside(&mut self, access: Access, low: i64, object_size: Node) -> Node {
        let graph = &mut self.record.graph;
        let start = graph.apply_constant(Op::Sub, access.offset, low as u64);
        let starts_outside = graph.apply(Op::Compare(tnum::Relation::Ult), object_size, start);
        let room = graph.apply(Op::Sub, object_size, start);
        let ends_outside = graph.apply(Op::Compare(tnum::Relation::Ult), room, access.size);
        let is_outside = graph.apply(Op::Or, starts_outside, ends_outside);
        let touches_memory = graph.apply_constant(Op::Compare(tnum::Relation::Ne), access.size, 0);
        graph.apply(Op::And, is_outside, touches_memory)
    }

    /// What proves that the facts make a node 0, unless they do not.
    fn prove_false(&mut self, node: Node) -> Result<Option<Method>, GaveUp> {
        let graph = &self.record.graph;
        if !graph.known(node).contains(1) {
            return Ok(Some(Method::Scalar));
        }
        let facts = self.prover.facts(graph, graph.facts_about(node))?;
        let is_true = self.prover.condition(graph, &Condition::Is(node, true))?;
        Ok(self
            .prover
            .solve(&facts, &[is_true])?
            .is_none()
            .then_some(Method::Solver))
    }

    /// Whether the kernel's own bounds keep the access inside an object of fixed size.
    fn kernel_saw_it_inside(&self, goal: Goal) -> bool {
        let Access { offset, size, .. } = goal.access;
        let constant = |node| self.record.graph.as_constant(node).map(Into::into);
        let size_register = goal.access.size_register.map(|(register, _)| register);
        let size = match size_register.and_then(|register| self.kernel_scalar(register)) {
            None => constant(size),
            shown => shown,
        };
        let offset = self.kernel_offset(goal.access).or(constant(offset));
        let Some(object_size) = self.record.graph.as_constant(goal.object_size) else {
            return false;
        };
        offset.zip(size).is_some_and(|(offset, size)| {
            let (least, greatest) = signed_range(offset);
            let end = i128::from(greatest) + i128::from(size.greatest());
            let fits = end <= i128::from(goal.low) + i128::from(object_size);
            goal.access.action != Action::Points && least >= goal.low && fits
        })
    }

    fn kernel_saw_fixed_bytes(&self, access: Access) -> bool {
        let offset = self.kernel_offset(access).and_then(Scalar::as_constant);
        offset.is_some() && access.size_register.is_none()
    }

    /// The facts allow the access to be outside. Looks for inputs that really take it there.
    fn refute(&mut self, mut goal: Goal) -> Result<Verdict, GaveUp> {
        if goal.access.action == Action::Points && goal.is_in_packet() {
            // Packet pointers are formed first and checked afterwards.
            let reach = self.record.graph.constant(log::MAX_PACKET_OFFSET);
            let is_far = self.record.graph.apply(
                Op::Compare(tnum::Relation::Ult),
                reach,
                goal.access.offset,
            );
            goal.is_outside = self.record.graph.apply(Op::And, goal.is_outside, is_far);
            if self.prove_false(goal.is_outside)?.is_some() {
                return Ok(unknown(
                    "the pointer may pass the end of the packet, but a check after this \
                     instruction would not be in the log; bound the number before adding it",
                ));
            }
        }
        Ok(match self.search(goal)? {
            Found::Inputs(example) => self.out_of_bounds(goal, &example),
            Found::DeadPath => return self.dead_path_or_contradiction(self.last_position()),
            Found::OnlyAgainst(expectation) => unknown(self.doubt(expectation)),
        })
    }

    /// The path cannot be run up to `position`. That is the program's merit if a branch is the
    /// first thing that cannot hold, and otherwise a fault of the log.
    fn dead_path_or_contradiction(&mut self, position: usize) -> Result<Verdict, GaveUp> {
        let graph = &self.record.graph;
        let facts = self.prover.facts(graph, 0..graph.facts().len())?;
        if self.prover.solve(&facts, &[])?.is_some() {
            return Ok(self.contradiction(position));
        }
        let fact = graph.facts()[self.prover.needed(&[], &facts)? - 1];
        match fact.is_branch {
            true => self.dead_path(fact.position, Method::Solver),
            false => Ok(self.contradiction(fact.position)),
        }
    }

    fn dead_path(&mut self, position: usize, method: Method) -> Result<Verdict, GaveUp> {
        if self.path.start == Start::Entry {
            return Ok(self.never_taken(position, method));
        }
        Ok(unknown(format!(
            "the branch at {} cannot go the way that the log shows, and the start of the path is missing",
            self.step(position).index
        )))
    }

    fn contradiction(&self, position: usize) -> Verdict {
        let Step {
            index,
            line,
            instruction,
            ..
        } = self.step(position);
        let or_dead = match instruction {
            Instruction::Branch { .. } => ", or the kernel follows a branch that is never taken",
            _ => "",
        };
        unknown(format!(
            "the kernel's state at instruction {index} (line {line}) does not follow from the \
             instructions before it, so lines may be missing or changed{or_dead}"
        ))
    }
}

fn not_bounds(objection: &str) -> Verdict {
    Verdict::NotBounds(format!(
        "the access stays inside its object, but {objection}"
    ))
}
