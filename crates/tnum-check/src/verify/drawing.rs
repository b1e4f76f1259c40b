//! The inputs of the tests.

use std::sync::Arc;

use fastrand::Rng;
use tnum::DynWord;

use super::checker::{Checker, number, plain};
use crate::contract::Operand;
use crate::layout::{Meaning, View};
use crate::machine::Word;
use crate::random::{SEED, aimed_word, edge_word};
use crate::rules::{Condition, Members, Trial, Variant};

/// Some rules apply to few inputs.
const DRAWS_PER_TRIAL: usize = 50;

/// Numbers at the edges of words, often close to each other.
fn edge_members(rng: &mut Rng, bits: u32) -> Members<u64> {
    let mut members = [(); 4].map(|()| match rng.u8(..6) {
        0 => rng.i64(-70..70).cast_unsigned(),
        1 => edge_word(rng, bits.min(32)),
        _ => edge_word(rng, bits),
    });
    for index in 1..3 {
        members[index] = match rng.u8(..10) {
            0 | 1 => members[0],
            2 => members[0].wrapping_add_signed(rng.i64(-2..=2)),
            3 => members[0] ^ edge_word(rng, 32) << 32,
            4 => rng.u64(..64),
            _ => members[index],
        };
    }
    members
}

/// Numbers at the function's own constants.
fn aimed_members(rng: &mut Rng, thresholds: &[u64], bits: u32) -> Members<u64> {
    let mut members = [(); 4].map(|()| aimed_word(rng, thresholds, bits));
    let (other, slip) = (members[1].max(1), rng.i64(-1..=1));
    members[0] = match rng.u8(..6) {
        // Where a quotient steps, and where a product meets a threshold.
        0 => other.wrapping_mul(rng.u64(1..5)).wrapping_add_signed(slip),
        1 => (members[0] / other).wrapping_add_signed(slip),
        _ => members[0],
    };
    members
}

/// Words of a view that allow `member`. With thresholds, the member tends to lie at its edge.
fn draw_view(rng: &mut Rng, view: &View, member: u64, aims: Option<&[u64]>) -> [DynWord; 2] {
    let ones = u64::MAX >> (64 - view.bits);
    let mut distance = || match (aims, rng.u8(..8)) {
        // As a mask, these make the threshold the least member, the greatest, or the mask.
        (Some(_), 0) => edge_word(rng, view.bits) & !member,
        (Some(_), 1 | 2) => edge_word(rng, view.bits) & member,
        (Some(thresholds), 3) => aimed_word(rng, thresholds, view.bits),
        (Some(_), _) | (None, 0) => 0,
        (None, 1) => rng.u64(..4),
        (None, 2) => ones,
        (None, _) => edge_word(rng, view.bits),
    };
    let (below, above) = (distance(), distance());
    let around = |bias: u64| {
        let middle = (member ^ bias) & ones;
        let high = middle.saturating_add(above).min(ones);
        [middle.saturating_sub(below) ^ bias, high ^ bias]
    };
    let words = match view.meaning {
        Meaning::KnownBits(_) => [member & !below, below],
        Meaning::Unsigned => around(0),
        Meaning::Signed => around(1 << (view.bits - 1)),
        Meaning::Circular => {
            let size = below.saturating_add(above).min(ones);
            [member.wrapping_sub(below), size]
        }
    };
    words.map(|word| DynWord::from_bits(word.into(), view.bits))
}

impl Checker<'_> {
    /// About `count` trials of full width, as many for each variant. Half are aimed at the
    /// function's own constants.
    pub(super) fn draw_trials(&self, count: usize) -> Vec<Trial> {
        let (variants, mut rng) = (&self.claim.variants, Rng::with_seed(SEED));
        let thresholds = self.subject.lowered.program.thresholds();
        let of_variant = |variant| {
            let mut draw = || self.draw(&mut rng, variant, &thresholds);
            self.admitted(count.div_ceil(variants.len()), &mut draw)
        };
        variants.iter().flat_map(of_variant).collect()
    }

    /// Up to `count` of the trials that `draw` gives, to which the rule applies.
    pub(super) fn admitted(
        &self,
        count: usize,
        draw: &mut dyn FnMut() -> Option<Trial>,
    ) -> Vec<Trial> {
        let drawn = std::iter::repeat_with(draw).take(count * DRAWS_PER_TRIAL);
        let admitted = drawn.flatten().filter(|trial| self.usage.admits(trial));
        admitted.take(count).collect()
    }

    fn draw(&self, rng: &mut Rng, variant: &Arc<Variant>, thresholds: &[u64]) -> Option<Trial> {
        let (rule, bits) = (&variant.rule, self.usage.bits());
        let aims = rng.bool().then_some(thresholds);
        let mut members = match aims {
            Some(thresholds) => aimed_members(rng, thresholds, bits),
            None => edge_members(rng, bits),
        };
        if let Condition::Admitted(specification) = &rule.condition {
            for (member, operand) in members.iter_mut().zip(&specification.operands) {
                if let Operand::OneOf(values) = operand {
                    *member = values[rng.usize(..values.len())].into();
                }
            }
        }
        let members = variant.fit_members(members.map(|it| number(it & u64::MAX >> (64 - bits))));
        if !rule.condition.of(members) {
            return None;
        }
        let free = (0..self.usage.free_words()).map(|_| number(rng.u64(..3)));
        let mut trial = Trial {
            variant: variant.clone(),
            members,
            free: free.collect(),
            states: Vec::new(),
        };
        for (state, (_, layout)) in self.usage.states().enumerate() {
            // A view of which the rule says nothing is about some other number.
            let mut numbers = vec![edge_word(rng, 64); layout.views.len()];
            for given in rule.given_of(state) {
                let views = given.parts.views(layout);
                views.for_each(|(view, ..)| numbers[view] = plain(given.number.of(members)));
            }
            let views = layout.views.iter().zip(numbers);
            let views = views.map(|(view, number)| draw_view(rng, view, number, aims));
            trial.states.push(views.collect());
            if aims.is_none() && rng.u8(..5) == 0 {
                (rule.given_of(state)).for_each(|it| self.usage.make_constant(&mut trial, it));
            }
        }
        self.usage.fit(&mut trial);
        Some(trial)
    }
}
