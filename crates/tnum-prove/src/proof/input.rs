//! An operator's input, as numbers and as symbols.

use tnum::{DynWord, Tnum, Width};
use tnum_solver::{Model, Term};

use super::sets::convert;

/// Operands, each with one of its members.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Input {
    pub(super) operands: Vec<Tnum<DynWord>>,
    pub(super) members: Vec<DynWord>,
}

/// Any operands, each with any one of its members.
#[derive(Clone)]
pub(super) struct Symbols {
    pub(super) operands: Vec<Tnum<Term>>,
    pub(super) members: Vec<Term>,
    width: Width,
}

impl Symbols {
    /// A tnum is a member with some bits made unknown, so no side condition is needed.
    pub(super) fn new(names: &[&str], width: Width) -> Self {
        let variable = |name: &str| Term::variable(name, width.get());
        let members: Vec<_> = names.iter().map(|name| variable(name)).collect();
        let operands = (names.iter().zip(&members))
            .map(|(name, &member)| Tnum::masked(member, variable(&format!("{name}_mask"))))
            .collect();
        Self {
            operands,
            members,
            width,
        }
    }

    /// The model in which these symbols are `input`.
    pub(super) fn assign(&self, input: &Input) -> Model {
        let masks = (self.operands.iter().zip(&input.operands)).map(|(s, n)| (s.mask(), n.mask()));
        let members = (self.members.iter().copied()).zip(input.members.iter().copied());
        (masks.chain(members).map(|(term, word)| (term, word.get()))).collect()
    }

    pub(super) fn read(&self, model: &Model) -> Input {
        let word = |term| DynWord::wrapping(model.evaluate(term), self.width);
        Input {
            operands: self.operands.iter().map(|&t| convert(t, word)).collect(),
            members: self.members.iter().copied().map(word).collect(),
        }
    }
}
