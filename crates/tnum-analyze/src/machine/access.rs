//! Checks accesses, and carries them out.

use std::ops::Range;

use tnum_model::advice::Mistake;
use tnum_model::isa::{Address, Reg};
use tnum_model::number::all_ones;
use tnum_model::words::{self, byte_count};

use super::cpu::{Machine, Singleton, Stop};
use super::memory::{Origin, Word};
use super::record::Overruled;
use crate::btf::relocation::Question;
use crate::kernel::access::{
    Access, Field, UNNAMED, leaves_object, permit, permit_field, protected,
};
use crate::kernel::field;
use crate::pointer::Trust;
use crate::region::Region;
use crate::rules::{LOWEST_ADDRESS, Role};
use crate::ruling::{Cause, Trouble, fault, unmodelled};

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
        if self.registers[usize::from(register)].is_none() {
            fault!("r{register} is used as a pointer, but has not been set");
        }
        let word = self.get(register);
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
            (Region::Number | Region::Answer(_), _) => {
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
                    _ if region.moves_with_packet() => Cause::Mistake(Mistake::PacketMoved),
                    Region::Stack(_) | Region::MapKey(_) | Region::LentDynptr { .. } => {
                        Cause::Unclear
                    }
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
            object.death.is_none() && object.address != 0 && offset < object.size
        })
    }

    /// Checks that `size` bytes at a live pointer are plain memory.
    pub(super) fn span(&self, pointer: Word, size: u64, is_write: bool) -> Result<Span, Trouble> {
        let (object, region) = (&self.objects[pointer.object], pointer.region);
        let (who, what) = (|| self.actor(is_write), || region.describe(self.object));
        let verb = if is_write { "writes" } else { "reads" };
        let access = Access {
            at: pointer.given(),
            end: pointer.offset.saturating_add(size),
            is_write,
            is_by_call: self.object.slot(self.pc).instruction.is_call(),
        };
        permit(self.scene(), access).map_err(|it| it.map(|rest| format!("{} {rest}", who())))?;
        let first = match (region, region.extent(self.object)) {
            (_, Some((first, _))) => first,
            _ if region.is_in_packet() => 0,
            (Region::Argument(_), _) => unmodelled!("{UNNAMED}"),
            (Region::LentDynptr { .. }, _) if is_write => {
                fault!("{} overwrites a dynptr that it has been lent", who())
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
            if !leaves_object(self.object, region, start) {
                let size = byte_count(object.size);
                unmodelled!("{who} {verb} {bytes} of {what}, of which only {size} are known");
            } else if let Region::Attached { .. } = region {
                fault!("{who} {verb} {bytes} of {what}, which starts at byte 0 and is smaller");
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
        for field in protected(self.object, region).filter(|_| is_write) {
            let (offset, name) = (i64::from(field.offset), field.class.name());
            if offset < start + size as i64 && start < offset + i64::from(field.size) {
                let (who, what) = (who(), what());
                fault!("{who} overwrites the {name} in {what}, which only the kernel may change");
            }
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
        let compiled = i64::from(at.offset) as u64;
        let outcome = self.live_pointer(at.base).and_then(|base| {
            let pointer = match slot.question() {
                None => base.moved(compiled),
                Some(Question::FieldOffset) => self.add_field(base, self.pc, compiled),
                Some(_) => base.moved(self.answer().offset),
            };
            let (offset, size) = (pointer.offset as i64, at.size);
            let span = match pointer.region {
                Region::Arena => Span {
                    object: self
                        .singleton(Singleton::Linked(Region::Arena), Region::Arena)
                        .object,
                    bytes: offset..offset + i64::from(size),
                },
                Region::Unmodelled(reason) => unmodelled!("{reason}"),
                region @ (Region::Context(fields) | Region::View(fields, _)) => {
                    let field = Field {
                        offset,
                        size,
                        is_write,
                    };
                    permit_field(self.scene(), region, fields.0, field).map_err(|trouble| {
                        let (who, bytes) = (self.actor(is_write), byte_range(offset, size.into()));
                        trouble.map(|rest| format!("{who} uses {bytes} of {rest}"))
                    })?;
                    Span {
                        object: pointer.object,
                        bytes: offset..offset + i64::from(size),
                    }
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
        let mut offered = match region.index_limit(self.object) {
            Some(entries) => self.unless_unlikely(offered, offered % entries),
            None => offered,
        };
        let is_whole_argument = matches!(region, Region::Context(_)) && size == 8;
        let source = match region {
            Region::Context(fields) | Region::View(fields, _) => {
                let (source, greatest) = field::of_layout(self.scene(), fields.0, start, size);
                offered = offered.min(greatest);
                Some(source)
            }
            _ if size == 8 => field::pointer_at(self.scene(), region, start as u64),
            _ => None,
        };
        let hooked = self.singletons.get(&Singleton::Hooked(start));
        let known = match (region, source) {
            _ if is_whole_argument && hooked.is_some() => hooked.copied(),
            (_, Some(source)) if !source.region.is_number_like() => {
                self.last_asked().is_used = false;
                let subject = |this: &Self| format!("{} is", this.name_of(region, span));
                let word = self.input(Role::Loaded, source, subject);
                if matches!(word.region, Region::Typed(it) if it.trust == Trust::Trusted) {
                    self.set_owner(word.object, self.objects[span.object].owner);
                }
                if let Some(address) = self
                    .kernel_address(region, span)
                    .filter(|_| word.object > 1)
                {
                    // A witness finds the same structure there each time.
                    let first = *self
                        .singletons
                        .entry(Singleton::Pointee(address))
                        .or_insert(word);
                    self.objects[word.object].address = self.objects[first.object].address;
                }
                return word;
            }
            (Region::Stack(_), _) => (self.objects[span.object].spills.get(&start).copied())
                .filter(|word| size == 8 && !word.region.is_token()),
            (Region::Data(section), _) => {
                let constant = self.object.section(section).constant(start as u64, size);
                constant.map(Word::from)
            }
            _ if region.is_guarded()
                && self
                    .kernel_address(region, span)
                    .is_some_and(|it| it < LOWEST_ADDRESS) =>
            {
                let asked = self.run.asked.len() - 1;
                self.run
                    .overruled
                    .extend((offered != 0).then_some(Overruled::ThroughNull { asked }));
                Some(0.into())
            }
            _ => None,
        };
        if let Some(word) = known {
            self.last_asked().is_used = false;
            return word;
        }
        let kept = self.kept_at(region, span);
        let (number, is_new) = self.read_bytes(region, &kept, offered);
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
        Word::new(source.map_or(Region::Number, |it| it.region), number)
    }

    /// Where some bytes of a kernel structure are, in a witness. Each path to them has an object of its own.
    fn kernel_address(&self, region: Region, span: &Span) -> Option<u64> {
        let is_kernels = matches!(region, Region::Typed(it) if !it.is_own());
        let start = self.objects[span.object].address;
        (is_kernels && !self.world.is_hostile())
            .then(|| start.wrapping_add_signed(span.bytes.start))
    }

    /// Where the values of some bytes are kept.
    fn kept_at(&mut self, region: Region, span: &Span) -> Span {
        let Some(address) = self.kernel_address(region, span) else {
            return span.clone();
        };
        let start = (address & all_ones(7)) as i64;
        Span {
            object: self
                .singleton(Singleton::KernelMemory, Region::Number)
                .object,
            bytes: start..start + (span.bytes.end - span.bytes.start),
        }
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
            Region::Context(fields) | Region::View(fields, _) => {
                (fields.0.field_at(start, size as u32))
                    .filter(|field| is_whole(field.offset, field.size))
                    .map(|field| format!("`{}.{}`", fields.0.name, field.name))
            }
            Region::Typed(pointer) => (self.object.definition(pointer.to))
                .and_then(|(btf, id)| btf.parts(id, start as u64).pop())
                .map(|part| self.object.path_of(pointer.to) + &part.path)
                .filter(|path| path.contains('.'))
                .map(|path| format!("`{path}`")),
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
        let Some((region, span)) = target else {
            return;
        };
        let Span { object, bytes } = self.kept_at(region, &span);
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
