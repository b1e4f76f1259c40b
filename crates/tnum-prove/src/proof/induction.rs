//! Soundness of a multiplication at any one width, by induction over its loop.
//!
//! Beside the loop runs the long multiplication of a member of each operand. An invariant ties
//! the two states together. It holds at the start, each round keeps it, and at the end it puts
//! the product in the result. No query holds more than a few additions.

use tnum::internal::loops::{Bitwise, MulLoop, OurMul, OurMulSimplified, Union};
use tnum::internal::{BitVector, Op, Partial};
use tnum::{Tnum, Width};
use tnum_solver::Term;

use super::input::Symbols;
use super::obligation::{Obligation, each_bit_clear};
use super::sets::excess;

/// Gives the obligations for a width, and for the operator that is to be proved.
pub(super) type Induction = fn(Width, Plain) -> Vec<Obligation>;

type Plain<'a> = &'a dyn Fn(&[Tnum<Term>]) -> Partial<Term>;

pub(super) fn of(op: Op) -> Option<Induction> {
    Some(match op {
        Op::OurMulSimplified => obligations::<OurMulSimplified<Term>>,
        Op::OurMul => obligations::<OurMul<Term>>,
        Op::BitwiseMul => obligations::<Bitwise<Term, false>>,
        Op::BitwiseMulNaive => obligations::<Bitwise<Term, true>>,
        Op::UnionMul => obligations::<Union<Term>>,
        _ => return None,
    })
}

/// The long multiplication of `x` and `y`, part of the way through.
#[derive(Clone, Copy)]
pub(super) struct Concrete {
    x: Term,
    y: Term,
    /// The sum of the partial products so far.
    sum: Term,
    /// For the loops with two accumulators: the parts of `sum` from known and from unknown bits.
    known: Term,
    unknown: Term,
}

impl Concrete {
    fn shifted_round(self) -> Self {
        Self {
            x: self.x.shift_right(1),
            y: self.y.shift_left(1),
            sum: self.sum.wrapping_add(self.y.only_if(self.x.bit(0))),
            ..self
        }
    }
}

/// A loop's state, with what a proof adds to it. Conditions are words that must be 0, so that
/// they can be proved a bit at a time.
pub(super) trait Invariant: MulLoop<Term> {
    /// Any state that can meet the invariant. `tnum` gives any tnum that holds the named word of
    /// [`Concrete`], or under another name any tnum at all.
    fn arbitrary(tnum: impl Fn(&str) -> Tnum<Term>) -> Self;

    /// Round `index` of the long multiplication.
    fn concrete_round(self, concrete: Concrete, index: u32) -> Concrete;

    /// It must imply that every field is well formed, as those of an arbitrary state are.
    fn invariant(self, concrete: Concrete) -> Vec<Term>;

    /// What holds only after the last round.
    fn at_end(self, _concrete: Concrete) -> Vec<Term> {
        Vec::new()
    }
}

/// The bits that keep `member` out of `tnum`, or in which its value and mask overlap.
fn outside(tnum: Tnum<Term>, member: Term) -> Term {
    (member & !tnum.mask()) ^ tnum.value()
}

fn all_zero(words: Vec<Term>) -> Vec<Term> {
    words.into_iter().flat_map(each_bit_clear).collect()
}

pub(super) fn obligations<L: Invariant>(width: Width, operator: Plain) -> Vec<Obligation> {
    let word = |name: &str| Term::variable(name, width.get());
    let state = L::arbitrary(|name| Symbols::new(&[name], width).operands[0]);
    let [x, y, sum, known, unknown] = ["x", "y", "sum", "known", "unknown"].map(word);
    let concrete = Concrete {
        x,
        y,
        sum,
        known,
        unknown,
    };
    let invariant = all_zero(state.invariant(concrete));
    let given = |facts: Vec<Term>, name: String, goals: Vec<Term>| Obligation {
        facts: [invariant.clone(), facts].concat(),
        ..Obligation::new(name, goals)
    };

    let mut obligations = ends::<L>(width, operator);
    for index in 0..width.get() {
        let next = state.step(index);
        let mut goals = all_zero(next.invariant(state.concrete_round(concrete, index)));
        // The proof runs every round, so those that an early exit skips must change nothing.
        let (before, after) = (state.finish(), next.finish());
        let change = (before.value() ^ after.value()) | (before.mask() ^ after.mask());
        goals.push(state.is_done().implies(next.is_done()));
        goals.extend(each_bit_clear(change.only_if(state.is_done())));
        // A body that does not read the index gives the same terms each round.
        if obligations.iter().all(|earlier| earlier.goals != goals) {
            obligations.push(given(Vec::new(), format!("step-{index}"), goals));
        }
    }
    let goals = all_zero(vec![outside(state.finish(), sum)]);
    obligations.push(given(
        all_zero(state.at_end(concrete)),
        "exit".into(),
        goals,
    ));
    obligations
}

/// The invariant holds at the start, the long multiplication ends with the product, and the
/// operator returns what the loop ends with.
fn ends<L: Invariant>(width: Width, operator: Plain) -> Vec<Obligation> {
    let input = Symbols::new(&["a", "b"], width);
    let (x, y) = (input.members[0], input.members[1]);
    let [sum, known, unknown] = [x.zero(); 3];
    let mut concrete = Concrete {
        x,
        y,
        sum,
        known,
        unknown,
    };
    let mut state = L::init(input.operands[0], input.operands[1]);
    let base = Obligation::new("base", all_zero(state.invariant(concrete)));
    for index in 0..width.get() {
        (state, concrete) = (state.step(index), state.concrete_round(concrete, index));
    }
    let differences = [
        vec![concrete.sum ^ x.wrapping_mul(y)],
        state.at_end(concrete),
    ];
    let lost = excess(state.finish().into(), operator(&input.operands));
    let structural = |name, words| Obligation {
        is_structural: true,
        ..Obligation::new(name, all_zero(words))
    };
    vec![
        base,
        structural("product", differences.concat()),
        structural("loop", vec![lost]),
    ]
}

impl<const NAIVE: bool> Invariant for Bitwise<Term, NAIVE> {
    fn arbitrary(tnum: impl Fn(&str) -> Tnum<Term>) -> Self {
        let [p, q, sum] = ["x", "y", "sum"].map(tnum);
        Self { p, q, sum }
    }

    fn concrete_round(self, concrete: Concrete, index: u32) -> Concrete {
        let product = concrete.y.only_if(concrete.x.bit(index)).shift_left(index);
        let sum = concrete.sum.wrapping_add(product);
        Concrete { sum, ..concrete }
    }

    fn invariant(self, Concrete { x, y, sum, .. }: Concrete) -> Vec<Term> {
        vec![
            outside(self.p, x),
            outside(self.q, y),
            outside(self.sum, sum),
        ]
    }
}

impl Invariant for Union<Term> {
    fn arbitrary(tnum: impl Fn(&str) -> Tnum<Term>) -> Self {
        let [p, q, acc] = ["x", "y", "sum"].map(tnum);
        Self { p, q, acc }
    }

    fn concrete_round(self, concrete: Concrete, _: u32) -> Concrete {
        concrete.shifted_round()
    }

    fn invariant(self, Concrete { x, y, sum, .. }: Concrete) -> Vec<Term> {
        vec![
            outside(self.p, x),
            outside(self.q, y),
            outside(self.acc, sum),
        ]
    }
}

/// The sum is `known + unknown`, where `acc_v` holds the one and `acc_m` the other.
impl Invariant for OurMulSimplified<Term> {
    fn arbitrary(tnum: impl Fn(&str) -> Tnum<Term>) -> Self {
        let [p, q, acc_v, acc_m] = ["x", "y", "known", "unknown"].map(tnum);
        Self { p, q, acc_v, acc_m }
    }

    fn concrete_round(self, concrete: Concrete, _: u32) -> Concrete {
        let product = concrete.y.only_if(concrete.x.bit(0));
        let known_part = self.q.value().only_if(self.p.value().bit(0));
        Concrete {
            known: concrete.known.wrapping_add(known_part),
            unknown: concrete.unknown.wrapping_add(product & !known_part),
            ..concrete.shifted_round()
        }
    }

    fn invariant(self, concrete: Concrete) -> Vec<Term> {
        let mut conditions = OurMul(self).invariant(concrete);
        conditions.extend(OurMul(self).at_end(concrete));
        conditions
    }
}

/// The same, but `acc_v` has its last value from the start, and `known` reaches it at the end.
impl Invariant for OurMul<Term> {
    fn arbitrary(tnum: impl Fn(&str) -> Tnum<Term>) -> Self {
        Self(OurMulSimplified {
            acc_v: tnum("acc_v"),
            ..OurMulSimplified::arbitrary(&tnum)
        })
    }

    fn concrete_round(self, concrete: Concrete, index: u32) -> Concrete {
        self.0.concrete_round(concrete, index)
    }

    fn invariant(self, concrete: Concrete) -> Vec<Term> {
        let OurMulSimplified { p, q, acc_v, acc_m } = self.0;
        vec![
            outside(p, concrete.x),
            outside(q, concrete.y),
            acc_v.mask(),
            outside(acc_m, concrete.unknown),
            concrete.sum ^ concrete.known.wrapping_add(concrete.unknown),
        ]
    }

    fn at_end(self, concrete: Concrete) -> Vec<Term> {
        vec![self.0.acc_v.value() ^ concrete.known]
    }
}
