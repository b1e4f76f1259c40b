//! Many questions about one circuit.

use std::time::Duration;

use super::embedded::Embedded;
use super::solver::Answer;
use crate::deadline::Deadline;
use crate::term::Term;

/// The built-in solver, keeping its gates and what it has learnt from one question to the next.
///
/// It must not outlive the [scope](Term::scope) of any term that it was given.
pub struct Session {
    solver: Embedded,
    facts: Vec<Term>,
    /// How many of the facts the solver has.
    asserted: usize,
}

impl Session {
    /// A session with no facts.
    pub fn new() -> Self {
        Self {
            solver: Embedded::new(true, Deadline::after(Duration::MAX)),
            facts: Vec::new(),
            asserted: 0,
        }
    }

    /// Makes a condition hold from now on.
    pub fn assert(&mut self, fact: Term) {
        assert_eq!(fact.width(), 1, "the width of a condition");
        self.facts.push(fact);
    }

    /// Asks whether `assumptions` can hold together with the facts. They count for this question
    /// alone. The session stays usable after [`Answer::Unknown`].
    pub fn can_hold(&mut self, assumptions: &[Term], deadline: Deadline) -> Answer {
        assert!(assumptions.iter().all(|term| term.width() == 1));
        self.solver.set_deadline(deadline);
        while let Some(&fact) = self.facts.get(self.asserted) {
            if self.solver.assert(fact).is_none() {
                return Answer::Unknown;
            }
            self.asserted += 1;
        }
        let mut conditions = self.facts.iter().chain(assumptions);
        match self.solver.solve_with(assumptions) {
            Some(Answer::Sat(model)) if !conditions.all(|&term| model.holds(term)) => {
                Answer::Unknown
            }
            answer => answer.unwrap_or(Answer::Unknown),
        }
    }
}

impl Default for Session {
    fn default() -> Self {
        Self::new()
    }
}
