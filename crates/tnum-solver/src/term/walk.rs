//! Looks inside terms, and rewrites them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::handle::Term;
use super::node::{Binary, Node};
use super::simplify;

impl Term {
    /// The variables that `roots` depend on, oldest first.
    pub fn variables_in(roots: &[Self]) -> Vec<Self> {
        let mut terms = Self::operands_first(roots, |_| false);
        terms.retain(|term| matches!(term.node(), Node::Variable(_)));
        terms
    }

    /// The divisions in `roots`, and the products of which neither factor is a constant. These
    /// are what puts a wide query out of a solver's reach.
    pub fn nonlinear_in(roots: &[Self]) -> Vec<Self> {
        let mut terms = Self::operands_first(roots, |_| false);
        terms.retain(|term| match term.node() {
            Node::Binary(Binary::Mul, _, factor) => factor.as_constant().is_none(),
            Node::Binary(op, ..) => matches!(op, Binary::Udiv | Binary::Urem),
            _ => false,
        });
        terms
    }

    /// The two factors, if this term is a product.
    pub fn factors(self) -> Option<[Self; 2]> {
        match self.node() {
            Node::Binary(Binary::Mul, a, b) => Some([a, b]),
            _ => None,
        }
    }

    /// `roots`, simplified after the second term of each pair has taken the place of the first.
    /// Where one replaced term lies inside another, the outer one counts.
    pub fn substitute(roots: &[Self], replacements: &[(Self, Self)]) -> Vec<Self> {
        assert!(
            replacements
                .iter()
                .all(|(old, new)| old.width() == new.width())
        );
        let mut images: FxHashMap<_, _> = replacements.iter().copied().collect();
        for term in Self::operands_first(roots, |term| images.contains_key(&term)) {
            let node = term.node().map(|operand| images[&operand]);
            let image = match node == term.node() {
                true => term,
                false => simplify::make(node, term.width()),
            };
            images.insert(term, image);
        }
        roots.iter().map(|root| images[root]).collect()
    }

    /// The terms that `roots` are made of, themselves included, each after its operands.
    /// Those that are `done` are left out, and not looked into.
    pub(crate) fn operands_first(roots: &[Self], done: impl Fn(Self) -> bool) -> Vec<Self> {
        let mut found = FxHashSet::default();
        let mut pending = roots.to_vec();
        while let Some(term) = pending.pop() {
            let node = term.node();
            if !done(term) && found.insert(term) {
                pending.extend(node.operands());
            }
        }
        let mut terms: Vec<_> = found.into_iter().collect();
        terms.sort_unstable_by_key(|term| term.index());
        terms
    }
}
