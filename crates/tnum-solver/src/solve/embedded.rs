//! Solves with the SAT solver that is linked in.

use std::time::Duration;

use rustc_hash::FxHashMap;

use super::circuit::{Bit, Circuit};
use super::solver::Answer;
use crate::deadline::Deadline;
use crate::term::{Model, Node, Term};

/// Past this many gates or bits of terms, which take a few gigabytes, the answer is unknown.
const MAX_GATES: usize = 8_000_000;
const MAX_BITS: usize = 200_000_000;

impl cadical::Callbacks for Deadline {
    fn terminate(&mut self) -> bool {
        self.has_passed()
    }
}

/// One query's gates and solver. Its methods give `None` where time or room runs out.
pub(super) struct Embedded {
    circuit: Circuit,
    bits: FxHashMap<Term, Vec<Bit>>,
    bit_count: usize,
    variables: Vec<Term>,
    /// Each gate's variable in the solver, or 0 while no goal has needed it.
    numbers: Vec<i32>,
    last_number: i32,
    sat: cadical::Solver<Deadline>,
    deadline: Deadline,
}

impl Embedded {
    pub(super) fn new(has_many_goals: bool, deadline: Deadline) -> Self {
        // Preprocessing does not pay over many short calls.
        let config = if has_many_goals { "plain" } else { "default" };
        let mut sat = cadical::Solver::with_config(config).unwrap_or_default();
        sat.set_callbacks(Some(deadline));
        Self {
            circuit: Circuit::new(),
            bits: FxHashMap::default(),
            bit_count: 0,
            variables: Vec::new(),
            numbers: Vec::new(),
            last_number: 0,
            sat,
            deadline,
        }
    }

    /// Looks for a model of `facts` in which some goal fails.
    ///
    /// The goals are tried in order, and each that holds becomes a fact for the rest. The solver
    /// sees a gate only once a goal needs it, so the low bits of a sum are settled on their own.
    pub(super) fn refute(mut self, facts: &[Term], goals: &[Term]) -> Option<Answer> {
        self.blast(&[facts, goals].concat())?;
        for &fact in facts {
            self.assert(fact)?;
        }
        for &goal in goals {
            let literal = self.encode(goal)?;
            if self.deadline.has_passed() {
                return None;
            }
            if self.sat.solve_with([-literal])? {
                return Some(Answer::Sat(self.model()));
            }
            self.sat.add_clause([literal]);
        }
        Some(Answer::Unsat)
    }

    pub(super) fn set_deadline(&mut self, deadline: Deadline) {
        self.deadline = deadline;
        self.sat.set_callbacks(Some(deadline));
    }

    /// Makes a condition hold for every later question.
    pub(super) fn assert(&mut self, fact: Term) -> Option<()> {
        self.blast(&[fact])?;
        let literal = self.encode(fact)?;
        self.sat.add_clause([literal]);
        Some(())
    }

    /// Looks for a model of the assumptions and of all that was asserted.
    pub(super) fn solve_with(&mut self, assumptions: &[Term]) -> Option<Answer> {
        self.blast(assumptions)?;
        let literals = assumptions.iter().map(|&term| self.encode(term));
        let literals: Vec<_> = literals.collect::<Option<_>>()?;
        Some(match self.sat.solve_with(literals)? {
            true => Answer::Sat(self.model()),
            false => Answer::Unsat,
        })
    }

    fn blast(&mut self, conditions: &[Term]) -> Option<()> {
        for term in Term::operands_first(conditions, |term| self.bits.contains_key(&term)) {
            let is_full = self.circuit.gates.len() > MAX_GATES || self.bit_count > MAX_BITS;
            if is_full || self.deadline.has_passed() {
                return None;
            }
            let bits = self.circuit.blast(term, |operand| &self.bits[&operand]);
            self.bit_count += bits.len();
            self.bits.insert(term, bits);
            if let Node::Variable(_) = term.node() {
                self.variables.push(term);
            }
        }
        self.numbers.resize(self.circuit.gates.len(), 0);
        Some(())
    }

    /// Gives the solver the gates that `condition` depends on, and returns its literal.
    fn encode(&mut self, condition: Term) -> Option<i32> {
        const QUEUED: i32 = -1;
        let (gates, output) = (&self.circuit.gates, self.bits[&condition][0]);
        let (mut needed, mut pending) = (Vec::new(), vec![output]);
        while let Some(bit) = pending.pop() {
            if self.numbers[bit.gate()] == 0 {
                self.numbers[bit.gate()] = QUEUED;
                needed.push(bit.gate());
                pending.extend(gates[bit.gate()].inputs());
            }
        }
        needed.sort_unstable();
        for (done, &index) in needed.iter().enumerate() {
            if self.last_number % 1024 == 0 && self.deadline.has_passed() {
                for &unencoded in &needed[done..] {
                    self.numbers[unencoded] = 0;
                }
                return None;
            }
            self.last_number += 1;
            self.numbers[index] = self.last_number;
            gates[index].define(Bit(index as i32), |clause| {
                (self.sat).add_clause(clause.iter().map(|&bit| literal(&self.numbers, bit)));
            });
        }
        Some(literal(&self.numbers, output))
    }

    fn model(&self) -> Model {
        let is_set = |bit| match literal(&self.numbers, bit) {
            0 => false,
            number => self.sat.value(number) == Some(true),
        };
        let value = |bits: &[Bit]| {
            (bits.iter().rev()).fold(0, |value, &bit| value << 1 | u128::from(is_set(bit)))
        };
        let variables = self.variables.iter();
        variables.map(|&v| (v, value(&self.bits[&v]))).collect()
    }
}

/// How many gates `terms` take, or a number past the limit.
pub fn gate_count(terms: &[Term]) -> usize {
    let mut query = Embedded::new(false, Deadline::after(Duration::MAX));
    (query.blast(terms)).map_or(MAX_GATES + 1, |()| query.circuit.gates.len())
}

fn literal(numbers: &[i32], bit: Bit) -> i32 {
    numbers[bit.gate()] * bit.0.signum()
}
