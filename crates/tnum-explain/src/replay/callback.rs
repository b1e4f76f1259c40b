//! Loops that a helper or an iterator runs.

use tnum::{Register, Relation};
use tnum_model::call::{self, Rounds};
use tnum_model::graph::Node;
use tnum_model::helpers::{Helper, Opaque, Parameter};
use tnum_model::isa::FRAME_POINTER;
use tnum_model::isa::semantics::Domain;

use super::facts::{Condition, Origin};
use super::machine::{Machine, Registers};
use super::record::Halt;
use super::value::{RegionId, Source, Type, Value};

impl Machine<'_> {
    /// Notes that rounds of a callback which the path does not show are given this pointer.
    pub(super) fn lend(&mut self, pointer: Value) {
        if pointer.of != Type::Number {
            self.unseen_write = Some(self.position as u32);
            self.private.clear();
        }
    }

    pub(super) fn enter_callback(&mut self, helper: &Helper) -> Result<(), Halt> {
        let (_, callback) = helper.callback().ok_or(self.contradiction())?;
        let arguments = self.registers;
        let lent = call::lent_register(helper).map(|register| self.get(register));
        let lent = lent.transpose()?;
        if let Some(lent) = lent.filter(|_| !self.settings.counts_rounds) {
            self.lend(lent);
            self.affect_packet(&arguments, Node::ZERO)?;
        }
        let round = match self.next_round {
            Some((position, round)) if position == self.position => round,
            _ => 0,
        };
        self.enter_frame(Some(round));
        self.registers[..usize::from(FRAME_POINTER)].fill(None);
        for (register, parameter) in (1..).zip(callback.parameters) {
            let value = match (parameter, lent) {
                (Parameter::Lent, Some(lent)) => lent,
                (Parameter::Index, _) => self.loop_index(&arguments, round)?,
                _ => {
                    let source = Source::Parameter(self.position as u32, register);
                    let input = self.input_here(Origin::Argument, 64, Some(register));
                    self.introduce(source, input, self.shown(register))?
                }
            };
            self.set(register, value);
        }
        Ok(())
    }

    /// A round stands for any, unless the stack is taken as the rounds on the path leave it.
    fn loop_index(&mut self, arguments: &Registers, round: u64) -> Result<Value, Halt> {
        let index = self.fresh(Origin::Round, 32, Some(1));
        let count = self.argument_bits(arguments, 1)?;
        let flags = self.argument_bits(arguments, 4)?;
        let rounds = Rounds::new(self.builder(), count, flags);
        let has_more = self.builder().compare(index, Relation::Ult, rounds.count);
        self.take_way(has_more, true);
        self.take_way(rounds.may_run, true);
        if self.settings.counts_rounds {
            self.trust(Condition::Within(index, Register::constant(round)))?;
        }
        Ok(Value::number(index))
    }

    /// Goes back to the call, for the round after this one.
    pub(super) fn finish_round(&mut self, round: u64, saved: Registers) -> Result<(), Halt> {
        let result = self.get(0)?;
        self.trust(Condition::Within(result.node, Register::constant(0)))?;
        self.registers = saved;
        self.next_round = Some((self.position + 1, round + 1));
        Ok(())
    }

    /// Keeps the range of an iterator over numbers, if this call sets one up.
    pub(super) fn note_iterator(&mut self, arguments: &Registers) {
        let creates = |helper| call::creates(helper, Opaque::NumberIterator);
        if !self.step.helper.is_some_and(creates) {
            return;
        }
        let is_pointer = |value: Value| matches!(value.of, Type::Pointer(_));
        if let [_, Some(iterator), Some(start), Some(end), ..] = *arguments
            && let Type::Pointer(region) = iterator.of
            && self.frame_index(region).is_some()
            && !is_pointer(start)
            && !is_pointer(end)
        {
            let range = call::counter_range(self.builder(), [start.node, end.node]);
            self.iterators.insert((region, iterator.node), range);
        } else {
            self.iterators.clear();
        }
    }

    /// Puts a number from the iterator's range into the counter that it has returned.
    pub(super) fn count_round(
        &mut self,
        counter: RegionId,
        arguments: &Registers,
    ) -> Result<(), Halt> {
        let range = arguments[1].and_then(|iterator| match iterator.of {
            Type::Pointer(region) => self.iterators.get(&(region, iterator.node)).copied(),
            _ => None,
        });
        // A callback may have made another iterator in its place.
        let Some([least, greatest]) = range.filter(|_| self.unseen_write.is_none()) else {
            return Ok(());
        };
        let is_null = self.null_flag(counter);
        let (number, builder) = (self.fresh(Origin::Round, 32, None), self.builder());
        let signed = builder.sign_extend(number, 32);
        let from_least = builder.compare(least, Relation::Sle, signed);
        let to_greatest = builder.compare(signed, Relation::Sle, greatest);
        let is_within = builder.and(from_least, to_greatest);
        let holds = builder.or(is_null, is_within);
        self.trust(Condition::Is(holds, true))?;
        self.region_mut(counter).is_private = true;
        let start = Value::new(Node::ZERO, Type::Pointer(counter));
        self.keep_private(start, 4, number);
        self.note_transfer(start, 4, Some(number), true);
        Ok(())
    }
}
