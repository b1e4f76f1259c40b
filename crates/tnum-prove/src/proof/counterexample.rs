//! How an operator breaks its claim.

use tnum::{DynWord, Tnum};

/// Operands on which an operator breaks its claim, as confirmed by running it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    /// The operands.
    pub operands: Vec<Tnum<DynWord>>,
    /// What the operator returned; `None` is the empty result.
    pub result: Option<Tnum<DynWord>>,
    /// What is wrong with that.
    pub fault: Fault,
    /// The lowest bit of the result that is wrong, unless the whole of it is.
    pub bit: Option<u32>,
}

/// What is wrong with a result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Its value and mask overlap, or only some of its bits are empty.
    IllFormed,
    /// It leaves out a concrete result.
    Unsound {
        /// A member of each operand.
        members: Vec<DynWord>,
        /// What they give.
        concrete: DynWord,
    },
    /// It is sound, and so is a more precise one.
    Imprecise {
        /// That one.
        better: Option<Tnum<DynWord>>,
    },
}
