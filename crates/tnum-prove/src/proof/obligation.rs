//! Statements for a solver, and those that make up soundness and optimality.

use tnum::internal::{BitVector, Partial};
use tnum::{DynWord, Tnum, Width};

use super::operator::{Operator, convert, exact, join_of_halves, possible_bits};
use super::replay::Input;
use crate::{Model, Term};

/// The claim that wherever the facts hold, so does every goal.
pub(super) struct Obligation {
    /// Tells it from the others of its row.
    pub(super) name: String,
    pub(super) facts: Vec<Term>,
    /// Easiest first: each helps with the next.
    pub(super) goals: Vec<Term>,
    /// Where a failure shows a fault of the operator itself, the input that has the fault.
    pub(super) input: Option<Symbols>,
    /// Whether it holds only because both sides become the same gates, which an SMT solver
    /// would not see.
    pub(super) is_structural: bool,
}

impl Obligation {
    pub(super) fn new(name: impl Into<String>, goals: Vec<Term>) -> Self {
        Self {
            name: name.into(),
            facts: Vec::new(),
            goals,
            input: None,
            is_structural: false,
        }
    }

    fn about(self, input: Symbols) -> Self {
        let input = Some(input);
        Self { input, ..self }
    }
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

/// For each bit, lowest first, the condition that it is clear.
pub(super) fn each_bit_clear(word: Term) -> impl Iterator<Item = Term> {
    (0..word.width()).map(move |index| !word.bit(index))
}

/// The bits in which `inner` allows a value that `outer` does not.
pub(super) fn excess<W: BitVector>(inner: Partial<W>, outer: Partial<W>) -> W {
    let ([inner_zero, inner_one], [zero, one]) = (possible_bits(inner), possible_bits(outer));
    (inner_zero & !zero) | (inner_one & !one)
}

/// The result is well formed, and holds the concrete result wherever that is defined.
pub(super) fn soundness(operator: impl Operator, width: Width) -> Obligation {
    let input = Symbols::new(operator.operands(), width);
    let (result, is_well_formed) = operator.plain(&input.operands);
    let (concrete, is_defined) = operator.concrete(&input.members);
    let wrong = (concrete & !result.tnum().mask()) ^ result.tnum().value();
    let mut goals = vec![is_well_formed, is_defined.implies(result.exists())];
    goals.extend(each_bit_clear(wrong.only_if(is_defined)));
    Obligation::new("members", goals).about(input)
}

/// The result allows nothing that no member gives, by induction on the number of unknown bits.
///
/// With none, the result must lie within the concrete one. Otherwise it must lie within the join
/// of the results for the two halves of an operand, which have one unknown bit fewer. An optimal
/// operator meets both with equality, so for a sound one a failure is a true loss of precision.
pub(super) fn splitting(operator: impl Operator, width: Width) -> Vec<Obligation> {
    let apply = |operands: &[Tnum<Term>]| operator.plain(operands).0;
    let mut input = Symbols::new(operator.operands(), width);
    let mut obligations = Vec::new();
    for (index, name) in operator.operands().iter().enumerate().rev() {
        let mask = input.operands[index].mask();
        let halves = join_of_halves(&input.operands, index, apply);
        let goals = each_bit_clear(excess(apply(&input.operands), halves)).collect();
        obligations.push(Obligation {
            facts: vec![!mask.is_zero()],
            ..Obligation::new(format!("split-{name}"), goals).about(input.clone())
        });
        // An operand is split only once those after it are constants.
        input.operands[index] = Tnum::constant(input.members[index]);
    }
    let loose = excess(apply(&input.operands), exact(operator, &input.members));
    obligations.push(Obligation::new("constants", each_bit_clear(loose).collect()).about(input));
    obligations.reverse();
    obligations
}
