//! Values for variables, and through them for any term.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::handle::Term;
use super::node::{Node, all_ones};

/// An assignment of values to variables. A variable that it leaves out is 0.
///
/// Collect one from `(variable, value)` pairs, or get one from a solver.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// The variables, and every term evaluated so far.
    values: RefCell<FxHashMap<Term, u128>>,
}

impl Model {
    /// The value of any term. Work shared with earlier calls is not done again.
    pub fn evaluate(&self, term: Term) -> u128 {
        let mut values = self.values.borrow_mut();
        for part in Term::operands_first(&[term], |part| values.contains_key(&part)) {
            let value = (part.node()).evaluate(part.width(), |operand| values[&operand]);
            values.insert(part, value);
        }
        values[&term]
    }

    /// Whether a condition holds.
    pub fn holds(&self, condition: Term) -> bool {
        assert_eq!(condition.width(), 1, "the width of a condition");
        self.evaluate(condition) == 1
    }
}

impl FromIterator<(Term, u128)> for Model {
    /// Cuts each value to its variable's width, and panics on a term that is no variable.
    fn from_iter<I: IntoIterator<Item = (Term, u128)>>(pairs: I) -> Self {
        let values = pairs.into_iter().map(|(term, value)| {
            assert!(matches!(term.node(), Node::Variable(_)), "not a variable");
            (term, value & all_ones(term.width()))
        });
        let values = RefCell::new(values.collect());
        Self { values }
    }
}
