//! What loads and stores do.

use tnum::{Register, Relation};
use tnum_model::contexts::Layout;
use tnum_model::graph::Node;
use tnum_model::isa::STACK_SIZE;
use tnum_model::isa::semantics::Domain;
use tnum_model::number::{all_ones, between, signed_range};

use super::env::{Env, Key};
use super::executor::Executor;
use super::outcome::Pass;
use super::state::State;
use super::value::{Case, Value};
use crate::assumed::Assumption;
use crate::kernel::{Given, field};
use crate::pointer::Trust;
use crate::region::{Fields, Region};
use crate::rules::{LOWEST_ADDRESS, Role};

/// An access that can be at up to this many offsets is followed at each of them.
const MOST_OFFSETS: usize = 128;

/// The offsets from `first` to `last` that a node can be, unless there are too many.
fn offsets(env: &Env, offset: Node, first: i64, last: i64) -> Option<Vec<i64>> {
    let known = env.path.known(offset);
    let (least, greatest) = signed_range(known.whole());
    let (least, greatest) = (least.max(first), greatest.min(last));
    // Wider than this, not even aligned offsets are few.
    (greatest.saturating_sub(least) <= 64 * MOST_OFFSETS as i64).then_some(())?;
    let members: Vec<_> = (least..=greatest)
        .filter(|&each| known.contains(each as u64))
        .take(MOST_OFFSETS + 1)
        .collect();
    (members.len() <= MOST_OFFSETS).then_some(members)
}

/// Each case of a value at each offset that it can have, where those are few.
pub(super) fn givens(env: &mut Env, value: &Value) -> Vec<(Case, Given)> {
    let mut all = Vec::new();
    for case in value.cases() {
        let given = env.given(case);
        let few = (given.offset.is_none()).then(|| offsets(env, case.offset, i64::MIN, i64::MAX));
        let Some(few) = few.flatten() else {
            all.push((case, given));
            continue;
        };
        for offset in few.into_iter().map(i64::cast_unsigned) {
            let is_here = env.path.compare_to(case.offset, Relation::Eq, offset);
            let (when, offset) = (env.path.and(case.when, is_here), Some(offset));
            all.push((Case { when, ..case }, Given { offset, ..given }));
        }
    }
    all
}

impl Executor<'_> {
    /// As [`givens`]. Among many offsets, it tells the start and the special fields from the rest.
    pub(super) fn fields(&self, env: &mut Env, value: &Value) -> Vec<(Case, Given)> {
        let mut all = Vec::new();
        for (mut rest, given) in givens(env, value) {
            if given.offset.is_some() {
                all.push((rest, given));
                continue;
            }
            let fields = given.region.specials(self.object).iter();
            let later = fields.map(|it| it.offset.into()).filter(|&it| it != 0);
            for offset in [0].into_iter().chain(later) {
                let is_here = env.path.compare_to(rest.offset, Relation::Eq, offset);
                let (when, offset) = (env.path.and(rest.when, is_here), Some(offset));
                all.push((Case { when, ..rest }, Given { offset, ..given }));
                rest.when = env.path.and(rest.when, env.path.graph.not(is_here));
            }
            all.push((rest, given));
        }
        all
    }

    /// What a load gives, if it is safe.
    pub(super) fn load(&mut self, state: &mut State, pointer: &Value, size: u8) -> Value {
        let value = match pointer.single() {
            Some(case) => self.load_case(state, case, size),
            None => {
                let cases = pointer.cases().filter(|case| case.region != Region::Number);
                let options: Vec<_> = cases
                    .map(|case| (case.when, self.load_case(state, case, size)))
                    .collect();
                state.env.gather(options)
            }
        };
        let number = value.number_case();
        let entries = pointer
            .single()
            .and_then(|case| case.region.index_limit(self.object));
        let mut likely = match entries {
            Some(entries) => state.env.path.compare_to(number, Relation::Ult, entries),
            None if self.slot().awaits_field() => {
                (state.env.path).compare_to(number, Relation::Ule, all_ones(size))
            }
            None => Node::TRUE,
        };
        for case in pointer.cases().filter(|case| case.region.is_guarded()) {
            let (address, path) = (state.env.address(case), &mut state.env.path);
            let fails = path.compare_to(address, Relation::Ult, LOWEST_ADDRESS);
            let (fails, is_zero) = (
                path.and(case.when, fails),
                path.compare_to(number, Relation::Eq, 0),
            );
            let holds = path.implies(fails, is_zero);
            likely = path.and(likely, holds);
        }
        let observation = self.observe(&state.env, Role::Loaded, number);
        (observation.offset, observation.likely) = (pointer.0[0].offset, likely);
        value
    }

    fn load_case(&mut self, state: &mut State, case: Case, size: u8) -> Value {
        let env = &mut state.env;
        let exact = match case.region {
            Region::Stack(depth) => {
                let stack = &mut state.frames[usize::from(depth)].stack;
                let offsets = offsets(env, case.offset, -STACK_SIZE, -i64::from(size));
                by_offset(env, case.offset, offsets, |env, offset| {
                    if let Some(token) = stack.iterator(offset).filter(|_| size == 4) {
                        let counter = self.counter(env, token);
                        return env.path.truncate(counter, 32).into();
                    }
                    let value = stack.load(env, offset, size);
                    // A copy of a dynptr's bytes is no dynptr.
                    match value.may_be(Region::is_token) {
                        true => env.unknown().into(),
                        false => value,
                    }
                })
            }
            Region::Context(Fields(layout)) | Region::View(Fields(layout), _) => {
                let last = i64::from(layout.size) - i64::from(size);
                let mut offsets = offsets(env, case.offset, 0, last);
                if let Some(offsets) = &mut offsets {
                    offsets.retain(|&offset| layout.load(offset, size.into()).is_some());
                }
                by_offset(env, case.offset, offsets, |env, offset| {
                    self.load_field(env, case.region, layout, offset, size)
                })
            }
            region if size == 8 && field::has_pointers(self.object, region) => {
                self.load_pointer(env, case)
            }
            Region::Data(section) => self.load_constant(env, section, case.offset, size),
            _ => None,
        };
        // The loader gives the load the width that the field has in the kernel.
        let may_be_wider = matches!(case.region, Region::Typed(_)) && self.slot().awaits_field();
        exact.unwrap_or_else(|| {
            env.path
                .graph
                .bytes(if may_be_wider { 8 } else { size })
                .into()
        })
    }

    /// `None` if it is a number wherever the load may be.
    fn load_pointer(&mut self, env: &mut Env, case: Case) -> Option<Value> {
        let mut found = Vec::new();
        for (in_scene, scene) in self.scenes(env) {
            for (at, given) in givens(env, &case.into()) {
                let source =
                    (given.offset).and_then(|it| field::pointer_at(scene, case.region, it));
                found.push((env.path.and(in_scene, at.when), source));
            }
        }
        found.iter().find(|(_, source)| source.is_some())?;
        let mut options = Vec::new();
        for (when, source) in found {
            let source = source.unwrap_or(Region::Number.into());
            let mut loaded = self.fresh(env, source.region);
            if matches!(source.region, Region::Typed(it) if it.trust == Trust::Trusted) {
                loaded.owner = case.owner;
            }
            options.push((when, self.perhaps(env, loaded.into(), source.null)));
        }
        Some(env.gather(options))
    }

    fn load_field(
        &mut self,
        env: &mut Env,
        region: Region,
        layout: &Layout,
        offset: i64,
        size: u8,
    ) -> Value {
        let is_context = matches!(region, Region::Context(_));
        if let Some(argument) = self.hooked.get(&offset).filter(|_| is_context && size == 8) {
            return argument.clone();
        }
        let (source, greatest) = field::of_layout(self.scene(), layout, offset, size);
        if !source.region.is_number_like() {
            return self.input(env, Role::Loaded, source);
        }
        let (version, range) = (env.context_version, between(0, greatest));
        let number = match region {
            Region::Context(_) if !layout.is_shared => {
                env.keyed(Key::ContextField(version, offset, size), range)
            }
            _ => self.outcome.graph.input(range),
        };
        Case::new(source.region, number).into()
    }

    fn load_constant(
        &mut self,
        env: &mut Env,
        section: u32,
        offset: Node,
        size: u8,
    ) -> Option<Value> {
        let data = self.object.section(section);
        data.constants
            .as_ref()
            .filter(|_| self.pass != Pass::SummarizeWithAnyConstants)?;
        let last = i64::from(data.size) - i64::from(size);
        let mut read = |offset: i64| {
            let offset = offset as u64;
            let value = data.constant(offset, size)?;
            self.assume(Assumption::Constant { section, offset });
            Some(value)
        };
        let offsets = offsets(env, offset, 0, last);
        if offsets.is_none() {
            // A large table is worth its range.
            let known = env.path.known(offset);
            let (least, greatest) = signed_range(known.whole());
            let last = Some(greatest.min(last)).filter(|&last| last <= 1 << 16)?;
            let members = (least.max(0)..=last).filter(|&each| known.contains(each as u64));
            let values: Vec<_> = members.map(&mut read).collect::<Option<_>>()?;
            let ranges = values.into_iter().map(Register::constant);
            return Some(env.path.graph.input(ranges.reduce(Register::join)?).into());
        }
        by_offset(env, offset, offsets, |env, offset| {
            let (key, any) = (Key::Constant(section, offset, size), all_ones(size));
            match read(offset) {
                Some(value) => env.path.constant(value).into(),
                None => env.keyed(key, between(0, any)).into(),
            }
        })
    }

    /// What a store does, if it is safe. Only the stack remembers it.
    pub(super) fn store(&mut self, state: &mut State, pointer: &Value, size: u8, value: Value) {
        let env = &mut state.env;
        self.observe(env, Role::Stored, value.number_case()).offset = pointer.0[0].offset;
        for case in pointer.cases() {
            if let Region::Context(_) = case.region {
                env.context_version = self.outcome.graph.identity();
            }
            let Region::Stack(depth) = case.region else {
                continue;
            };
            let stack = &mut state.frames[usize::from(depth)].stack;
            match offsets(env, case.offset, -STACK_SIZE, -i64::from(size)).as_deref() {
                Some(&[offset]) if case.when == Node::TRUE => {
                    stack.store(env, offset, size, value.clone())
                }
                Some(offsets) => {
                    for &offset in offsets {
                        let path = &mut env.path;
                        let is_here = path.compare_to(case.offset, Relation::Eq, offset as u64);
                        let is_here = path.and(case.when, is_here);
                        let old = (path.graph.not(is_here), stack.load(env, offset, size));
                        let new = env.gather([old, (is_here, value.clone())]);
                        stack.store(env, offset, size, new);
                    }
                }
                None => stack.forget(env, touched(env, case.offset, size.into())),
            }
        }
    }
}

/// Lets `size` bytes at a pointer hold anything.
pub(super) fn overwrite(state: &mut State, pointer: &Value, size: Node) {
    let size = state.env.path.greatest(size);
    for case in pointer.cases() {
        if let Region::Stack(depth) = case.region {
            let bytes = touched(&state.env, case.offset, size);
            state.frames[usize::from(depth)]
                .stack
                .forget(&mut state.env, bytes);
        }
    }
}

/// Whether `size` bytes at a pointer may hold a dynptr or an iterator.
pub(super) fn covers_token(state: &State, pointer: &Value, size: Node) -> bool {
    let size = state.env.path.greatest(size);
    pointer.cases().any(|case| {
        let Region::Stack(depth) = case.region else {
            return false;
        };
        let stack = &state.frames[usize::from(depth)].stack;
        let cells = &stack.0[stack.overlapping(&touched(&state.env, case.offset, size))];
        cells.iter().any(|cell| cell.value.may_be(Region::is_token))
    })
}

/// The bytes of a frame that an access of up to `size` bytes can touch.
fn touched(env: &Env, offset: Node, size: u64) -> std::ops::Range<i64> {
    let (least, greatest) = env.path.signed_range(offset);
    least.max(-STACK_SIZE)..greatest.saturating_add_unsigned(size).min(0)
}

/// The value that `read` gives for whichever of these the offset is.
fn by_offset(
    env: &mut Env,
    offset: Node,
    offsets: Option<Vec<i64>>,
    mut read: impl FnMut(&mut Env, i64) -> Value,
) -> Option<Value> {
    let offsets = offsets?;
    if offsets.len() < 2 {
        return offsets.first().map(|&only| read(env, only));
    }
    let option = |each: i64| {
        let is_here = env.path.compare_to(offset, Relation::Eq, each as u64);
        (is_here, read(env, each))
    };
    let options: Vec<_> = offsets.into_iter().map(option).collect();
    Some(env.gather(options))
}
