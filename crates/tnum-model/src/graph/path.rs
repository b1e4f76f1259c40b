//! The runs that reach one point of a program, and what they have in common.

use std::rc::Rc;

use tnum::{Register, Relation};

use super::facts::Facts;
use super::nodes::{Expression, Graph, Node};
use crate::isa::Op;
use crate::isa::semantics::Domain;
use crate::number::signed_range;

/// How many operators deep a range is worked out again from its operands.
const REFRESH_DEPTH: u8 = 3;

/// Some runs of a program. Nodes are built through its [`Domain`].
#[derive(Clone)]
pub struct Path {
    /// Shared by all paths of the program.
    pub graph: Rc<Graph>,
    /// The condition under which a run gets here.
    pub reached: Node,
    /// Follows from `reached`, so the solver need not be told.
    pub(super) facts: Facts,
    /// Whether a rewrite may hide why a value has its range.
    pub(super) folds: bool,
}

impl Path {
    /// All runs.
    pub fn new(graph: Rc<Graph>) -> Self {
        Self {
            graph,
            reached: Node::TRUE,
            facts: Facts::default(),
            folds: true,
        }
    }

    /// All runs, for a caller that has to say why a value has its range. A test that the ranges
    /// decide, a mask that changes nothing and a partial sum all stay in the graph.
    pub fn keeping_causes(graph: Rc<Graph>) -> Self {
        Self {
            folds: false,
            ..Self::new(graph)
        }
    }

    /// The runs of either path.
    pub fn join(&self, other: &Self) -> Self {
        Self {
            graph: self.graph.clone(),
            reached: self.graph.either(self.reached, other.reached),
            facts: self.facts.join(&other.facts),
            folds: self.folds,
        }
    }

    /// What has been noted of a node.
    pub(super) fn noted(&self, node: Node) -> Register {
        self.facts
            .get(node)
            .unwrap_or_else(|| self.graph.range(node))
    }

    /// What is known of a node, including what has been learnt of its operands since it was made.
    pub fn known(&self, node: Node) -> Register {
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

    /// The least and the greatest value of a node, read as signed.
    pub fn signed_range(&self, node: Node) -> (i64, i64) {
        signed_range(self.known(node).whole())
    }

    /// The greatest value of a node, read as unsigned.
    pub fn greatest(&self, node: Node) -> u64 {
        self.known(node).whole().greatest()
    }

    /// The value of a node, if it has the same on all runs.
    pub fn as_constant(&self, node: Node) -> Option<u64> {
        self.graph
            .as_constant(node)
            .or_else(|| self.known(node).as_constant())
    }

    /// Whether a condition holds on all runs, or on none.
    pub fn decided(&self, condition: Node) -> Option<bool> {
        self.as_constant(condition).map(|value| value != 0)
    }

    /// Whether a node lies within `limit` of 0.
    pub fn is_within(&self, node: Node, limit: i64) -> bool {
        let (least, greatest) = self.signed_range(node);
        -limit <= least && greatest <= limit
    }

    /// The wrapping sum.
    pub fn add(&mut self, a: Node, b: Node) -> Node {
        self.apply(Op::Add, a, b)
    }

    /// The wrapping difference.
    pub fn sub(&mut self, a: Node, b: Node) -> Node {
        self.apply(Op::Sub, a, b)
    }

    /// The condition that two nodes are so related.
    pub fn compare(&mut self, a: Node, relation: Relation, b: Node) -> Node {
        self.apply(Op::Compare(relation), a, b)
    }

    /// The condition that a node is so related to a constant.
    pub fn compare_to(&mut self, a: Node, relation: Relation, b: u64) -> Node {
        self.apply_constant(Op::Compare(relation), a, b)
    }

    /// Two conditions together.
    pub fn and(&mut self, a: Node, b: Node) -> Node {
        match (a, b) {
            (Node::TRUE, other) | (other, Node::TRUE) => other,
            (Node::FALSE, _) | (_, Node::FALSE) => Node::FALSE,
            _ => self.apply(Op::And, a, b),
        }
    }

    /// One condition or the other.
    pub fn or(&mut self, a: Node, b: Node) -> Node {
        match (a, b) {
            (Node::FALSE, other) | (other, Node::FALSE) => other,
            _ => self.apply(Op::Or, a, b),
        }
    }

    /// The condition that `consequence` holds wherever `condition` does.
    pub fn implies(&mut self, condition: Node, consequence: Node) -> Node {
        self.or(self.graph.not(condition), consequence)
    }

    /// The condition that `size` bytes from `start` end by `limit`, with all three unsigned.
    pub fn fits(&mut self, start: Node, size: Node, limit: Node) -> Node {
        let starts_inside = self.compare(start, Relation::Ule, limit);
        let rest = self.sub(limit, start);
        let ends_inside = self.compare(size, Relation::Ule, rest);
        self.and(starts_inside, ends_inside)
    }
}
