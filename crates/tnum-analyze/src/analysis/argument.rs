//! When the arguments of a call are what its contract asks for.

use tnum::Relation;
use tnum_model::graph::Node;
use tnum_model::isa::Reg;
use tnum_model::isa::semantics::Domain;

use super::env::Env;
use super::executor::Executor;
use super::memory::covers_token;
use super::state::State;
use super::value::{Case, Value};
use crate::contract::{Buffer, Class, Contract, Size, Takes};
use crate::kernel::Given;
use crate::kernel::argument::{admit, forbids_buffer, is_inner, refine};
use crate::pointer::Null;
use crate::region::Region;

/// One argument of a call.
#[derive(Clone, Copy)]
struct Passed<'a> {
    contract: &'a Contract,
    register: Reg,
    moves_packet: bool,
}

impl Executor<'_> {
    /// Requires each argument to be right. Gives the buffers that the call may write, with their sizes.
    pub(super) fn check_arguments(
        &mut self,
        state: &mut State,
        contract: &Contract,
        moves_packet: bool,
    ) -> Vec<(Value, Node)> {
        self.outcome
            .assumptions
            .extend(contract.assumed.iter().cloned());
        let mut written = Vec::new();
        for (register, takes) in contract.registers() {
            let passed = Passed {
                contract,
                register,
                moves_packet,
            };
            let is_safe = match takes {
                Takes::Anything | Takes::Lent => continue,
                Takes::State(kind, usage, null) => {
                    self.is_valid_state(state, register, kind, usage, null)
                }
                _ => self.is_valid(state, passed, takes, &mut written),
            };
            self.require(&mut state.env, Some(register), is_safe);
        }
        written
    }

    fn is_valid(
        &mut self,
        state: &mut State,
        passed: Passed,
        takes: Takes,
        written: &mut Vec<(Value, Node)>,
    ) -> Node {
        let value = state.get(passed.register);
        let partners = match passed.contract.partner(takes) {
            Some(register) => {
                let partner = state.get(register);
                self.fields(&mut state.env, &partner)
            }
            None => vec![(Case::NULL, Given::NONE)],
        };
        let mut all = Node::from(!matches!(takes, Takes::Callback(_)) || value.single().is_some());
        for (partner_case, partner) in partners {
            for case in value.cases() {
                let is_right = match refine(self.scene(), takes, case.region, partner.region) {
                    Takes::Buffer(buffer) => {
                        self.is_valid_buffer(state, passed, case, buffer, written)
                    }
                    takes => {
                        self.is_valid_object(&mut state.env, takes, case, partner_case, partner)
                    }
                };
                let path = &mut state.env.path;
                let when = path.and(partner_case.when, case.when);
                let here = path.implies(when, is_right);
                all = path.and(all, here);
            }
        }
        all
    }

    fn is_valid_object(
        &mut self,
        env: &mut Env,
        takes: Takes,
        case: Case,
        partner_case: Case,
        partner: Given,
    ) -> Node {
        match (takes, case.region) {
            (Takes::Anything, _) => return Node::TRUE,
            (Takes::OwnType { .. }, _) => {}
            (_, Region::Number) if takes.null() == Null::Yes => return env.is_at_start(case),
            (_, Region::Number | Region::Unmodelled(_)) => return Node::FALSE,
            _ => {}
        }
        let mut all = match takes {
            Takes::Holder if is_inner(self.object, case.region) => {
                env.path
                    .compare(partner_case.owner, Relation::Eq, case.object)
            }
            Takes::Special(Class::List | Class::Tree) => {
                let start = env.address(case.at(Node::ZERO));
                env.path.compare(env.lock, Relation::Eq, start)
            }
            _ => Node::TRUE,
        };
        for (at, given) in self.fields(env, &case.into()) {
            let is_admitted = self.rule(admit(self.scene(), takes, given, partner));
            let here = env.path.implies(at.when, is_admitted);
            all = env.path.and(all, here);
        }
        all
    }

    fn is_valid_buffer(
        &mut self,
        state: &mut State,
        passed: Passed,
        case: Case,
        buffer: Buffer,
        written: &mut Vec<(Value, Node)>,
    ) -> Node {
        let size = match buffer.size {
            Size::Fixed(size) => state.env.path.constant(size.into()),
            Size::String => state.env.path.constant(1),
            Size::Next { bits, .. } => {
                let size = state.number(passed.register + 1);
                state.env.path.truncate(size, bits)
            }
        };
        let (contract, value) = (passed.contract, Value::from(case));
        self.note_shape(Some(passed.register), &value, size);
        // The callee could forge a dynptr that it is also lent.
        let has_token = buffer.is_written
            && contract.states().next().is_some()
            && covers_token(state, &value, size);
        written.extend(buffer.is_written.then_some((value, size)));
        let env = &mut state.env;
        let is_forbidden = forbids_buffer(contract, passed.moves_packet, case.region).is_some();
        let is_inside = match (case.region, buffer.size) {
            (Region::Number, _) if buffer.null == Null::Yes => env.is_at_start(case),
            (Region::Data(section), Size::String) => {
                match self.object.section(section).last_terminator() {
                    Some(last) => env.path.compare_to(case.offset, Relation::Ule, last),
                    None => Node::FALSE,
                }
            }
            _ if buffer.size == Size::String || has_token || is_forbidden => Node::FALSE,
            _ => self.is_inside(env, case, size, buffer.is_written),
        };
        let Size::Next { may_be_zero, .. } = buffer.size else {
            return is_inside;
        };
        let path = &mut env.path;
        let is_empty = path.compare_to(size, Relation::Eq, 0);
        match path.decided(is_inside) {
            Some(true) if may_be_zero => Node::TRUE,
            _ if may_be_zero => path.or(is_empty, is_inside),
            _ => path.and(path.graph.not(is_empty), is_inside),
        }
    }
}
