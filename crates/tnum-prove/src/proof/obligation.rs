//! One statement for a solver to prove.

use tnum_solver::Term;

use super::input::Symbols;

/// The claim that wherever the facts hold, so does every goal.
pub(super) struct Obligation {
    /// Tells it from the others of its row.
    pub(super) name: String,
    pub(super) facts: Vec<Term>,
    /// Easiest first: each helps with the next.
    pub(super) goals: Vec<Term>,
    /// Where a failure shows a fault of the operator itself, the input that has the fault.
    pub(super) input: Option<Symbols>,
    /// Whether it holds only because both sides become the same gates, which an SMT solver
    /// would not see.
    pub(super) is_structural: bool,
}

impl Obligation {
    pub(super) fn new(name: impl Into<String>, goals: Vec<Term>) -> Self {
        Self {
            name: name.into(),
            facts: Vec::new(),
            goals,
            input: None,
            is_structural: false,
        }
    }

    pub(super) fn about(self, input: Symbols) -> Self {
        let input = Some(input);
        Self { input, ..self }
    }
}

/// For each bit, lowest first, the condition that it is clear.
pub(super) fn each_bit_clear(word: Term) -> impl Iterator<Item = Term> {
    (0..word.width()).map(move |index| !word.bit(index))
}
