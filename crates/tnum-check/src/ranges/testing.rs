//! Tests on random states, of the compiled function and of our reading of it.

use fastrand::Rng;
use tnum::DynWord;

use super::checker::{Checker, number};
use super::rule::Members;
use super::state::Parts;
use super::subject::{Trial, Variant};
use crate::compiler::Ending;
use crate::layout::{Meaning, View};
use crate::machine::Word;
use crate::random::{SEED, aimed_word, edge_word};

/// Some rules apply to few inputs.
const DRAWS_PER_TRIAL: usize = 50;
/// Inputs on which our reading is compared with the compiled function, if there are few variants.
const SPOT_CHECKS: usize = 100;
const MAX_FAILURES: usize = 40;

pub(super) type Failure<'v> = (&'v Variant, Trial<DynWord>);

/// Words of a view that allow `member`.
fn draw_view(rng: &mut Rng, view: &View, member: u64) -> [u64; 2] {
    let ones = u64::MAX >> (64 - view.bits);
    let mut distance = || match rng.u8(..6) {
        0 => 0,
        1 => rng.u64(..4),
        2 => ones,
        _ => edge_word(rng, view.bits),
    };
    let (below, above) = (distance(), distance());
    let around = |bias: u64| {
        let middle = (member ^ bias) & ones;
        [
            middle.saturating_sub(below),
            middle.saturating_add(above).min(ones),
        ]
        .map(|end| end ^ bias)
    };
    match view.meaning {
        Meaning::KnownBits(_) => [member & !below, below],
        Meaning::Unsigned => around(0),
        Meaning::Signed => around(1 << (view.bits - 1)),
        Meaning::Circular => [
            member.wrapping_sub(below),
            below.saturating_add(above).min(ones),
        ],
    }
}

fn draw_members(rng: &mut Rng, thresholds: &[u64]) -> Members<u64> {
    let mut members = [(); 4].map(|()| match rng.u8(..6) {
        0 => rng.i64(-70..70).cast_unsigned(),
        1 => edge_word(rng, 32),
        2 => aimed_word(rng, thresholds, 64),
        _ => edge_word(rng, 64),
    });
    for index in 1..3 {
        members[index] = match rng.u8(..8) {
            0 => members[0],
            1 => members[0].wrapping_add_signed(rng.i64(-2..=2)),
            2 => members[0] ^ edge_word(rng, 32) << 32,
            3 => rng.u64(..64),
            _ => members[index],
        };
    }
    members
}

impl Checker<'_> {
    fn draw(&self, rng: &mut Rng, variant: &Variant, thresholds: &[u64]) -> Trial<DynWord> {
        let members = variant.fit_members(draw_members(rng, thresholds).map(number));
        let mut states = Vec::new();
        for (index, (_, layout)) in self.usage.states().enumerate() {
            // A view of which the rule says nothing is about some other number.
            let mut numbers = vec![edge_word(rng, 64); layout.views.len()];
            for given in variant
                .rule
                .given
                .iter()
                .filter(|given| given.state == index)
            {
                for (view, ..) in given.parts.views(layout) {
                    numbers[view] = given.number.of(members).get() as u64;
                }
            }
            let is_constant = rng.u8(..4) == 0;
            let views = Parts::ALL.views(layout).map(|(index, view, bits)| {
                let words = draw_view(rng, view, numbers[index])
                    .map(|word| DynWord::from_bits(word.into(), bits));
                if is_constant {
                    view.only(words, bits, number(numbers[index]))
                } else {
                    words
                }
            });
            states.push(views.collect());
        }
        let free = (0..self.usage.free_words())
            .map(|_| number(rng.u64(..3)))
            .collect();
        let mut trial = Trial {
            members,
            states,
            free,
        };
        self.usage.fit(variant, &mut trial);
        trial
    }

    /// Runs about `count` tests. Gives their number and some that failed, or why none can be trusted.
    pub(super) fn test<'v>(
        &self,
        variants: &'v [Variant],
        count: usize,
    ) -> Result<(usize, Vec<Failure<'v>>), String> {
        let (mut rng, thresholds) = (
            Rng::with_seed(SEED),
            self.subject.lowered.program.thresholds(),
        );
        let (mut trials, each) = (Vec::new(), count.div_ceil(variants.len()));
        for variant in variants {
            let drawn = std::iter::repeat_with(|| self.draw(&mut rng, variant, &thresholds));
            let admitted = (drawn.take(each * DRAWS_PER_TRIAL)).filter(|trial| {
                self.usage
                    .admits(&variant.rule, trial.members, &trial.states)
            });
            trials.extend(
                admitted
                    .take(each)
                    .enumerate()
                    .map(|(index, trial)| (index, variant, trial)),
            );
        }
        let calls = trials.iter().map(|(_, variant, trial)| (*variant, trial));
        let endings = self
            .call_natively(calls)
            .map_err(|error| error.to_string())?;
        let (total, mut failures) = (trials.len(), Vec::new());
        for ((index, variant, trial), ending) in trials.into_iter().zip(endings) {
            let native = match ending {
                Ending::Returned(words) => Some(words.into_iter().map(number).collect::<Vec<_>>()),
                _ => None,
            };
            let mut passes = (native.as_ref()).is_some_and(|words| {
                self.missed_goal(variant, &trial, &self.usage.read(words))
                    .is_none()
            });
            if !passes || index < SPOT_CHECKS.div_ceil(variants.len()) {
                match self.interpret(variant, &trial) {
                    Ok(ours) if Some(&ours) != native.as_ref() => {
                        return Err(DISAGREEMENT.to_owned());
                    }
                    Ok(_) => {}
                    Err(_) => passes = false,
                }
            }
            failures.extend((!passes).then_some((variant, trial)));
            if failures.len() == MAX_FAILURES {
                break;
            }
        }
        Ok((total, failures))
    }
}

pub(super) const DISAGREEMENT: &str = "the compiled code and our reading of it disagree";
