//! What an object holds, with each relocation tied to its instruction.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tnum_model::helpers::{self, Found, MapType};
use tnum_model::isa::{Instruction, Operand};

use super::special::Special;
use super::symbols::External;
use crate::btf::kernel::Index;
use crate::btf::relocation::{Question, Relocation};
use crate::btf::types::{Btf, Member, Name, TypeId};
use crate::contract::{self, Contract};
use crate::report::Place;

/// An index into the code of all sections, laid end to end.
pub(crate) type Pc = u32;

/// A BPF object file.
#[derive(Clone, Debug, Default)]
pub struct Object {
    pub(crate) code: Vec<Slot>,
    /// In the order of their code, which they cover.
    pub(crate) functions: Vec<Function>,
    pub(crate) maps: Vec<Map>,
    pub(crate) data: Vec<Data>,
    pub(crate) externals: Vec<External>,
    pub(crate) btf: Btf,
    /// The kernel that has been named, if one has.
    pub(crate) kernel: Option<Arc<Index>>,
    /// The types that the programs may allocate.
    pub(crate) allocated: FxHashSet<TypeId>,
    /// The special fields of those, and of each type that a special field leads to.
    pub(crate) specials: FxHashMap<TypeId, Vec<Special>>,
    /// Sorted by instruction.
    pub(crate) lines: Vec<Line>,
}

/// Eight bytes of code. The second half of a wide load is [`Instruction::Unreadable`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub(crate) instruction: Instruction,
    pub(crate) link: Link,
}

/// What the loader puts into an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    None,
    Map(u32),
    Data {
        section: u32,
        offset: u64,
    },
    Function(u32),
    /// An index into the externals.
    Kernel(u32),
    /// A CO-RE relocation whose value is not known.
    Relocated(Relocation),
    /// One whose value has been put in, with the kernel's type that gave it.
    Resolved(Relocation, TypeId),
    /// The address of the variable in an arena that lies this far behind the first.
    Arena(u64),
    /// A move that casts an address in an arena to the form that the program can use, or back.
    ArenaCast {
        is_to_program: bool,
    },
    /// Why we cannot tell what the instruction does.
    Unmodelled(&'static str),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Function {
    pub(crate) name: String,
    pub(crate) section: String,
    /// Where its section starts. Instructions are numbered from there, as `llvm-objdump` does.
    pub(crate) section_start: Pc,
    pub(crate) code: Range<Pc>,
    pub(crate) is_program: bool,
    pub(crate) is_global: bool,
    /// The parameters of a global function, which is judged apart from its callers.
    pub(crate) signature: Option<Vec<Parameter>>,
    /// The function in the object's BTF. 0 if that has none.
    pub(crate) type_id: TypeId,
    /// The function that runs if a program throws.
    pub(crate) handler: Option<u32>,
    /// The type of the `struct_ops` table that a program is in, and its member.
    pub(crate) operation: Option<(TypeId, Member)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Parameter {
    Number,
    Context,
    Trusted {
        to: TypeId,
        may_be_null: bool,
    },
    Untrusted(TypeId),
    Dynptr,
    Memory {
        to: TypeId,
        size: u32,
        may_be_null: bool,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Map {
    pub(crate) name: String,
    pub(crate) map_type: MapType,
    pub(crate) key_size: u32,
    pub(crate) value_size: u32,
    pub(crate) max_entries: u32,
    pub(crate) flags: u32,
    /// The maps that a map of maps holds.
    pub(crate) inner: Option<u32>,
    pub(crate) specials: Vec<Special>,
}

/// A section of global variables, or one `__kconfig` variable.
#[derive(Clone, Debug, Default)]
pub(crate) struct Data {
    pub(crate) name: String,
    pub(crate) size: u32,
    /// The bytes of read-only data. `None` among them is a byte that the loader chooses.
    pub(crate) constants: Option<Vec<Option<u8>>>,
    pub(crate) variables: Vec<Variable>,
    pub(crate) specials: Vec<Special>,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) bytes: Range<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    pub(crate) pc: Pc,
    pub(crate) file: Name,
    pub(crate) text: Name,
    pub(crate) number: u32,
}

/// A function that the kernel can start.
#[derive(Clone, Copy, Debug)]
pub struct Program<'a> {
    /// The name of the function.
    pub name: &'a str,
    /// The name of its ELF section.
    pub section: &'a str,
    pub(crate) function: u32,
}

impl Slot {
    /// The part of the instruction that a CO-RE relocation can replace.
    pub(crate) fn compiled_value(self) -> Option<u64> {
        match self.instruction {
            Instruction::Alu {
                src: Operand::Immediate(value),
                ..
            } => Some(i64::from(value) as u64),
            Instruction::LoadWide { value, .. } => Some(value),
            instruction => Some(i64::from(instruction.address()?.offset) as u64),
        }
    }

    /// Its CO-RE relocation, answered or not.
    pub(crate) fn relocation(self) -> Option<Relocation> {
        match self.link {
            Link::Relocated(asked) | Link::Resolved(asked, _) => Some(asked),
            _ => None,
        }
    }

    pub(crate) fn question(self) -> Option<Question> {
        Some(self.relocation()?.question)
    }

    pub(crate) fn awaits_answer(self) -> bool {
        matches!(self.link, Link::Relocated(_))
    }

    /// Whether the loader has yet to put the offset of a kernel's field into the instruction.
    pub(crate) fn awaits_field(self) -> bool {
        matches!(self.link, Link::Relocated(asked) if asked.question == Question::FieldOffset)
    }
}

impl Map {
    /// Whether it is an array whose length the object gives. Otherwise the loader does.
    pub(crate) fn has_every_index(&self) -> bool {
        self.map_type.has_every_index() && self.max_entries > 0
    }

    /// Whether programs may not store to its values.
    pub(crate) fn is_read_only(&self) -> bool {
        const BPF_F_RDONLY_PROG: u32 = 1 << 7;
        self.flags & BPF_F_RDONLY_PROG != 0 || self.map_type.lookup() == Some(Found::ReadOnlyValue)
    }
}

impl Data {
    pub(crate) fn new(name: &str, size: u32, constants: Option<Vec<Option<u8>>>) -> Self {
        Self {
            name: name.to_owned(),
            size,
            constants,
            ..Self::default()
        }
    }

    pub(crate) fn variable_at(&self, offset: u64) -> Option<&Variable> {
        let offset = u32::try_from(offset).ok()?;
        self.variables
            .iter()
            .find(|variable| variable.bytes.contains(&offset))
    }

    /// The constant at an offset, if all of its bytes are known.
    pub(crate) fn constant(&self, offset: u64, size: u8) -> Option<u64> {
        let rest = self
            .constants
            .as_ref()?
            .get(usize::try_from(offset).ok()?..)?;
        let mut bytes = rest.get(..size.into())?.iter().rev();
        bytes.try_fold(0, |number, &byte| Some(number << 8 | u64::from(byte?)))
    }

    /// The offset of the last byte that is known to be 0. A string that starts by then ends too.
    pub(crate) fn last_terminator(&self) -> Option<u64> {
        let mut bytes = self.constants.as_ref()?.iter();
        Some(bytes.rposition(|&byte| byte == Some(0))? as u64)
    }
}

impl Object {
    /// The programs, in the order of the file.
    pub fn programs(&self) -> impl Iterator<Item = Program<'_>> {
        (0..)
            .zip(&self.functions)
            .filter(|(_, each)| each.is_program)
            .map(|(function, each)| Program {
                name: &each.name,
                section: &each.section,
                function,
            })
    }

    pub(crate) fn slot(&self, pc: Pc) -> Slot {
        self.code[pc as usize]
    }

    pub(crate) fn function(&self, index: u32) -> &Function {
        &self.functions[index as usize]
    }

    pub(crate) fn map(&self, index: u32) -> &Map {
        &self.maps[index as usize]
    }

    pub(crate) fn section(&self, index: u32) -> &Data {
        &self.data[index as usize]
    }

    /// The index of the function that holds an instruction.
    pub(crate) fn function_at(&self, pc: Pc) -> u32 {
        self.functions
            .partition_point(|function| function.code.end <= pc) as u32
    }

    /// The contract of the helper or kernel function that an instruction calls, if it has one.
    pub(crate) fn contract(&self, slot: Slot) -> Option<&Contract> {
        match (slot.instruction, slot.link) {
            (Instruction::CallHelper(number), Link::None) => contract::helpers::by_number(number),
            (Instruction::CallKernel, Link::Kernel(external)) => {
                self.externals[external as usize].contract.as_ref().ok()
            }
            _ => None,
        }
    }

    /// The instructions of a function, and of all that it may call or hand to a helper.
    pub(crate) fn code_from(&self, start: u32) -> Vec<Pc> {
        let handler = self.function(start).handler.filter(|&other| other != start);
        let mut pending: Vec<_> = handler.into_iter().chain([start]).collect();
        let (mut code, mut seen) = (Vec::new(), FxHashSet::from_iter(pending.clone()));
        while let Some(function) = pending.pop() {
            let mut pcs = self.function(function).code.clone();
            while let Some(pc) = pcs.next() {
                code.push(pc);
                let slot = self.slot(pc);
                if let Instruction::LoadWide { .. } = slot.instruction {
                    pcs.next();
                }
                if let Link::Function(callee) = slot.link
                    && seen.insert(callee)
                {
                    pending.push(callee);
                }
            }
        }
        code
    }

    /// The name of what an instruction calls or takes the address of.
    pub(crate) fn target_name(&self, slot: Slot) -> Option<String> {
        Some(match slot.link {
            Link::Map(map) => self.map(map).name.clone(),
            Link::Function(function) => self.function(function).name.clone(),
            Link::Kernel(external) => self.externals[external as usize].name.clone(),
            Link::Data { section, offset } => match self.section(section).variable_at(offset) {
                Some(variable) => variable.name.clone(),
                None => format!("{}+{offset}", self.section(section).name),
            },
            _ => match slot.instruction {
                Instruction::CallHelper(number) => {
                    format!("bpf_{}", helpers::by_number(number)?.name)
                }
                _ => return None,
            },
        })
    }

    /// The number of an instruction within its section.
    pub(crate) fn number(&self, pc: Pc) -> u32 {
        pc - self.function(self.function_at(pc)).section_start
    }

    pub(crate) fn place(&self, pc: Pc) -> Place {
        let (function, slot) = (self.function(self.function_at(pc)), self.slot(pc));
        let before = &self.lines[..self.lines.partition_point(|line| line.pc <= pc)];
        // The compiler gives line 0 to code that it has merged from several lines.
        let line = before
            .last()
            .filter(|line| line.pc >= function.code.start && line.number > 0);
        let source = line.map(|line| self.btf.text(line.text).trim().to_owned());
        Place {
            function: function.name.clone(),
            instruction: self.number(pc),
            code: match (slot.instruction, self.target_name(slot)) {
                (Instruction::LoadWide { dst, .. }, Some(name)) => format!("r{dst} = &{name}"),
                (_, Some(name)) => format!("call {name}"),
                (instruction, None) => instruction.to_string(),
            },
            file: line.map(|line| self.btf.text(line.file).trim_start_matches("./").to_owned()),
            line: line.map(|line| line.number),
            source: source.filter(|text| !text.is_empty()),
        }
    }
}
