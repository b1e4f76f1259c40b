//! Runs one instruction.

use tnum::{Register, Relation};
use tnum_model::graph::{Expression, Node};
use tnum_model::isa::semantics::{self, Domain};
use tnum_model::isa::{Alu, FRAME_POINTER, Instruction, Operand, Reg, Width};
use tnum_model::number::{all_ones, between, signed_between};

use super::env::{Env, Key, addresses};
use super::executor::{Executor, Pending, RETURN};
use super::outcome::{Assumption, GaveUp};
use super::state::State;
use super::value::{Case, Value};
use crate::btf::relocation::{Question, Relocation};
use crate::object::contents::{Link, Pc, Slot};
use crate::region::Region;
use crate::rules::{self, Role, Site};

const VARYING_OFFSET: &str = "it reads kernel memory at an offset that varies, which the kernel does not guard; use `bpf_probe_read_kernel`";

impl Executor<'_> {
    /// Gives the state in which control goes on to the next instruction, or returns. The state in
    /// which it jumps to `target` is added to the pending ones.
    pub(super) fn step(
        &mut self,
        mut state: State,
        pc: Pc,
        target: Option<Pc>,
        pending: &mut Pending,
    ) -> Result<Option<State>, GaveUp> {
        let slot = self.object.slot(pc);
        if rules::unmodelled(self.object, slot).is_some() {
            self.unmodelled(&mut state, pc);
            return Ok(Some(state));
        }
        let jumps = match slot.instruction {
            Instruction::Goto(_) => Node::TRUE,
            Instruction::MayGoto(_) => self.choice(&state.env, pc),
            Instruction::Branch { test, .. } => {
                let (lhs, rhs) = (state.get(test.lhs), operand(&mut state, test.rhs));
                self.compared
                    .insert(pc, [&lhs, &rhs].map(|value| value.0[0].offset));
                state.env.test(test.relation, test.width, &lhs, &rhs)
            }
            Instruction::CallLocal(_) => return self.call_function(state, pc),
            Instruction::CallHelper(_) | Instruction::CallKernel => {
                return self.call_helper(state, pc, pending);
            }
            Instruction::LoadPacket { size, .. } => {
                return Ok(self.load_packet(state, pc, size, pending));
            }
            _ => {
                self.compute(&mut state, pc, slot);
                return Ok(Some(state));
            }
        };
        let [jumped, stayed] = state.split(jumps);
        pending.add(target.expect("a jump stays in its function"), jumped);
        Ok(stayed)
    }

    fn compute(&mut self, state: &mut State, pc: Pc, slot: Slot) {
        match slot.instruction {
            Instruction::Alu {
                op,
                width,
                dst,
                src,
            } => {
                let src = match slot.link {
                    Link::Relocated(relocation) => self.relocated(state, pc, relocation).into(),
                    _ => operand(state, src),
                };
                let result = self.arithmetic(state, op, width, dst, src);
                state.set(dst, result);
            }
            Instruction::LoadWide { dst, value } => {
                let value = self.wide_value(state, pc, value, slot.link);
                state.set(dst, value);
            }
            Instruction::Load { dst, at, signed } => {
                let pointer = self.access(state, pc, at, false);
                let mut value = self.load(state, pc, &pointer, at.size);
                if signed {
                    let number = state.env.number(&value);
                    value = state.env.path.sign_extend(number, 8 * at.size).into();
                }
                state.set(dst, value);
            }
            Instruction::Store { at, src } => {
                let (pointer, value) = (self.access(state, pc, at, true), operand(state, src));
                self.store(state, pc, &pointer, at.size, value);
            }
            Instruction::Atomic { op, at, src } => {
                let pointer = self.access(state, pc, at, true);
                let old = self.load(state, pc, &pointer, at.size);
                let operands = [state.env.number(&old), state.number(src), state.number(0)];
                let new = semantics::atomic(&mut state.env.path, op, at.size, operands);
                self.store(state, pc, &pointer, at.size, new.into());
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
        if let Some(&compiled) = value
            .as_number()
            .and_then(|offset| self.field_offsets.get(&offset))
            && other.cases().any(|case| !case.region.is_number_like())
        {
            self.outcome
                .assumptions
                .insert(Assumption::FieldsAsCompiled);
            return env.path.constant(compiled).into();
        }
        // The kernel guards a read only at a fixed offset from a pointer that it has typed.
        if value.case(Region::Kernel).is_none()
            || other
                .as_number()
                .is_some_and(|number| self.is_fixed(number, 4))
        {
            return value.clone();
        }
        env.gather(value.cases().map(|case| match case.region {
            Region::Kernel => (
                case.when,
                Case::new(Region::Unmodelled(VARYING_OFFSET), case.offset).into(),
            ),
            _ => (case.when, case.into()),
        }))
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

    fn wide_value(&mut self, state: &mut State, pc: Pc, value: u64, link: Link) -> Value {
        let graph = self.outcome.graph.clone();
        let (region, offset) = match link {
            Link::Map(map) => (Region::Map(map), Node::ZERO),
            Link::Data { section, offset } => (Region::Data(section), graph.constant(offset)),
            Link::Function(function) => (Region::Function(function), Node::ZERO),
            Link::Relocated(relocation) => (Region::Number, self.relocated(state, pc, relocation)),
            Link::Kernel(external) => return self.external(state, pc, external),
            Link::None | Link::Resolved | Link::Unmodelled(_) => {
                (Region::Number, graph.constant(value))
            }
        };
        Case::new(region, offset).into()
    }

    /// The address of a symbol of the kernel.
    fn external(&mut self, state: &mut State, pc: Pc, external: u32) -> Value {
        let (source, env) = (
            Region::of_external(&self.object.externals[external as usize]),
            &mut state.env,
        );
        let symbol = match source.region {
            Region::Number => Case::new(
                Region::Number,
                env.keyed(Key::KernelSymbol(external), Register::unknown()),
            ),
            Region::Kernel => Case::new(
                Region::Kernel,
                env.keyed(Key::KernelSymbol(external), addresses(Region::Kernel)),
            ),
            region => Case {
                object: env.path.constant(external.into()),
                ..Case::new(region, Node::ZERO)
            },
        };
        let is_missing = if source.may_be_null {
            env.keyed(Key::KernelLacks(external), between(0, 1))
        } else {
            Node::FALSE
        };
        self.observe(
            env,
            pc,
            Role::Relocation,
            if source.region == Region::Number {
                symbol.offset
            } else {
                is_missing
            },
        );
        env.gather([
            (env.path.graph.not(is_missing), symbol.into()),
            (is_missing, Case::invalid(Node::ZERO).into()),
        ])
    }

    /// The answer that some kernel gives to a CO-RE relocation.
    pub(super) fn relocated(&mut self, state: &mut State, pc: Pc, relocation: Relocation) -> Node {
        let slot = self.object.slot(pc);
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
        let value = if is_wide {
            whole
        } else {
            state.env.path.sign_extend(whole, 32)
        };
        let compiled = slot.compiled_value().unwrap_or(0);
        if relocation.question == Question::FieldOffset && range.contains(compiled) {
            self.field_offsets.insert(value, compiled);
        }
        let likely = state.env.path.compare_to(value, Relation::Eq, compiled);
        self.observe(&state.env, pc, Role::Relocation, value).likely = likely;
        value
    }

    /// The old packet load checks its own bounds. If they fail, the function returns 0.
    fn load_packet(
        &mut self,
        mut state: State,
        pc: Pc,
        size: u8,
        pending: &mut Pending,
    ) -> Option<State> {
        let context = state.get(6);
        let is_safe = state.env.holds(&context, |env, case| match case.region {
            Region::Context(fields) if fields.0.name == "__sk_buff" => env.is_at_start(case),
            _ => Node::FALSE,
        });
        self.require(&mut state.env, Site { pc, argument: None }, is_safe);
        let mut state = self.may_return(state, pc, pending, |_, state| state.set(0, Node::ZERO))?;
        let value = self.outcome.graph.input(between(0, all_ones(size)));
        self.observe(&state.env, pc, Role::Result, value);
        state.return_with(Some(value.into()));
        Some(state)
    }

    /// Lets the running function return at once, after `leave`. Gives the state in which it does not.
    pub(super) fn may_return(
        &mut self,
        state: State,
        pc: Pc,
        pending: &mut Pending,
        leave: impl FnOnce(&mut Self, &mut State),
    ) -> Option<State> {
        if state.frames.len() == 1 {
            return Some(state);
        }
        let choice = self.choice(&state.env, pc);
        let [mut returned, stayed] = state.split(choice);
        if let Some(state) = &mut returned {
            leave(self, state);
        }
        pending.add(RETURN, returned);
        stayed
    }

    /// An instruction that we cannot follow is never safe, and may change whatever it can reach.
    pub(super) fn unmodelled(&mut self, state: &mut State, pc: Pc) {
        let instruction = self.object.slot(pc).instruction;
        self.require(&mut state.env, Site { pc, argument: None }, Node::FALSE);
        state.env.unmodelled.get_or_insert(pc);
        if !matches!(
            instruction,
            Instruction::Alu { .. } | Instruction::LoadWide { .. } | Instruction::Load { .. }
        ) {
            let is_on_stack = |value: &Value| {
                value
                    .cases()
                    .any(|case| matches!(case.region, Region::Stack(_)))
            };
            if !instruction.is_call() || state.registers()[1..=5].iter().flatten().any(is_on_stack)
            {
                state
                    .frames
                    .iter_mut()
                    .for_each(|frame| frame.stack = Default::default());
            }
            state.revoke(|_, case| Node::from(case.owner != Node::ZERO));
            self.move_packet(state, pc);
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
