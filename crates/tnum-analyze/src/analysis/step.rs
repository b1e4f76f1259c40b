//! Runs one instruction.

use tnum::{Register, Relation};
use tnum_model::graph::{Expression, Node};
use tnum_model::isa::semantics::{self, Domain};
use tnum_model::isa::{Alu, FRAME_POINTER, Instruction, Operand, Reg, Width};
use tnum_model::number::{between, signed_between};

use super::env::{Env, Key, addresses};
use super::executor::{Executor, Pending, RETURN};
use super::outcome::{Assumption, GaveUp};
use super::state::State;
use super::value::{Case, Value};
use crate::btf::relocation::{Question, Relocation};
use crate::object::contents::{Link, Pc, Slot};
use crate::region::Region;
use crate::rules::{self, Role};

const VARYING_OFFSET: &str = "it reads kernel memory at an offset that varies, which the kernel does not guard; use `bpf_probe_read_kernel`";

impl Executor<'_> {
    /// Gives the state in which control goes on to the next instruction, or returns. The state in
    /// which it jumps to `target` is added to the pending ones.
    pub(super) fn step(
        &mut self,
        mut state: State,
        target: Option<Pc>,
        pending: &mut Pending,
    ) -> Result<Option<State>, GaveUp> {
        let slot = self.slot();
        if rules::unmodelled(self.object, slot).is_some() {
            self.unmodelled(&mut state);
            return Ok(Some(state));
        }
        let jumps = match slot.instruction {
            Instruction::Goto(_) => Node::TRUE,
            Instruction::MayGoto(_) => self.choice(&state.env),
            Instruction::Branch { test, .. } => {
                let (lhs, rhs) = (state.get(test.lhs), operand(&mut state, test.rhs));
                self.compared
                    .insert(self.pc, [&lhs, &rhs].map(|value| value.0[0].offset));
                state.env.test(test, &lhs, &rhs)
            }
            Instruction::CallLocal(_) => return self.call_function(state),
            Instruction::CallHelper(_) | Instruction::CallKernel => {
                return self.call_helper(state, pending);
            }
            Instruction::LoadPacket { size, .. } => {
                return Ok(self.load_packet(state, size, pending));
            }
            _ => {
                self.compute(&mut state, slot);
                return Ok(Some(state));
            }
        };
        let [jumped, stayed] = state.split(jumps);
        pending.add(target.expect("a jump stays in its function"), jumped);
        Ok(stayed)
    }

    fn compute(&mut self, state: &mut State, slot: Slot) {
        match slot.instruction {
            Instruction::Alu {
                op,
                width,
                dst,
                src,
            } => {
                let src = match slot.link {
                    Link::Relocated(relocation) => self.relocated(state, relocation).into(),
                    _ => operand(state, src),
                };
                let result = self.arithmetic(state, op, width, dst, src);
                state.set(dst, result);
            }
            Instruction::LoadWide { dst, value } => {
                let value = self.wide_value(state, value, slot.link);
                state.set(dst, value);
            }
            Instruction::Load { dst, at, signed } => {
                let pointer = self.access(state, at, false);
                let mut value = self.load(state, &pointer, at.size);
                if signed {
                    let number = state.env.number(&value);
                    value = state.env.path.sign_extend(number, 8 * at.size).into();
                }
                state.set(dst, value);
            }
            Instruction::Store { at, src } => {
                let (pointer, value) = (self.access(state, at, true), operand(state, src));
                self.store(state, &pointer, at.size, value);
            }
            Instruction::Atomic { op, at, src } => {
                let pointer = self.access(state, at, true);
                let old = self.load(state, &pointer, at.size);
                let operands = [state.env.number(&old), state.number(src), state.number(0)];
                let new = semantics::atomic(&mut state.env.path, op, at.size, operands);
                self.store(state, &pointer, at.size, new.into());
                if let Some(register) = op.fetches_into(src) {
                    state.set(register, operands[0]);
                }
            }
            _ => {}
        }
    }

    fn arithmetic(
        &mut self,
        state: &mut State,
        op: Alu,
        width: Width,
        dst: Reg,
        src: Value,
    ) -> Value {
        let old = match (op, width) {
            (Alu::Move, Width::W64) => return src,
            (Alu::Move | Alu::MoveSigned(_), _) => Node::ZERO.into(),
            _ => state.get(dst),
        };
        let [old, src] = [(&old, &src), (&src, &old)]
            .map(|(value, other)| self.summand(&mut state.env, value, other));
        state.env.arithmetic(op, width, &old, &src)
    }

    /// What an operand counts as beside the other.
    fn summand(&mut self, env: &mut Env, value: &Value, other: &Value) -> Value {
        // Only a kernel structure can have a layout other than the one that the compiler saw.
        if let Some(offset) = value.as_number()
            && let Some(&compiled) = self.field_offsets.get(&offset)
            && other.may_be(|region| !region.is_number_like())
        {
            self.assume(Assumption::FieldsAsCompiled);
            return env.path.constant(compiled).into();
        }
        // The kernel guards a read only at a fixed offset from a pointer that it has typed.
        let is_fixed = |number| self.is_fixed(number, 4);
        if value.case(Region::Kernel).is_none() || other.as_number().is_some_and(is_fixed) {
            return value.clone();
        }
        let untyped = |case: Case| match case.region {
            Region::Kernel => Case::new(Region::Unmodelled(VARYING_OFFSET), case.offset),
            _ => case,
        };
        env.gather(value.cases().map(|case| (case.when, untyped(case).into())))
    }

    /// Whether a number is a constant on each path, once the object has been loaded.
    fn is_fixed(&self, number: Node, depth: u8) -> bool {
        match self.outcome.graph.expression(number) {
            Expression::Constant(_) => true,
            Expression::Apply(_, a, b) | Expression::Select(_, a, b) if depth > 0 => {
                self.is_fixed(a, depth - 1) && self.is_fixed(b, depth - 1)
            }
            _ => self.field_offsets.contains_key(&number),
        }
    }

    fn wide_value(&mut self, state: &mut State, value: u64, link: Link) -> Value {
        let graph = self.outcome.graph.clone();
        let (region, offset) = match link {
            Link::Map(map) => (Region::Map(map), Node::ZERO),
            Link::Data { section, offset } => (Region::Data(section), graph.constant(offset)),
            Link::Function(function) => (Region::Function(function), Node::ZERO),
            Link::Relocated(relocation) => (Region::Number, self.relocated(state, relocation)),
            Link::Kernel(external) => return self.external(state, external),
            Link::None | Link::Resolved | Link::Unmodelled(_) => {
                (Region::Number, graph.constant(value))
            }
        };
        Case::new(region, offset).into()
    }

    /// The address of a symbol of the kernel.
    fn external(&mut self, state: &mut State, external: u32) -> Value {
        let source = Region::of_external(&self.object.externals[external as usize]);
        let (env, key) = (&mut state.env, Key::KernelSymbol(external));
        let symbol = match source.region {
            region @ Region::Number => Case::new(region, env.keyed(key, Register::unknown())),
            region @ Region::Kernel => Case::new(region, env.keyed(key, addresses(region))),
            region => Case::of_object(region, env.path.constant(external.into())),
        };
        let is_missing = match source.may_be_null {
            true => env.keyed(Key::KernelLacks(external), between(0, 1)),
            false => Node::FALSE,
        };
        let chosen = match source.region {
            Region::Number => symbol.offset,
            _ => is_missing,
        };
        self.observe(env, Role::Relocation, chosen);
        env.null_if(is_missing, symbol.into())
    }

    /// The answer that some kernel gives to a CO-RE relocation.
    pub(super) fn relocated(&mut self, state: &mut State, relocation: Relocation) -> Node {
        let slot = self.slot();
        let is_wide = matches!(slot.instruction, Instruction::LoadWide { .. });
        let range = match relocation.question {
            question if question.is_yes_or_no() => between(0, 1),
            Question::FieldSize if relocation.is_about_word(&self.object.btf) => between(1, 8),
            Question::EnumeratorValue | Question::FieldLeftShift | Question::FieldRightShift => {
                Register::unknown()
            }
            _ => signed_between(0, i32::MAX.into()),
        };
        let whole = state.env.keyed(Key::Relocation(relocation), range);
        let value = (state.env.path).sign_extend(whole, if is_wide { 64 } else { 32 });
        let compiled = slot.compiled_value().unwrap_or(0);
        if relocation.question == Question::FieldOffset && range.contains(compiled) {
            self.field_offsets.insert(value, compiled);
        }
        let likely = state.env.path.compare_to(value, Relation::Eq, compiled);
        self.observe(&state.env, Role::Relocation, value).likely = likely;
        value
    }

    /// The old packet load checks its own bounds. If they fail, the function returns 0.
    fn load_packet(&mut self, mut state: State, size: u8, pending: &mut Pending) -> Option<State> {
        let context = state.get(6);
        let is_safe = state.env.starts(&context, Region::is_socket_buffer);
        self.require(&mut state.env, None, is_safe);
        let mut state = self.may_return(state, pending, |_, state| state.set(0, Node::ZERO))?;
        let value = self.outcome.graph.bytes(size);
        self.observe(&state.env, Role::Result, value);
        state.return_with(Some(value.into()));
        Some(state)
    }

    /// Lets the running function return at once, after `leave`. Gives the state in which it does not.
    pub(super) fn may_return(
        &mut self,
        state: State,
        pending: &mut Pending,
        leave: impl FnOnce(&mut Self, &mut State),
    ) -> Option<State> {
        if state.frames.len() == 1 {
            return Some(state);
        }
        let choice = self.choice(&state.env);
        let [mut returned, stayed] = state.split(choice);
        if let Some(state) = &mut returned {
            leave(self, state);
        }
        pending.add(RETURN, returned);
        stayed
    }

    /// An instruction that we cannot follow is never safe, and may change whatever it can reach.
    pub(super) fn unmodelled(&mut self, state: &mut State) {
        let instruction = self.slot().instruction;
        self.require(&mut state.env, None, Node::FALSE);
        state.env.unmodelled.get_or_insert(self.pc);
        if !matches!(
            instruction,
            Instruction::Alu { .. } | Instruction::LoadWide { .. } | Instruction::Load { .. }
        ) {
            let is_on_stack = |value: &Value| value.may_be(|to| matches!(to, Region::Stack(_)));
            if !instruction.is_call() || state.registers()[1..=5].iter().flatten().any(is_on_stack)
            {
                for frame in &mut state.frames {
                    frame.stack = Default::default();
                }
            }
            state.revoke(|_, case| Node::from(case.owner != Node::ZERO));
            self.move_packet(state);
        }
        for register in (0..FRAME_POINTER).filter(|&register| instruction.may_change(register)) {
            state.registers()[usize::from(register)] = None;
        }
    }
}

fn operand(state: &mut State, operand: Operand) -> Value {
    match operand {
        Operand::Register(register) => state.get(register),
        Operand::Immediate(value) => state.env.path.constant(i64::from(value) as u64).into(),
    }
}
