//! What a register or a stack slot holds.

use tnum_model::graph::Node;
use tnum_model::isa::Reg;

use crate::log::Description;

/// An object that pointers point into.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RegionId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Value {
    /// A number, or a pointer's offset in its region.
    pub(super) node: Node,
    pub(super) of: Type,
    /// The position of the step that put it there.
    pub(super) written: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Number,
    Pointer(RegionId),
    /// Not shown so far: the value from this source, plus this much. The node is its bits.
    Unknown(Source, Added),
}

/// Where a value enters the path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Start(Reg),
    Step(u32),
    /// An argument of the callback that the step at this position enters.
    Parameter(u32, Reg),
}

/// What has been added to a value whose type is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Added {
    pub(super) total: Node,
    /// The sum of the immediates among that.
    pub(super) immediates: i32,
    /// How many registers were added.
    pub(super) registers: u8,
}

/// The type of a source, from a description of its value plus `added`.
#[derive(Clone, Copy)]
pub(super) struct Hint<'a> {
    pub(super) description: Description<'a>,
    pub(super) added: Option<u64>,
    /// The source's offset, if it is a pointer that had no variable part.
    pub(super) fixed_offset: Option<u64>,
    /// Whether the description is of the moment at which the value enters.
    pub(super) is_immediate: bool,
}

impl RegionId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Value {
    pub(super) fn number(node: Node) -> Self {
        Self::new(node, Type::Number)
    }

    pub(super) fn new(node: Node, of: Type) -> Self {
        let written = None;
        Self { node, of, written }
    }
}
