//! Runs one instruction.

use tnum::{Register, Relation};
use tnum_model::graph::Node;
use tnum_model::isa::semantics::{self, Domain};
use tnum_model::isa::{Alu, FRAME_POINTER, Instruction, Op, Operand, Reg, Width};

use super::env::{Env, Key};
use super::executor::{Executor, Pending, RETURN};
use super::outcome::GaveUp;
use super::state::State;
use super::value::{Case, Value};
use crate::kernel::lifetime::Event;
use crate::object::contents::{Link, Pc, Slot};
use crate::region::Region;
use crate::rules::{self, Role};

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
                let src = match slot.question() {
                    Some(_) => self.answer(&mut state.env).into(),
                    None => operand(state, src),
                };
                let result = match slot.link {
                    Link::ArenaCast { is_to_program } => {
                        self.arena_cast(&mut state.env, &src, is_to_program)
                    }
                    _ => self.arithmetic(state, op, width, dst, src),
                };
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
        // An answer is never negative, so it fits the lower half.
        let is_answer = src
            .single()
            .is_some_and(|it| matches!(it.region, Region::Answer(_)));
        let old = match (op, width) {
            (Alu::Move, _) if width == Width::W64 || is_answer => return src,
            (Alu::Move | Alu::MoveSigned(_), _) => Node::ZERO.into(),
            _ => state.get(dst),
        };
        let env = &mut state.env;
        let stays_pointer = matches!((op, width), (Alu::Add, Width::W64) | (Alu::Sub, _))
            || old.may_be(|region| region == Region::Arena);
        if !stays_pointer || old.cases().chain(src.cases()).all(|case| case.rank() == 0) {
            let (a, b) = (env.number(&old), env.number(&src));
            return semantics::alu(&mut env.path, op, width, a, b).into();
        }
        let mut options = Vec::new();
        for a in old.cases() {
            for b in src.cases() {
                let when = env.path.and(a.when, b.when);
                options.push((when, self.combine(env, op, width, a, b).into()));
            }
        }
        env.gather(options)
    }

    fn combine(&mut self, env: &mut Env, op: Alu, width: Width, a: Case, b: Case) -> Case {
        for (base, offset) in [(a, b), (b, a)] {
            if (op, width) == (Alu::Add, Width::W64)
                && let Some(pc) = offset.region.field(self.object)
                && base.rank() > 0
                && base.region != Region::Arena
            {
                return self.add_field(env, base, pc, offset.offset);
            }
        }
        env.arithmetic(op, width, a, b)
    }

    /// The program's form of an address is its lower half. User space's has any upper half, unless
    /// it is null.
    fn arena_cast(&mut self, env: &mut Env, address: &Value, is_to_program: bool) -> Value {
        let address = env.number(address);
        let lower = env.path.truncate(address, 32);
        if is_to_program {
            return Case::new(Region::Arena, lower).into();
        }
        let upper = self
            .input(env, Role::Result, Region::Number.into())
            .number_case();
        let path = &mut env.path;
        let upper = path.apply_constant(Op::Shl, upper, 32);
        let (is_null, whole) = (
            path.compare_to(lower, Relation::Eq, 0),
            path.add(upper, lower),
        );
        path.select(is_null, Node::ZERO, whole).into()
    }

    fn wide_value(&mut self, state: &mut State, value: u64, link: Link) -> Value {
        let (graph, env) = (self.outcome.graph.clone(), &mut state.env);
        let (region, offset) = match link {
            Link::Map(map) => (Region::Map(map), Node::ZERO),
            Link::Data { section, offset } => (Region::Data(section), graph.constant(offset)),
            Link::Function(function) => (Region::Function(function), Node::ZERO),
            Link::Relocated(_) | Link::Resolved(..) => return self.answer(env).into(),
            Link::Kernel(external) => return self.external(env, external),
            Link::Arena(offset) => {
                let start = env.keyed(Key::ArenaVariables, Register::unknown());
                self.observe(env, Role::Result, start);
                return env.path.apply_constant(Op::Add, start, offset).into();
            }
            _ => (Region::Number, graph.constant(value)),
        };
        Case::new(region, offset).into()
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
            state.revoke(|case| case.owner != Node::ZERO);
            state.befall(Event::Unlocked, Node::TRUE);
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
