//! What a proof needs to know of an operator.

use tnum::internal::{BitVector, Op, Partial, oracle};
use tnum::{DynWord, Tnum};

use super::induction::{self, Induction};
use super::sets::convert;
use super::witnesses::{self, Witnesses};

/// A row of the table, or a broken operator in a test.
pub(super) trait Operator: Copy {
    fn operands(self) -> &'static [&'static str];

    /// The concrete result, and whether it is defined.
    fn concrete<W: BitVector>(self, members: &[W]) -> (W, W::Bool);

    /// The abstract result, and whether it is well formed.
    fn plain<W: BitVector>(self, operands: &[Tnum<W>]) -> (Partial<W>, W::Bool);

    /// The abstract result as users get it.
    fn shipped(self, operands: &[Tnum<DynWord>]) -> Option<Tnum<DynWord>>;

    /// The optimal result, from its definition.
    fn best(self, operands: &[Tnum<DynWord>]) -> Option<Tnum<DynWord>>;

    fn witnesses(self) -> Option<Witnesses>;

    fn induction(self) -> Option<Induction>;
}

impl Operator for Op {
    fn operands(self) -> &'static [&'static str] {
        self.operands()
    }

    fn concrete<W: BitVector>(self, members: &[W]) -> (W, W::Bool) {
        self.concrete(members)
    }

    fn plain<W: BitVector>(self, operands: &[Tnum<W>]) -> (Partial<W>, W::Bool) {
        self.plain_with_check(operands)
    }

    /// At 64 bits this runs on `u64`, whose methods are machine instructions.
    fn shipped(self, operands: &[Tnum<DynWord>]) -> Option<Tnum<DynWord>> {
        let like = operands[0].value();
        if like.bit_width() != u64::BITS {
            return self.apply(operands);
        }
        let narrow = |tnum: &Tnum<DynWord>| convert(*tnum, |word| word.get() as u64);
        let result = self.apply(&operands.iter().map(narrow).collect::<Vec<_>>())?;
        Some(convert(result, |word| like.literal(word.into())))
    }

    fn best(self, operands: &[Tnum<DynWord>]) -> Option<Tnum<DynWord>> {
        oracle::best(self, operands)
    }

    fn witnesses(self) -> Option<Witnesses> {
        witnesses::of(self)
    }

    fn induction(self) -> Option<Induction> {
        induction::of(self)
    }
}

/// The concrete result as a tnum, which is empty where it is not defined.
pub(super) fn exact<W: BitVector>(operator: impl Operator, members: &[W]) -> Partial<W> {
    let (result, defined) = operator.concrete(members);
    Partial::from(Tnum::constant(result)).only_if(defined)
}
