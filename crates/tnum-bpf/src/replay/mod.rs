//! Runs a path once, and leaves a [`Graph`] of what it computes.
//!
//! Two kinds of knowledge come out. *Facts* always hold, and proofs rest on them alone.
//! *Expectations* hold on a real machine as far as we know, and a witness must meet them too.
//! A result that would need anything in between is left undecided.
//!
//! Old and cut logs tell a value's type only after it has been used. So the path is replayed
//! again with what the last replay has learnt, until nothing is new.

mod branch;
mod call;
mod execute;
mod goal;
mod helpers;
mod observe;
mod region;
mod stack;

use rustc_hash::FxHashMap;

pub(crate) use goal::{Access, Action};
pub(crate) use region::{Region, RegionId, Transfer};

use crate::bounds::Bounds;
use crate::graph::{Condition, Fact, Graph, Input, Node, Origin};
use crate::isa::semantics::Domain;
use crate::isa::{FRAME_POINTER, REGISTERS, Reg};
use crate::log::{Complaint, Description, Kind, Path, Start, Step};
use crate::number::Scalar;

const MAX_REPLAYS: usize = 4;
/// About 400 MB.
const MAX_NODES: usize = 2_000_000;

/// What a register or a stack slot holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Value {
    /// A number, or a pointer's offset in its region.
    node: Node,
    of: Type,
    /// The position of the step that put it there.
    written: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Type {
    Number,
    Pointer(RegionId),
    /// Not shown so far: the value from this source, plus this much. The node is its bits.
    Untold(Source, Node),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Source {
    Start(Reg),
    Step(u32),
}

/// The type of a source, from a later description of its value plus `added`.
#[derive(Clone, Copy)]
struct Hint<'a> {
    description: Description<'a>,
    added: Option<u64>,
}

/// Why a replay stopped before the last step. Each has a position in the path.
#[derive(Clone, Debug)]
pub(crate) enum Halt {
    /// The scalars show that this branch cannot go the way it does.
    DeadBranch(usize),
    /// So do the kernel's own states, so the log must have left something out before it.
    Gap(usize),
    /// What the kernel prints here cannot be what the instructions compute.
    Contradiction(usize),
    Unsupported(String),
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
    KernelSaysSo,
    StackIsKept,
    PacketKeepsLength,
    ResultHas32Bits,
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

/// What is known of a register after a step.
pub(crate) struct Snapshot {
    pub(crate) position: usize,
    pub(crate) register: Reg,
    pub(crate) kind: Option<Kind>,
    pub(crate) known: Scalar,
}

/// What a replay leaves.
#[derive(Default)]
pub(crate) struct Record {
    pub(crate) graph: Graph,
    pub(crate) regions: Vec<Region>,
    pub(crate) expectations: Vec<Expectation>,
    /// The loads and stores outside the stack, in order.
    pub(crate) transfers: Vec<Transfer>,
    /// In order of position.
    pub(crate) uses: Vec<Use>,
    pub(crate) snapshots: Vec<Snapshot>,
    /// A branch that may check the packet's length in a way that we could not follow.
    pub(crate) unfollowed_check: Option<usize>,
}

/// Replays all but the last step, and gives the access of that step that `complaint` is about.
pub(crate) fn replay(
    path: &Path,
    complaint: Option<Complaint>,
    takes_snapshots: bool,
) -> (Record, Result<Access, Halt>) {
    let mut hints = FxHashMap::default();
    let mut replays = 0;
    loop {
        let known_before = hints.len();
        let mut machine = Machine::new(path, hints);
        let access = machine
            .run(takes_snapshots)
            .and_then(|()| machine.access(complaint));
        replays += 1;
        if machine.hints.len() == known_before || replays == MAX_REPLAYS {
            return (machine.record, access);
        }
        hints = machine.hints;
    }
}

struct Frame {
    stack: RegionId,
    /// The registers of the caller.
    saved: [Option<Value>; REGISTERS],
}

struct Machine<'a> {
    path: &'a Path,
    position: usize,
    record: Record,
    hints: FxHashMap<Source, Hint<'a>>,
    registers: [Option<Value>; REGISTERS],
    frames: Vec<Frame>,
    packet: RegionId,
    /// The regions of global data, by address.
    globals: FxHashMap<u64, RegionId>,
    /// The first node seen with each of the kernel's ids.
    ids: FxHashMap<(Kind, u32), Node>,
    /// The bounds that were last noted for each node, so that they are noted once.
    noted: FxHashMap<Node, Bounds>,
    /// The last step that may have written anywhere on the stack.
    stack_disturbed: Option<u32>,
    /// Whether a function may have handed back a pointer to the stack as plain memory.
    stack_is_lent: bool,
}

impl<'a> Machine<'a> {
    fn new(path: &'a Path, hints: FxHashMap<Source, Hint<'a>>) -> Self {
        Self {
            path,
            position: 0,
            record: Record::default(),
            hints,
            registers: [None; REGISTERS],
            frames: Vec::new(),
            packet: RegionId::default(),
            globals: FxHashMap::default(),
            ids: FxHashMap::default(),
            noted: FxHashMap::default(),
            stack_disturbed: None,
            stack_is_lent: false,
        }
    }

    fn run(&mut self, takes_snapshots: bool) -> Result<(), Halt> {
        self.start()?;
        for (position, step) in self.path.steps.iter().enumerate() {
            self.position = position;
            self.observe(&step.before)?;
            if position + 1 == self.path.steps.len() {
                break;
            }
            self.execute(step)?;
            self.observe(&step.after)?;
            if takes_snapshots {
                self.take_snapshots(step);
            }
            if self.record.graph.size() > MAX_NODES {
                let reason = format!("the path computes more than {MAX_NODES} values");
                return Err(Halt::Unsupported(reason));
            }
        }
        Ok(())
    }

    fn start(&mut self) -> Result<(), Halt> {
        let is_entry = self.path.start == Start::Entry;
        let (length, origin) = match is_entry {
            true => (Origin::PacketLength, Origin::Argument),
            false => (Origin::Earlier, Origin::Earlier),
        };
        self.new_packet(length);
        self.enter_frame();
        let first = self.step();
        for register in 0..FRAME_POINTER {
            let is_context = is_entry && first.index == 0 && register == 1;
            let context = is_context.then(|| Description::of_kind(Kind::Context));
            let shown = first.before.register(register).or(context);
            let input = self.input_here(origin, 64, Some(register));
            let value = self.introduce(Source::Start(register), input, shown)?;
            self.registers[usize::from(register)] = Some(value);
        }
        Ok(())
    }

    fn step(&self) -> &'a Step {
        &self.path.steps[self.position]
    }

    fn graph(&mut self) -> &mut Graph {
        &mut self.record.graph
    }

    fn input_here(&self, origin: Origin, bits: u8, register: Option<Reg>) -> Input {
        Input {
            origin,
            bits,
            position: self.position,
            register,
        }
    }

    fn contradiction(&self) -> Halt {
        Halt::Contradiction(self.position)
    }

    /// Adds a fact that no branch establishes.
    fn trust(&mut self, condition: Condition) -> Result<(), Halt> {
        let fact = Fact {
            condition,
            position: self.position,
            is_branch: false,
        };
        self.graph().assume(fact).map_err(|_| self.contradiction())
    }

    fn expect(&mut self, condition: Condition, position: usize, because: Because) {
        self.record.expectations.push(Expectation {
            condition,
            position,
            because,
        });
    }

    fn get(&self, register: Reg) -> Result<Value, Halt> {
        // The kernel would have stopped at a read of a register that holds nothing.
        self.registers[usize::from(register)].ok_or(self.contradiction())
    }

    /// Reads a register whose value goes into the step's result.
    fn pass_on(&mut self, register: Reg) -> Result<Value, Halt> {
        let value = self.get(register)?;
        self.note_use(Some(register), value);
        Ok(value)
    }

    fn note_use(&mut self, register: Option<Reg>, value: Value) {
        self.record.uses.push(Use {
            position: self.position,
            register,
            node: value.node,
            written: value.written,
            is_pointer: matches!(value.of, Type::Pointer(_)),
        });
    }

    fn set(&mut self, register: Reg, value: Value) {
        let written = Some(self.position as u32);
        self.registers[usize::from(register)] = Some(Value { written, ..value });
    }

    fn constant(&mut self, value: u64) -> Value {
        Value::number(self.graph().constant(value))
    }

    fn take_snapshots(&mut self, step: &Step) {
        for register in step.instruction.registers_of_interest() {
            let Some(value) = self.registers[usize::from(register)] else {
                continue;
            };
            self.record.snapshots.push(Snapshot {
                position: self.position,
                register,
                kind: self.kind_of(value),
                known: self.record.graph.known(value.node),
            });
        }
    }
}

impl Value {
    fn number(node: Node) -> Self {
        Self::new(node, Type::Number)
    }

    fn new(node: Node, of: Type) -> Self {
        let written = None;
        Self { node, of, written }
    }
}
