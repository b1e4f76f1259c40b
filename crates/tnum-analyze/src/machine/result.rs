//! What a helper returns.

use tnum_model::call::Move;
use tnum_model::helpers::Length;
use tnum_model::isa::semantics::{Domain, Numbers};
use tnum_model::memory::PACKET_LENGTHS;
use tnum_model::words;

use super::access::Span;
use super::cpu::{Machine, Singleton, brought_into};
use super::memory::{Origin, Word};
use crate::bytes::little_endian;
use crate::contract::{self, Contract, Gives};
use crate::kernel::Given;
use crate::kernel::result::{self, AFTER_FAULT, Life, Made, Operand};
use crate::region::Region;
use crate::rules::Role;

/// Longer keys are not compared, so each lookup with one finds a value of its own.
const LONGEST_KEY: u32 = 256;

impl Machine<'_> {
    /// `moves` says how the call moves the packet, and whether that is certain.
    pub(super) fn number_result(
        &mut self,
        numbers: contract::Numbers,
        moves: Option<(Length, bool)>,
    ) -> u64 {
        let range = numbers.range;
        let [limit, real_limit] = [range.at_most, numbers.real_limit.or(range.at_most)]
            .map(|it| it.map_or(i64::MAX, |register| (self.number(register) as u32).into()));
        let mut number = brought_into(self.ask(Role::Result), range.min, range.max.min(limit));
        if numbers.is_never_empty && limit > 0 && number == 0 {
            number = 1;
        }
        let within = |&[least, greatest]: &[i64; 2]| [least, greatest.min(real_limit)];
        let mut real = numbers.real.iter().map(within).filter(|[a, b]| a <= b);
        // With no room for anything, a count is 0.
        let is_real = (number, real_limit) == (0, 0)
            || real
                .clone()
                .any(|[a, b]| (a..=b).contains(&(number as i64)));
        if let Some([least, greatest]) = real.next().filter(|_| !is_real) {
            number = self.unless_unlikely(number, 0.clamp(least, greatest) as u64);
        }
        if numbers.counts_rounds
            && let rounds = self.number(0)
            && (rounds > 0 || number as i64 > 0)
        {
            number = self.unless_unlikely(number, rounds);
        }
        let mut lengths = None;
        if let Some((rule, _)) = moves {
            // A call that would leave no possible length has to fail.
            let on_success = self.lengths_after(rule, true).filter(|_| number == 0);
            lengths = on_success.or_else(|| self.lengths_after(rule, false));
            if number == 0 && on_success.is_none() {
                number = u64::MAX;
            }
        }
        self.tell(number == 0, |this| {
            format!("{} returns {}", this.callee(), words::number(number))
        });
        if let Some((lengths, (_, is_certain))) = lengths.zip(moves) {
            self.new_packet(is_certain, lengths);
            self.forget_all(|region| matches!(region, Region::Context(_)));
        }
        number
    }

    fn lengths_after(&mut self, rule: Length, has_succeeded: bool) -> Option<[[i64; 2]; 2]> {
        let [packet, metadata] = self.packet.map(|object| &self.objects[object]);
        let before = [packet.size, packet.address.wrapping_sub(metadata.address)];
        let call = Move {
            rule,
            before,
            arguments: [1, 2, 3, 4, 5].map(|register| self.number(register)),
            has_fragments: self.entry.has_fragments,
        };
        let allowed = call.lengths(&mut Numbers, has_succeeded.into());
        let lengths = [0, 1].map(|which| {
            [
                PACKET_LENGTHS[which][0].max(allowed[which][0] as i64),
                PACKET_LENGTHS[which][1].min(allowed[which][1] as i64),
            ]
        });
        lengths
            .iter()
            .all(|[least, greatest]| least <= greatest)
            .then_some(lengths)
    }

    pub(super) fn pointer_result(&mut self, contract: &Contract) -> Word {
        let gives = contract.gives;
        let operand = match result::operand(gives) {
            Some(Operand::Size(register, bits)) => {
                Word::from(Numbers.truncate(self.number(register), bits)).given()
            }
            Some(Operand::TypeId(register)) => self.get(register).given(),
            None => Given::NONE,
        };
        let first = match contract.arguments[..] {
            [] => Word::NULL,
            _ => self.subject(contract, 1),
        };
        let Some(made) = result::made(self.scene(), contract, first.given(), operand) else {
            return Word::new(AFTER_FAULT, 0);
        };
        let region = made.source.region;
        let is_copied = result::may_be_copy(gives, region) && self.choose(Role::Choice);
        self.tell(!is_copied, |this| {
            format!("{} copies the bytes to its buffer", this.callee())
        });
        let word = match (gives, first.region) {
            (Gives::Element, Region::Map(map)) => self.look_up(first, map, made),
            (Gives::Reinterpreted, _) if region.is_guarded() => {
                let word = self.allocate(region);
                self.objects[word.object].address = self.bits(first);
                word
            }
            _ => self.input(Role::Result, made.source, |this| {
                format!("{} returns", this.callee())
            }),
        };
        match word.is_null() {
            true => word,
            false if is_copied => self.get(3),
            false => self.adopt(word, made, first),
        }
    }

    /// Gives a new object its owner, where `first` is what r1 holds.
    pub(super) fn adopt(&mut self, word: Word, made: Made, first: Word) -> Word {
        let owner = match made.life {
            Life::Run => 0,
            Life::Own => word.object,
            Life::First => self.objects[first.object].owner,
            Life::Map => first.object,
        };
        self.set_owner(word.object, owner);
        word.moved(made.offset.into())
    }

    fn look_up(&mut self, pointer: Word, map: u32, made: Made) -> Word {
        let (map, region) = (self.object.map(map), made.source.region);
        let key = self.key(map.key_size);
        let mut is_null = self.ask(Role::IsNull) & 1;
        if let Some(key) = key.as_ref().filter(|_| map.has_every_index()) {
            let is_past_end = little_endian(key) >= map.max_entries.into();
            is_null = self.unless_unlikely(is_null, is_past_end.into());
        }
        self.tell(is_null == 0, |this| {
            format!("{} returns NULL", this.callee())
        });
        match key.filter(|_| made.life != Life::Own) {
            _ if is_null == 1 => Word::NULL,
            // It is not null, though we do not know what it is.
            _ if region.is_number_like() => Word::new(region, 1 << 63),
            Some(key) => self.singleton(Singleton::Element(pointer.object, key), region),
            None => self.allocate(region),
        }
    }

    /// Null, or a pointer to the counter of the iterator in r1. The world may skip numbers, as the
    /// solver does not follow each round.
    pub(super) fn next_round(&mut self) -> Word {
        let (pointer, token) = (self.get(1), self.token(1));
        let owner = self.objects[token.object].owner;
        let left = self.iterators.get(&owner).copied();
        let [next, last] = left.map_or([0; 2], |ends| ends.map(u64::cast_signed));
        let is_null = self.choose(Role::IsNull) || next > last;
        self.tell(!is_null || next > last, |this| {
            format!("{} returns NULL", this.callee())
        });
        let answer = self.ask(Role::Result);
        let counter = match answer.cast_signed() {
            _ if is_null => self.unless_unlikely(answer, 0),
            number if (next..=last).contains(&number) => answer,
            _ => next as u64,
        };
        self.tell(is_null || counter == next as u64, |this| {
            format!("{} gives {}", this.callee(), words::number(counter))
        });
        if let Some(left) = self.iterators.get_mut(&owner) {
            left[0] = if is_null { left[1] } else { counter }.wrapping_add(1);
            let (asked, bytes) = (self.run.asked.len() - 1, counter.to_le_bytes());
            for (at, byte) in (pointer.offset as i64..).zip(0..4) {
                let held = (bytes[usize::from(byte)], Origin { asked, byte });
                self.objects[pointer.object].bytes.insert(at, held);
            }
        }
        if is_null { Word::NULL } else { pointer }
    }

    /// The key in r2, if all of its bytes have been seen.
    fn key(&mut self, size: u32) -> Option<Vec<u8>> {
        (size <= LONGEST_KEY).then_some(())?;
        let pointer = self.get(2);
        let Span { object, bytes } = self.span(pointer, size.into(), false).ok()?;
        let constant = |at: i64| match pointer.region {
            Region::Data(section) => self
                .object
                .section(section)
                .constant(at as u64, 1)
                .map(|byte| byte as u8),
            _ => None,
        };
        bytes
            .map(|at| constant(at).or(self.objects[object].bytes.get(&at).map(|&(byte, _)| byte)))
            .collect()
    }
}
