//! Calls of the program's own functions.

use tnum_model::call::Rounds;
use tnum_model::helpers::Runs;
use tnum_model::isa::Reg;
use tnum_model::isa::semantics::Numbers;

use super::access::Span;
use super::cpu::{Machine, Stop};
use crate::contract::{Callback, Gets};
use crate::kernel::lifetime::{Event, global_move};
use crate::kernel::result::{Life, for_callback};
use crate::kernel::start;
use crate::object::contents::{Link, Slot};
use crate::region::Region;
use crate::rules::Role;

impl Machine<'_> {
    pub(super) fn call_function(&mut self, slot: Slot) -> Result<(), Stop> {
        let Link::Function(function) = slot.link else {
            unreachable!("each call is linked, or marked as not modelled");
        };
        let result = match &self.object.function(function).signature {
            None => self.run_function(function, &{ self.registers }[1..=5])?,
            // A global function can be replaced, so it may do all that its signature allows.
            Some(signature) => {
                let object = self.object;
                let source = |(register, &parameter)| {
                    start::parameter_source(object, parameter, Some(self.get(register).region))
                };
                let sources: Vec<_> = (1..).zip(signature).map(source).collect();
                let moves = global_move(object, function);
                let buffers = self.check_arguments(&start::contract(&sources), moves.is_some())?;
                for Span { object, bytes } in buffers {
                    self.objects[object].forget(bytes);
                }
                self.forget_all(|region| {
                    region.is_in_map() || matches!(region, Region::Context(_))
                });
                if let Some(is_certain) = moves {
                    self.any_packet(is_certain);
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

    pub(super) fn call_back(&mut self, (register, callback): (Reg, Callback)) -> Result<(), Stop> {
        let Region::Function(function) = self.get(register).region else {
            return Ok(());
        };
        let rounds = match callback.runs {
            Runs::Later => 0,
            Runs::Once => 1,
            Runs::Repeatedly => u64::MAX,
        };
        // As in the analysis, r0 counts the rounds.
        self.set(0, 0);
        for index in 0..rounds {
            let mut goes_on = self.choose(Role::Choice);
            if callback.parameters.contains(&Gets::Index) {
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
            for &gets in callback.parameters {
                let word = match gets {
                    Gets::Index => index.into(),
                    Gets::Argument(register) => self.get(register),
                    _ => {
                        let first = self.get(1);
                        let made = for_callback(self.scene(), gets, first.given());
                        let word = self.allocate(made.source.region);
                        borrowed.extend((made.life == Life::Own).then_some(word.object));
                        self.adopt(word, made, first)
                    }
                };
                arguments.push(Some(word));
            }
            let result = self.run_function(function, &arguments)?;
            self.set(0, index + 1);
            for object in borrowed {
                self.befall(Event::Released, Some(object));
            }
            if result.is_some_and(|word| self.bits(word) != 0) {
                break;
            }
        }
        Ok(())
    }
}
