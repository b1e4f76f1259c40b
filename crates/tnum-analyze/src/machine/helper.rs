//! Calls of helpers. Each does what the world chooses, within its contract.

use tnum_model::call;
use tnum_model::helpers::{
    self, Argument, Extent, Helper, Memory, Opaque, PacketEffect, Returns, State,
};
use tnum_model::isa::semantics::{Domain, Numbers};
use tnum_model::isa::{Reg, STACK_SIZE};

use super::access::Span;
use super::cpu::{Machine, Next, Stop};
use super::memory::Word;
use super::record::{Trouble, fault, unmodelled};
use crate::object::contents::Slot;
use crate::region::Region;
use crate::rules::{self, RELEASABLE, Role};

impl Machine<'_> {
    pub(super) fn call_helper(&mut self, slot: Slot) -> Result<Next, Stop> {
        let helper = self
            .object
            .helper(slot)
            .expect("other calls are not modelled");
        let mut written = Vec::new();
        for (register, argument) in helper.registers() {
            let outcome = self.check_argument(helper, register, argument);
            written.extend(self.check(Some(register), outcome)?.flatten());
        }
        if helper.is_tail_call && self.depth > 1 && self.choose(Role::Choice) {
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
        if let Some(callback) = helper.callback() {
            self.call_back(helper, callback)?;
        }
        let result = match helper.returns {
            Returns::Nothing => None,
            Returns::Number(range) => Some(self.number_result(helper, range).into()),
            Returns::Pointer(pointer) => Some(self.pointer_result(helper, pointer)),
        };
        for Span { object, bytes } in written {
            self.objects[object].forget(bytes);
        }
        for (register, argument) in helper.registers() {
            self.change_argument(helper, register, argument);
        }
        if self.world.is_hostile() {
            self.forget_all(|region| matches!(region, Region::Context(_)));
        }
        if helper.packet == PacketEffect::Writes {
            self.forget_all(Region::is_in_packet);
        }
        self.return_with(result);
        Ok(Next::Onward)
    }

    /// Gives the memory that the helper may write through this argument.
    fn check_argument(
        &mut self,
        helper: &Helper,
        register: Reg,
        argument: Argument,
    ) -> Result<Option<Span>, Trouble> {
        let map = self.map(helper).map(|(_, map)| self.object.map(map));
        let region =
            self.registers[usize::from(register)].map_or(Region::Number, |word| word.region);
        let takes_socket = map.is_some_and(|map| map.map_type.holds_sockets());
        let can_be_owned = matches!(region, Region::View(_) | Region::Kernel);
        match argument {
            Argument::Number | Argument::Size(_) | Argument::Lent => {}
            Argument::Memory(memory) if memory.extent == Extent::MapValue && takes_socket => {
                self.check_object(register, helpers::Object::Socket)?;
            }
            Argument::Memory(memory) => return self.check_buffer(helper, register, memory),
            Argument::Opaque(kind, usage) => self.check_state(register, kind, usage)?,
            Argument::Callback(_) => {
                self.check_start(
                    register,
                    "a function",
                    matches!(region, Region::Function(_)),
                )?;
            }
            _ if !rules::suits(helper, self.object, region) => {
                let given = region.describe(self.object);
                unmodelled!("{} is not meant for {given}", self.callee());
            }
            Argument::Map if !rules::goes_with(helper, region, self.get(1).region) => {
                unmodelled!(
                    "{} is not given the map that holds the timer",
                    self.callee()
                );
            }
            Argument::Map => {
                self.check_start(register, "a map", matches!(region, Region::Map(_)))?
            }
            Argument::Object { may_be_null, .. } if may_be_null && self.get(register).is_null() => {
            }
            _ if call::is_released(argument) && can_be_owned && self.owner(register) == 0 => {
                let callee = self.callee();
                unmodelled!(
                    "{callee} releases something that this function is not known to have acquired"
                );
            }
            Argument::Object { kind, .. } => self.check_object(register, kind)?,
        }
        Ok(None)
    }

    pub(super) fn check_object(
        &mut self,
        register: Reg,
        kind: helpers::Object,
    ) -> Result<(), Trouble> {
        let wanted = match kind {
            helpers::Object::Context => "the context",
            helpers::Object::Socket => "a socket",
            helpers::Object::Kernel => "a kernel structure",
            helpers::Object::ContextOrKernel => "the context or a kernel structure",
            helpers::Object::Record => "a ring-buffer record",
        };
        let word = self.live_pointer(register)?;
        self.check_start(register, wanted, word.region.serves_as(kind))
    }

    /// `is_wanted` says whether the register points into the right kind of object.
    fn check_start(&mut self, register: Reg, wanted: &str, is_wanted: bool) -> Result<(), Trouble> {
        let word = self.live_pointer(register)?;
        let needs = || format!("{} needs {wanted} in r{register}", self.callee());
        match (word.region, word.offset as i64) {
            (Region::Kernel, _) | (_, 0) if is_wanted => Ok(()),
            (Region::Kernel, _) => unmodelled!(
                "{}, and only the kernel knows the type of what it gets",
                needs()
            ),
            (_, offset) if is_wanted => fault!(
                "{}, and gets a pointer {offset} bytes from its start",
                needs()
            ),
            (region, _) => fault!(
                "{}, and gets a pointer to {}",
                needs(),
                region.describe(self.object)
            ),
        }
    }

    pub(super) fn map(&mut self, helper: &Helper) -> Option<(Word, u32)> {
        let word = self.get(helper.map_register()?);
        match word.region {
            Region::Map(map) => Some((word, map)),
            _ => None,
        }
    }

    fn check_buffer(
        &mut self,
        helper: &Helper,
        register: Reg,
        memory: Memory,
    ) -> Result<Option<Span>, Trouble> {
        let map = self.map(helper).map(|(_, map)| self.object.map(map));
        let size = match (memory.extent, call::size_after(helper, register)) {
            (_, Some(rule)) => {
                match Numbers.truncate(self.number(register + 1), call::size_bits(rule.width)) {
                    0 if rule.may_be_zero => return Ok(None),
                    0 => {
                        unmodelled!(
                            "the size can be 0, which the kernel does not allow for {}",
                            self.callee()
                        );
                    }
                    size => size,
                }
            }
            _ if memory.may_be_null && self.get(register).is_null() => return Ok(None),
            (Extent::Fixed(size), _) => size.into(),
            (Extent::MapKey, _) => map.map_or(0, |map| map.key_size).into(),
            (Extent::MapValue, _) => map.map_or(0, |map| map.value_size).into(),
            _ => 1,
        };
        let pointer = self.live_pointer(register)?;
        let span = self.span(pointer, size, memory.is_written)?;
        let is_terminated = matches!(pointer.region, Region::Data(section) if self.object.section(section).last_terminator() >= Some(pointer.offset));
        if memory.extent == Extent::String && !is_terminated {
            unmodelled!(
                "{} gets a string that is not constant, so its end is not known",
                self.callee()
            );
        }
        if let Some(reason) = rules::forbids_buffer(helper, pointer.region) {
            unmodelled!("{} {reason}", self.callee());
        }
        Ok(memory.is_written.then_some(span))
    }

    /// Checks a pointer to kernel state.
    pub(super) fn check_state(
        &mut self,
        register: Reg,
        kind: Opaque,
        usage: State,
    ) -> Result<(), Trouble> {
        let pointer = self.live_pointer(register)?;
        if pointer.region == Region::LentDynptr
            && pointer.offset == 0
            && (kind, usage) == (Opaque::Dynptr, State::Used)
        {
            return Ok(());
        }
        let span = self.span(pointer, kind.size().into(), false)?;
        let token = Region::token(kind);
        let mut fields = pointer.region.offsets_of(kind, self.object);
        let is_in_place = match token {
            Some(_) => matches!(pointer.region, Region::Stack(_)) && span.bytes.start % 8 == 0,
            None => fields.any(|field| field == pointer.offset),
        };
        if !is_in_place {
            let callee = self.callee();
            unmodelled!(
                "{callee} is not given a lock, timer or other kernel state that is declared as one"
            );
        }
        let Some(token) = token else { return Ok(()) };
        let is_token = |at: i64| {
            let held = self.objects[span.object].spills.get(&at);
            held.is_some_and(|word| {
                (word.region, word.offset % RELEASABLE) == (token, at.abs_diff(span.bytes.start))
                    && (usage != State::Released || word.offset >= RELEASABLE)
                    && self.objects[word.object].death.is_none()
            })
        };
        if usage == State::Created || span.bytes.clone().step_by(8).all(is_token) {
            return Ok(());
        }
        let (callee, state) = (self.callee(), token.describe(self.object));
        fault!(
            "{callee} gets {state} that has not been set up for this, or has been overwritten or released"
        )
    }

    /// The object whose release ends the life of what a register points to.
    pub(super) fn owner(&mut self, register: Reg) -> usize {
        let word = self.get(register);
        let token = self.objects[word.object]
            .spills
            .get(&(word.offset as i64))
            .filter(|held| held.region.is_token());
        self.objects[token.unwrap_or(&word).object].owner
    }

    fn change_argument(&mut self, helper: &Helper, register: Reg, argument: Argument) {
        match argument {
            _ if call::is_released(argument) => {
                let owner = self.owner(register);
                self.release(owner);
            }
            Argument::Object {
                kind: helpers::Object::Context | helpers::Object::ContextOrKernel,
                ..
            } => self.forget_all(|region| matches!(region, Region::Context(_))),
            Argument::Map if !matches!(helper.returns, Returns::Pointer(_)) => {
                let changed = self.map(helper).map(|(_, map)| Region::MapValue(map));
                self.forget_all(|region| Some(region) == changed);
            }
            Argument::Opaque(kind, State::Created) => {
                let pointer = self.get(register);
                let (Some(token), Region::Stack(_)) = (Region::token(kind), pointer.region) else {
                    return;
                };
                let (token, start) = (self.allocate(token), pointer.offset as i64);
                self.set_owner(token.object, token.object);
                if kind == Opaque::NumberIterator {
                    let arguments = [2, 3].map(|register| self.number(register));
                    let range = call::counter_range(&mut Numbers, arguments);
                    self.iterators.insert(token.object, range);
                }
                if (-STACK_SIZE..0).contains(&start) {
                    let frame = &mut self.objects[pointer.object];
                    frame.forget(start..start + i64::from(kind.size()));
                    for word in (0..kind.size()).step_by(8) {
                        let held = token.moved(rules::first_token(helper) + u64::from(word));
                        frame.spills.insert(start + i64::from(word), held);
                    }
                }
            }
            _ => {}
        }
    }
}
