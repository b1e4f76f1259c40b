//! The contracts, by name.

use std::fmt;

use tnum::internal::Op;

use super::kernel::{self, Kernel};

/// An operator that a C function can be checked against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Contract(pub(super) Source);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    Table(Op),
    Kernel(Kernel),
}

impl Contract {
    /// A row of the operator table, or one of the kernel's functions with or without `tnum_`.
    pub fn from_name(name: &str) -> Option<Self> {
        let name = match name.strip_prefix("tnum_").unwrap_or(name) {
            "join" => "union",
            "meet" => "intersect",
            // As BPF's instructions are named.
            "div" => "udiv",
            "mod" | "umod" => "urem",
            "smod" => "srem",
            name => name,
        };
        let kernel = kernel::NAMES.iter().find(|(known, _)| *known == name);
        let kernel = kernel.map(|&(_, kernel)| Source::Kernel(kernel));
        (kernel.or_else(|| Some(Source::Table(Op::from_name(name)?.canonical())))).map(Self)
    }

    /// Every name that [`from_name`](Self::from_name) takes, without `tnum_`.
    pub fn names() -> impl Iterator<Item = &'static str> {
        let rows = Op::ALL.iter().map(|op| op.name());
        rows.chain(kernel::NAMES.map(|(name, _)| name))
    }

    /// The contract of a function whose name is `tnum_` and that of a contract.
    pub(crate) fn of_function(name: &str) -> Option<Self> {
        Self::from_name(name).filter(|_| name.starts_with("tnum_"))
    }

    /// Whether the kernel has a function of this name, whose meaning is then beyond doubt.
    pub(crate) fn is_the_kernels(self) -> bool {
        use Op::{Add, And, Mul, Neg, Or, Sub, Xor};
        matches!(
            self.0,
            Source::Kernel(_) | Source::Table(Add | Sub | Neg | Mul | And | Or | Xor)
        )
    }

    /// How many operands it has.
    pub(crate) fn arity(self) -> usize {
        match self.0 {
            Source::Table(op) => op.arity(),
            Source::Kernel(kernel) => kernel.operands(64).len(),
        }
    }
}

impl fmt::Display for Contract {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self.0 {
            Source::Table(op) => op.name(),
            Source::Kernel(kernel) => {
                let row = kernel::NAMES.iter().find(|(_, known)| *known == kernel);
                row.expect("every contract has a name").0
            }
        })
    }
}
