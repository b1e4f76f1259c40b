//! Proves one variant: for all inputs, or else for ever wider narrow ones.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use tnum_solver::{Deadline, Model, Term};

use super::checker::{Attempt, Checker, ROUNDS, Setback, unless_too_hard};
use super::domain::{Domain, Tactics};
use super::formula::{Formula, evaluate};
use super::queries::Queries;
use crate::compiler::Ending;
use crate::program::FaultKind;
use crate::rules::{Summary, Variant};

/// How far loops are unrolled, in turn. Each leaves room for a last test after a round a bit.
const UNROLLINGS: [usize; 3] = [ROUNDS, 258, 1026];
const FIRST_NARROW_WIDTH: u32 = 4;
/// About how many times longer the proof of a product takes with each further bit.
const GROWTH_PER_BIT: u32 = 3;
/// Inputs on which a proved formula is compared with the compiled function.
const FORMULA_CHECKS: usize = 64;

/// What a proof covers, and what it rests on.
#[derive(Default)]
pub(super) struct Proof<'a> {
    /// It holds only for inputs that fit in this many bits.
    pub(super) width: Option<u32>,
    /// It holds if these callees are sound.
    pub(super) used: HashSet<&'a str>,
    pub(super) rounds: usize,
}

/// Why a model of a formula is no failure of the real code.
enum Gap {
    /// A loop was cut short, as this says.
    Rounds(String),
    /// A callee's rule or the laws of products say too little. Holds the callees' least kind of
    /// summary.
    Facts(Option<Summary>),
}

pub(super) struct Prover<'a> {
    checker: &'a Checker<'a>,
    domain: &'a dyn Domain,
    tactics: Tactics,
    variant: &'a Arc<Variant>,
    /// Whether a product or a quotient has stood in the way.
    is_nonlinear: bool,
    /// An input that ran too long to follow. The search for a failure goes on, but no proof counts.
    unfinished: Option<String>,
    /// What is left for narrow proofs, and what the last one took.
    time_left: Duration,
    last_time: Duration,
    /// The widest so far. It means nothing until [`prove`](Self::prove) has succeeded.
    pub(super) proof: Proof<'a>,
}

impl<'a> Prover<'a> {
    pub(super) fn new(
        checker: &'a Checker,
        domain: &'a dyn Domain,
        variant: &'a Arc<Variant>,
    ) -> Self {
        Self {
            checker,
            domain,
            tactics: domain.tactics(),
            variant,
            is_nonlinear: false,
            unfinished: None,
            time_left: domain.tactics().patience,
            last_time: Duration::ZERO,
            proof: Proof::default(),
        }
    }

    pub(super) fn prove(&mut self) -> Attempt<()> {
        self.prove_widest()?;
        self.check_all_finished()
    }

    fn check_all_finished(&self) -> Attempt<()> {
        (self.unfinished.clone()).map_or(Ok(()), |reason| Err(Setback::TooHard(reason)))
    }

    fn prove_widest(&mut self) -> Attempt<()> {
        if self.domain.prove_otherwise()? {
            return Ok(());
        }
        let mut first_reason = None;
        if self.tactics.tries_full_width {
            match self.prove_at(None, self.tactics.patience) {
                Err(Setback::TooHard(reason)) if self.tactics.asks_whole || self.is_nonlinear => {
                    first_reason = Some(reason);
                }
                attempt => return attempt,
            }
        }
        let aim = self.checker.setup.options.narrow_width;
        match self.widen(aim.min(self.checker.usage.bits()), false) {
            Err(Setback::TooHard(_)) if self.proof.width.is_some() => {
                self.time_left = Duration::ZERO;
                Ok(())
            }
            Err(Setback::TooHard(reason)) => Err(Setback::TooHard(first_reason.unwrap_or(reason))),
            attempt => attempt,
        }
    }

    /// Spends the time that is left on widening a narrow proof.
    pub(super) fn widen_further(&mut self) -> Attempt<()> {
        if self.tactics.widens && self.proof.width.is_some() {
            unless_too_hard(self.widen(self.checker.usage.bits() - 1, true))?;
        }
        self.check_all_finished()
    }

    /// Proves ever wider inputs, up to `aim` or the time limit. If `is_optional`, it does not
    /// start a proof that is unlikely to end in time.
    fn widen(&mut self, aim: u32, is_optional: bool) -> Attempt<()> {
        while self.proof.width < Some(aim) {
            let fits = |step: &u32| self.last_time * GROWTH_PER_BIT.pow(*step) <= self.time_left;
            let wider = match self.proof.width {
                None => FIRST_NARROW_WIDTH,
                Some(width) if !is_optional => width + (width / 4).max(2),
                Some(width) => match (1..=(width / 4).clamp(1, 8)).rev().find(fits) {
                    Some(step) => width + step,
                    None => break,
                },
            };
            let started = Instant::now();
            self.prove_at(Some(wider.min(aim)), self.time_left)?;
            self.last_time = started.elapsed();
            self.time_left = self.time_left.saturating_sub(self.last_time);
        }
        Ok(())
    }

    /// Loops are unrolled further for as long as the solver shows a need. Where a callee's rule
    /// says too little, its body is used instead.
    fn prove_at(&mut self, width: Option<u32>, limit: Duration) -> Attempt<()> {
        let (checker, deadline) = (self.checker, Deadline::after(limit));
        let mut rounds = width.unwrap_or(checker.usage.bits()) as usize + 2;
        let mut inlined = Summary::Never;
        loop {
            let gap = Term::scope(|| {
                let symbols = self.domain.symbols(self.variant, width);
                let formula = checker.formula(symbols, inlined, checker.settings(rounds));
                let gap = self.attempt(&formula, width, deadline)?;
                if gap.is_none() {
                    self.compare_with_compiled(&formula)?;
                    let used = formula.used;
                    self.proof = Proof {
                        width,
                        used,
                        rounds,
                    };
                }
                Ok::<_, Setback>(gap)
            })?;
            match gap {
                None => return Ok(()),
                Some(Gap::Rounds(reason)) => {
                    let more = UNROLLINGS.into_iter().find(|&more| more > rounds);
                    rounds = more.ok_or(Setback::TooHard(reason))?;
                }
                Some(Gap::Facts(Some(least))) if least < Summary::Indispensable => inlined = least,
                Some(Gap::Facts(_)) => {
                    let reason =
                        "it may depend on more than is known here about a product or a quotient";
                    return Err(Setback::TooHard(reason.to_owned()));
                }
            }
        }
    }

    /// `None` if every query is proved.
    fn attempt(
        &mut self,
        formula: &Formula,
        width: Option<u32>,
        deadline: Deadline,
    ) -> Attempt<Option<Gap>> {
        let (checker, asks_whole) = (self.checker, self.tactics.asks_whole);
        let linearizes = !asks_whole && width.is_none();
        let mut queries = Queries {
            checker,
            formula,
            asks_whole,
            linearizes,
            deadline,
            is_nonlinear: &mut self.is_nonlinear,
            is_met: HashMap::new(),
        };
        let mut verdict = Ok(None);
        for query in &formula.queries {
            let model = match queries.counterexample(query) {
                Ok(None) => continue,
                Ok(Some(model)) => model,
                // A later bound may yet be refuted.
                Err(setback) => {
                    verdict = verdict.and(Err(setback));
                    continue;
                }
            };
            let trial = evaluate(&model, &formula.trial);
            let fails = checker.fails(&trial, &checker.interpret(&trial));
            if let Err(Setback::TooHard(reason)) = &fails {
                self.unfinished = Some(reason.clone());
            }
            if fails? {
                return Err(trial.into());
            }
            let cut = formula.outcome.faults.iter().find(|(fault, happens)| {
                fault.kind == FaultKind::Unfinished && model.holds(*happens)
            });
            let used = checker.lemmas(&formula.used);
            return match (cut, used.map(|lemma| lemma.subject.usage.summary).min()) {
                (Some((cut, _)), _) => {
                    Ok(Some(Gap::Rounds(format!("{}: {}", cut.location, cut.kind))))
                }
                // The formula leaves nothing out, so one of our two readings is wrong.
                (None, None) if !(linearizes && self.is_nonlinear) => {
                    Err(checker.disagreement(&trial))
                }
                (None, least) => Ok(Some(Gap::Facts(least))),
            };
        }
        verdict
    }

    /// Compares the very formula that was proved with the compiled function. One with a summary
    /// has no values to compare, and a process for each of many variants would take too long.
    fn compare_with_compiled(&self, formula: &Formula) -> Attempt<()> {
        let checker = self.checker;
        if !formula.used.is_empty() || checker.claim.variants.len() > 1 {
            return Ok(());
        }
        let variables = Vec::from_iter(formula.trial.words().map(|it| Term::variables_in(&[it])));
        let (mut trials, mut expected) = (Vec::new(), Vec::new());
        for drawn in checker.draw_trials(FORMULA_CHECKS) {
            // A word of several variables follows from the others. A narrow variable cuts its value.
            let words = variables.iter().zip(drawn.words());
            let simple = words.filter(|(variables, _)| variables.len() == 1);
            let model = Model::from_iter(simple.map(|(only, word)| (only[0], word.get())));
            let trial = evaluate(&model, &formula.trial);
            if checker.usage.admits(&trial) {
                let results = formula.outcome.results.iter();
                expected.push(Ending::Returned(
                    results.map(|&it| model.evaluate(it) as u64).collect(),
                ));
                trials.push(trial);
            }
        }
        let endings = checker.call_natively(&trials)?;
        match endings.iter().zip(&expected).position(|(a, b)| a != b) {
            Some(index) => Err(checker.disagreement(&trials[index])),
            None => Ok(()),
        }
    }
}
