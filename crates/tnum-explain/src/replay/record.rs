//! What a replay leaves.

use std::rc::Rc;

use tnum_model::graph;
use tnum_model::graph::{Graph, Node};
use tnum_model::isa::Reg;
use tnum_model::number::Scalar;

use super::facts::{Condition, Fact, Input};
use super::value::RegionId;
use crate::log::Kind;

pub(crate) struct Record {
    pub(crate) graph: Rc<Graph>,
    /// Builds nodes, and holds the ranges that the facts give them.
    pub(crate) builder: graph::Path,
    /// All that the graph has, in order.
    pub(crate) inputs: Vec<(Node, Input)>,
    pub(crate) facts: Vec<Fact>,
    /// By node, as far as it has been asked for.
    pub(super) open: Vec<bool>,
    pub(crate) regions: Vec<Region>,
    pub(crate) expectations: Vec<Expectation>,
    /// The loads and stores outside the stack, in order.
    pub(crate) transfers: Vec<Transfer>,
    /// In order of position.
    pub(crate) uses: Vec<Use>,
    pub(crate) snapshots: Vec<Snapshot>,
    /// The first branch that known bits and ranges show cannot go as it does. The replay goes on
    /// after it, only to find more such branches.
    pub(crate) dead_branch: Option<usize>,
    /// A branch that may check the packet's length in a way that we could not follow.
    pub(crate) unfollowed_check: Option<usize>,
    /// A branch that finds pointers equal, though we know of no object that they share.
    pub(crate) unfollowed_equality: Option<usize>,
}

impl Record {
    pub(super) fn new() -> Self {
        let graph = Rc::<Graph>::default();
        Self {
            builder: graph::Path::keeping_causes(graph.clone()),
            graph,
            inputs: Vec::new(),
            facts: Vec::new(),
            open: Vec::new(),
            regions: Vec::new(),
            expectations: Vec::new(),
            transfers: Vec::new(),
            uses: Vec::new(),
            snapshots: Vec::new(),
            dead_branch: None,
            unfollowed_check: None,
            unfollowed_equality: None,
        }
    }
}

/// Why a replay gives no access.
#[derive(Clone, Debug)]
pub(crate) enum Halt {
    /// The kernel's own states rule out the way that the branch at this position goes, so the
    /// log must have left something out before it.
    Gap(usize),
    /// What the kernel prints at this position cannot be what the instructions compute.
    Contradiction(usize),
    /// The complaint cannot be about the last step.
    Mismatch,
    /// The last step subtracts a pointer from a number.
    PointerSubtracted,
    TooLarge,
    /// The log does not tell enough, as this text says.
    Missing(String),
}

pub(crate) struct Region {
    pub(crate) kind: Kind,
    pub(crate) size: Option<Node>,
    /// The region that this one lies at a known distance from, and that distance. The metadata
    /// and the end of a packet are anchored to it, and any other region to itself.
    pub(super) anchor: (RegionId, Node),
    pub(super) address: Option<Node>,
    pub(super) nullness: Nullness,
    /// 1 where the pointer to it is null.
    pub(super) is_null: Option<Node>,
    /// Whether nothing but this run writes to it.
    pub(super) is_private: bool,
    /// The sizes of the keys and values, if it is a map.
    pub(super) key_size: Option<u32>,
    pub(super) value_size: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Nullness {
    NeverNull,
    /// It may be null, and a test for that tells the kernel so.
    Checked,
    /// It may be null, whatever the kernel makes of that.
    Unknown,
}

/// A load or a store outside the stack.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Transfer {
    pub(crate) position: usize,
    pub(crate) region: RegionId,
    pub(crate) offset: Node,
    pub(crate) size: u8,
    /// `None` where a call may have changed the whole region.
    pub(crate) value: Option<Node>,
    pub(crate) is_store: bool,
}

/// A condition that a witness must meet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Expectation {
    pub(crate) condition: Condition,
    pub(crate) position: usize,
    pub(crate) because: Because,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Because {
    PrintedByKernel,
    StackIsKept,
    PacketKeepsLength,
    /// A field of a context, which may stand for a pointer, is the number that it seems to be.
    LoadIsNarrow,
    AddressIsInKernel,
    /// Memory still holds what the step at this position saw or wrote.
    MemoryIsKept(usize),
}

/// A value that a step passes on to its result.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Use {
    pub(crate) position: usize,
    /// `None` for a stack slot.
    pub(crate) register: Option<Reg>,
    pub(crate) node: Node,
    pub(crate) written: Option<u32>,
    pub(crate) is_pointer: bool,
}

impl Use {
    /// The position of the step that put the value there.
    pub(crate) fn writer(&self) -> Option<usize> {
        self.written.map(|at| at as usize)
    }
}

/// What is known of a register after a step.
pub(crate) struct Snapshot {
    pub(crate) position: usize,
    pub(crate) register: Reg,
    pub(crate) kind: Option<Kind>,
    pub(crate) known: Scalar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Reads,
    Writes,
    /// A function whose direction we do not know takes the bytes.
    Accesses,
    /// The kernel stopped at the arithmetic. The one byte pointed to stands for the access.
    Points,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Access {
    pub(crate) action: Action,
    pub(crate) register: Reg,
    pub(crate) region: RegionId,
    /// From the start of the region, or from the frame pointer.
    pub(crate) offset: Node,
    /// The part of `offset` that the instruction adds to the register.
    pub(crate) displacement: i64,
    pub(crate) size: Node,
    /// The register that holds the size, and how many of its bits count.
    pub(crate) size_register: Option<(Reg, u8)>,
    /// A register that holds the end of the packet.
    pub(crate) packet_end: Option<Reg>,
}
