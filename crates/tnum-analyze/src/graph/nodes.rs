//! The store of nodes, in which equal expressions share one.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use tnum::{Register, Scalar};
use tnum_model::isa::Op;

/// A 64-bit number. A condition is a node that is 0 or 1. A node comes after its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node(pub(super) u32);

impl Node {
    pub(crate) const ZERO: Self = Self(0);
    pub(crate) const FALSE: Self = Self::ZERO;
    pub(crate) const TRUE: Self = Self(1);
}

impl From<bool> for Node {
    fn from(truth: bool) -> Self {
        Self(truth.into())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expression {
    Constant(u64),
    /// Any member of the node's range.
    Input,
    Apply(Op, Node, Node),
    /// A condition, the value where it holds, and the value where it does not.
    ///
    /// Its range comes from the path that made it, and so means nothing on runs that take another.
    Select(Node, Node, Node),
}

pub(crate) struct Graph {
    nodes: RefCell<Vec<(Expression, Register)>>,
    shared: RefCell<FxHashMap<Expression, Node>>,
}

/// The numbers from `least` to `greatest`, or all numbers if there are none.
pub(crate) fn between(least: u64, greatest: u64) -> Register {
    Scalar::range(least, greatest).map_or(Register::unknown(), Register::from)
}

/// Like [`between`], in the signed order.
pub(crate) fn signed_between(least: i64, greatest: i64) -> Register {
    Scalar::signed_range(least as u64, greatest as u64).map_or(Register::unknown(), Register::from)
}

/// The least and the greatest member in the signed order.
pub(crate) fn signed_ends(range: Register) -> (i64, i64) {
    let whole = range.whole();
    (whole.signed_least() as i64, whole.signed_greatest() as i64)
}

/// The greatest number of `size` bytes.
pub(crate) fn all_ones(size: u8) -> u64 {
    u64::MAX >> (64 - 8 * size)
}

impl Graph {
    pub(crate) fn new() -> Self {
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

    pub(crate) fn size(&self) -> usize {
        self.nodes.borrow().len()
    }

    pub(crate) fn expression(&self, node: Node) -> Expression {
        self.nodes.borrow()[node.0 as usize].0
    }

    /// What holds of a node on every path.
    pub(crate) fn range(&self, node: Node) -> Register {
        self.nodes.borrow()[node.0 as usize].1
    }

    pub(crate) fn as_constant(&self, node: Node) -> Option<u64> {
        match self.expression(node) {
            Expression::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// The operands of a node that applies `op` to something and a constant.
    pub(super) fn with_constant(&self, op: Op, node: Node) -> Option<(Node, u64)> {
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

    pub(crate) fn constant(&self, value: u64) -> Node {
        self.share(Expression::Constant(value), || Register::constant(value))
    }

    /// A new number, which may be any member of the range.
    pub(crate) fn input(&self, range: Register) -> Node {
        match range.as_constant() {
            Some(value) => self.constant(value),
            None => self.variable(range),
        }
    }

    /// Like [`input`](Self::input), but a new node even if the range has only one member.
    pub(crate) fn variable(&self, range: Register) -> Node {
        self.push(Expression::Input, range)
    }

    /// A new condition that may hold or not.
    pub(crate) fn choice(&self) -> Node {
        self.input(self.range(Node::FALSE).join(self.range(Node::TRUE)))
    }

    /// A constant that no earlier call has given, to tell objects apart.
    pub(crate) fn identity(&self) -> Node {
        let value = self.size() as u64;
        self.push(Expression::Constant(value), Register::constant(value));
        self.constant(value)
    }

    pub(super) fn apply(&self, op: Op, lhs: Node, rhs: Node) -> Node {
        self.share(Expression::Apply(op, lhs, rhs), || {
            op.on_registers(self.range(lhs), self.range(rhs))
        })
    }

    pub(crate) fn select(
        &self,
        condition: Node,
        then: Node,
        otherwise: Node,
        range: Register,
    ) -> Node {
        match range.as_constant() {
            Some(value) => self.constant(value),
            None => self.push(Expression::Select(condition, then, otherwise), range),
        }
    }

    /// The opposite of a condition.
    pub(crate) fn not(&self, condition: Node) -> Node {
        match (condition, self.with_constant(Op::Xor, condition)) {
            (Node::FALSE, _) => Node::TRUE,
            (Node::TRUE, _) => Node::FALSE,
            (_, Some((inner, 1))) => inner,
            _ => self.apply(Op::Xor, condition, Node::TRUE),
        }
    }

    /// Two conditions together, with no use of what any path knows.
    pub(crate) fn both(&self, a: Node, b: Node) -> Node {
        match (a, b) {
            (Node::FALSE, _) | (_, Node::FALSE) => Node::FALSE,
            (Node::TRUE, other) | (other, Node::TRUE) => other,
            _ => self.apply(Op::And, a, b),
        }
    }

    /// One condition or the other, with no use of what any path knows.
    pub(crate) fn either(&self, a: Node, b: Node) -> Node {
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
