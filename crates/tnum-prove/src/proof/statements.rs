//! The obligations that make up soundness and optimality.

use tnum::internal::BitVector;
use tnum::{Tnum, Width};
use tnum_solver::Term;

use super::input::Symbols;
use super::obligation::{Obligation, each_bit_clear};
use super::operator::{Operator, exact};
use super::sets::{excess, join_of_halves, possible_bits};
use super::witnesses::Witnesses;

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

/// Each value that a bit of the result allows is given by one of that bit's witnesses.
pub(super) fn witnessed(operator: impl Operator, width: Width, choose: Witnesses) -> Obligation {
    let operands = Symbols::new(operator.operands(), width).operands;
    let (result, _) = operator.plain(&operands);
    let [can_be_zero, can_be_one] = possible_bits(result);
    let mut goals = Vec::new();
    for bit in 0..width.get() {
        let (mut gives_zero, mut gives_one) = (Term::from(false), Term::from(false));
        for fills in choose(&operands, bit) {
            let member = |(tnum, fill): (&Tnum<Term>, Term)| tnum.value() | (tnum.mask() & fill);
            let members: Vec<_> = operands.iter().zip(fills).map(member).collect();
            let (concrete, is_defined) = operator.concrete(&members);
            gives_zero = gives_zero | (is_defined & !concrete.bit(bit));
            gives_one = gives_one | (is_defined & concrete.bit(bit));
        }
        goals.push(can_be_zero.bit(bit).implies(gives_zero));
        goals.push(can_be_one.bit(bit).implies(gives_one));
    }
    Obligation::new("witnesses", goals)
}
