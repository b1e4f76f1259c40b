//! The one table of operators, which tests, proofs, experiments, docs and the command all read.

mod definition;
mod rows;

pub use definition::Claim;
pub use rows::Op;

impl Op {
    /// The operator of this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|op| op.name() == name)
    }

    /// The number of operands, from one to three.
    pub fn arity(self) -> usize {
        self.operands().len()
    }

    /// The first row with the same concrete function: `Mul` for the published multiplications.
    pub fn canonical(self) -> Self {
        if Self::PUBLISHED.contains(&self) {
            Self::Mul
        } else {
            self
        }
    }

    /// Whether [`plain`](Self::plain) is other code than what ships, which it is for no row.
    pub fn has_twin(self) -> bool {
        false
    }

    /// The earlier row that is this very function under another name, so that testing or proving
    /// the one covers the other.
    pub fn synonym(self) -> Option<Self> {
        (self == Self::AssumeEq).then_some(Self::Meet)
    }

    /// Every row, with each function under its first name only.
    pub fn distinct() -> impl Iterator<Item = Self> + Clone {
        (Self::ALL.iter().copied()).filter(|op| op.synonym().is_none())
    }

    /// The multiplications of [`crate::published`].
    pub const PUBLISHED: [Self; 6] = [
        Self::KernMul,
        Self::BitwiseMul,
        Self::BitwiseMulNaive,
        Self::OurMulSimplified,
        Self::OurMul,
        Self::UnionMul,
    ];
}

impl core::fmt::Display for Op {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.pad(self.name())
    }
}
