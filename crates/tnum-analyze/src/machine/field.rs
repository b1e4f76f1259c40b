//! The answers to CO-RE relocations, and the addresses of the kernel's symbols.

use tnum_model::words;

use super::cpu::{Machine, Singleton};
use super::memory::Word;
use crate::btf::relocation::Question;
use crate::kernel::field::{self, Step};
use crate::kernel::start;
use crate::object::contents::{Link, Pc};
use crate::pointer::Null;
use crate::region::Region;
use crate::rules::{LOWEST_ADDRESS, Role};

/// Where the code of an x86-64 kernel starts.
const KERNEL_TEXT: u64 = 0xffff_ffff_8100_0000;

impl Machine<'_> {
    /// The number that the loader puts into this instruction. A field may be there or not. Other
    /// answers are those of the types that the compiler saw.
    pub(super) fn answer(&mut self) -> Word {
        let slot = self.object.slot(self.pc);
        let compiled = slot.compiled_value().unwrap_or(0);
        let as_compiled = Word::new(Region::of_answer(slot, self.pc), compiled);
        let Link::Relocated(relocation) = slot.link else {
            return as_compiled;
        };
        let answer = self.ask(Role::Relocation);
        if !relocation.question.is_yes_or_no() {
            self.unless_unlikely(answer, compiled);
            self.last_asked().is_used = false;
            return as_compiled;
        }
        let is_first = !self.relocations.contains_key(&relocation);
        let value = *self.relocations.entry(relocation).or_insert(answer & 1);
        self.tell(!is_first, |this| {
            let subject = relocation.subject(&this.object.btf);
            match (relocation.question, value) {
                (Question::FieldIsSigned, 1) => format!("`{subject}` is signed in the kernel"),
                (Question::FieldIsSigned, _) => format!("`{subject}` is unsigned in the kernel"),
                (_, 1) => format!("the kernel has `{subject}`"),
                _ => format!("the kernel does not have `{subject}`"),
            }
        });
        value.into()
    }

    /// Adds the offset of the field that the relocation at `pc` names.  `by` is that number.
    pub(super) fn add_field(&mut self, base: Word, pc: Pc, by: u64) -> Word {
        let step = match self.objects[base.object].death {
            Some(_) => Step::Adds,
            None => field::step(self.scene(), base.given(), pc),
        };
        let (region, [before, after]) = match step {
            Step::Adds | Step::AsCompiled(_) => return base.moved(by),
            Step::Retypes(region, _) => (region, [0, by]),
            Step::Enters(region, _) => (region, [by, 0]),
        };
        let mut start = self.bits(base);
        if matches!(
            (base.region, start),
            (Region::Argument(_), 1..LOWEST_ADDRESS)
        ) && !self.world.is_hostile()
        {
            // In a witness, a small number stands for any address.
            let structure = self.singleton(Singleton::Linked(base.region), region);
            start = self.bits(structure);
        }
        let address = start.wrapping_add(before);
        if region.is_number_like() {
            return Word::new(region, address);
        }
        let word = self.allocate(region);
        self.objects[word.object].address = address;
        self.set_owner(word.object, self.objects[base.object].owner);
        word.moved(after)
    }

    /// The address of a symbol of the kernel.
    pub(super) fn external(&mut self, external: u32) -> Word {
        let Some(source) = start::symbol(self.object, external) else {
            return Word::NULL;
        };
        let key = Singleton::KernelSymbol(external);
        let known = self.singletons.get(&key).copied();
        let is_missing = self.choose(Role::IsNull) && source.null != Null::No;
        self.tell(known.is_some() || !is_missing, |this| {
            format!("the kernel does not have {}", this.callee())
        });
        let address = self.ask(Role::Relocation);
        self.tell(known.is_some() || is_missing || address == 0, |this| {
            format!(
                "the address of {} is {}",
                this.callee(),
                words::number(address)
            )
        });
        let word = match (known, source.region) {
            (Some(known), _) => known,
            _ if is_missing => Word::NULL,
            (_, region) if region.is_number_like() => {
                Word::new(region, if address == 0 { KERNEL_TEXT } else { address })
            }
            (_, region) => self.allocate(region),
        };
        *self.singletons.entry(key).or_insert(word)
    }
}
