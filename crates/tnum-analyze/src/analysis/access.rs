//! When an access is safe.

use tnum::Relation;
use tnum_model::contexts::Layout;
use tnum_model::graph::{Expression, Node, Path};
use tnum_model::isa::semantics::Domain;
use tnum_model::isa::{Address, Op};

use super::env::Env;
use super::executor::Executor;
use super::memory::givens;
use super::state::State;
use super::value::{Case, Value};
use crate::btf::relocation::Question;
use crate::kernel::access::{
    Access, Field, UNNAMED, needs_fixed_offset, permit, permit_field, protected,
};
use crate::region::Region;

const VARYING_OFFSET: &str = "the offset varies, and the kernel follows this kind of pointer only at a constant one; copy the bytes first, as with `bpf_probe_read_kernel`";

impl Executor<'_> {
    /// Requires an instruction's access to be safe, and gives the pointer to its first byte.
    pub(super) fn access(&mut self, state: &mut State, at: Address, is_write: bool) -> Value {
        let (base, env) = (state.get(at.base), &mut state.env);
        let size = env.path.constant(at.size.into());
        let pointer = self.displace(env, &base, at);
        let is_safe = env.holds(&pointer, |env, case| match case.region {
            Region::Arena => Node::TRUE,
            _ if self.varies(env, case) => Node::FALSE,
            Region::Context(fields) | Region::View(fields, _) => {
                self.is_field(env, fields.0, case, at.size, is_write)
            }
            _ => self.is_inside(env, case, size, is_write),
        });
        let settled = self.outcome.doubts.len();
        let note = |case: Case| match case.region {
            Region::Unmodelled(reason) => Some(reason),
            Region::Argument(_) => Some(UNNAMED),
            _ => self.varies(env, case).then_some(VARYING_OFFSET),
        };
        let note = pointer.cases().find_map(note);
        self.note_shape(None, &pointer, size);
        self.require(env, None, is_safe);
        if let Some(doubt) = self.outcome.doubts.get_mut(settled) {
            doubt.note = note;
        }
        env.resolve(&pointer)
    }

    /// Whether an offset has to be a constant on each path, and is not.
    fn varies(&self, env: &Env, case: Case) -> bool {
        !is_fixed(&env.path, case.offset, 4) && needs_fixed_offset(self.object, case.region)
    }

    /// Adds the offset in the instruction.
    fn displace(&mut self, env: &mut Env, base: &Value, at: Address) -> Value {
        let compiled = env.path.constant(i64::from(at.offset) as u64);
        let by = match self.slot().question() {
            None => compiled,
            Some(Question::FieldOffset) => {
                let field = |case: Case| self.add_field(env, case, self.pc, compiled);
                return Value(base.cases().map(field).collect());
            }
            Some(_) => self.answer(env).offset,
        };
        Value(base.cases().map(|case| env.moved(case, by)).collect())
    }

    /// The condition that `size` bytes at a pointer are plain memory of a live object.
    pub(super) fn is_inside(
        &mut self,
        env: &mut Env,
        case: Case,
        size: Node,
        is_write: bool,
    ) -> Node {
        let region = case.region;
        let is_read_only = || region.is_read_only(self.object, self.entry.program_type);
        if (is_write && is_read_only()) || self.varies(env, case) {
            return Node::FALSE;
        }
        match (region, region.extent(self.object)) {
            (_, Some((first, length))) => {
                let (at, path) = (env.given(case), &mut env.path);
                let start = path.apply_constant(Op::Sub, case.offset, first as u64);
                let mut is_safe = path.fits(start, size, path.graph.constant(length));
                for field in protected(self.object, region).filter(|_| is_write) {
                    let offset = u64::from(field.offset);
                    let is_before = path.fits(start, size, path.graph.constant(offset));
                    let end = offset + u64::from(field.size);
                    let is_after = path.compare_to(start, Relation::Uge, end);
                    let misses = path.or(is_before, is_after);
                    is_safe = path.and(is_safe, misses);
                }
                let access = Access {
                    at,
                    end: path.greatest(start).saturating_add(path.greatest(size)),
                    is_write,
                    is_by_call: self.slot().instruction.is_call(),
                };
                let is_permitted = self.rule(permit(self.scene(), access));
                path.and(is_safe, is_permitted)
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

    /// The condition that an access is to a field that the program may use.
    fn is_field(
        &mut self,
        env: &mut Env,
        layout: &Layout,
        case: Case,
        size: u8,
        is_write: bool,
    ) -> Node {
        let mut all = Node::TRUE;
        for (at, given) in givens(env, &case.into()) {
            let field = given.offset.map(|offset| Field {
                offset: offset as i64,
                size,
                is_write,
            });
            let ruling = field.map(|it| permit_field(self.scene(), case.region, layout, it));
            let is_allowed = ruling.map_or(Node::FALSE, |ruling| self.rule(ruling));
            let here = env.path.implies(at.when, is_allowed);
            all = env.path.and(all, here);
        }
        all
    }
}

/// Whether a number is a constant on each path, through `depth` merges and operators.
fn is_fixed(path: &Path, number: Node, depth: u8) -> bool {
    match path.graph.expression(number) {
        _ if path.as_constant(number).is_some() => true,
        Expression::Apply(_, a, b) | Expression::Select(_, a, b) if depth > 0 => {
            is_fixed(path, a, depth - 1) && is_fixed(path, b, depth - 1)
        }
        _ => false,
    }
}
