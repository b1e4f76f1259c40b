//! All that is known at one point of a program.

use std::rc::Rc;

use tnum::Relation;
use tnum_model::graph::Node;
use tnum_model::isa::semantics::Domain;
use tnum_model::isa::{FRAME_POINTER, REGISTERS, Reg, STACK_SIZE};

use super::env::Env;
use super::stack::Stack;
use super::value::{Case, Value};
use crate::kernel::Given;
use crate::kernel::lifetime::{Event, Fate};
use crate::region::Region;

#[derive(Clone, Default)]
pub(super) struct Frame {
    /// `None` may be anything.
    pub(super) registers: [Option<Value>; REGISTERS],
    pub(super) stack: Stack,
}

#[derive(Clone)]
pub(super) struct State {
    pub(super) env: Env,
    /// The function that is running comes last.
    pub(super) frames: Vec<Frame>,
}

/// A place on the stack: the depth of its frame, and its offset.
#[derive(Clone, Copy)]
pub(super) struct Local(pub(super) u8, pub(super) i64);

impl State {
    /// The one place on the stack at which `size` bytes behind a pointer can be.
    pub(super) fn local(&self, pointer: &Value, size: u32) -> Option<Local> {
        let case = pointer.single()?;
        let offset = self.env.path.as_constant(case.offset)? as i64;
        match case.region {
            Region::Stack(depth) if (-STACK_SIZE..=-i64::from(size)).contains(&offset) => {
                Some(Local(depth, offset))
            }
            _ => None,
        }
    }

    pub(super) fn load(&mut self, Local(depth, offset): Local, size: u8) -> Value {
        (self.frames[usize::from(depth)].stack).load(&mut self.env, offset, size)
    }

    /// Stores 8 bytes.
    pub(super) fn store(&mut self, Local(depth, offset): Local, value: Value) {
        (self.frames[usize::from(depth)].stack).store(&mut self.env, offset, 8, value);
    }

    pub(super) fn registers(&mut self) -> &mut [Option<Value>; REGISTERS] {
        let frame = self.frames.last_mut().expect("a function is running");
        &mut frame.registers
    }

    pub(super) fn get(&mut self, register: Reg) -> Value {
        match self.registers()[usize::from(register)].clone() {
            Some(value) => self.env.resolve(&value),
            None => {
                let value = Value::from(self.env.unknown());
                self.set(register, value.clone());
                value
            }
        }
    }

    pub(super) fn set(&mut self, register: Reg, value: impl Into<Value>) {
        self.registers()[usize::from(register)] = Some(value.into());
    }

    pub(super) fn number(&mut self, register: Reg) -> Node {
        let value = self.get(register);
        self.env.number(&value)
    }

    /// What a register holds, if that is one thing.
    pub(super) fn given(&mut self, register: Reg) -> Given {
        let case = self.get(register).single();
        case.map_or(Given::NONE, |case| self.env.given(case))
    }

    pub(super) fn low_half(&mut self, register: Reg) -> Node {
        let number = self.number(register);
        self.env.path.truncate(number, 32)
    }

    /// Leaves the registers as any call does.
    pub(super) fn return_with(&mut self, result: Option<Value>) {
        self.registers()[..=5].fill(None);
        self.registers()[0] = result;
    }

    pub(super) fn push_frame(&mut self, arguments: impl IntoIterator<Item = Option<Value>>) {
        let region = Region::Stack(self.frames.len() as u8);
        let top = Case::of_object(region, self.env.path.graph.identity());
        self.frames.push(Frame::default());
        for (register, argument) in self.registers()[1..=5].iter_mut().zip(arguments) {
            *register = argument;
        }
        self.set(FRAME_POINTER, top);
    }

    /// Ends the running function, and gives its result.
    pub(super) fn pop_frame(&mut self) -> Option<Value> {
        let ended = Region::Stack(self.frames.len() as u8 - 1);
        self.revoke(|case| case.region == ended);
        // What an iterator gives may lie inside it.
        let cells = self.frames.last()?.stack.0.clone();
        for case in cells.iter().flat_map(|cell| cell.value.cases()) {
            if matches!(case.region, Region::Iterator(_)) {
                self.befall_owner(
                    Event::MayBeReleased,
                    &Case {
                        when: Node::TRUE,
                        ..case
                    }
                    .into(),
                );
            }
        }
        self.frames.pop()?.registers[0].take()
    }

    /// Lets an event happen to all that has the same owner as a value.
    pub(super) fn befall_owner(&mut self, event: Event, value: &Value) {
        let owner = self.env.pick(value, |_, case| case.owner);
        self.change(|env, case| match (case.owner, event.fate(case.region)?) {
            (Node::ZERO, _) => None,
            (its_owner, fate) => Some((env.path.compare(its_owner, Relation::Eq, owner), fate)),
        });
    }

    /// Lets an event happen to all, under a condition.
    pub(super) fn befall(&mut self, event: Event, condition: Node) {
        self.change(|_, case| Some((condition, event.fate(case.region)?)));
    }

    /// Turns some pointers into plain numbers.
    pub(super) fn revoke(&mut self, dies: impl Fn(Case) -> bool) {
        let death = (Node::TRUE, Fate::Dies { is_certain: true });
        self.change(|_, case| (case.region != Region::Number && dies(case)).then_some(death));
    }

    /// Changes each pointer as `fate` says, under the condition that it gives.
    fn change(&mut self, fate: impl Fn(&mut Env, Case) -> Option<(Node, Fate)>) {
        let env = &mut self.env;
        let fate = |env: &mut Env, case| fate(env, case).filter(|(when, _)| *when != Node::FALSE);
        let mut revoked = |value: &Value| {
            let is_hit = value.cases().any(|case| fate(env, case).is_some());
            is_hit.then(|| {
                let mut options = Vec::new();
                for case in value.cases() {
                    let Some((happens, fate)) = fate(env, case) else {
                        options.push((case.when, case.into()));
                        continue;
                    };
                    let after = match fate {
                        Fate::Becomes(region) => Case { region, ..case },
                        Fate::Dies { .. } => Case::invalid(env.address(case)),
                    };
                    let is_spared = env.path.graph.not(happens);
                    options.push((env.path.and(case.when, is_spared), case.into()));
                    options.push((env.path.and(case.when, happens), after.into()));
                }
                env.gather(options)
            })
        };
        for frame in &mut self.frames {
            for value in frame.registers.iter_mut().flatten() {
                if let Some(new) = revoked(value) {
                    *value = new;
                }
            }
            for index in 0..frame.stack.0.len() {
                if let Some(new) = revoked(&frame.stack.0[index].value) {
                    Rc::make_mut(&mut frame.stack.0)[index].value = new;
                }
            }
        }
    }

    /// Splits off the runs on which a condition holds, and gives those and the rest.
    pub(super) fn split(self, condition: Node) -> [Option<Self>; 2] {
        let only = |mut state: Self, condition| state.env.path.assume(condition).map(|()| state);
        match self.env.path.decided(condition) {
            Some(true) => [Some(self), None],
            Some(false) => [None, Some(self)],
            None => {
                let opposite = self.env.path.graph.not(condition);
                [only(self.clone(), condition), only(self, opposite)]
            }
        }
    }
}
