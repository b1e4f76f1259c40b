//! What one pass of the analysis finds.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tnum::Register;
use tnum_model::graph::{Graph, Node};
use tnum_model::isa::REGISTERS;

use crate::assumed::Assumption;
use crate::entry::Entry;
use crate::object::contents::Pc;
use crate::region::Region;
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

/// A visit of an access that the ranges do not settle.
#[derive(Clone, Copy)]
pub(crate) struct Doubt {
    pub(crate) site: Site,
    /// The condition that it is reached and is not safe.
    pub(crate) fails: Node,
    /// An instruction on some path to it that is not modelled.
    pub(crate) follows: Option<Pc>,
    /// Why its pointer is not modelled, if that may be so.
    pub(crate) note: Option<&'static str>,
}

/// A value from outside, at one visit of an instruction.
#[derive(Clone, Copy)]
pub(crate) struct Observation {
    pub(crate) pc: Pc,
    pub(crate) role: Role,
    pub(crate) reached: Node,
    pub(crate) value: Node,
    /// Where a load or a store is, within its object.
    pub(crate) offset: Node,
    /// What a witness has to respect, though a proof may not use it.
    pub(crate) likely: Node,
}

/// The offset and the size of an access, each if it is one constant on all visits.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) offset: Option<u64>,
    pub(crate) size: Option<u64>,
}

/// For each register, the regions that it may point into, with the offsets. `None` is anything.
pub(crate) type Snapshot = [Option<Vec<(Region, Register)>>; REGISTERS];

#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) graph: Rc<Graph>,
    pub(crate) doubts: Vec<Doubt>,
    /// On any one run, these are in the order in which they happen.
    pub(crate) observations: Vec<Observation>,
    /// The global functions and the timer callbacks that are reached.
    pub(crate) entries: Vec<Entry>,
    pub(crate) assumptions: BTreeSet<Assumption>,
    pub(crate) shapes: FxHashMap<Site, Shape>,
    pub(crate) visited: FxHashSet<Pc>,
    /// The head of each loop that was covered with an invariant, and the condition that a run gets to
    /// the rounds that it covers.
    pub(crate) summaries: Vec<(Pc, Node)>,
    /// Filled in if a trace was asked for.
    pub(crate) snapshots: Option<BTreeMap<Pc, Snapshot>>,
}
