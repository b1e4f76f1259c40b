//! Decides whether one function is sound, and whether it is optimal.

mod counterexample;
mod precision;
mod proof;
pub(crate) mod random;
mod testing;

use std::time::Instant;

use tnum::DynWord;

use crate::compiler::{Ending, Native};
use crate::contract::{Answer, Case, Specification};
use crate::lower::Lowered;
use crate::machine::{self, Outcome, Settings, Word};
use crate::program::Fault;
use crate::report::{Counterexample, Property, Row, Status};
use crate::{Error, Options};

/// Inputs on which our reading is compared with the compiled function.
const SPOT_CHECKS: usize = 1000;
/// Inputs of full width for a function that is proved only for narrow ones.
const TESTS: usize = 100_000;
const FIRST_NARROW_WIDTH: u32 = 4;

pub(crate) struct Checker<'a> {
    pub(crate) function: &'a Lowered,
    pub(crate) specification: &'a Specification,
    pub(crate) native: Native<'a>,
    pub(crate) options: &'a Options,
}

/// Why a property was not shown to hold.
enum Setback {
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

type Attempt<T> = Result<T, Setback>;

/// How far a property was shown to hold.
struct Evidence {
    width: u32,
    /// Where `width` is not the full one.
    tests: Option<usize>,
    /// How many of the tests had a known best answer.
    tests_of_precision: usize,
    /// A test whose answer is sound and not optimal.
    imprecise: Option<Case>,
}

impl Checker<'_> {
    /// A row for soundness and, where that holds, one for optimality.
    pub(crate) fn rows(&self, blank: &Row) -> Vec<Row> {
        let started = Instant::now();
        let soundness = self.soundness();
        let mut rows = vec![row(blank, Property::Sound, &soundness, started)];
        if let Ok(soundness) = soundness {
            let (started, mut precision) = (Instant::now(), None);
            let optimality = self.optimality(&soundness, &mut precision);
            rows.push(Row {
                precision,
                ..row(blank, Property::Optimal, &optimality, started)
            });
        }
        rows
    }

    fn soundness(&self) -> Attempt<Evidence> {
        let (bits, timeout) = (self.specification.bits, self.options.timeout);
        let is_hopeless = self.specification.is_nonlinear() && bits > self.options.narrow_width;
        if !is_hopeless && unless_too_hard(self.prove_sound(bits, timeout))?.is_some() {
            self.spot_check(SPOT_CHECKS)?;
            return Ok(Evidence::proved(bits));
        }
        let narrow = self.widest_narrow_proof();
        if let Err(setback @ (Setback::Refuted(_) | Setback::Unknown(_))) = narrow {
            return Err(setback);
        }
        let tested = self.test(TESTS)?;
        let comparisons = self.spot_check(SPOT_CHECKS)?;
        self.probe(&comparisons)?;
        Ok(Evidence {
            width: narrow?,
            ..tested
        })
    }

    /// Proves ever wider inputs, until the width asked for or the time limit.
    fn widest_narrow_proof(&self) -> Attempt<u32> {
        let started = Instant::now();
        let last = self.options.narrow_width.min(self.specification.bits - 1);
        let mut width = FIRST_NARROW_WIDTH.min(last);
        self.prove_sound(width, self.options.timeout)?;
        while width < last {
            let wider = (width + (width / 4).max(2)).min(last);
            let time_left = self.options.timeout.saturating_sub(started.elapsed());
            if unless_too_hard(self.prove_sound(wider, time_left))?.is_none() {
                break;
            }
            width = wider;
        }
        Ok(width)
    }

    fn run<W: Word>(&self, case: &Case<W>, undecided_rounds: usize) -> Outcome<W> {
        let settings = Settings {
            undecided_rounds,
            signed_wraps: self.options.signed_wraps,
        };
        let arguments: Vec<_> = self.specification.arguments(case).collect();
        machine::run(&self.function.program, &arguments, settings)
    }

    /// What the function does by our reading.
    fn interpret(&self, case: &Case) -> Result<Answer, Fault> {
        self.ending_of(&self.run(case, 0))
    }

    fn ending_of(&self, outcome: &Outcome<DynWord>) -> Result<Answer, Fault> {
        match outcome.faults.first() {
            Some((fault, _)) => Err(fault.clone()),
            None => Ok(self.specification.answer(outcome.results)),
        }
    }

    fn call_natively(&self, cases: impl IntoIterator<Item = Case>) -> Attempt<Vec<Ending>> {
        let words = |case| {
            self.specification
                .arguments(&case)
                .map(|word: DynWord| word.get() as u64)
        };
        Ok(self.native.call_each(cases.into_iter().map(words))?)
    }

    fn native_answer(&self, ending: Ending) -> Option<Answer> {
        let Ending::Returned(words) = ending else {
            return None;
        };
        Some(
            self.specification
                .answer(words.map(|word| DynWord::from_bits(word.into(), 64))),
        )
    }
}

impl Evidence {
    fn proved(width: u32) -> Self {
        Self {
            width,
            tests: None,
            tests_of_precision: 0,
            imprecise: None,
        }
    }
}

fn unless_too_hard<T>(attempt: Attempt<T>) -> Attempt<Option<T>> {
    match attempt {
        Err(Setback::TooHard(_)) => Ok(None),
        _ => attempt.map(Some),
    }
}

fn row(blank: &Row, property: Property, attempt: &Attempt<Evidence>, started: Instant) -> Row {
    let mut row = Row {
        property,
        seconds: started.elapsed().as_millis() as f64 / 1000.0,
        ..blank.clone()
    };
    match attempt {
        Ok(evidence) => {
            row.status = evidence.tests.map_or(Status::Proved, |_| Status::Bounded);
            (row.width, row.tests) = (Some(evidence.width), evidence.tests);
        }
        Err(Setback::Refuted(counterexample)) => {
            (row.status, row.counterexample) = (Status::Refuted, Some(counterexample.clone()));
        }
        Err(Setback::TooHard(reason) | Setback::Unknown(reason)) => {
            (row.status, row.reason) = (Status::Unknown, Some(reason.clone()));
        }
    }
    row
}
