//! When an access is safe.

use tnum::Relation;
use tnum_model::contexts::{Holds, Layout};
use tnum_model::graph::Node;
use tnum_model::helpers::Opaque;
use tnum_model::isa::semantics::Domain;
use tnum_model::isa::{Address, Op};

use super::env::Env;
use super::executor::Executor;
use super::outcome::Assumption;
use super::state::State;
use super::value::{Case, Value};
use crate::object::contents::{Link, Pc};
use crate::region::Region;
use crate::rules::{self, Site};

impl Executor<'_> {
    /// Requires an instruction's access to be safe, and gives the pointer to its first byte.
    pub(super) fn access(
        &mut self,
        state: &mut State,
        pc: Pc,
        at: Address,
        is_write: bool,
    ) -> Value {
        let slot = self.object.slot(pc);
        let by = match slot.link {
            Link::Relocated(relocation) if !slot.awaits_field() => {
                self.relocated(state, pc, relocation)
            }
            _ => state.env.path.constant(i64::from(at.offset) as u64),
        };
        let (base, env) = (state.get(at.base), &mut state.env);
        let size = env.path.constant(at.size.into());
        let pointer = Value(base.cases().map(|case| env.moved(case, by)).collect());

        let is_safe = env.holds(&pointer, |env, case| {
            if slot.awaits_field() && !case.region.is_number_like() {
                self.outcome
                    .assumptions
                    .insert(Assumption::FieldsAsCompiled);
            }
            match case.region {
                Region::Map(_) => (!is_write
                    && env
                        .path
                        .as_constant(case.offset)
                        .is_some_and(|offset| rules::is_field_of_map(slot, offset)))
                .into(),
                Region::Kernel => {
                    self.outcome
                        .assumptions
                        .insert(Assumption::KernelReadsAreGuarded);
                    // What has been checked to be small is an index, and no pointer.
                    Node::from(!is_write && env.path.greatest(case.offset) >= case.region.margin())
                }
                Region::Context(fields) | Region::View(fields) => {
                    // Such a layout has a description for a name, since the attach point decides its fields.
                    if fields.0.name.contains(' ') {
                        self.outcome
                            .assumptions
                            .insert(Assumption::ContextIsLargeEnough);
                    }
                    is_field(env, fields.0, case.offset, at.size, is_write)
                }
                _ => self.is_inside(env, case, size, is_write),
            }
        });
        let (site, settled) = (Site { pc, argument: None }, self.outcome.doubts.len());
        self.note_shape(site, &pointer, size);
        self.require(env, site, is_safe);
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
        if is_write
            && case
                .region
                .is_read_only(self.object, self.entry.program_type)
        {
            return Node::FALSE;
        }
        match (case.region, case.region.extent(self.object)) {
            (_, Some((first, length))) => {
                let (start, length) = (
                    env.path.apply_constant(Op::Sub, case.offset, first as u64),
                    env.path.constant(length),
                );
                let mut is_safe = env.path.fits(start, size, length);
                // The kernel follows the pointer that it keeps in a timer.
                for timer in case
                    .region
                    .offsets_of(Opaque::Timer, self.object)
                    .filter(|_| is_write)
                {
                    let (limit, end) = (
                        env.path.constant(timer),
                        timer + u64::from(Opaque::Timer.size()),
                    );
                    let (is_before, is_after) = (
                        env.path.fits(start, size, limit),
                        env.path.compare_to(start, Relation::Uge, end),
                    );
                    let misses = env.path.or(is_before, is_after);
                    is_safe = env.path.and(is_safe, misses);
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
fn is_field(env: &mut Env, layout: &Layout, offset: Node, size: u8, is_write: bool) -> Node {
    let is_allowed = |offset: i64| match is_write {
        true => layout.may_store(offset, size.into()),
        false => layout.load(offset, size.into()).is_some(),
    };
    if let Some(offset) = env.path.as_constant(offset) {
        return is_allowed(offset as i64).into();
    }
    // An offset that varies may select among numbers, as among the arguments of a system call.
    let misalignment = env
        .path
        .apply_constant(Op::And, offset, u64::from(size) - 1);
    let (is_aligned, size_node) = (
        env.path.compare_to(misalignment, Relation::Eq, 0),
        env.path.constant(size.into()),
    );
    let mut is_inside = Node::FALSE;
    for field in layout.fields().filter(|field| {
        matches!(field.holds, Holds::Number { .. } | Holds::KernelTyped)
            && is_allowed(field.offset.into())
    }) {
        let (start, length) = (
            env.path
                .apply_constant(Op::Sub, offset, field.offset.into()),
            env.path.constant(field.size.into()),
        );
        let fits = env.path.fits(start, size_node, length);
        is_inside = env.path.or(is_inside, fits);
    }
    env.path.and(is_aligned, is_inside)
}
