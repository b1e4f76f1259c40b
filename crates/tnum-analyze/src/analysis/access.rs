//! When an access is safe.

use tnum::Relation;
use tnum_model::contexts::{Holds, Layout};
use tnum_model::graph::{Node, Path};
use tnum_model::helpers::Opaque;
use tnum_model::isa::semantics::Domain;
use tnum_model::isa::{Address, Op};

use super::env::Env;
use super::executor::Executor;
use super::outcome::Assumption;
use super::state::State;
use super::value::{Case, Value};
use crate::object::contents::Link;
use crate::region::Region;
use crate::rules::{self};

impl Executor<'_> {
    /// Requires an instruction's access to be safe, and gives the pointer to its first byte.
    pub(super) fn access(&mut self, state: &mut State, at: Address, is_write: bool) -> Value {
        let slot = self.slot();
        let by = match slot.link {
            Link::Relocated(relocation) if !slot.awaits_field() => {
                self.relocated(state, relocation)
            }
            _ => state.env.path.constant(i64::from(at.offset) as u64),
        };
        let (base, env) = (state.get(at.base), &mut state.env);
        let size = env.path.constant(at.size.into());
        let pointer = Value(base.cases().map(|case| env.moved(case, by)).collect());

        let is_safe = env.holds(&pointer, |env, case| {
            if slot.awaits_field() && !case.region.is_number_like() {
                self.assume(Assumption::FieldsAsCompiled);
            }
            match case.region {
                Region::Map(_) => {
                    let offset = env.path.as_constant(case.offset).filter(|_| !is_write);
                    Node::from(offset.is_some_and(|offset| rules::is_field_of_map(slot, offset)))
                }
                Region::Kernel => {
                    self.assume(Assumption::KernelReadsAreGuarded);
                    // What has been checked to be small is an index, and no pointer.
                    Node::from(!is_write && env.path.greatest(case.offset) >= case.region.margin())
                }
                Region::Context(fields) | Region::View(fields) => {
                    // Such a layout has a description for a name, since the attach point decides its fields.
                    if fields.0.name.contains(' ') {
                        self.assume(Assumption::ContextIsLargeEnough);
                    }
                    is_field(&mut env.path, fields.0, case.offset, at.size, is_write)
                }
                _ => self.is_inside(env, case, size, is_write),
            }
        });
        let settled = self.outcome.doubts.len();
        self.note_shape(None, &pointer, size);
        self.require(env, None, is_safe);
        if let Some(doubt) = self.outcome.doubts.get_mut(settled) {
            doubt.note = pointer.cases().find_map(|case| match case.region {
                Region::Unmodelled(reason) => Some(reason),
                _ => None,
            });
        }
        env.resolve(&pointer)
    }

    /// The condition that `size` bytes at a pointer are plain memory of a live object.
    pub(super) fn is_inside(&self, env: &mut Env, case: Case, size: Node, is_write: bool) -> Node {
        let region = case.region;
        if is_write && region.is_read_only(self.object, self.entry.program_type) {
            return Node::FALSE;
        }
        match (region, region.extent(self.object)) {
            (_, Some((first, length))) => {
                let path = &mut env.path;
                let start = path.apply_constant(Op::Sub, case.offset, first as u64);
                let mut is_safe = path.fits(start, size, path.graph.constant(length));
                // The kernel follows the pointer that it keeps in a timer.
                let timers = region.offsets_of(Opaque::Timer, self.object);
                for timer in timers.filter(|_| is_write) {
                    let is_before = path.fits(start, size, path.graph.constant(timer));
                    let end = timer + u64::from(Opaque::Timer.size());
                    let is_after = path.compare_to(start, Relation::Uge, end);
                    let misses = path.or(is_before, is_after);
                    is_safe = path.and(is_safe, misses);
                }
                is_safe
            }
            (Region::Packet | Region::PacketEnd, _) => {
                let start = env.position(case);
                let has_room = case
                    .room
                    .is_some_and(|room| room >= 0 && env.path.greatest(size) <= room as u64);
                if has_room && env.path.greatest(start) <= case.region.margin() {
                    return Node::TRUE;
                }
                env.path.fits(start, size, env.packet.length)
            }
            (Region::Metadata, _) => {
                let exists = env.path.compare_to(env.packet.metadata, Relation::Sge, 0);
                let fits = env.path.fits(case.offset, size, env.packet.metadata);
                env.path.and(exists, fits)
            }
            _ => Node::FALSE,
        }
    }
}

/// The condition that an access is to a field that the program may use.
fn is_field(path: &mut Path, layout: &Layout, offset: Node, size: u8, is_write: bool) -> Node {
    let is_allowed = |offset| rules::may_use_field(layout, offset, size, is_write);
    if let Some(offset) = path.as_constant(offset) {
        return is_allowed(offset as i64).into();
    }
    // An offset that varies may select among numbers, as among the arguments of a system call.
    let misalignment = path.apply_constant(Op::And, offset, u64::from(size) - 1);
    let is_aligned = path.compare_to(misalignment, Relation::Eq, 0);
    let (bytes, mut is_inside) = (path.constant(size.into()), Node::FALSE);
    for field in layout.fields().filter(|field| {
        matches!(field.holds, Holds::Number { .. } | Holds::KernelTyped)
            && is_allowed(field.offset.into())
    }) {
        let start = path.apply_constant(Op::Sub, offset, field.offset.into());
        let fits = path.fits(start, bytes, path.graph.constant(field.size.into()));
        is_inside = path.or(is_inside, fits);
    }
    path.and(is_aligned, is_inside)
}
