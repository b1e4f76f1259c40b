//! The order in which proofs and tests are tried.

use std::time::{Duration, Instant};

use super::checker::{Attempt, Checker, Evidence, Setback, TESTS, unless_too_hard};
use crate::report::{Property, Row, Status};

const FIRST_NARROW_WIDTH: u32 = 4;
/// About how many times longer the proof of a product takes with each further bit.
const GROWTH_PER_BIT: u32 = 3;

impl Checker<'_> {
    /// A row for soundness and, where that holds and `asks_optimality`, one for optimality.
    pub(crate) fn rows(&self, blank: &Row, asks_optimality: bool) -> Vec<Row> {
        let started = Instant::now();
        let soundness = self.soundness();
        let mut rows = vec![row(blank, Property::Sound, &soundness, started)];
        if asks_optimality && let Ok(soundness) = soundness {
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
        if self.prove_by_induction()?
            || !is_hopeless && unless_too_hard(self.prove_sound(bits, timeout))?.is_some()
        {
            self.spot_check()?;
            return Ok(Evidence::proved(bits));
        }
        let mut narrow = Widening {
            width: 0,
            time_left: timeout,
            last_time: Duration::ZERO,
        };
        let aim = self.options.narrow_width.min(bits - 1);
        let too_hard = match self.widen(&mut narrow, aim, false) {
            Err(Setback::TooHard(reason)) => Some(reason),
            attempt => attempt.map(|()| None)?,
        };
        let tested = self.test(&self.test_cases(TESTS))?;
        self.probe(&self.spot_check()?)?;
        match too_hard {
            Some(reason) if narrow.width == 0 => return Err(Setback::TooHard(reason)),
            None if self.widens => _ = unless_too_hard(self.widen(&mut narrow, bits - 1, true))?,
            _ => {}
        }
        Ok(Evidence {
            width: narrow.width,
            ..tested
        })
    }

    /// Proves ever wider inputs, up to `aim` or the time limit. If `is_optional`, it does not
    /// start a proof that is unlikely to end in time.
    fn widen(&self, so_far: &mut Widening, aim: u32, is_optional: bool) -> Attempt<()> {
        while so_far.width < aim {
            let fits =
                |step: &u32| so_far.last_time * GROWTH_PER_BIT.pow(*step) <= so_far.time_left;
            let step = match so_far.width {
                0 => FIRST_NARROW_WIDTH,
                width if !is_optional => (width / 4).max(2),
                width => match (1..=(width / 4).clamp(1, 8)).rev().find(fits) {
                    Some(step) => step,
                    None => break,
                },
            };
            let (wider, started) = ((so_far.width + step).min(aim), Instant::now());
            self.prove_sound(wider, so_far.time_left)?;
            (so_far.width, so_far.last_time) = (wider, started.elapsed());
            so_far.time_left = so_far.time_left.saturating_sub(so_far.last_time);
        }
        Ok(())
    }
}

/// How far the narrow proofs have come.
struct Widening {
    width: u32,
    time_left: Duration,
    last_time: Duration,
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
