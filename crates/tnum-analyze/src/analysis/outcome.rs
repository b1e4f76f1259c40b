//! What one pass of the analysis finds.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::FxHashSet;
use tnum::Register;
use tnum_bpf::isa::REGISTERS;

use crate::graph::nodes::{Graph, Node};
use crate::object::contents::Pc;
use crate::region::{Entry, Region};
use crate::rules::{Role, Site};

/// The kinds of pass.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pass {
    /// Run one round of each loop, and cover the rest with an invariant.
    Summarize,
    /// The same, but as if read-only data could hold anything.
    SummarizeWithAnyConstants,
    /// Run every round of a loop that ends soon enough.
    Unroll,
}

/// Why a pass did not finish.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GaveUp {
    Time,
    Size,
    Nesting,
}

/// Something about its surroundings that a program's verdict rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Assumption {
    Constant { section: u32, offset: u64 },
    FieldsAsCompiled,
    KernelReadsAreGuarded,
    ContextIsLargeEnough,
}

/// A value from outside, at one visit of an instruction.
#[derive(Clone, Copy)]
pub(crate) struct Observation {
    pub(crate) pc: Pc,
    pub(crate) role: Role,
    pub(crate) reached: Node,
    pub(crate) value: Node,
    /// For a load or a store, its offset. For others, what holds of the value on a real kernel,
    /// beyond what a proof may use.
    pub(crate) detail: Node,
}

/// For each register, the regions that it may point into, with the offsets. `None` is anything.
pub(crate) type Snapshot = [Option<Vec<(Region, Register)>>; REGISTERS];

pub(crate) struct Outcome {
    pub(crate) graph: Rc<Graph>,
    /// For each visit of an access that the ranges do not settle, the condition that it fails.
    pub(crate) doubts: Vec<(Site, Node)>,
    /// On any one run, these are in the order in which they happen.
    pub(crate) observations: Vec<Observation>,
    /// The global functions and the timer callbacks that are reached.
    pub(crate) entries: Vec<Entry>,
    pub(crate) assumptions: BTreeSet<Assumption>,
    pub(crate) visited: FxHashSet<Pc>,
    /// The head of some loop that was covered with an invariant.
    pub(crate) summarized: Option<Pc>,
    /// Filled in if a trace was asked for.
    pub(crate) snapshots: Option<BTreeMap<Pc, Snapshot>>,
}
