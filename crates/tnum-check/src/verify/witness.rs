//! Turns a suspect input into a small one on which the compiled function confirms the failure.

use std::mem::discriminant;

use tnum::DynWord;
use tnum::internal::BitVector;

use super::checker::{Attempt, Checker, Reading, Setback, agree, plain};
use crate::compiler::Ending;
use crate::layout::{Encoding, Layout, Meaning};
use crate::loss::{Argument, Pair, Set};
use crate::machine::Word;
use crate::program::FaultKind;
use crate::report::{Hex, Misbehaviour};
use crate::rules::{Input, Parts, State, Trial};

/// A trial that has been replayed.
pub(super) struct Witness {
    pub(super) trial: Trial,
    pub(super) inputs: Vec<Argument>,
    /// The entry's output words, on which our reading and the compiled function agree.
    pub(super) words: Option<Vec<u64>>,
    /// Or else what goes wrong, with which a compiler may do anything.
    pub(super) fault: Option<Misbehaviour>,
    pub(super) native: Ending,
}

pub(super) fn hex(word: DynWord) -> Hex {
    Hex(plain(word))
}

/// A state as the report shows it.
pub(super) fn described(name: &str, layout: &Layout, state: &State<DynWord>) -> Argument {
    let pairs = layout.views.iter().zip(state).map(|(view, words)| Pair {
        names: match view.meaning {
            Meaning::KnownBits(encoding) if encoding != Encoding::ValueAndMask => {
                ["value", "mask"].map(String::from)
            }
            _ => view.members.each_ref().map(|member| member.path.clone()),
        },
        words: words.map(hex),
        signed: (view.meaning == Meaning::Signed).then(|| words.map(|it| it.get_signed() as i64)),
    });
    Argument {
        name: name.to_owned(),
        set: Some(Set(pairs.collect())),
        number: None,
        member: None,
    }
}

/// About how many digits it takes to write a trial down.
fn size(trial: &Trial) -> u32 {
    let digits = |word: DynWord| 128 - word.get_signed().unsigned_abs().leading_zeros();
    trial.words().map(digits).sum()
}

impl Checker<'_> {
    /// A fault comes before a wrong answer, which may only follow from it.
    pub(super) fn plainest(&self, failures: &[Trial]) -> Trial {
        let rank = |trial: &&Trial| (self.interpret(trial).is_ok(), size(trial));
        failures.iter().min_by_key(rank).expect("a failure").clone()
    }

    /// For a trial that is thought to fail. It shrinks to those that fail alike and are `as_good`.
    pub(super) fn witness(
        &self,
        trial: Trial,
        as_good: &dyn Fn(&Trial) -> bool,
    ) -> Attempt<Witness> {
        let reading = self.interpret(&trial);
        if !self.fails(&trial, &reading)? {
            return Err(self.disagreement(&trial));
        }
        let kind = |reading: &Reading| reading.as_ref().err().map(|it| discriminant(&it.kind));
        self.replay(self.shrunk(trial, &|trial, its| {
            kind(its) == kind(&reading)
                && matches!(self.fails(trial, its), Ok(true))
                && as_good(trial)
        }))
    }

    /// Makes each state a constant, and then clears bits from the top, wherever the trial stays of
    /// interest.
    pub(super) fn shrunk(
        &self,
        mut trial: Trial,
        is_of_interest: &dyn Fn(&Trial, &Reading) -> bool,
    ) -> Trial {
        let (variant, states, mut is_slow) = (trial.variant.clone(), trial.states.len(), false);
        let mut try_out = |change: &dyn Fn(&mut Trial)| {
            let mut simpler = trial.clone();
            change(&mut simpler);
            self.usage.fit(&mut simpler);
            if !is_slow && simpler.words().ne(trial.words()) {
                let reading = self.interpret(&simpler);
                // More such runs would take long.
                is_slow = (reading.as_ref()).is_err_and(|it| it.kind == FaultKind::Unfinished);
                if is_of_interest(&simpler, &reading) {
                    trial = simpler;
                }
            }
        };
        for state in (0..states).rev() {
            let given = || variant.rule.given_of(state);
            try_out(&|trial| given().for_each(|given| self.usage.make_constant(trial, given)));
        }
        for index in (0..self.usage.bits()).rev() {
            let clear = |word: &mut DynWord| {
                *word = *word & DynWord::from_bits(!(1 << index), word.bit_width())
            };
            for (first, count) in [(0, 3), (0, 1), (1, 1), (2, 1)] {
                for (members, states) in [(count, count), (0, count), (count, 0)] {
                    try_out(&|trial| {
                        trial.members[first..][..members].iter_mut().for_each(clear);
                        let states = trial.states.iter_mut().skip(first).take(states);
                        states.flatten().flatten().for_each(clear);
                    });
                }
            }
        }
        trial
    }

    pub(super) fn replay(&self, trial: Trial) -> Attempt<Witness> {
        let native = self.call_natively([&trial])?.remove(0);
        let ours = self.interpret(&trial);
        if !agree(&ours, &native) {
            return Err(self.disagreement(&trial));
        }
        Ok(Witness {
            inputs: self.inputs(&trial),
            trial,
            words: ours.clone().ok(),
            fault: ours.err().map(|fault| Misbehaviour {
                cause: fault.kind.to_string(),
                location: fault.location,
            }),
            native,
        })
    }

    pub(super) fn disagreement(&self, trial: &Trial) -> Setback {
        let call = self.call_text(trial);
        Setback::Unknown(format!(
            "the compiled code and our reading of it disagree on {call}"
        ))
    }

    pub(super) fn call_text(&self, trial: &Trial) -> String {
        let shown = |input: &Argument| {
            let pairs = input.set.iter().flat_map(|set| &set.0);
            let pairs = pairs.map(|pair| format!("({}; {})", pair.words[0], pair.words[1]));
            String::from_iter(pairs.chain(input.number.map(|number| number.to_string())))
        };
        let arguments = Vec::from_iter(self.inputs(trial).iter().map(shown));
        format!("{}({})", self.subject.lowered.name, arguments.join(", "))
    }

    fn inputs(
        &self,
        Trial {
            variant,
            members,
            states,
            ..
        }: &Trial,
    ) -> Vec<Argument> {
        let mut states = states.iter().enumerate();
        let ports = self.usage.inputs.iter().filter(|it| !it.name.is_empty());
        let arguments = ports.filter_map(|port| match &port.kind {
            Input::Number(source) => Some(Argument {
                name: port.name.clone(),
                set: None,
                number: Some(hex(variant.number(*source, *members)?)),
                member: None,
            }),
            Input::State(layout) => {
                let (index, state) = states.next()?;
                // The last is about the operand itself, where some parts already hold the result.
                let given = variant.rule.given_of(index);
                let last = given.filter(|given| given.parts != Parts::NONE).last();
                Some(Argument {
                    member: last.map(|it| hex(it.number.of(*members).resize(layout.bits(), false))),
                    ..described(&port.name, layout, state)
                })
            }
        });
        arguments.collect()
    }
}
