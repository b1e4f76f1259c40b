//! A function under check, the ways to run it, and what an attempt can come to.

use tnum::DynWord;

use crate::compiler::{Ending, Native};
use crate::contract::{Answer, Case, Specification};
use crate::error::Error;
use crate::interface::Interface;
use crate::lower::Lowered;
use crate::machine::{self, Outcome, Settings, Word};
use crate::options::Options;
use crate::program::Fault;
use crate::report::Counterexample;

/// Inputs of full width for a function that is proved only for narrow ones.
pub(super) const TESTS: usize = 100_000;

pub(crate) struct Checker<'a> {
    pub(crate) function: &'a Lowered,
    pub(crate) interface: &'a Interface,
    pub(crate) specification: &'a Specification,
    pub(crate) native: Native<'a>,
    pub(crate) options: &'a Options,
    /// Whether a bounded proof goes on widening while there is time.
    pub(crate) widens: bool,
}

/// Why a property was not shown to hold.
pub(super) enum Setback {
    Refuted(Box<Counterexample>),
    /// The solver or the unrolling reached a limit, so narrower inputs may do better.
    TooHard(String),
    /// No other attempt could be trusted or finished either.
    Unknown(String),
}

impl From<Error> for Setback {
    fn from(error: Error) -> Self {
        Self::Unknown(error.to_string())
    }
}

pub(super) type Attempt<T> = Result<T, Setback>;

/// How far a property was shown to hold.
pub(super) struct Evidence {
    pub(super) width: u32,
    /// Where `width` is not the full one.
    pub(super) tests: Option<usize>,
    /// How many of the tests had a known best answer.
    pub(super) tests_of_precision: usize,
    /// A test whose answer is sound and not optimal.
    pub(super) imprecise: Option<Case>,
}

impl Evidence {
    pub(super) fn proved(width: u32) -> Self {
        Self {
            width,
            tests: None,
            tests_of_precision: 0,
            imprecise: None,
        }
    }
}

pub(super) fn unless_too_hard<T>(attempt: Attempt<T>) -> Attempt<Option<T>> {
    match attempt {
        Err(Setback::TooHard(_)) => Ok(None),
        _ => attempt.map(Some),
    }
}

impl Checker<'_> {
    pub(super) fn settings(&self, undecided_rounds: usize) -> Settings {
        Settings::new(self.options.signed_wraps, undecided_rounds)
    }

    pub(super) fn word(&self, bits: u64) -> DynWord {
        DynWord::from_bits(bits.into(), self.specification.bits)
    }

    pub(super) fn run<W: Word>(&self, case: &Case<W>, settings: Settings) -> Outcome<W> {
        let arguments: Vec<_> = self.specification.arguments(case).collect();
        machine::run(&self.function.program, &arguments, settings)
    }

    /// What the function does by our reading.
    pub(super) fn interpret(&self, case: &Case) -> Result<Answer, Fault> {
        self.ending_of(&self.run(case, self.settings(0)))
    }

    pub(super) fn ending_of(&self, outcome: &Outcome<DynWord>) -> Result<Answer, Fault> {
        match outcome.faults.first() {
            Some((fault, _)) => Err(fault.clone()),
            None => Ok(self.specification.answer(&outcome.results)),
        }
    }

    pub(super) fn call_natively(
        &self,
        cases: impl IntoIterator<Item = Case>,
    ) -> Attempt<Vec<Ending>> {
        let words = |case| {
            self.specification
                .arguments(&case)
                .map(|word: DynWord| word.get() as u64)
        };
        Ok(self.native.call_each(cases.into_iter().map(words))?)
    }

    pub(super) fn native_answer(&self, ending: &Ending) -> Option<Answer> {
        let Ending::Returned(words) = ending else {
            return None;
        };
        let words = [0, words.len() - 1].map(|index| DynWord::from_bits(words[index].into(), 64));
        Some(self.specification.answer(&words))
    }
}
