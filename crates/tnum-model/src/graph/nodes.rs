//! The store of nodes, in which equal expressions share one.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use tnum::Register;

use crate::isa::Op;
use crate::number::{all_ones, between};

/// A 64-bit number. A condition is a node that is 0 or 1. A node comes after its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub(super) u32);

impl Node {
    /// The constant 0.
    pub const ZERO: Self = Self(0);
    /// The condition that never holds.
    pub const FALSE: Self = Self::ZERO;
    /// The condition that always holds.
    pub const TRUE: Self = Self(1);

    /// How many nodes come before it.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<bool> for Node {
    fn from(truth: bool) -> Self {
        Self(truth.into())
    }
}

/// How a node is computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Expression {
    /// This number.
    Constant(u64),
    /// Any member of the node's range.
    Input,
    /// An operator and its operands.
    Apply(Op, Node, Node),
    /// A condition, the value where it holds, and the value where it does not.
    ///
    /// Its range comes from the path that made it, and so means nothing on runs that take another.
    Select(Node, Node, Node),
}

impl Expression {
    /// The nodes that it is computed from.
    pub fn operands(self) -> impl Iterator<Item = Node> {
        let operands = match self {
            Self::Constant(_) | Self::Input => [None; 3],
            Self::Apply(_, a, b) => [Some(a), Some(b), None],
            Self::Select(a, b, c) => [Some(a), Some(b), Some(c)],
        };
        operands.into_iter().flatten()
    }
}

/// The nodes of all paths through a program.
pub struct Graph {
    nodes: RefCell<Vec<(Expression, Register)>>,
    shared: RefCell<FxHashMap<Expression, Node>>,
}

impl Default for Graph {
    fn default() -> Self {
        let graph = Self {
            nodes: RefCell::default(),
            shared: RefCell::default(),
        };
        assert_eq!(
            [0, 1].map(|value| graph.constant(value)),
            [Node::FALSE, Node::TRUE]
        );
        graph
    }
}

impl Graph {
    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.nodes.borrow().len()
    }

    /// How a node is computed.
    pub fn expression(&self, node: Node) -> Expression {
        self.nodes.borrow()[node.index()].0
    }

    /// What holds of a node on every path.
    pub fn range(&self, node: Node) -> Register {
        self.nodes.borrow()[node.index()].1
    }

    /// The value of a node that is written as a constant.
    pub fn as_constant(&self, node: Node) -> Option<u64> {
        match self.expression(node) {
            Expression::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// The operands of a node that applies `op` to something and a constant.
    pub fn with_constant(&self, op: Op, node: Node) -> Option<(Node, u64)> {
        match self.expression(node) {
            Expression::Apply(found, lhs, rhs) if found == op => {
                Some((lhs, self.as_constant(rhs)?))
            }
            _ => None,
        }
    }

    fn push(&self, expression: Expression, range: Register) -> Node {
        let mut nodes = self.nodes.borrow_mut();
        nodes.push((expression, range));
        Node(nodes.len() as u32 - 1)
    }

    fn share(&self, expression: Expression, range: impl FnOnce() -> Register) -> Node {
        *self
            .shared
            .borrow_mut()
            .entry(expression)
            .or_insert_with(|| self.push(expression, range()))
    }

    /// The node for a number.
    pub fn constant(&self, value: u64) -> Node {
        self.share(Expression::Constant(value), || Register::constant(value))
    }

    /// A new number, which may be any member of the range.
    pub fn input(&self, range: Register) -> Node {
        match range.as_constant() {
            Some(value) => self.constant(value),
            None => self.variable(range),
        }
    }

    /// Like [`input`](Self::input), but a new node even if the range has only one member.
    pub fn variable(&self, range: Register) -> Node {
        self.push(Expression::Input, range)
    }

    /// A new number of `size` bytes.
    pub fn bytes(&self, size: u8) -> Node {
        self.input(between(0, all_ones(size)))
    }

    /// A new condition that may hold or not.
    pub fn choice(&self) -> Node {
        self.input(between(0, 1))
    }

    /// A constant that no earlier call has given, to tell objects apart.
    pub fn identity(&self) -> Node {
        let value = self.size() as u64;
        self.push(Expression::Constant(value), Register::constant(value));
        self.constant(value)
    }

    pub(super) fn apply(&self, op: Op, lhs: Node, rhs: Node) -> Node {
        self.share(Expression::Apply(op, lhs, rhs), || {
            op.on_registers(self.range(lhs), self.range(rhs))
        })
    }

    /// A new [`Expression::Select`], whose range the caller knows.
    pub fn select(&self, condition: Node, then: Node, otherwise: Node, range: Register) -> Node {
        match range.as_constant() {
            Some(value) => self.constant(value),
            None => self.push(Expression::Select(condition, then, otherwise), range),
        }
    }

    /// The opposite of a condition.
    pub fn not(&self, condition: Node) -> Node {
        match (condition, self.with_constant(Op::Xor, condition)) {
            (Node::FALSE, _) => Node::TRUE,
            (Node::TRUE, _) => Node::FALSE,
            (_, Some((inner, 1))) => inner,
            _ => self.apply(Op::Xor, condition, Node::TRUE),
        }
    }

    /// Two conditions together, with no use of what any path knows.
    pub fn both(&self, a: Node, b: Node) -> Node {
        match (a, b) {
            (Node::FALSE, _) | (_, Node::FALSE) => Node::FALSE,
            (Node::TRUE, other) | (other, Node::TRUE) => other,
            _ => self.apply(Op::And, a, b),
        }
    }

    /// One condition or the other, with no use of what any path knows.
    pub fn either(&self, a: Node, b: Node) -> Node {
        match (self.expression(a), self.expression(b)) {
            _ if a == Node::FALSE || b == Node::TRUE => b,
            _ if b == Node::FALSE || a == Node::TRUE => a,
            // The two arms of an `if` meet again.
            (Expression::Apply(Op::And, before, x), Expression::Apply(Op::And, same, y))
                if before == same && self.are_opposite(x, y) =>
            {
                before
            }
            _ if self.are_opposite(a, b) => Node::TRUE,
            _ => self.apply(Op::Or, a, b),
        }
    }

    fn are_opposite(&self, a: Node, b: Node) -> bool {
        let negates = |a, b| {
            self.with_constant(Op::Xor, a) == Some((b, 1)) && self.range(b).whole().greatest() <= 1
        };
        negates(a, b) || negates(b, a)
    }
}
