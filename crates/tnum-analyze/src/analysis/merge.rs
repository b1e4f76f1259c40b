//! Puts two states together where their paths meet.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tnum_model::graph::Node;
use tnum_model::isa::STACK_SIZE;

use super::env::{Env, Packet};
use super::stack::{Cell, Stack};
use super::state::State;
use super::value::{Case, Value};
use crate::region::Region;

/// Arithmetic on two values takes the product of their numbers of cases.
const MOST_CASES: usize = 64;

/// Makes one value of the two that a place holds in two states.
pub(super) trait Combine {
    fn values(&mut self, envs: [&mut Env; 2], a: &Value, b: &Value) -> Value;

    /// The first state's bytes had to be divided into cells in another way.
    fn cells_changed(&mut self) {}
}

/// Combines each place of `a` with the same place of `b`, and leaves the result in `a`.
pub(super) fn combine(a: &mut State, b: &mut State, with: &mut dyn Combine) {
    let (env_a, env_b) = (&mut a.env, &mut b.env);
    for (ours, theirs) in a.frames.iter_mut().zip(&mut b.frames) {
        for (x, y) in ours.registers.iter_mut().zip(&theirs.registers) {
            // The unknown side is kept apart, as a later branch may show that it was not taken.
            if x.is_some() || y.is_some() {
                let [old, other] =
                    [&*x, y].map(|value| value.clone().unwrap_or_else(|| env_a.unknown().into()));
                *x = Some(with.values([env_a, env_b], &old, &other));
            }
        }
        ours.stack = combine_stacks([env_a, env_b], &mut ours.stack, &mut theirs.stack, with);
    }
    env_a.unmodelled = env_a.unmodelled.or(env_b.unmodelled);
    let numbers = |env: &Env| {
        [
            env.packet.address,
            env.packet.length,
            env.packet.metadata,
            env.context_version,
            env.lock,
            env.sections,
        ]
    };
    let (ours, theirs) = (numbers(env_a), numbers(env_b));
    let [address, length, metadata, version, lock, sections] = std::array::from_fn(|index| {
        with.values([env_a, env_b], &ours[index].into(), &theirs[index].into())
            .number_case()
    });
    (env_a.packet, env_a.context_version) = (
        Packet {
            address,
            length,
            metadata,
        },
        version,
    );
    (env_a.lock, env_a.sections) = (lock, sections);
}

fn combine_stacks(
    [env_a, env_b]: [&mut Env; 2],
    a: &mut Stack,
    b: &mut Stack,
    with: &mut dyn Combine,
) -> Stack {
    let mut cells = Vec::with_capacity(a.0.len().max(b.0.len()));
    let (ours, theirs) = (a.0.clone(), b.0.clone());
    let (mut ours, mut theirs) = (&ours[..], &theirs[..]);
    for slot in (-STACK_SIZE..0).step_by(8) {
        let (x, y) = (
            take_before(&mut ours, slot + 8),
            take_before(&mut theirs, slot + 8),
        );
        if layout(x).eq(layout(y)) {
            cells.extend(x.iter().zip(y).map(|(x, y)| Cell {
                value: with.values([env_a, env_b], &x.value, &y.value),
                ..*x
            }));
            continue;
        }
        let common = common_layout(slot, x, y);
        if !layout(x).eq(common.iter().copied()) {
            with.cells_changed();
        }
        let (mut x, mut y) = (Stack(Rc::new(x.to_vec())), Stack(Rc::new(y.to_vec())));
        for (start, size) in common {
            let (x, y) = (x.load(env_a, start, size), y.load(env_b, start, size));
            cells.push(Cell {
                start,
                size,
                value: with.values([env_a, env_b], &x, &y),
            });
        }
    }
    Stack(Rc::new(cells))
}

fn take_before<'a>(cells: &mut &'a [Cell], end: i64) -> &'a [Cell] {
    let taken;
    (taken, *cells) = cells.split_at(cells.iter().take_while(|cell| cell.start < end).count());
    taken
}

fn layout(cells: &[Cell]) -> impl Iterator<Item = (i64, u8)> {
    cells.iter().map(|cell| (cell.start, cell.size))
}

/// Cuts a slot wherever either side does, unless that would cut a pointer.
fn common_layout(slot: i64, a: &[Cell], b: &[Cell]) -> Vec<(i64, u8)> {
    let cells = || a.iter().chain(b);
    if cells().any(|cell| cell.value.as_number().is_none()) {
        return vec![(slot, 8)];
    }
    let mut cuts: Vec<_> = cells().flat_map(|cell| [cell.start, cell.end()]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    let is_covered = |byte: i64| cells().any(|cell| (cell.start..cell.end()).contains(&byte));
    cuts.windows(2)
        .filter(|pair| is_covered(pair[0]))
        .map(|pair| (pair[0], (pair[1] - pair[0]) as u8))
        .collect()
}

/// The state that is `a` on the runs that reach `a`, and `b` on those that reach `b`.
pub(super) fn merge(mut a: State, mut b: State) -> State {
    combine(&mut a, &mut b, &mut Selects::default());
    a.env.path = a.env.path.join(&b.env.path);
    a
}

/// The selects made so far. Places that were equal on both sides share one, and so stay equal.
#[derive(Default)]
struct Selects(FxHashMap<(Node, Option<Node>, bool), Node>);

impl Selects {
    fn select(&mut self, [env_a, env_b]: [&Env; 2], a: Node, b: Node) -> Node {
        if a == b {
            return a;
        }
        *self.0.entry((a, Some(b), true)).or_insert_with(|| {
            let range = env_a.path.known(a).join(env_b.path.known(b));
            env_a.path.graph.select(env_a.path.reached, a, b, range)
        })
    }

    /// An offset that only one side has. It keeps that side's facts, which the join would drop.
    fn keep(&mut self, env: &Env, offset: Node, is_first: bool) -> Node {
        let (graph, range) = (&env.path.graph, env.path.known(offset));
        if range == graph.range(offset) {
            return offset;
        }
        *self
            .0
            .entry((offset, None, is_first))
            .or_insert_with(|| graph.select(Node::TRUE, offset, offset, range))
    }
}

impl Combine for Selects {
    fn values(&mut self, [env_a, env_b]: [&mut Env; 2], a: &Value, b: &Value) -> Value {
        if Rc::ptr_eq(&a.0, &b.0) || a == b {
            return a.clone();
        }
        let (a, b) = (env_a.resolve(a), env_b.resolve(b));
        let mut cases = Vec::new();
        for x in a.cases() {
            let room = env_a.room(x);
            cases.push(match b.case(x.region) {
                Some(y) => {
                    let room = room.min(env_b.room(y));
                    let mut select = |x, y| self.select([env_a, env_b], x, y);
                    Case {
                        when: select(x.when, y.when),
                        region: x.region,
                        object: select(x.object, y.object),
                        owner: select(x.owner, y.owner),
                        offset: select(x.offset, y.offset),
                        room,
                    }
                }
                None => Case {
                    when: self.select([env_a, env_b], x.when, Node::FALSE),
                    offset: self.keep(env_a, x.offset, true),
                    room,
                    ..x
                },
            });
        }
        for y in b.cases().filter(|y| a.case(y.region).is_none()) {
            let room = env_b.room(y);
            cases.push(Case {
                when: self.select([env_a, env_b], Node::FALSE, y.when),
                offset: self.keep(env_b, y.offset, false),
                room,
                ..y
            });
        }
        if cases.len() > MOST_CASES {
            return Case::new(
                Region::Unmodelled("it may point into too many different objects"),
                env_a.unknown(),
            )
            .into();
        }
        Value(cases.into())
    }
}
