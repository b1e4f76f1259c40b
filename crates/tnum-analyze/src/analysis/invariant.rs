//! Finds a state that covers the start of every round of a loop.
//!
//! Each place that a round changes gets a new input, with a range. If running a round from that
//! state leaves all of them in their ranges, and changes nothing else, the state is an invariant.

use rustc_hash::FxHashMap;
use tnum::{Register, Relation};
use tnum_model::graph::{Node, Path};
use tnum_model::isa::Op;
use tnum_model::isa::semantics::Domain;
use tnum_model::number::{between, signed_between, signed_range};

use super::env::Env;
use super::merge::{Combine, combine};
use super::state::State;
use super::value::{Case, Value};
use crate::region::Region;

/// Ranges are only joined in the first attempts, and jump to the loop's limits in the next ones.
const JOINING_ATTEMPTS: u32 = 2;
const GUESSING_ATTEMPTS: u32 = 12;

/// What one case of a changing value may be at the start of a round.
#[derive(Clone, Copy)]
struct Bound {
    region: Region,
    /// `None` if it changes from round to round.
    object: Option<Node>,
    owner: Option<Node>,
    /// The owners from before the loop that it may have.
    older_owners: Option<Register>,
    offset: Register,
    room: Option<i64>,
}

impl Bound {
    fn covers(&self, other: &Self) -> bool {
        let covers = |ours: Option<Node>, theirs| ours.is_none() || ours == theirs;
        self.region == other.region
            && covers(self.object, other.object)
            && covers(self.owner, other.owner)
            && other.offset.is_subset(self.offset)
            && (other.older_owners)
                .is_none_or(|it| self.older_owners.is_some_and(|all| it.is_subset(all)))
            && self.room <= other.room
    }
}

fn bounds(env: &mut Env, value: &Value, first_new: u64) -> Vec<Bound> {
    let value = env.resolve(value);
    let bound = |case: Case| Bound {
        region: case.region,
        object: Some(case.object),
        owner: Some(case.owner),
        older_owners: env.path.known(case.owner).meet(between(0, first_new - 1)),
        offset: env.path.known(case.offset),
        room: env.room(case),
    };
    value.cases().map(bound).collect()
}

pub(super) struct Search {
    /// The runs that enter the loop.
    entry: Path,
    /// The values that stand for changing places in the present candidate.
    variables: FxHashMap<Value, Vec<Bound>>,
    attempts: u32,
    /// Identities grow, so each that the loop makes is at least this.
    first_new: u64,
}

impl Search {
    pub(super) fn new(entry: &State) -> Self {
        Self {
            entry: entry.env.path.clone(),
            variables: FxHashMap::default(),
            attempts: 0,
            first_new: entry.env.path.graph.size() as u64,
        }
    }

    /// Given a candidate and the state after a round from it, gives a wider candidate, or `None` if
    /// this one is an invariant. `limits` are numbers at which a range may well stop growing.
    pub(super) fn widen(
        &mut self,
        mut candidate: State,
        mut after: State,
        limits: &[i64],
    ) -> Option<State> {
        let mut step = Step {
            search: self,
            limits,
            made: FxHashMap::default(),
            images: FxHashMap::default(),
            variables: Vec::new(),
            is_stable: true,
        };
        combine(&mut candidate, &mut after, &mut step);
        let Step {
            variables,
            is_stable,
            ..
        } = step;
        self.attempts += 1;
        if is_stable {
            return None;
        }
        // The solver learns the room behind a packet pointer only if it is part of the path.
        let env = &mut candidate.env;
        env.path = self.entry.clone();
        for case in variables.iter().flat_map(|(value, _)| value.cases()) {
            if let Some(room) = case.room {
                let end = env.path.apply_constant(Op::Add, case.offset, room as u64);
                let fits = env.path.compare(end, Relation::Sle, env.packet.length);
                let condition = env.path.implies(case.when, fits);
                env.path.assume_if_possible(condition);
            }
        }
        self.variables = variables.into_iter().collect();
        Some(candidate)
    }
}

struct Step<'a> {
    search: &'a Search,
    limits: &'a [i64],
    /// The new variable for each pair of values. Places that are equal before and after share one.
    made: FxHashMap<(Value, Value), Value>,
    /// What each variable has become. It must be the same in all places that share the variable.
    images: FxHashMap<Value, Value>,
    variables: Vec<(Value, Vec<Bound>)>,
    is_stable: bool,
}

impl Combine for Step<'_> {
    fn values(&mut self, [before, after]: [&mut Env; 2], a: &Value, b: &Value) -> Value {
        let (variable, first_new) = (self.search.variables.get(a), self.search.first_new);
        if variable.is_none() && a == b {
            return a.clone();
        }
        if let Some(made) = self.made.get(&(a.clone(), b.clone())) {
            return made.clone();
        }
        let is_split = self.images.insert(a.clone(), b.clone()).is_some();
        let mut all = variable
            .cloned()
            .unwrap_or_else(|| bounds(before, a, first_new));
        self.is_stable &= variable.is_some() && !is_split;
        for new in bounds(after, b, first_new) {
            match all.iter_mut().find(|old| old.region == new.region) {
                Some(old) if old.covers(&new) => continue,
                Some(old) => *old = self.widened(old, &new),
                None => all.push(new),
            }
            self.is_stable = false;
        }
        let value = instantiate(before, &all, first_new);
        self.made.insert((a.clone(), b.clone()), value.clone());
        self.variables.push((value.clone(), all));
        value
    }

    fn cells_changed(&mut self) {
        self.is_stable = false;
    }
}

impl Step<'_> {
    fn widened(&self, old: &Bound, new: &Bound) -> Bound {
        let (attempts, joined) = (self.search.attempts, old.offset.join(new.offset));
        let offset = if attempts < JOINING_ATTEMPTS || new.offset.is_subset(old.offset) {
            joined
        } else if attempts < GUESSING_ATTEMPTS {
            let (least, greatest) = signed_range(joined.whole());
            let below = self
                .limits
                .iter()
                .copied()
                .filter(|&limit| limit <= least)
                .max();
            let above = self
                .limits
                .iter()
                .copied()
                .filter(|&limit| limit >= greatest)
                .min();
            let guess = signed_between(below.unwrap_or(i64::MIN), above.unwrap_or(i64::MAX));
            old.offset
                .widen(new.offset)
                .meet(guess)
                .map_or(joined, |guess| guess.join(joined))
        } else {
            old.offset.widen(new.offset)
        };
        Bound {
            region: old.region,
            object: old.object.filter(|_| old.object == new.object),
            owner: old.owner.filter(|_| old.owner == new.owner),
            older_owners: (old.older_owners.into_iter().chain(new.older_owners))
                .reduce(Register::join),
            offset,
            room: old
                .room
                .min(new.room)
                .filter(|_| attempts < JOINING_ATTEMPTS || old.room <= new.room),
        }
    }
}

/// A new value that can be anything within the bounds, and that equals no other.
fn instantiate(env: &Env, bounds: &[Bound], first_new: u64) -> Value {
    let mut path = Path::new(env.path.graph.clone());
    let graph = &env.path.graph;
    let which = graph.input(between(0, bounds.len() as u64 - 1));
    // What an earlier round has made is nothing that this round will make.
    let of_earlier_rounds = between(first_new, graph.size() as u64 - 1);
    let case = |(index, bound): (u64, &Bound)| Case {
        when: path.compare_to(which, Relation::Eq, index),
        region: bound.region,
        object: bound.object.unwrap_or_else(|| env.unknown()),
        owner: (bound.owner).unwrap_or_else(|| {
            graph.input(
                bound
                    .older_owners
                    .map_or(of_earlier_rounds, |older| older.join(of_earlier_rounds)),
            )
        }),
        offset: graph.variable(bound.offset),
        room: bound.room,
    };
    Value((0..).zip(bounds).map(case).collect())
}
