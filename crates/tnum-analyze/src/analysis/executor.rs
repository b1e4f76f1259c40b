//! The bookkeeping of one pass.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tnum::Relation;
use tnum_model::graph::Node;
use tnum_model::isa::Reg;
use tnum_solver::Deadline;

use super::env::{Env, addresses};
use super::merge::merge;
use super::order::Element;
use super::outcome::{Doubt, GaveUp, Observation, Outcome, Pass, Shape, Snapshot};
use super::state::State;
use super::value::{Case, Value};
use crate::assumed::Assumption;
use crate::entry::Entry;
use crate::kernel::Scene;
use crate::object::contents::{Object, Pc, Slot};
use crate::pointer::Null;
use crate::region::{Region, Source};
use crate::rules::{Role, Site};
use crate::ruling::Ruling;

/// These keep a pass under a gigabyte.
const MAX_NODES: usize = 3_000_000;
const MAX_STEPS: u64 = 10_000_000;

/// Stands for the point at which a function returns.
pub(super) const RETURN: Pc = Pc::MAX;

/// The states that wait at the starts of blocks.
#[derive(Default)]
pub(super) struct Pending(FxHashMap<Pc, State>);

impl Pending {
    pub(super) fn add(&mut self, pc: Pc, state: Option<State>) {
        if let Some(state) = state {
            let state = match self.0.remove(&pc) {
                Some(earlier) => merge(state, earlier),
                None => state,
            };
            self.0.insert(pc, state);
        }
    }

    pub(super) fn take(&mut self, pc: Pc) -> Option<State> {
        self.0.remove(&pc)
    }

    pub(super) fn absorb(&mut self, other: Self) {
        for (pc, state) in other.0 {
            self.add(pc, Some(state));
        }
    }
}

pub(super) struct Executor<'a> {
    pub(super) object: &'a Object,
    pub(super) entry: &'a Entry,
    pub(super) pass: Pass,
    pub(super) deadline: Deadline,
    pub(super) outcome: Outcome,
    /// The instruction that is being run.
    pub(super) pc: Pc,
    pub(super) steps: u64,
    /// By function.
    pub(super) orders: FxHashMap<u32, Rc<[Element]>>,
    pub(super) moves_packet: FxHashMap<u32, bool>,
    /// The loops that did not end when they were unrolled.
    pub(super) endless: FxHashSet<Pc>,
    /// The offsets that each branch last compared, which hint at where a loop ends.
    pub(super) compared: FxHashMap<Pc, [Node; 2]>,
    /// The pointers that the context holds for all of the run, by their offsets.
    pub(super) hooked: FxHashMap<i64, Value>,
    /// The least and greatest number of each iterator, by its owner.
    pub(super) iterators: FxHashMap<Node, [Node; 2]>,
}

impl<'a> Executor<'a> {
    pub(super) fn slot(&self) -> Slot {
        self.object.slot(self.pc)
    }

    pub(super) fn assume(&mut self, assumption: Assumption) {
        self.outcome.assumptions.insert(assumption);
    }

    /// The condition that a rule allows something. What that rests on is noted.
    pub(super) fn rule(&mut self, ruling: Ruling) -> Node {
        let noted = ruling.map(|assumed| self.outcome.assumptions.extend(assumed));
        noted.is_ok().into()
    }

    /// For a rule that does not ask about RCU.
    pub(super) fn scene(&self) -> Scene<'a> {
        Scene {
            object: self.object,
            entry: self.entry,
            in_rcu: !self.entry.may_sleep,
        }
    }

    /// The scenes that a run can be in here, each with its condition.
    pub(super) fn scenes(&self, env: &mut Env) -> Vec<(Node, Scene<'a>)> {
        let scene = |in_rcu| Scene {
            in_rcu,
            ..self.scene()
        };
        let in_rcu = match self.entry.may_sleep {
            true => env.is_in_section(),
            false => Node::TRUE,
        };
        match env.path.decided(in_rcu) {
            Some(in_rcu) => vec![(Node::TRUE, scene(in_rcu))],
            None => vec![
                (in_rcu, scene(true)),
                (env.path.graph.not(in_rcu), scene(false)),
            ],
        }
    }

    pub(super) fn check_limits(&self) -> Result<(), GaveUp> {
        if self.steps > MAX_STEPS || self.outcome.graph.size() > MAX_NODES {
            Err(GaveUp::Size)
        } else if self.deadline.has_passed() {
            Err(GaveUp::Time)
        } else {
            Ok(())
        }
    }

    /// Notes that the instruction, or one argument of a call, is safe only if a condition holds.
    ///
    /// The analysis goes on with the runs on which it does, so that one fault gives one finding.
    /// If there are none, it goes on with all, so that the code after a sure fault is judged too.
    pub(super) fn require(&mut self, env: &mut Env, argument: Option<Reg>, is_safe: Node) {
        if env.path.decided(is_safe) == Some(true) {
            return;
        }
        let (graph, pc) = (&self.outcome.graph, self.pc);
        self.outcome.doubts.push(Doubt {
            site: Site { pc, argument },
            fails: graph.both(env.path.reached, graph.not(is_safe)),
            follows: env.unmodelled,
            note: None,
        });
        env.path.assume_if_possible(is_safe);
    }

    /// Notes what varies in an access, which decides the advice for it.
    pub(super) fn note_shape(&mut self, argument: Option<Reg>, pointer: &Value, size: Node) {
        let (pc, graph, shapes) = (self.pc, &self.outcome.graph, &mut self.outcome.shapes);
        for case in pointer.cases().filter(|case| !case.region.is_number_like()) {
            let (offset, size) = (graph.as_constant(case.offset), graph.as_constant(size));
            let shape = shapes.entry(Site { pc, argument });
            let shape = shape.or_insert(Shape { offset, size });
            shape.offset = offset.filter(|_| offset == shape.offset);
            shape.size = size.filter(|_| size == shape.size);
        }
    }

    pub(super) fn observe(&mut self, env: &Env, role: Role, value: Node) -> &mut Observation {
        let observations = &mut self.outcome.observations;
        observations.push(Observation {
            pc: self.pc,
            role,
            reached: env.path.reached,
            value,
            offset: Node::ZERO,
            likely: Node::TRUE,
        });
        observations.last_mut().expect("one was just added")
    }

    pub(super) fn observe_packet(&mut self, env: &Env) {
        self.observe(env, Role::PacketAddress, env.packet.address);
        self.observe(env, Role::PacketLength, env.packet.length);
        self.observe(env, Role::MetadataLength, env.packet.metadata);
    }

    pub(super) fn choice(&mut self, env: &Env) -> Node {
        let choice = self.outcome.graph.choice();
        self.observe(env, Role::Choice, choice);
        choice
    }

    /// The start of a new object, or any value if the region is like a number.
    pub(super) fn fresh(&self, env: &Env, region: Region) -> Case {
        match region {
            _ if region.is_number_like() => Case::new(region, env.unknown()),
            _ if region.is_in_packet() => Case::new(region, Node::ZERO),
            _ if region.is_guarded() => Case::of_object(region, env.unknown()),
            Region::Typed(_) => Case::of_object(region, env.path.graph.input(addresses(region))),
            _ => Case::of_object(region, self.outcome.graph.identity()),
        }
    }

    /// A value from outside. `role` is the part that it plays if it is a number.
    pub(super) fn input(&mut self, env: &mut Env, role: Role, source: Source) -> Value {
        let case = self.fresh(env, source.region);
        if source.region.is_number_like() {
            self.observe(env, role, case.offset);
        }
        self.perhaps(env, case.into(), source.null)
    }

    /// The value, or null if it may be.
    pub(super) fn perhaps(&mut self, env: &mut Env, value: Value, null: Null) -> Value {
        match null {
            Null::Yes => self.or_null(env, value, None),
            Null::Unknown => self.or_null(env, value, Some(Node::FALSE)),
            Null::No => {
                if value.may_be(Region::is_guarded) {
                    let address = env.number(&value);
                    let is_zero = env.path.compare_to(address, Relation::Eq, 0);
                    self.observe(env, Role::IsZero, is_zero);
                }
                value
            }
        }
    }

    /// The value or null. `expected` says when it is null on a real kernel, if that is known.
    pub(super) fn or_null(&mut self, env: &mut Env, value: Value, expected: Option<Node>) -> Value {
        let is_null = self.outcome.graph.choice();
        let likely = expected.map_or(Node::TRUE, |expected| {
            env.path.compare(is_null, Relation::Eq, expected)
        });
        self.observe(env, Role::IsNull, is_null).likely = likely;
        env.null_if(is_null, value)
    }

    /// Has a function judged on its own.
    pub(super) fn defer(&mut self, function: u32, arguments: Vec<Source>, may_sleep: bool) {
        let entry = Entry {
            function,
            arguments,
            may_sleep,
            ..self.entry.clone()
        };
        if !self.outcome.entries.contains(&entry) {
            self.outcome.entries.push(entry);
        }
    }

    /// Adds the registers to what the trace knows of an instruction.
    pub(super) fn snapshot(snapshots: &mut BTreeMap<Pc, Snapshot>, state: &mut State, pc: Pc) {
        let all = snapshots
            .entry(pc)
            .or_insert_with(|| std::array::from_fn(|_| Some(Vec::new())));
        for (seen, value) in all.iter_mut().zip(state.registers().clone()) {
            let (Some(cases), Some(value)) = (&mut *seen, value) else {
                *seen = None;
                continue;
            };
            for case in state.env.resolve(&value).cases() {
                let range = state.env.path.known(case.offset);
                match cases.iter_mut().find(|(region, _)| *region == case.region) {
                    Some((_, old)) => *old = old.join(range),
                    None => cases.push((case.region, range)),
                }
            }
        }
    }
}
