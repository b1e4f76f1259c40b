//! What a helper returns.

use tnum_model::call::{self, Move};
use tnum_model::helpers::{Helper, Length, Lifetime, PacketEffect, Pointee, Pointer, Range};
use tnum_model::isa::semantics::Numbers;
use tnum_model::memory::PACKET_LENGTHS;
use tnum_model::number::MAX_ERROR;
use tnum_model::words;

use super::access::Span;
use super::cpu::{Machine, Singleton, brought_into};
use super::memory::{Origin, Word};
use crate::bytes::little_endian;
use crate::region::{Fields, Region};
use crate::rules::Role;

/// Longer keys are not compared, so each lookup with one finds a value of its own.
const LONGEST_KEY: u32 = 256;

impl Machine<'_> {
    pub(super) fn number_result(&mut self, helper: &Helper, range: Range) -> u64 {
        let limit = range
            .at_most
            .map_or(i64::MAX, |register| (self.number(register) as u32).into());
        let mut number = brought_into(self.ask(Role::Result), range.min, range.max.min(limit));
        if call::returns_status(helper) {
            number = self.unless_unlikely(number, brought_into(number, -(MAX_ERROR as i64), 0));
        }
        let mut lengths = None;
        if let PacketEffect::Moves(rule) = helper.packet {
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
        if let Some(lengths) = lengths {
            self.new_packet(!call::may_keep_packet(helper), lengths);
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

    pub(super) fn pointer_result(&mut self, helper: &Helper, pointer: Pointer) -> Word {
        if call::is_cast(helper) {
            return Word::new(Region::Kernel, self.number(1));
        }
        if pointer.to == Pointee::IteratorCounter {
            return self.next_round();
        }
        let (map, key) = (self.map(helper), self.key(helper));
        if pointer.may_be_null {
            let mut is_null = self.ask(Role::IsNull) & 1;
            if let (Some((_, map)), Some(key), Pointee::MapElement) = (map, &key, pointer.to)
                && self.object.map(map).map_type.has_every_index()
            {
                let is_past_end = little_endian(key) >= self.object.map(map).max_entries.into();
                is_null = self.unless_unlikely(is_null, is_past_end.into());
            }
            self.tell(is_null == 0, |this| {
                format!("{} returns NULL", this.callee())
            });
            if is_null == 1 {
                return Word::NULL;
            }
        }
        let mut is_acquired = pointer.lifetime == Lifetime::Acquired;
        let word = match (pointer.to, map) {
            (Pointee::MapElement, Some((map_object, map))) => {
                let region;
                (region, is_acquired) = Region::element(self.object, map);
                match key.filter(|_| !is_acquired) {
                    Some(key) => self.singleton(Singleton::Element(map_object.object, key), region),
                    None => self.allocate(region),
                }
            }
            (Pointee::MapValue, Some((_, map))) => self.allocate(Region::MapValue(map)),
            (Pointee::MapElement | Pointee::MapValue, None) | (Pointee::IteratorCounter, _) => {
                return Word::NULL;
            }
            (Pointee::Record, _) => {
                let size = u32::try_from(self.number(2)).unwrap_or(u32::MAX);
                self.allocate(Region::Record(size))
            }
            (Pointee::DynptrData, _) => {
                let size = self.number(3) as u32;
                self.allocate(Region::Memory(size))
            }
            (Pointee::View(layout), _) => self.allocate(Region::View(Fields(layout))),
            (Pointee::Kernel, _) => self.kernel_pointer(),
            (Pointee::PerCpuVariable, _) => match Region::per_cpu_copy(Some(self.get(1).region)) {
                Region::Kernel => self.kernel_pointer(),
                region => self.allocate(region),
            },
        };
        let owner = match pointer.lifetime {
            Lifetime::Argument(register) => self.owner(register),
            _ if is_acquired => word.object,
            _ => 0,
        };
        self.set_owner(word.object, owner);
        word
    }

    /// Null, or a pointer to the counter of the iterator in r1. The world may skip numbers, as the
    /// solver does not follow each round.
    fn next_round(&mut self) -> Word {
        let (pointer, owner) = (self.get(1), self.owner(1));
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
    fn key(&mut self, helper: &Helper) -> Option<Vec<u8>> {
        let size = Some(self.map(helper)?.1)
            .map(|map| self.object.map(map).key_size)
            .filter(|&size| size <= LONGEST_KEY)?;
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
