//! The nodes of a graph, its inputs and its facts.

use tnum::internal::BitVector;
use tnum_model::isa::{Op, Reg};

use crate::bounds::Bounds;

/// A node comes after its operands in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expression {
    Constant(u64),
    /// An index into the inputs.
    Input(u32),
    Apply(Op, Node, Node),
}

/// A value that the path does not compute.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Input {
    pub(crate) origin: Origin,
    pub(crate) bits: u8,
    /// The position in the path of the step that it comes from.
    pub(crate) position: usize,
    /// The register that first holds it, if one does.
    pub(crate) register: Option<Reg>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Call,
    Load,
    WrittenByCall,
    /// Stack that may have been written unseen by the kernel: by rounds of a callback that the path
    /// does not show, or through a pointer that it takes for other memory.
    UnseenWrite,
    /// The number of a round of `bpf_loop`, or the counter of an iterator.
    Round,
    /// 1 where a pointer is null.
    IsNull,
    /// The result of an instruction that we have no semantics for.
    Unmodelled,
    UnwrittenStack,
    Argument,
    /// Computed before the first instruction that the log shows.
    Earlier,
    PacketLength,
    MetadataLength,
    PacketAddress,
    /// An address that the log leaves open, though it may follow from others.
    Address,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Condition {
    /// The node, which is 0 or 1, has this truth value.
    Is(Node, bool),
    Within(Node, Bounds),
}

/// Something that holds on the whole path, and is known from a step on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fact {
    pub(crate) condition: Condition,
    pub(crate) position: usize,
    /// Whether a branch establishes it, and not the kernel's word or the machine's nature.
    pub(crate) is_branch: bool,
}

/// The value of every node, for one choice of inputs.
#[derive(Clone)]
pub(crate) struct Run(pub(super) Vec<u64>);

impl Run {
    pub(crate) fn value(&self, node: Node) -> u64 {
        self.0[node.0 as usize]
    }

    pub(crate) fn satisfies(&self, condition: &Condition) -> bool {
        condition.holds_for(self.value(condition.node()))
    }
}

impl Condition {
    pub(crate) fn node(&self) -> Node {
        let (Self::Is(node, _) | Self::Within(node, _)) = self;
        *node
    }

    pub(crate) fn holds_for<W: BitVector>(&self, word: W) -> W::Bool {
        match self {
            Self::Is(_, true) => word.has_bit(0),
            Self::Is(_, false) => !word.has_bit(0),
            Self::Within(_, bounds) => bounds.contains(word),
        }
    }
}
