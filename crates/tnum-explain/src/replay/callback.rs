//! Loops that a helper or an iterator runs.

use tnum::Relation;
use tnum_model::helpers::{Argument, Helper, Opaque, Parameter, State};
use tnum_model::isa::semantics::Domain;
use tnum_model::isa::{FRAME_POINTER, Op};

use super::machine::{Machine, Registers};
use super::record::Halt;
use super::value::{RegionId, Source, Type, Value};
use crate::bounds::Bounds;
use crate::graph::{Condition, Origin};

/// A loop that is asked for more rounds runs none.
const MOST_ROUNDS: u64 = 1 << 23;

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
        let lent = helper
            .registers()
            .find(|(_, argument)| *argument == Argument::Lent);
        let lent = lent.map(|(register, _)| self.get(register)).transpose()?;
        if let Some(lent) = lent.filter(|_| !self.settings.counts_rounds) {
            self.lend(lent);
            let result = self.graph().constant(0);
            self.affect_packet(&arguments, result)?;
        }
        let next_round = self
            .next_round
            .filter(|&(position, _)| position == self.position);
        let round = next_round.map_or(0, |(_, round)| round);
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
        let input = self.input_here(Origin::Round, 32, Some(1));
        let index = self.graph().input(input, false);
        let rounds = self.low_half(arguments, 1)?;
        let flags = self.bits_of(arguments[4].ok_or(self.contradiction())?)?;
        let graph = self.graph();
        let conditions = [
            graph.test(Relation::Ult, index, rounds),
            graph.test_constant(Relation::Ule, rounds, MOST_ROUNDS),
            graph.test_constant(Relation::Eq, flags, 0),
        ];
        for condition in conditions {
            self.take_way(condition, true);
        }
        if self.settings.counts_rounds {
            self.trust(Condition::Within(index, Bounds::constant(round)))?;
        }
        Ok(Value::number(index))
    }

    /// Goes back to the call, for the round after this one.
    pub(super) fn finish_round(&mut self, round: u64, saved: Registers) -> Result<(), Halt> {
        let result = self.get(0)?;
        self.trust(Condition::Within(result.node, Bounds::constant(0)))?;
        self.registers = saved;
        self.next_round = Some((self.position + 1, round + 1));
        Ok(())
    }

    /// Keeps the range of an iterator over numbers, if this call sets one up.
    pub(super) fn note_iterator(&mut self, arguments: &Registers) {
        let creates = Some(Argument::Opaque(Opaque::NumberIterator, State::Created));
        if self
            .step
            .helper
            .is_none_or(|helper| helper.argument(1) != creates)
        {
            return;
        }
        match (
            arguments[1].map(|at| (at.of, at.node)),
            arguments[2],
            arguments[3],
        ) {
            (Some((Type::Pointer(region), offset)), Some(start), Some(end))
                if self.frame_index(region).is_some()
                    && [start, end]
                        .iter()
                        .all(|v| !matches!(v.of, Type::Pointer(_))) =>
            {
                let [start, end] =
                    [start, end].map(|value| self.graph().sign_extend(value.node, 32));
                self.iterators.insert((region, offset), (start, end));
            }
            _ => self.iterators.clear(),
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
        let Some((start, end)) = range.filter(|_| self.unseen_write.is_none()) else {
            return Ok(());
        };
        let (input, is_null) = (
            self.input_here(Origin::Round, 32, None),
            self.null_flag(counter),
        );
        let graph = self.graph();
        let number = graph.input(input, false);
        let signed = graph.sign_extend(number, 32);
        let (from_start, below_end) = (
            graph.test(Relation::Sle, start, signed),
            graph.test(Relation::Slt, signed, end),
        );
        let is_within = graph.apply(Op::And, from_start, below_end);
        let rounds = graph.apply(Op::Sub, end, start);
        let is_short = graph.test_constant(Relation::Ule, rounds, MOST_ROUNDS);
        let is_yielded = graph.apply(Op::And, is_within, is_short);
        let holds = graph.apply(Op::Or, is_null, is_yielded);
        self.trust(Condition::Is(holds, true))?;
        self.region_mut(counter).is_private = true;
        let start = Value::new(self.graph().constant(0), Type::Pointer(counter));
        self.store_outside_stack(start, 4, number);
        Ok(())
    }
}
