//! The inputs of a path, and the facts about them.

use tnum::Register;
use tnum::internal::BitVector;
use tnum_model::graph::{Node, Run};
use tnum_model::isa::Reg;
use tnum_model::number::is_within;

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
    Within(Node, Register),
}

/// Something that holds on the whole path, and is known from a step on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fact {
    pub(crate) condition: Condition,
    pub(crate) position: usize,
    /// Whether a branch establishes it, and not the kernel's word or the machine's nature.
    pub(crate) is_branch: bool,
}

impl Condition {
    pub(crate) fn node(&self) -> Node {
        let (Self::Is(node, _) | Self::Within(node, _)) = self;
        *node
    }

    pub(crate) fn holds_in(&self, run: &Run) -> bool {
        self.holds_for(run.value(self.node()))
    }

    pub(crate) fn holds_for<W: BitVector>(&self, word: W) -> W::Bool {
        match self {
            Self::Is(_, true) => word.has_bit(0),
            Self::Is(_, false) => !word.has_bit(0),
            Self::Within(_, bounds) => is_within(word, *bounds),
        }
    }
}
