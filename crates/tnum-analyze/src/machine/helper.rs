//! Calls of helpers and kfuncs. Each does what the world chooses, within its contract.

use tnum_model::call;
use tnum_model::isa::semantics::Numbers;
use tnum_model::isa::{Reg, STACK_SIZE};

use super::access::Span;
use super::cpu::{Machine, Next, Stop};
use super::memory::Word;
use crate::contract::{Contract, Effect, Gives, Iteration, State, Takes, Use};
use crate::kernel::argument::{ends_with_first, new_token};
use crate::kernel::lifetime::{Event, packet_move};
use crate::object::contents::Slot;
use crate::region::Region;
use crate::rules::Role;

impl Machine<'_> {
    pub(super) fn call_helper(&mut self, slot: Slot) -> Result<Next, Stop> {
        let contract = (self.object.contract(slot)).expect("other calls are not modelled");
        let states: Vec<_> = contract.states().map(|it| self.token(it).region).collect();
        let moves = packet_move(contract, states.into_iter());
        let written = self.check_arguments(contract, moves.is_some())?;
        self.check_sections(contract.effect)?;
        if contract.effect == Effect::Throws {
            return Err(Stop);
        } else if contract.effect == Effect::TailCall && self.depth > 1 && self.choose(Role::Choice)
        {
            self.tell(false, |_| {
                "the tail call succeeds, and so returns to this function's caller".to_owned()
            });
            self.any_packet(true);
            self.forget_all(|region| matches!(region, Region::Context(_)));
            let result = self.input(Role::Result, Region::Number.into(), |_| {
                "the other program returns".to_owned()
            });
            self.set(0, result);
            return Ok(Next::Return);
        }
        if let Some(callback) = contract.callback() {
            self.call_back(callback)?;
        }
        if let Gives::Next(_) = contract.gives {
            self.befall_argument(Event::Stepped, contract, 1);
        }
        let result = match contract.gives {
            Gives::Nothing => None,
            Gives::Number(numbers) => Some(self.number_result(numbers, moves).into()),
            Gives::Counter => Some(self.next_round()),
            _ => Some(self.pointer_result(contract)),
        };
        for Span { object, bytes } in written {
            self.objects[object].forget(bytes);
        }
        for (register, takes) in contract.registers() {
            self.change_argument(contract, register, takes);
        }
        self.change_sections(contract.effect);
        if let Some((_, is_certain)) = moves.filter(|_| !matches!(contract.gives, Gives::Number(_)))
        {
            self.any_packet(is_certain);
        }
        if self.world.is_hostile() {
            self.forget_all(|region| matches!(region, Region::Context(_)));
        }
        if matches!(
            contract.effect,
            Effect::WritesPacket | Effect::WritesDynptr { .. }
        ) {
            self.forget_all(Region::moves_with_packet);
        }
        self.return_with(result);
        Ok(Next::Onward)
    }

    /// The first token behind the pointer in a register, or else the pointer.
    pub(super) fn token(&mut self, register: Reg) -> Word {
        let word = self.get(register);
        let held = self.objects[word.object].spills.get(&(word.offset as i64));
        held.copied()
            .filter(|it| it.region.is_token())
            .unwrap_or(word)
    }

    /// What an argument stands for: the token of state on the stack, or else the register's value.
    pub(super) fn subject(&mut self, contract: &Contract, register: Reg) -> Word {
        match contract.arguments[usize::from(register) - 1] {
            Takes::State(..) => self.token(register),
            _ => self.get(register),
        }
    }

    fn befall_argument(&mut self, event: Event, contract: &Contract, register: Reg) {
        let object = self.subject(contract, register).object;
        self.befall(event, Some(self.objects[object].owner));
    }

    fn change_argument(&mut self, contract: &Contract, register: Reg, takes: Takes) {
        if takes == Takes::Anything {
            return;
        }
        let word = self.get(register);
        if let Some(event) = Event::of_argument(takes, word.region, self.scene().in_rcu) {
            self.befall_argument(event, contract, register);
        }
        match (takes, word.region) {
            (Takes::Dropped { .. }, _) => self.befall(Event::Freed, None),
            (Takes::State(state, Use::Created, _), Region::Stack(_)) => self.create(word, state),
            (Takes::Lent, _) => {}
            (_, Region::Context(_)) => {
                self.forget_all(|region| matches!(region, Region::Context(_)))
            }
            (_, Region::Map(map))
                if matches!(contract.gives, Gives::Nothing | Gives::Number(_)) =>
            {
                self.forget_all(|region| region == Region::MapValue(map))
            }
            _ => {}
        }
    }

    fn create(&mut self, pointer: Word, state: State) {
        let (original, start) = (self.token(1), pointer.offset as i64);
        let Ok(region) = new_token(self.scene(), state, original.region) else {
            return;
        };
        let token = self.allocate(region);
        let owner = match ends_with_first(state, original.region) {
            true => self.objects[original.object].owner,
            false => token.object,
        };
        self.set_owner(token.object, owner);
        if region == Region::Iterator(Iteration::NUMBERS) {
            let arguments = [2, 3].map(|register| self.number(register));
            let range = call::counter_range(&mut Numbers, arguments);
            self.iterators.insert(token.object, range);
        }
        if (-STACK_SIZE..=-i64::from(state.size())).contains(&start) {
            let frame = &mut self.objects[pointer.object];
            frame.forget(start..start + i64::from(state.size()));
            for word in (0..state.size()).step_by(8) {
                (frame.spills).insert(start + i64::from(word), token.moved(word.into()));
            }
        }
    }

    fn check_sections(&mut self, effect: Effect) -> Result<(), Stop> {
        let complaint = match effect {
            Effect::Locks if self.lock.is_some() => "takes a lock while another is held",
            Effect::Unlocks => {
                let object = self.get(1).object;
                if self.lock == Some(self.objects[object].address) {
                    return Ok(());
                }
                "gives up a lock that this function does not hold"
            }
            Effect::LeavesSection { .. } if self.sections == 0 => {
                "ends a section that this function has not begun"
            }
            _ => return Ok(()),
        };
        Err(self.give_up(format!(
            "{} {complaint}, which the kernel does not allow",
            self.callee()
        )))
    }

    fn change_sections(&mut self, effect: Effect) {
        match effect {
            Effect::Locks => {
                let object = self.get(1).object;
                self.lock = Some(self.objects[object].address);
            }
            Effect::Unlocks => {
                self.lock = None;
                self.befall(Event::Unlocked, None);
            }
            Effect::EntersSection => self.sections += 1,
            Effect::LeavesSection { .. } => self.sections -= 1,
            _ => {}
        }
        let event = Event::of_leaving(effect, self.entry.may_sleep);
        if let Some(event) = event.filter(|_| !self.is_in_section()) {
            self.befall(event, None);
        }
    }
}
