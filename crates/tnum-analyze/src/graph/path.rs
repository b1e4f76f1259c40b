//! The runs that reach one point of a program, and what they have in common.

use std::rc::Rc;

use tnum::{Register, Relation};
use tnum_model::isa::Op;
use tnum_model::isa::semantics::Domain;

use super::facts::Facts;
use super::nodes::{Expression, Graph, Node, signed_ends};

/// How many operators deep a range is worked out again from its operands.
const REFRESH_DEPTH: u8 = 3;

#[derive(Clone)]
pub(crate) struct Path {
    pub(crate) graph: Rc<Graph>,
    /// The condition under which a run gets here.
    pub(crate) reached: Node,
    /// Follows from `reached`, so the solver need not be told.
    pub(super) facts: Facts,
}

impl Path {
    pub(crate) fn new(graph: Rc<Graph>) -> Self {
        Self {
            graph,
            reached: Node::TRUE,
            facts: Facts::default(),
        }
    }

    /// The runs of either path.
    pub(crate) fn join(&self, other: &Self) -> Self {
        Self {
            graph: self.graph.clone(),
            reached: self.graph.either(self.reached, other.reached),
            facts: self.facts.join(&other.facts),
        }
    }

    /// What has been noted of a node.
    pub(super) fn noted(&self, node: Node) -> Register {
        self.facts
            .get(node)
            .unwrap_or_else(|| self.graph.range(node))
    }

    /// What is known of a node, including what has been learnt of its operands since it was made.
    pub(crate) fn known(&self, node: Node) -> Register {
        self.refreshed(node, REFRESH_DEPTH)
            .unwrap_or_else(|| self.graph.range(node))
    }

    /// `None` if this path knows no more than every path does.
    fn refreshed(&self, node: Node, depth: u8) -> Option<Register> {
        let (op, lhs, rhs) = match self.graph.expression(node) {
            Expression::Constant(_) => return None,
            Expression::Apply(op, lhs, rhs) if depth > 0 => (op, lhs, rhs),
            _ => return self.facts.get(node),
        };
        let (a, b) = (
            self.refreshed(lhs, depth - 1),
            self.refreshed(rhs, depth - 1),
        );
        if a.is_none() && b.is_none() {
            return self.facts.get(node);
        }
        let (a, b) = (
            a.unwrap_or_else(|| self.graph.range(lhs)),
            b.unwrap_or_else(|| self.graph.range(rhs)),
        );
        // If the two contradict each other, no run gets here and either will do.
        self.noted(node).meet(op.on_registers(a, b))
    }

    pub(crate) fn as_constant(&self, node: Node) -> Option<u64> {
        self.graph
            .as_constant(node)
            .or_else(|| self.known(node).as_constant())
    }

    /// Whether a condition holds on all runs, or on none.
    pub(crate) fn decided(&self, condition: Node) -> Option<bool> {
        self.as_constant(condition).map(|value| value != 0)
    }

    /// Whether a node lies within `limit` of 0.
    pub(crate) fn is_within(&self, node: Node, limit: i64) -> bool {
        let (least, greatest) = signed_ends(self.known(node));
        -limit <= least && greatest <= limit
    }

    pub(crate) fn add(&mut self, a: Node, b: Node) -> Node {
        self.apply(Op::Add, a, b)
    }

    pub(crate) fn sub(&mut self, a: Node, b: Node) -> Node {
        self.apply(Op::Sub, a, b)
    }

    pub(crate) fn compare(&mut self, a: Node, relation: Relation, b: Node) -> Node {
        self.apply(Op::Compare(relation), a, b)
    }

    pub(crate) fn compare_to(&mut self, a: Node, relation: Relation, b: u64) -> Node {
        self.apply_constant(Op::Compare(relation), a, b)
    }

    /// Two conditions together.
    pub(crate) fn and(&mut self, a: Node, b: Node) -> Node {
        match (a, b) {
            (Node::TRUE, other) | (other, Node::TRUE) => other,
            (Node::FALSE, _) | (_, Node::FALSE) => Node::FALSE,
            _ => self.apply(Op::And, a, b),
        }
    }

    pub(crate) fn or(&mut self, a: Node, b: Node) -> Node {
        match (a, b) {
            (Node::FALSE, other) | (other, Node::FALSE) => other,
            _ => self.apply(Op::Or, a, b),
        }
    }

    pub(crate) fn implies(&mut self, condition: Node, consequence: Node) -> Node {
        self.or(self.graph.not(condition), consequence)
    }

    pub(crate) fn choose(&self, condition: Node, then: Node, otherwise: Node) -> Node {
        match self.decided(condition) {
            Some(false) => otherwise,
            None if then != otherwise => {
                let range = self.known(then).join(self.known(otherwise));
                self.graph.select(condition, then, otherwise, range)
            }
            _ => then,
        }
    }
}
