//! The state of a replay, and its main loop.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use tnum::Register;
use tnum_model::graph::{self, Node};
use tnum_model::isa::semantics::Domain;
use tnum_model::isa::{FRAME_POINTER, REGISTERS, Reg};

use super::facts::{Condition, Fact, Input, Origin};
use super::record::{Because, Expectation, Halt, Record, Snapshot, Use};
use super::value::{Hint, RegionId, Source, Type, Value};
use crate::log::{Description, Kind, Path, Start, Step, kernel_view};

/// About 500 MB.
const MAX_NODES: usize = 2_000_000;

#[derive(Clone, Copy, Default)]
pub(crate) struct Settings {
    pub(crate) takes_snapshots: bool,
    /// Whether the rounds of a callback on the path are the first that run. Otherwise any number
    /// may have run before. Only a witness may assume so.
    pub(crate) counts_rounds: bool,
}

/// What one replay finds out too late, and hands to the next.
#[derive(Default)]
pub(super) struct Lessons<'a> {
    pub(super) types: FxHashMap<Source, Hint<'a>>,
    /// The positions of calls after which the kernel goes on using the same packet.
    pub(super) keep_packet: FxHashSet<usize>,
}

pub(super) type Registers = [Option<Value>; REGISTERS];

pub(super) struct Frame {
    pub(super) region: RegionId,
    /// The bytes that have been written or read, by offset from the frame pointer.
    pub(super) bytes: BTreeMap<i64, Byte>,
    /// The registers of the caller.
    pub(super) saved: Registers,
    /// For a callback, how many of its rounds the path has finished.
    pub(super) round: Option<u64>,
}

#[derive(Clone, Copy)]
pub(super) struct Byte {
    /// Which byte of which value. `None` for a byte that a call wrote and nothing has read yet.
    pub(super) contents: Option<(Value, u8)>,
    /// The position of the step that wrote it.
    pub(super) written: u32,
}

pub(super) struct Machine<'a> {
    pub(super) path: &'a Path,
    pub(super) settings: Settings,
    pub(super) position: usize,
    pub(super) step: &'a Step,
    pub(super) record: Record,
    pub(super) lessons: Lessons<'a>,
    pub(super) registers: Registers,
    pub(super) frames: Vec<Frame>,
    /// The known bytes of private regions, by offset.
    pub(super) private: FxHashMap<(RegionId, u64), (Value, u8)>,
    pub(super) packet: RegionId,
    /// Of the packet and of its metadata.
    pub(super) lengths: [Node; 2],
    /// The calls that may or may not have moved the packet, each with the packet before it.
    pub(super) doubtful_moves: Vec<(usize, RegionId)>,
    /// The regions of global data, by address.
    pub(super) globals: FxHashMap<u64, RegionId>,
    /// The least and greatest number of each iterator over numbers, by where it is.
    pub(super) iterators: FxHashMap<(RegionId, Node), [Node; 2]>,
    /// The first node seen with each of the kernel's ids.
    pub(super) ids: FxHashMap<(Kind, u32), Node>,
    /// The bounds that were last noted for each node, so that they are noted once.
    pub(super) noted: FxHashMap<Node, Register>,
    /// The last step that may have written anywhere on the stack.
    pub(super) stack_disturbed: Option<u32>,
    /// The last such step that may have spilled a register there.
    pub(super) stray_store: Option<u32>,
    /// The last step that may have written to the stack unseen by the kernel.
    pub(super) unseen_write: Option<u32>,
    /// The position of the step after the last round of a callback, and the number of the next.
    pub(super) next_round: Option<(usize, u64)>,
    /// Whether a function may have handed back a pointer to the stack as plain memory.
    pub(super) stack_is_lent: bool,
    /// Whether some call is given more than its five registers.
    pub(super) has_hidden_arguments: bool,
}

impl Lessons<'_> {
    pub(super) fn count(&self) -> usize {
        self.types.len() + self.keep_packet.len()
    }
}

impl<'a> Machine<'a> {
    /// The path must have a step.
    pub(super) fn new(path: &'a Path, lessons: Lessons<'a>, settings: Settings) -> Self {
        Self {
            path,
            settings,
            position: 0,
            step: &path.steps[0],
            record: Record::new(),
            lessons,
            registers: [None; REGISTERS],
            frames: Vec::new(),
            private: FxHashMap::default(),
            packet: RegionId::default(),
            lengths: [Node::ZERO; 2],
            doubtful_moves: Vec::new(),
            globals: FxHashMap::default(),
            iterators: FxHashMap::default(),
            ids: FxHashMap::default(),
            noted: FxHashMap::default(),
            stack_disturbed: None,
            stray_store: None,
            unseen_write: None,
            next_round: None,
            stack_is_lent: false,
            has_hidden_arguments: false,
        }
    }

    pub(super) fn run(&mut self) -> Result<(), Halt> {
        self.start()?;
        for (position, step) in self.path.steps.iter().enumerate() {
            (self.position, self.step) = (position, step);
            self.observe(&step.before)?;
            if position + 1 == self.path.steps.len() {
                break;
            }
            self.execute()?;
            self.observe(&step.after)?;
            if self.settings.takes_snapshots && self.record.dead_branch.is_none() {
                self.take_snapshots();
            }
            if self.record.graph.size() > MAX_NODES {
                return Err(Halt::TooLarge);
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
        self.new_packet(length)?;
        self.enter_frame(None);
        for register in 0..FRAME_POINTER {
            let is_context = is_entry && self.step.index == 0 && register == 1;
            let context = is_context.then(|| Description::of_kind(Kind::Context));
            let shown = self.step.before.register(register).or(context);
            let input = self.input_here(origin, 64, Some(register));
            let value = self.introduce(Source::Start(register), input, shown)?;
            self.registers[usize::from(register)] = Some(value);
        }
        Ok(())
    }

    /// What the kernel says of a register right after this step.
    pub(super) fn shown(&self, register: Reg) -> Option<Description<'a>> {
        self.step.after.register(register)
    }

    /// The last that the kernel has said of a register, which still holds as this step begins.
    pub(super) fn last_shown(&self, register: Reg) -> Option<Description<'a>> {
        kernel_view(&self.path.steps[..=self.position], register)
    }

    pub(super) fn builder(&mut self) -> &mut graph::Path {
        &mut self.record.builder
    }

    pub(super) fn input_here(&self, origin: Origin, bits: u8, register: Option<Reg>) -> Input {
        Input {
            origin,
            bits,
            position: self.position,
            register,
        }
    }

    /// A number that enters the path at this step, and that the log does not describe.
    pub(super) fn fresh(&mut self, origin: Origin, bits: u8, register: Option<Reg>) -> Node {
        let input = self.input_here(origin, bits, register);
        self.record.input(input, false)
    }

    pub(super) fn contradiction(&self) -> Halt {
        Halt::Contradiction(self.position)
    }

    /// Adds a fact that no branch establishes.
    pub(super) fn trust(&mut self, condition: Condition) -> Result<(), Halt> {
        let fact = Fact {
            condition,
            position: self.position,
            is_branch: false,
        };
        self.record.assume(fact).map_or_else(|| self.disagree(), Ok)
    }

    /// The kernel's word does not fit ours. On a path that nothing follows, that means nothing.
    pub(super) fn disagree(&self) -> Result<(), Halt> {
        match self.record.dead_branch {
            Some(_) => Ok(()),
            None => Err(self.contradiction()),
        }
    }

    /// Adds the fact that the path goes this way, and says whether that newly shows it dead.
    pub(super) fn take_way(&mut self, condition: Node, outcome: bool) -> bool {
        let fact = Fact {
            condition: Condition::Is(condition, outcome),
            position: self.position,
            is_branch: true,
        };
        let is_first = self.record.assume(fact).is_none() && self.record.dead_branch.is_none();
        if is_first {
            self.record.dead_branch = Some(self.position);
        }
        is_first
    }

    pub(super) fn expect(&mut self, condition: Condition, position: usize, because: Because) {
        self.record.expectations.push(Expectation {
            condition,
            position,
            because,
        });
    }

    pub(super) fn get(&self, register: Reg) -> Result<Value, Halt> {
        // The kernel would have stopped at a read of a register that holds nothing.
        self.registers[usize::from(register)].ok_or(self.contradiction())
    }

    /// Reads a register whose value goes into the step's result.
    pub(super) fn pass_on(&mut self, register: Reg) -> Result<Value, Halt> {
        let value = self.get(register)?;
        self.note_use(Some(register), value);
        Ok(value)
    }

    pub(super) fn note_use(&mut self, register: Option<Reg>, value: Value) {
        self.record.uses.push(Use {
            position: self.position,
            register,
            node: value.node,
            written: value.written,
            is_pointer: matches!(value.of, Type::Pointer(_)),
        });
    }

    pub(super) fn set(&mut self, register: Reg, value: Value) {
        let written = Some(self.position as u32);
        self.registers[usize::from(register)] = Some(Value { written, ..value });
    }

    pub(super) fn constant(&mut self, value: u64) -> Value {
        Value::number(self.builder().constant(value))
    }

    fn take_snapshots(&mut self) {
        for register in self.step.instruction.registers_of_interest() {
            let Some(value) = self.registers[usize::from(register)] else {
                continue;
            };
            self.record.snapshots.push(Snapshot {
                position: self.position,
                register,
                kind: self.kind_of(value),
                known: self.record.known(value.node),
            });
        }
    }
}
