//! Calls of the program's own functions.

use tnum_model::call::{self, Rounds};
use tnum_model::helpers::{self, Callback, Helper, Opaque, Runs, State};
use tnum_model::isa::Reg;
use tnum_model::isa::semantics::Numbers;

use super::access::Span;
use super::cpu::{Machine, Stop};
use super::record::{Trouble, unmodelled};
use crate::object::contents::{Link, Parameter, Slot};
use crate::region::Region;
use crate::rules::{self, Role};

impl Machine<'_> {
    pub(super) fn call_function(&mut self, slot: Slot) -> Result<(), Stop> {
        let Link::Function(function) = slot.link else {
            unreachable!("each call is linked, or marked as not modelled");
        };
        let result = match &self.object.function(function).signature {
            None => self.run_function(function, &{ self.registers }[1..=5])?,
            // A global function can be replaced, so it may do all that its signature allows.
            Some(signature) => {
                let mut buffers = Vec::new();
                for (register, &parameter) in (1..).zip(signature) {
                    let outcome = self.check_parameter(register, parameter);
                    buffers.extend(self.check(Some(register), outcome)?.flatten());
                }
                for Span { object, bytes } in buffers {
                    self.objects[object].forget(bytes);
                }
                self.forget_all(|region| {
                    region.is_in_map() || matches!(region, Region::Context(_))
                });
                if rules::may_move_packet(self.object, function) {
                    self.any_packet(true);
                }
                Some(self.input(Role::Result, Region::Number.into(), |this| {
                    format!(
                        "{}, which is global and so is known only by its signature, returns",
                        this.callee()
                    )
                }))
            }
        };
        self.return_with(result);
        Ok(())
    }

    /// Gives the memory that the function may write through this parameter.
    fn check_parameter(
        &mut self,
        register: Reg,
        parameter: Parameter,
    ) -> Result<Option<Span>, Trouble> {
        let word = self.get(register);
        let source = rules::parameter_source(parameter, Some(word.region));
        let (region, may_be_null) = (source.region, source.may_be_null);
        match region {
            Region::Number => {}
            _ if word.is_null() && (may_be_null || region == Region::Kernel) => {}
            Region::Memory(size) => {
                let pointer = self.live_pointer(register)?;
                let span = self.span(pointer, size.into(), true)?;
                let mut held = self.objects[span.object]
                    .spills
                    .range(span.bytes.start - 7..span.bytes.end);
                if held.any(|(_, word)| word.region.is_token()) {
                    unmodelled!(
                        "{} is given the bytes of a dynptr or an iterator as plain memory",
                        self.callee()
                    );
                }
                return Ok(Some(span));
            }
            Region::LentDynptr => self.check_state(register, Opaque::Dynptr, State::Used)?,
            Region::Kernel => self.check_object(register, helpers::Object::Kernel)?,
            _ => self.check_object(register, helpers::Object::Context)?,
        }
        Ok(None)
    }

    pub(super) fn call_back(
        &mut self,
        helper: &Helper,
        (register, callback): (Reg, Callback),
    ) -> Result<(), Stop> {
        let Region::Function(function) = self.get(register).region else {
            return Ok(());
        };
        let map = match self.get(1).region {
            Region::Map(map) => Some(map),
            _ => None,
        };
        let lent = call::lent_register(helper).map(|register| self.get(register));
        let rounds = match callback.runs {
            Runs::Later => 0,
            Runs::Once => 1,
            Runs::Repeatedly => u64::MAX,
        };
        for index in 0..rounds {
            let mut goes_on = self.choose(Role::Choice);
            if callback.parameters.contains(&helpers::Parameter::Index) {
                let runs_anyway = self.unless_unlikely(goes_on.into(), 0) == 1;
                self.last_asked().is_used = false;
                let (count, flags) = (self.number(1), self.number(4));
                let rounds = Rounds::new(&mut Numbers, count, flags);
                let runs = if runs_anyway {
                    rounds.may_run
                } else {
                    rounds.must_run
                };
                goes_on = index < rounds.count && runs == 1;
            } else {
                self.tell(!goes_on, |this| format!("{} calls back", this.callee()));
            }
            if !goes_on {
                break;
            }
            let (mut arguments, mut borrowed) = (Vec::new(), Vec::new());
            for (register, &parameter) in (1..).zip(callback.parameters) {
                let source = Region::for_callback(parameter, map).into();
                let subject = |_: &Self| format!("the callback's argument {register} is");
                let word = match (parameter, lent) {
                    (helpers::Parameter::Index, _) => index.into(),
                    (helpers::Parameter::Lent, Some(lent)) => lent,
                    _ => self.input(Role::Argument(register), source, subject),
                };
                if call::is_borrowed(parameter) {
                    self.set_owner(word.object, word.object);
                    borrowed.push(word.object);
                }
                arguments.push(Some(word));
            }
            let result = self.run_function(function, &arguments)?;
            borrowed.into_iter().for_each(|object| self.release(object));
            if result.is_some_and(|word| self.bits(word) != 0) {
                break;
            }
        }
        Ok(())
    }
}
