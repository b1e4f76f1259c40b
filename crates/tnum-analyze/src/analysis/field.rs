//! The answers to CO-RE relocations, and the addresses of the kernel's symbols.

use tnum::{Register, Relation};
use tnum_model::graph::Node;
use tnum_model::isa::Instruction;
use tnum_model::isa::semantics::Domain;
use tnum_model::number::{between, signed_between};

use super::env::{Env, Key};
use super::executor::Executor;
use super::value::{Case, Value};
use crate::btf::relocation::Question;
use crate::kernel::field::{self, Step};
use crate::kernel::start;
use crate::object::contents::{Link, Pc};
use crate::pointer::Null;
use crate::region::Region;
use crate::rules::Role;

impl Executor<'_> {
    /// The number that the loader puts into this instruction, which has a relocation.
    pub(super) fn answer(&mut self, env: &mut Env) -> Case {
        let slot = self.slot();
        let region = Region::of_answer(slot, self.pc);
        let compiled = slot.compiled_value().unwrap_or(0);
        let Link::Relocated(relocation) = slot.link else {
            return Case::new(region, env.path.constant(compiled));
        };
        let is_wide = matches!(slot.instruction, Instruction::LoadWide { .. });
        let range = match relocation.question {
            question if question.is_yes_or_no() => between(0, 1),
            Question::FieldSize if relocation.is_about_word(&self.object.btf) => between(1, 8),
            Question::EnumeratorValue | Question::FieldLeftShift | Question::FieldRightShift => {
                Register::unknown()
            }
            _ => signed_between(0, i32::MAX.into()),
        };
        let whole = env.keyed(Key::Relocation(relocation), range);
        let value = env.path.sign_extend(whole, if is_wide { 64 } else { 32 });
        let likely = env.path.compare_to(value, Relation::Eq, compiled);
        self.observe(env, Role::Relocation, value).likely = likely;
        Case::new(region, value)
    }

    /// Adds the offset of the field that the relocation at `pc` names.  `by` is that number.
    pub(super) fn add_field(&mut self, env: &mut Env, base: Case, pc: Pc, by: Node) -> Case {
        let step = field::step(self.scene(), env.given(base), pc);
        let (region, assumed, [before, after]) = match step {
            Step::Adds => return env.moved(base, by),
            Step::AsCompiled(assumption) => {
                self.assume(assumption);
                let compiled = self.object.slot(pc).compiled_value().unwrap_or(0);
                return env.moved(base, self.outcome.graph.constant(compiled));
            }
            Step::Retypes(region, assumed) => (region, assumed, [Node::ZERO, by]),
            Step::Enters(region, assumed) => (region, assumed, [by, Node::ZERO]),
        };
        self.outcome.assumptions.extend(assumed);
        let address = env.address(base);
        let start = env.path.add(address, before);
        let case = match region.is_number_like() {
            true => Case::new(region, start),
            false => Case::of_object(region, start)
                .at(after)
                .owned_by(base.owner),
        };
        Case {
            when: base.when,
            ..case
        }
    }

    /// The address of a symbol of the kernel.
    pub(super) fn external(&mut self, env: &mut Env, external: u32) -> Value {
        let Some(source) = start::symbol(self.object, external) else {
            return Case::NULL.into();
        };
        let is_missing = match source.null {
            Null::No => Node::FALSE,
            _ => env.keyed(Key::KernelLacks(external), between(0, 1)),
        };
        let key = Key::KernelSymbol(external);
        let symbol = match source.region {
            region if region.is_number_like() => {
                Case::new(region, env.keyed(key, between(1, u64::MAX)))
            }
            // That of a per-CPU variable is an offset, which can be 0.
            region => Case::of_object(region, env.keyed(key, Register::unknown())),
        };
        self.observe(env, Role::IsNull, is_missing);
        self.observe(env, Role::Relocation, symbol.offset);
        env.null_if(is_missing, symbol.into())
    }
}
