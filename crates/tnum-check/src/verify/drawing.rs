//! The inputs of the tests.

use fastrand::Rng;
use tnum::DynWord;

use super::checker::Checker;
use crate::contract::{Case, Operand};
use crate::random::{SEED, aimed_word, edge_word};

/// Some operators are defined for few inputs.
const DRAWS_PER_CASE: usize = 50;
const CASES_AROUND_FINDS: usize = 20_000;

fn plain(word: DynWord) -> u64 {
    word.get() as u64
}

impl Checker<'_> {
    /// Up to `count` cases that the contract admits. `draw` gives each operand's member and mask.
    fn admitted(
        &self,
        count: usize,
        width: u32,
        mut draw: impl FnMut(&mut Rng) -> [[u64; 2]; 3],
    ) -> Vec<Case> {
        let mut rng = Rng::with_seed(SEED);
        let draw_case = || {
            let mut operands = draw(&mut rng).into_iter();
            let choice = self.word(edge_word(&mut rng, width));
            let operand = |kind: &Operand| {
                let mut words = operands.next().expect("at most three operands");
                if let Operand::OneOf(values) = kind {
                    words[0] = values[rng.usize(..values.len())].into();
                }
                words.map(|bits| self.word(bits))
            };
            self.specification.case(operand, choice)
        };
        let cases = std::iter::repeat_with(draw_case).take(count * DRAWS_PER_CASE);
        cases
            .filter(|case| self.specification.admits(case))
            .take(count)
            .collect()
    }

    /// Cases of `width` bits that favour the edges of words.
    pub(super) fn draw_cases(&self, count: usize, width: u32) -> Vec<Case> {
        self.admitted(count, width, |rng| {
            let is_half = self.specification.has_half_flag() && rng.bool();
            let width = if is_half { width.min(32) } else { width };
            // Independent operands would hardly ever overlap.
            let shared = (rng.u8(..4) == 0).then(|| edge_word(rng, width));
            [(); 3].map(|()| {
                [
                    shared.unwrap_or_else(|| edge_word(rng, width)),
                    edge_word(rng, width),
                ]
            })
        })
    }

    /// Cases of full width. Half are aimed at the function's own constants.
    pub(super) fn test_cases(&self, count: usize) -> Vec<Case> {
        let (bits, thresholds) = (self.specification.bits, self.function.program.thresholds());
        let mut cases = self.draw_cases(count / 2, bits);
        cases.extend(self.admitted(count - count / 2, bits, |rng| {
            let mut members = [(); 3].map(|()| aimed_word(rng, &thresholds, bits));
            let (other, slip) = (members[1].max(1), rng.i64(-1..=1));
            members[0] = match rng.u8(..6) {
                // Where a quotient steps, and where a product meets a threshold.
                0 => other.wrapping_mul(rng.u64(1..5)).wrapping_add_signed(slip),
                1 => (members[0] / other).wrapping_add_signed(slip),
                _ => members[0],
            };
            members.map(|member| {
                let mask = match rng.u8(..8) {
                    // The threshold is then the least member, the greatest, or the mask.
                    0 => edge_word(rng, bits) & !member,
                    1 | 2 => edge_word(rng, bits) & member,
                    3 => aimed_word(rng, &thresholds, bits),
                    _ => 0,
                };
                [member, mask]
            })
        }));
        cases
    }

    /// Cases that mix the operands of `seeds`, and change them a little.
    pub(super) fn cases_around(&self, seeds: &[Case]) -> Vec<Case> {
        let bits = self.specification.bits;
        let count = if seeds.is_empty() {
            0
        } else {
            CASES_AROUND_FINDS
        };
        self.admitted(count, bits, |rng| {
            let shared = rng.usize(..seeds.len());
            [0, 1, 2].map(|index| {
                let seed = seeds[if rng.bool() {
                    shared
                } else {
                    rng.usize(..seeds.len())
                }];
                let (member, mask) = (plain(seed.members[index]), plain(seed.masks[index]));
                match rng.u8(..8) {
                    0 => [member | mask, 0],
                    1 => [member & !mask, 0],
                    2 => [member.wrapping_add_signed(rng.i64(-2..=2)), mask],
                    3 => [member, mask ^ 1 << rng.u32(..bits)],
                    4 => [edge_word(rng, bits), mask],
                    _ => [member, mask],
                }
            })
        })
    }
}
