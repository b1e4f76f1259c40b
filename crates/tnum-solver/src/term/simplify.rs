//! Constant folding and local rewrites, applied as each term is made.
//!
//! A rule looks a fixed distance into its operands, or moves to a narrower one, so the depth of
//! calls here does not grow with the depth of a term.

use super::handle::Term;
use super::node::Binary::{
    Add, And, Ashr, Concat, Equal, Less, Lshr, Mul, Or, Shl, Sub, Udiv, Urem, Xor,
};
use super::node::{Binary, Node, all_ones};
use super::store;

/// The simplest term at hand that equals `node`.
pub(super) fn make(node: Node, width: u32) -> Term {
    // Counting reads every operand, and so refuses a stale one.
    let symbolic = node.operands().filter(|term| term.as_constant().is_none());
    if symbolic.count() == 0 {
        let bits = node.evaluate(width, |term| term.as_constant().unwrap_or(0));
        return Term::constant(bits, width);
    }
    let node = match node {
        Node::Binary(op, a, b) if op.commutes() && rank(a) > rank(b) => Node::Binary(op, b, a),
        _ => node,
    };
    let simpler = match node {
        Node::Not(a) => negated(a),
        Node::Binary(op, a, b) => match (a.as_constant(), b.as_constant()) {
            (_, Some(bits)) => constant_right(op, a, b, bits),
            (Some(bits), _) => constant_left(op, a, bits),
            _ => related_operands(op, a, b),
        },
        Node::Select(condition, then, otherwise) => select(condition, then, otherwise),
        Node::Extract(a, low) => extract(a, low, width),
        Node::SignExtend(a) => (a.width() == width).then_some(a),
        Node::Constant(_) | Node::Variable(_) => None,
    };
    simpler.unwrap_or_else(|| store::intern(node, width))
}

/// The order of operands that commute: by age, with constants last.
fn rank(term: Term) -> (bool, usize) {
    (term.as_constant().is_some(), term.index())
}

/// What `term` is the complement of.
fn negated(term: Term) -> Option<Term> {
    match term.node() {
        Node::Not(inner) => Some(inner),
        _ => None,
    }
}

fn constant_left(op: Binary, a: Term, bits: u128) -> Option<Term> {
    match op {
        Shl | Lshr | Ashr | Urem if bits == 0 => Some(a),
        Less if bits == all_ones(a.width()) => Some(false.into()),
        _ => None,
    }
}

fn constant_right(op: Binary, a: Term, b: Term, bits: u128) -> Option<Term> {
    let width = b.width();
    let constant = |bits| Term::constant(bits, width);
    let is_ones = bits == all_ones(width);
    Some(match op {
        And | Mul if bits == 0 => b,
        Or | Xor | Add | Sub | Shl | Lshr | Ashr if bits == 0 => a,
        Less if bits == 0 => false.into(),
        And if is_ones => a,
        Or if is_ones => b,
        Xor if is_ones => !a,
        Equal if width == 1 => a ^ !b,
        Sub => a.binary(Add, constant(bits.wrapping_neg())),
        Shl | Lshr if bits >= width.into() => constant(0),
        Ashr if bits >= width.into() => a.binary(Ashr, constant((width - 1).into())),
        Mul if bits.is_power_of_two() => a.binary(Shl, constant(bits.ilog2().into())),
        Udiv if bits.is_power_of_two() => a.binary(Lshr, constant(bits.ilog2().into())),
        Urem if bits.is_power_of_two() => a & constant(bits - 1),
        _ => return merge_constants(op, a, b, bits),
    })
}

/// Joins the constant `b` with one inside `a`.
fn merge_constants(op: Binary, a: Term, b: Term, bits: u128) -> Option<Term> {
    match (op, a.node()) {
        (And | Or | Xor | Add | Mul, Node::Binary(inner, x, y)) if inner == op => {
            y.as_constant()?;
            Some(x.binary(op, y.binary(op, b)))
        }
        (Shl | Lshr | Ashr, Node::Binary(inner, x, y)) if inner == op => {
            let count = (y.as_constant()? + bits).min(b.width().into());
            Some(x.binary(op, Term::constant(count, b.width())))
        }
        (Equal, Node::Select(condition, x, y)) => {
            let (x, y) = (x.as_constant()?, y.as_constant()?);
            Some(condition.choose((x == bits).into(), (y == bits).into()))
        }
        (Equal, Node::Binary(Concat, high, low)) => {
            let high_matches = high.as_constant()? == bits >> low.width();
            Some(Term::from(high_matches) & low.binary(Equal, b.extract(low.width() - 1, 0)))
        }
        _ => None,
    }
}

fn related_operands(op: Binary, a: Term, b: Term) -> Option<Term> {
    let constant = |bits| Some(Term::constant(bits, a.width()));
    let opposite = negated(a) == Some(b) || negated(b) == Some(a);
    match op {
        And | Or if a == b => Some(a),
        Xor | Sub if a == b => constant(0),
        Equal | Less if a == b => Some((op == Equal).into()),
        And if opposite => constant(0),
        Or | Xor | Add if opposite => constant(u128::MAX),
        _ => None,
    }
}

fn select(condition: Term, then: Term, otherwise: Term) -> Option<Term> {
    if let Some(bit) = condition.as_constant() {
        return Some(if bit == 1 { then } else { otherwise });
    }
    if let Some(inverse) = negated(condition) {
        return Some(inverse.choose(otherwise, then));
    }
    let is_bit = then.width() == 1;
    Some(match (then.node(), otherwise.node()) {
        _ if then == otherwise => then,
        (Node::Constant(1), _) if is_bit => condition | otherwise,
        (Node::Constant(0), _) if is_bit => !condition & otherwise,
        (_, Node::Constant(1)) if is_bit => !condition | then,
        (_, Node::Constant(0)) if is_bit => condition & then,
        (Node::Select(inner, x, _), _) if inner == condition => condition.choose(x, otherwise),
        (_, Node::Select(inner, _, y)) if inner == condition => condition.choose(then, y),
        _ => return None,
    })
}

fn extract(a: Term, low: u32, width: u32) -> Option<Term> {
    let (source, low) = match a.node() {
        _ if width == a.width() => return Some(a),
        Node::Extract(inner, offset) => (inner, low + offset),
        Node::Binary(Concat, _, inner) | Node::SignExtend(inner)
            if low + width <= inner.width() =>
        {
            (inner, low)
        }
        Node::Binary(Concat, inner, below) if low >= below.width() => (inner, low - below.width()),
        _ => return None,
    };
    Some(make(Node::Extract(source, low), width))
}
