//! Checks the arguments of a call against its contract.

use tnum_model::isa::Reg;
use tnum_model::isa::semantics::{Domain, Numbers};

use super::access::Span;
use super::cpu::{Machine, Stop};
use super::memory::Word;
use crate::contract::{Buffer, Class, Contract, Size, State, Takes, Use};
use crate::kernel::argument::{admit, forbids_buffer, is_inner, is_state, new_token, refine};
use crate::pointer::Null;
use crate::region::Region;
use crate::ruling::{Trouble, fault, unmodelled};

impl Machine<'_> {
    /// Gives the memory that the call may write.
    pub(super) fn check_arguments(
        &mut self,
        contract: &Contract,
        moves_packet: bool,
    ) -> Result<Vec<Span>, Stop> {
        let mut written = Vec::new();
        for (register, takes) in contract.registers() {
            let outcome = match self.check_argument(contract, register, takes, moves_packet) {
                // The names of its parameters might allow this, and only the kernel has those.
                Err(Trouble::Fault(message, _))
                    if contract.is_guessed
                        && !matches!(takes, Takes::State(State::Iterator(..), ..)) =>
                {
                    Err(Trouble::Unmodelled(format!(
                        "{message}; name a kernel that has it with --btf"
                    )))
                }
                // A global function may write to each buffer, but need not.
                Err(Trouble::Fault(..))
                    if contract.name.is_empty() && self.is_readable(contract, register, takes) =>
                {
                    let callee = self.callee();
                    Err(Trouble::Unmodelled(format!(
                        "{callee} is global, and so may write to this memory, which is read-only; make it `static`, or pass a copy"
                    )))
                }
                outcome => outcome,
            };
            written.extend(self.check(Some(register), outcome)?.flatten());
        }
        Ok(written)
    }

    fn is_readable(&mut self, contract: &Contract, register: Reg, takes: Takes) -> bool {
        let is_written = false;
        matches!(takes, Takes::Buffer(buffer)
            if self.check_buffer(contract, register, Buffer { is_written, ..buffer }, false).is_ok())
    }

    fn check_argument(
        &mut self,
        contract: &Contract,
        register: Reg,
        takes: Takes,
        moves_packet: bool,
    ) -> Result<Option<Span>, Trouble> {
        let partner = contract
            .partner(takes)
            .map_or(Word::NULL, |it| self.get(it));
        let held = self.registers[usize::from(register)];
        let region = held.map_or(Region::Number, |word| word.region);
        let takes = refine(self.scene(), takes, region, partner.region);
        let is_null = held.is_some_and(Word::is_null);
        match takes {
            Takes::Anything | Takes::Lent => {}
            _ if is_null && takes.null() == Null::Yes => {}
            Takes::Buffer(buffer) => {
                return self.check_buffer(contract, register, buffer, moves_packet);
            }
            Takes::State(state, usage, _) => self.check_state(register, state, usage)?,
            _ => self.check_object(register, takes, partner)?,
        }
        Ok(None)
    }

    /// Starts a rule's message with the name of what is called.
    fn of_callee(&self, trouble: Trouble) -> Trouble {
        trouble.map(|rest| format!("{} {rest}", self.callee()))
    }

    fn may_lack_test(&mut self, register: Reg, null: Null) -> Result<(), Trouble> {
        if null == Null::Unknown && self.get(register).is_null() {
            unmodelled!("{} is given NULL, which it may not test for", self.callee());
        }
        Ok(())
    }

    fn check_object(&mut self, register: Reg, takes: Takes, partner: Word) -> Result<(), Trouble> {
        self.may_lack_test(register, takes.null())?;
        let word = match takes {
            Takes::OwnType { .. } => self.get(register),
            _ => self.live_pointer(register)?,
        };
        admit(self.scene(), takes, word.given(), partner.given()).map_err(|trouble| {
            (self.of_callee(trouble)).map(|message| format!("{message} (argument {register})"))
        })?;
        match takes {
            Takes::Holder
                if is_inner(self.object, word.region)
                    && self.objects[partner.object].owner != word.object =>
            {
                let callee = self.callee();
                unmodelled!("{callee} is given an inner map that may not hold its first argument")
            }
            Takes::Special(class @ (Class::List | Class::Tree))
                if self.lock != Some(self.objects[word.object].address) =>
            {
                let (callee, name) = (self.callee(), class.name());
                let what = word.region.describe(self.object);
                fault!("{callee} uses the {name} in {what} without holding the lock that is there")
            }
            _ => Ok(()),
        }
    }

    fn check_buffer(
        &mut self,
        contract: &Contract,
        register: Reg,
        buffer: Buffer,
        moves_packet: bool,
    ) -> Result<Option<Span>, Trouble> {
        let size = match buffer.size {
            Size::Fixed(size) => size.into(),
            Size::String => 1,
            Size::Next { bits, may_be_zero } => {
                match Numbers.truncate(self.number(register + 1), bits) {
                    0 if may_be_zero => return Ok(None),
                    0 => unmodelled!(
                        "the size can be 0, which the kernel does not allow for {}",
                        self.callee()
                    ),
                    size => size,
                }
            }
        };
        self.may_lack_test(register, buffer.null)?;
        let pointer = self.live_pointer(register)?;
        let span = self.span(pointer, size, buffer.is_written)?;
        let is_terminated = matches!(pointer.region, Region::Data(section) if self.object.section(section).last_terminator() >= Some(pointer.offset));
        if buffer.size == Size::String && !is_terminated {
            unmodelled!(
                "{} gets a string that is not constant, so its end is not known",
                self.callee()
            );
        }
        if let Some(reason) = forbids_buffer(contract, moves_packet, pointer.region) {
            unmodelled!("{} {reason}", self.callee());
        }
        let spills = &self.objects[span.object].spills;
        let mut held = spills.range(span.bytes.start - 7..span.bytes.end);
        let has_token = held.any(|(_, word)| word.region.is_token());
        if has_token && buffer.is_written && contract.states().next().is_some() {
            unmodelled!(
                "{} is given the bytes of a dynptr or an iterator as plain memory",
                self.callee()
            );
        }
        Ok(buffer.is_written.then_some(span))
    }

    /// Checks a pointer to a dynptr or an iterator.
    fn check_state(&mut self, register: Reg, state: State, usage: Use) -> Result<(), Trouble> {
        let (pointer, object) = (self.live_pointer(register)?, self.object);
        let name = match state {
            State::Dynptr(_) => "a dynptr",
            State::Iterator(..) => "an iterator",
        };
        match pointer.region {
            Region::Stack(_) if pointer.offset % 8 == 0 => {}
            Region::Stack(_) => fault!("{} needs {name}, at a multiple of 8 bytes", self.callee()),
            region if pointer.offset == 0 && is_state(object, state, usage, region) => {
                return Ok(());
            }
            Region::LentDynptr { .. } => fault!(
                "{} gets a dynptr that has only been lent, and may be used only as it is",
                self.callee()
            ),
            region => fault!(
                "{} needs {name} on the stack, and gets a pointer to {}",
                self.callee(),
                region.describe(object)
            ),
        }
        let span = self.span(pointer, state.size().into(), false)?;
        if usage == Use::Created {
            let original = self.token(1).region;
            let token = new_token(self.scene(), state, original);
            // What is wrong with a copy of something that is no dynptr is the first argument.
            let is_copy_of_none = matches!((state, original), (State::Dynptr(_), Region::Stack(_)));
            return (token.err().filter(|_| !is_copy_of_none))
                .map_or(Ok(()), |it| Err(self.of_callee(it)));
        }
        for at in span.bytes.clone().step_by(8) {
            let held = (self.objects[span.object].spills.get(&at)).filter(|word| {
                word.region.is_token()
                    && is_state(object, state, usage, word.region)
                    && word.offset == at.abs_diff(span.bytes.start)
            });
            match held.map(|word| self.objects[word.object].death) {
                Some(None) => {}
                Some(Some(death)) if !death.is_certain => {
                    unmodelled!("{} gets {name} that may no longer be valid", self.callee())
                }
                _ => fault!(
                    "{} gets {name} that has not been set up for this, or has been overwritten or released",
                    self.callee()
                ),
            }
        }
        Ok(())
    }
}
