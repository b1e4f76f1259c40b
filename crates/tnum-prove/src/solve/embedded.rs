//! Solves with the SAT solver that is linked in.

use rustc_hash::FxHashMap;

use super::circuit::{Bit, Circuit};
use super::{Answer, Deadline};
use crate::term::{Model, Node, Term};

/// Past this many gates or bits of terms, which take a few gigabytes, the answer is unknown.
const MAX_GATES: usize = 8_000_000;
const MAX_BITS: usize = 200_000_000;

impl cadical::Callbacks for Deadline {
    fn terminate(&mut self) -> bool {
        self.has_passed()
    }
}

/// A solver that keeps its gates and what it has learnt from one query to the next.
pub(super) struct Embedded {
    circuit: Circuit,
    bits: FxHashMap<Term, Vec<Bit>>,
    bit_count: usize,
    variables: Vec<Term>,
    /// Each gate's variable in the solver, or 0 while no query has needed it.
    numbers: Vec<i32>,
    last_number: i32,
    sat: cadical::Solver<Deadline>,
    deadline: Deadline,
}

impl Embedded {
    pub(super) fn new(deadline: Deadline) -> Self {
        let mut sat = cadical::Solver::new();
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

    /// Adds `assertions` for good, and solves.
    pub(super) fn solve(&mut self, assertions: &[Term]) -> Answer {
        let Some(literals) = self.literals(assertions) else {
            return Answer::Unknown;
        };
        for literal in literals {
            self.sat.add_clause([literal]);
        }
        match self.sat.solve() {
            Some(true) => Answer::Sat(self.model()),
            Some(false) => Answer::Unsat,
            None => Answer::Unknown,
        }
    }

    /// A literal for each condition, or `None` where time or room runs out.
    fn literals(&mut self, conditions: &[Term]) -> Option<Vec<i32>> {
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
        let outputs: Vec<_> = conditions.iter().map(|term| self.bits[term][0]).collect();
        self.encode(&outputs)?;
        let literals = outputs.iter().map(|&bit| literal(&self.numbers, bit));
        Some(literals.collect())
    }

    /// Gives the solver the gates that `outputs` depend on, and no others.
    fn encode(&mut self, outputs: &[Bit]) -> Option<()> {
        let gates = &self.circuit.gates;
        self.numbers.resize(gates.len(), 0);
        let mut needed = vec![false; gates.len()];
        let mut pending = outputs.to_vec();
        while let Some(bit) = pending.pop() {
            if self.numbers[bit.gate()] == 0 && !std::mem::replace(&mut needed[bit.gate()], true) {
                pending.extend(gates[bit.gate()].inputs());
            }
        }
        for index in (0..gates.len()).filter(|&index| needed[index]) {
            if self.last_number % 1024 == 0 && self.deadline.has_passed() {
                return None;
            }
            self.last_number += 1;
            self.numbers[index] = self.last_number;
            gates[index].define(Bit(index as i32), |clause| {
                (self.sat).add_clause(clause.iter().map(|&bit| literal(&self.numbers, bit)));
            });
        }
        Some(())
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

fn literal(numbers: &[i32], bit: Bit) -> i32 {
    numbers[bit.gate()] * bit.0.signum()
}
