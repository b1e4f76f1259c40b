//! Cancels what sums and differences have in common.
//!
//! That `(x + y) - (x - a) - (y - b)` is `a + b` takes a solver minutes at 64 bits, since it has
//! to find out that addition is associative.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use tnum::internal::BitVector;

use super::handle::Term;
use super::node::{Binary, Node, all_ones};
use super::simplify;

/// How many parts of a term are looked at to make one sum.
const MAX_STEPS: usize = 200;
/// How many sums a sum of choices may be split into.
const MAX_CASES: usize = 32;

/// Terms by age, each with its factor, and a constant. All of it wraps at one width.
#[derive(Clone, Default)]
struct Sum {
    parts: BTreeMap<usize, (Term, u128)>,
    constant: u128,
}

impl Sum {
    /// Adds `factor` times the low `width` bits of a term.
    fn add(&mut self, term: Term, factor: u128, width: u32) {
        let (mut pending, mut steps) = (vec![(term, factor)], 0..MAX_STEPS);
        while let Some((term, factor)) = pending.pop() {
            let minus = factor.wrapping_neg();
            match steps.next().map(|_| term.node()) {
                Some(Node::Constant(bits)) => {
                    self.constant = self.constant.wrapping_add(bits.wrapping_mul(factor))
                }
                Some(Node::Binary(Binary::Add, a, b)) => pending.extend([(a, factor), (b, factor)]),
                Some(Node::Binary(Binary::Sub, a, b)) => pending.extend([(a, factor), (b, minus)]),
                Some(Node::Extract(a, 0)) => pending.push((a, factor)),
                _ => {
                    let part = term.zero_extend(width);
                    let (_, total) = self.parts.entry(part.index()).or_insert((part, 0));
                    *total = total.wrapping_add(factor) & all_ones(width);
                }
            }
        }
        self.parts.retain(|_, (_, factor)| *factor != 0);
    }

    /// Equal sums give the same term.
    fn term(&self, width: u32) -> Term {
        let is_negative = |factor: u128| factor > 1 << (width - 1);
        let times = |part: Term, factor| part.wrapping_mul(part.literal(factor));
        let (added, taken): (Vec<_>, Vec<_>) = self
            .parts
            .values()
            .partition(|(_, factor)| !is_negative(*factor));
        let start = Term::constant(self.constant, width);
        let sum = added.into_iter().fold(start, |sum, (part, factor)| {
            sum.wrapping_add(times(part, factor))
        });
        taken.into_iter().fold(sum, |sum, (part, factor)| {
            sum.wrapping_sub(times(part, u128::wrapping_neg(factor)))
        })
    }

    /// A choice between sums that have no choices in them.
    fn by_cases(&self, width: u32, cases_left: &mut usize) -> Option<Term> {
        let choices = self
            .parts
            .values()
            .filter_map(|&(part, factor)| match part.node() {
                Node::Select(condition, then, otherwise) => {
                    Some((condition, part, factor, [then, otherwise]))
                }
                _ => None,
            });
        let choices: Vec<_> = choices.collect();
        let Some(&(condition, ..)) = choices.last() else {
            *cases_left = cases_left.checked_sub(1)?;
            return Some(self.term(width));
        };
        // Each choice uses up one too, which bounds the depth of calls.
        *cases_left = cases_left.checked_sub(1)?;
        let [then, otherwise] = [0, 1].map(|arm| {
            let mut sum = self.clone();
            for &(_, part, factor, arms) in choices.iter().filter(|choice| choice.0 == condition) {
                sum.add(part, factor.wrapping_neg(), width);
                sum.add(arms[arm], factor, width);
            }
            sum.by_cases(width, cases_left)
        });
        Some(Term::select(condition, then?, otherwise?))
    }
}

impl Term {
    /// Terms equal to `roots`, in which no sum has parts that cancel. Sums are moved inside the
    /// choices that they add up, which can make a query several times larger.
    pub fn with_sums_cancelled(roots: &[Self]) -> Vec<Self> {
        let mut images = FxHashMap::<Self, Self>::default();
        for term in Self::operands_first(roots, |_| false) {
            let (node, width) = (term.node().map(|operand| images[&operand]), term.width());
            let mut image = if node == term.node() {
                term
            } else {
                simplify::make(node, width)
            };
            if matches!(
                image.node(),
                Node::Binary(Binary::Add | Binary::Sub, ..) | Node::Extract(_, 0)
            ) {
                let mut sum = Sum::default();
                sum.add(image, 1, width);
                image = sum
                    .by_cases(width, &mut (2 * MAX_CASES))
                    .unwrap_or_else(|| sum.term(width));
            }
            images.insert(term, image);
        }
        roots.iter().map(|root| images[root]).collect()
    }
}
