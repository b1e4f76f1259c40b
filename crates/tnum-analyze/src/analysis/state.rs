//! All that is known at one point of a program.

use std::rc::Rc;

use tnum::Relation;
use tnum_model::graph::Node;
use tnum_model::isa::{FRAME_POINTER, REGISTERS, Reg};

use super::env::Env;
use super::stack::Stack;
use super::value::{Case, Value};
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

impl State {
    pub(super) fn registers(&mut self) -> &mut [Option<Value>; REGISTERS] {
        &mut self
            .frames
            .last_mut()
            .expect("a function is running")
            .registers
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

    /// Leaves the registers as any call does.
    pub(super) fn return_with(&mut self, result: Option<Value>) {
        self.registers()[..=5].fill(None);
        self.registers()[0] = result;
    }

    pub(super) fn push_frame(&mut self, arguments: impl IntoIterator<Item = Option<Value>>) {
        let top = Case {
            object: self.env.path.graph.identity(),
            ..Case::new(Region::Stack(self.frames.len() as u8), Node::ZERO)
        };
        self.frames.push(Frame::default());
        for (register, argument) in self.registers()[1..=5].iter_mut().zip(arguments) {
            *register = argument;
        }
        self.set(FRAME_POINTER, top);
    }

    /// Ends the running function, and gives its result.
    pub(super) fn pop_frame(&mut self) -> Option<Value> {
        let ended = Region::Stack(self.frames.len() as u8 - 1);
        self.revoke(|_, case| Node::from(case.region == ended));
        self.frames.pop()?.registers[0].take()
    }

    /// Ends the life of all that has this owner.
    pub(super) fn release(&mut self, owner: Node) {
        self.revoke(|env, case| match case.owner {
            Node::ZERO => Node::FALSE,
            its_owner => env.path.compare(its_owner, Relation::Eq, owner),
        });
    }

    /// Turns pointers into plain numbers, each under the condition that `dies` gives for it.
    pub(super) fn revoke(&mut self, dies: impl Fn(&mut Env, Case) -> Node) {
        let env = &mut self.env;
        let mut revoked = |value: &Value| {
            let mut is_hit =
                |case: Case| case.region != Region::Number && dies(env, case) != Node::FALSE;
            value.cases().any(&mut is_hit).then(|| {
                let mut options = Vec::new();
                for case in value.cases() {
                    let dies = if case.region == Region::Number {
                        Node::FALSE
                    } else {
                        dies(env, case)
                    };
                    options.push((
                        env.path.and(case.when, env.path.graph.not(dies)),
                        case.into(),
                    ));
                    if dies != Node::FALSE {
                        options.push((
                            env.path.and(case.when, dies),
                            Case::invalid(env.address(case)).into(),
                        ));
                    }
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
