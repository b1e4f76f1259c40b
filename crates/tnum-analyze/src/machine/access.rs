//! Checks accesses, and carries them out.

use std::ops::Range;

use tnum_model::advice::Mistake;
use tnum_model::helpers::Opaque;
use tnum_model::isa::{Address, Reg};
use tnum_model::number::all_ones;
use tnum_model::words::{self, byte_count};

use super::cpu::{Machine, Stop};
use super::memory::{Origin, Word};
use super::record::{Cause, Overruled, Trouble, fault, unmodelled};
use crate::object::contents::Link;
use crate::region::Region;
use crate::rules::{self, Role};

/// Bytes of one object, which have been found safe to use.
#[derive(Clone)]
pub(super) struct Span {
    pub(super) object: usize,
    pub(super) bytes: Range<i64>,
}

fn byte_range(start: i64, size: u64) -> String {
    words::byte_range(start, size, |offset| offset.to_string())
}

impl Machine<'_> {
    /// The pointer in a register, which must be to a live object.
    pub(super) fn live_pointer(&mut self, register: Reg) -> Result<Word, Trouble> {
        let Some(word) = self.registers[usize::from(register)] else {
            fault!("r{register} is used as a pointer, but has not been set");
        };
        match (word.region, self.objects[word.object].death) {
            (Region::Unmodelled(reason), _) => unmodelled!("{reason}"),
            (Region::Number, _) if self.is_address(word.offset) => unmodelled!(
                "r{register} holds an address but is no pointer; a pointer loses its type in a map, and in all arithmetic but sums"
            ),
            (Region::Number, _) if word.object == Word::NULL.object => {
                fault!(Cause::Mistake(Mistake::Null) => "the pointer in r{register} is NULL")
            }
            // A test for null does not make a pointer of a number that happens to be 0.
            _ if word.is_null() => fault!("the pointer in r{register} is NULL"),
            (Region::Number, _) => {
                let number = words::number(word.offset);
                fault!("r{register} is used as a pointer, but holds the number {number}")
            }
            (region, Some(death)) => {
                let (what, place) = (region.describe(self.object), self.object.place(death.pc));
                let after = format!("`{}` at instruction {}", place.code, place.instruction);
                if !death.is_certain {
                    unmodelled!("a pointer into {what} may no longer be valid after {after}");
                }
                let cause = match region {
                    _ if region.is_in_packet() => Cause::Mistake(Mistake::PacketMoved),
                    Region::Stack(_) | Region::MapKey(_) | Region::LentDynptr => Cause::Unclear,
                    _ => Cause::Mistake(Mistake::Released),
                };
                fault!(cause => "r{register} points into {what}, and is no longer valid after {after}")
            }
            _ => Ok(word),
        }
    }

    /// Whether a number is the address of some byte of a live object.
    fn is_address(&self, number: u64) -> bool {
        self.objects.iter().any(|object| {
            let (first, _) = object.region.extent(self.object).unwrap_or_default();
            let offset = number.wrapping_sub(object.address.wrapping_add_signed(first));
            object.death.is_none() && offset < object.size
        })
    }

    /// Checks that `size` bytes at a live pointer are plain memory.
    pub(super) fn span(&self, pointer: Word, size: u64, is_write: bool) -> Result<Span, Trouble> {
        let (object, region) = (&self.objects[pointer.object], pointer.region);
        let (who, what) = (|| self.actor(is_write), || region.describe(self.object));
        let verb = if is_write { "writes" } else { "reads" };
        let first = match (region, region.extent(self.object)) {
            (_, Some((first, _))) => first,
            _ if region.is_in_packet() => 0,
            (Region::Map(_), _) => {
                let (who, what) = (who(), what());
                unmodelled!("{who} {verb} {what} itself, and not a value; look one up first")
            }
            (Region::Function(_), _) => fault!("{} {verb} the code of {}", who(), what()),
            _ => unmodelled!(
                "{} {verb} {}, which only the kernel can judge",
                who(),
                what()
            ),
        };
        let start = self.bits(pointer).wrapping_sub(object.address) as i64;
        if start < first
            || i128::from(start) + i128::from(size) > (first + object.size as i64).into()
        {
            let (who, bytes, what) = (who(), byte_range(start, size), what());
            let [packet, front] = self.packet.map(|object| &self.objects[object]);
            let from_front = self.bits(pointer).wrapping_sub(packet.address - front.size);
            if region.is_in_packet() && from_front.saturating_add(size) <= front.size + packet.size
            {
                unmodelled!(
                    "{who} crosses between the packet and its metadata, which the kernel does not allow"
                );
            }
            let cause = Cause::Overrun(region, start, object.size, size);
            if let Region::Stack(_) = region {
                fault!(cause => "{who} {verb} {bytes} from the top of {what}, which has bytes {first} to -1");
            }
            fault!(cause => "{who} {verb} {bytes} of {what}, which has {}", byte_count(object.size));
        }
        if is_write && region.is_read_only(self.object, self.entry.program_type) {
            let cause = match region {
                Region::Data(_) => Cause::Mistake(Mistake::ReadOnly),
                _ => Cause::Unclear,
            };
            fault!(cause => "{} writes to {}, which is read-only", who(), what());
        }
        let overlaps = |timer: u64| {
            timer < start as u64 + size && (start as u64) < timer + u64::from(Opaque::Timer.size())
        };
        if is_write && region.offsets_of(Opaque::Timer, self.object).any(overlaps) {
            fault!("{} overwrites the timer in {}", who(), what());
        }
        Ok(Span {
            object: pointer.object,
            bytes: start..start + size as i64,
        })
    }

    /// Who uses memory at this instruction.
    fn actor(&self, is_write: bool) -> String {
        match self.object.slot(self.pc).instruction {
            call if call.is_call() => self.callee(),
            _ => if is_write { "the store" } else { "the load" }.to_owned(),
        }
    }

    /// Checks an instruction's access, and gives the bytes unless it is to be skipped.
    pub(super) fn access(
        &mut self,
        at: Address,
        is_write: bool,
    ) -> Result<Option<(Region, Span)>, Stop> {
        let slot = self.object.slot(self.pc);
        let by = match slot.link {
            Link::Relocated(relocation) if !slot.awaits_field() => self.relocated(slot, relocation),
            _ => i64::from(at.offset) as u64,
        };
        let outcome = self.live_pointer(at.base).and_then(|base| {
            let (pointer, size) = (base.moved(by), u32::from(at.size));
            let start = pointer.offset as i64;
            let span = Span {
                object: pointer.object,
                bytes: start..start.saturating_add(size.into()),
            };
            let span = match pointer.region {
                Region::Kernel if !is_write => span,
                Region::Map(_) if !is_write && rules::is_field_of_map(slot, pointer.offset) => span,
                Region::Context(fields) | Region::View(fields) => {
                    let layout = fields.0;
                    let usage = || {
                        let (who, bytes) = (self.actor(is_write), byte_range(start, size.into()));
                        format!(
                            "{who} uses {bytes} of {}",
                            base.region.describe(self.object)
                        )
                    };
                    if start < 0 || span.bytes.end > layout.size.into() {
                        fault!("{}, which has {} bytes", usage(), layout.size);
                    }
                    if !rules::may_use_field(layout, start, at.size, is_write) {
                        unmodelled!(
                            "{}, which Linux 6.12 does not allow in this type of program",
                            usage()
                        );
                    }
                    span
                }
                _ => self.span(pointer, size.into(), is_write)?,
            };
            Ok((pointer.region, span))
        });
        self.check(None, outcome)
    }

    pub(super) fn load(&mut self, source: Option<&(Region, Span)>, size: u8) -> Word {
        let answer = self.ask(Role::Loaded);
        let offered = answer & all_ones(size);
        if offered != answer {
            self.unless_unlikely(answer, offered);
        }
        let Some((region, span)) = source else {
            return offered.into();
        };
        let (region, start) = (*region, span.bytes.start);
        let (mut result, mut offered) = (Region::Number, offered);
        let known = match region {
            Region::Stack(_) => self.objects[span.object]
                .spills
                .get(&start)
                .copied()
                .filter(|word| size == 8 && !word.region.is_token()),
            Region::Data(section) => self
                .object
                .section(section)
                .constant(start as u64, size)
                .map(Word::from),
            Region::Context(fields) | Region::View(fields) => {
                let (source, greatest) = Region::of_field(fields.0, start, size);
                if !source.region.is_number_like() {
                    self.last_asked().is_used = false;
                    return self.input(Role::Loaded, source, |this| {
                        format!("{} is", this.name_of(region, span))
                    });
                }
                (result, offered) = (source.region, offered.min(greatest));
                None
            }
            _ => None,
        };
        if let Some(word) = known {
            self.last_asked().is_used = false;
            return word;
        }
        if size == 8 && region.holds_kernel_pointer(self.object, Some(start as u64)) {
            result = Region::Kernel;
        }
        let (number, is_new) = self.read_bytes(region, span, offered);
        self.last_asked().is_used = is_new;
        self.tell(!is_new || number == 0, |this| {
            if !region.is_in_packet() || size < 2 {
                let name = this.name_of(region, span);
                return format!("{name} is {}", words::number(number));
            }
            // Packets are mostly big-endian, so a number would mislead.
            let bytes = number.to_le_bytes().map(|byte| format!("{byte:02x}"));
            let (place, what) = (byte_range(start, size.into()), region.describe(this.object));
            format!("{place} of {what} are {}", bytes[..size.into()].join(" "))
        });
        Word::new(result, number)
    }

    /// Takes from `offered` the bytes that have not been seen yet, and says whether there are any.
    fn read_bytes(&mut self, region: Region, span: &Span, offered: u64) -> (u64, bool) {
        let constants = match region {
            Region::Data(section) => self.object.section(section).constants.as_deref(),
            _ => None,
        };
        let is_private = match region {
            Region::Context(fields) => !fields.0.is_shared,
            Region::Stack(_) => true,
            _ => constants.is_some(),
        };
        let asked = self.run.asked.len() - 1;
        let is_remembered = is_private || !self.world.is_hostile();
        if constants.is_none() {
            self.note_seen(span.object);
        }
        let (mut bytes, mut is_new) = (offered.to_le_bytes(), false);
        for (index, at) in (0..).zip(span.bytes.clone()) {
            let byte = &mut bytes[usize::from(index)];
            let later = Origin { asked, byte: index };
            let seen = &mut self.objects[span.object].bytes;
            let constant = constants.and_then(|constants| constants[at as usize]);
            match (constant, seen.get(&at)) {
                (Some(constant), _) => *byte = constant,
                (_, Some(&(old, earlier))) if is_remembered => {
                    if old != *byte && !matches!(region, Region::Stack(_)) {
                        self.run
                            .overruled
                            .push(Overruled::Reload { earlier, later });
                    }
                    *byte = old;
                }
                _ => {
                    seen.insert(at, (*byte, later));
                    is_new = true;
                }
            }
        }
        (u64::from_le_bytes(bytes), is_new)
    }

    fn note_seen(&mut self, object: usize) {
        let region = self.objects[object].region;
        if !matches!(region, Region::Stack(_)) {
            self.seen.entry(region).or_default().insert(object);
        }
    }

    /// Some bytes, by the name of their variable or field if they have one.
    fn name_of(&self, region: Region, span: &Span) -> String {
        let (start, size) = (span.bytes.start, span.bytes.end.abs_diff(span.bytes.start));
        let is_whole =
            |offset: u32, length: u32| (i64::from(offset), u64::from(length)) == (start, size);
        let name = match region {
            Region::Data(section) => (self.object.section(section).variable_at(start as u64))
                .filter(|variable| is_whole(variable.bytes.start, variable.bytes.len() as u32))
                .map(|variable| format!("`{}`", variable.name)),
            Region::Context(fields) | Region::View(fields) => {
                (fields.0.field_at(start, size as u32))
                    .filter(|field| is_whole(field.offset, field.size))
                    .map(|field| format!("`{}.{}`", fields.0.name, field.name))
            }
            Region::Kernel => Some("what is read from kernel memory".to_owned()),
            _ => None,
        };
        name.unwrap_or_else(|| {
            let what = region.describe(self.object);
            format!("the u{} at offset {start} of {what}", 8 * size)
        })
    }

    pub(super) fn store(&mut self, target: Option<(Region, Span)>, word: Word) {
        self.ask(Role::Stored);
        self.last_asked().is_used = false;
        let Some((region, Span { object, bytes })) = target else {
            return;
        };
        let (asked, number) = (self.run.asked.len() - 1, self.bits(word));
        self.note_seen(object);
        let object = &mut self.objects[object];
        if let Region::Context(_) = region {
            // The kernel may change the value that it stores, and other fields with it.
            return object.bytes.clear();
        }
        object.forget(bytes.clone());
        if matches!(region, Region::Stack(_))
            && bytes.start % 8 == 0
            && bytes.end - bytes.start == 8
        {
            object.spills.insert(bytes.start, word);
        }
        for ((at, value), byte) in bytes.zip(number.to_le_bytes()).zip(0..) {
            object.bytes.insert(at, (value, Origin { asked, byte }));
        }
    }
}
