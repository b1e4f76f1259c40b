//! Puts a question to a solver, and checks its model.

use std::time::Duration;

use super::embedded::Embedded;
use super::external;
use super::solver::{Answer, Solver, SolverError};
use crate::deadline::Deadline;
use crate::term::Term;

impl Solver {
    /// Asks whether all of `assertions`, each of one bit, can hold together.
    ///
    /// `limit` covers encoding the query as well as solving it.
    pub fn solve(self, assertions: &[Term], limit: Duration) -> Result<Answer, SolverError> {
        self.refute(assertions, &[false.into()], Deadline::after(limit))
    }

    /// Asks whether `facts` can hold while one of `goals` fails.
    pub fn refute(
        self,
        facts: &[Term],
        goals: &[Term],
        deadline: Deadline,
    ) -> Result<Answer, SolverError> {
        assert!(facts.iter().chain(goals).all(|term| term.width() == 1));
        let assertions = refutation(facts, goals);
        let answer = match self {
            Self::Cadical => (Embedded::new(goals.len() > 1, deadline).refute(facts, goals))
                .unwrap_or(Answer::Unknown),
            Self::Z3 | Self::Cvc5 => external::solve(self, &assertions, deadline)?,
        };
        match &answer {
            Answer::Sat(model) if !assertions.iter().all(|&term| model.holds(term)) => {
                Err(SolverError::WrongModel(self))
            }
            _ => Ok(answer),
        }
    }
}

/// The assertions that `facts` hold and one of `goals` fails.
pub fn refutation(facts: &[Term], goals: &[Term]) -> Vec<Term> {
    [facts, &[!Term::all(goals.iter().copied())]].concat()
}
