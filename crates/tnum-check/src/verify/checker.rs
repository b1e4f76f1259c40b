//! One claim under check, the ways to run its function, and what an attempt can come to.

use std::borrow::Borrow;
use std::collections::HashSet;

use tnum::DynWord;

use crate::compiler::{Compiled, Ending};
use crate::error::Error;
use crate::machine::{self, Outcome, Settings, Word};
use crate::options::Options;
use crate::program::{Fault, FaultKind};
use crate::report::{Counterexample, Row};
use crate::rules::{Claim, Goal, Subject, Trial, Usage};

/// Enough for a loop over the bits of a word, and a last test after it.
pub(super) const ROUNDS: usize = 66;

/// What the checks of one file share.
pub(crate) struct Setup<'a> {
    pub(crate) compiled: &'a Compiled,
    pub(crate) options: &'a Options,
    /// The kernel's function that reduces a register.
    pub(crate) reduction: Option<&'a Subject>,
    /// Whether a bounded proof goes on widening while there is time.
    pub(crate) widens: bool,
    pub(crate) asks_optimality: bool,
}

/// A function that has been checked, with its row for soundness.
pub(super) struct Lemma<'a> {
    pub(super) subject: &'a Subject,
    pub(super) row: Row,
}

pub(super) struct Checker<'a> {
    pub(super) subject: &'a Subject,
    pub(super) usage: &'a Usage,
    pub(super) claim: &'a Claim,
    /// The callees whose rules may stand in for their bodies.
    pub(super) callees: &'a [&'a Lemma<'a>],
    pub(super) setup: &'a Setup<'a>,
}

/// Why a property was not shown to hold.
pub(super) enum Setback {
    /// Inputs that seem to break the rule, and whether all other variants are proved.
    Fails(Vec<Trial>, bool),
    Imprecise(Box<Counterexample>),
    /// The solver or the unrolling reached a limit, so narrower inputs may do better.
    TooHard(String),
    /// No other attempt could be trusted or finished either.
    Unknown(String),
}

impl From<Trial> for Setback {
    fn from(trial: Trial) -> Self {
        Self::Fails(vec![trial], false)
    }
}

impl From<Error> for Setback {
    fn from(error: Error) -> Self {
        Self::Unknown(error.to_string())
    }
}

pub(super) type Attempt<T> = Result<T, Setback>;

pub(super) fn unless_too_hard<T>(attempt: Attempt<T>) -> Attempt<Option<T>> {
    match attempt {
        Err(Setback::TooHard(_)) => Ok(None),
        _ => attempt.map(Some),
    }
}

/// How far a property was shown to hold.
#[derive(Clone, Copy)]
pub(super) struct Evidence {
    pub(super) width: u32,
    /// How many tests passed at full width, where `width` is less.
    pub(super) tests: Option<usize>,
    /// How far the proof unrolled loops.
    pub(super) rounds: usize,
}

/// What a call does by our reading of the C: the entry's output words, or a fault.
pub(super) type Reading = Result<Vec<u64>, Fault>;

pub(super) fn reading(outcome: Outcome<DynWord>) -> Reading {
    match outcome.faults.into_iter().next() {
        Some((fault, _)) => Err(fault),
        None => Ok(outcome.results.into_iter().map(plain).collect()),
    }
}

/// A compiler may do anything with a fault, but must agree on an answer.
pub(super) fn agree(ours: &Reading, native: &Ending) -> bool {
    (ours.iter()).all(|words| matches!(native, Ending::Returned(own) if own == words))
}

pub(super) fn number(word: u64) -> DynWord {
    DynWord::from_bits(word.into(), 64)
}

pub(super) fn numbers(words: &[u64]) -> Vec<DynWord> {
    words.iter().copied().map(number).collect()
}

pub(super) fn plain(word: DynWord) -> u64 {
    word.get() as u64
}

impl Checker<'_> {
    pub(super) fn lemmas(&self, names: &HashSet<&str>) -> impl Iterator<Item = &Lemma<'_>> {
        (self.callees.iter().copied()).filter(|lemma| names.contains(&*lemma.row.function))
    }

    pub(super) fn settings(&self, undecided_rounds: usize) -> Settings {
        Settings::new(self.setup.options.signed_wraps, undecided_rounds)
    }

    pub(super) fn run(&self, trial: &Trial, settings: Settings) -> Outcome<DynWord> {
        let program = &self.subject.lowered.program;
        machine::run(program, &self.usage.arguments(trial), settings)
    }

    pub(super) fn interpret(&self, trial: &Trial) -> Reading {
        reading(self.run(trial, self.settings(0)))
    }

    pub(super) fn call_natively(
        &self,
        trials: impl IntoIterator<Item = impl Borrow<Trial>>,
    ) -> Attempt<Vec<Ending>> {
        let words = |trial: &Trial| self.usage.arguments(trial).into_iter().map(plain);
        let (compiled, function) = (self.setup.compiled, &self.subject.lowered.name);
        Ok(compiled.call_each(function, trials.into_iter().map(|it| words(it.borrow())))?)
    }

    pub(super) fn missed_goal<'t>(
        &self,
        trial: &'t Trial,
        words: &[u64],
    ) -> Option<Goal<'t, DynWord>> {
        let mut goals = self.usage.goals(trial, &numbers(words)).into_iter();
        goals.find(|goal| goal.when && !goal.test.condition())
    }

    /// Whether the rule applies to a trial, and the function breaks it. A fault for which the
    /// function may not be to blame is a setback.
    pub(super) fn fails(&self, trial: &Trial, reading: &Reading) -> Attempt<bool> {
        let Fault { kind, location } = match reading {
            _ if !self.usage.admits(trial) => return Ok(false),
            Ok(words) => return Ok(self.missed_goal(trial, words).is_some()),
            Err(fault) => fault,
        };
        let in_call = || format!("{location}: {kind} in {}", self.call_text(trial));
        match kind {
            FaultKind::Unfinished => Err(Setback::TooHard(in_call())),
            FaultKind::Untracked => Err(Setback::Unknown(in_call())),
            FaultKind::Unset(_) if self.usage.has_unset_members => Err(Setback::Unknown(format!(
                "{location}: {kind}; it may be a member that has no role in `--fields`, and those \
                 are left unset"
            ))),
            _ => Ok(true),
        }
    }
}
