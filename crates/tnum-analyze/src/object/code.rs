//! Splits the sections of code into functions, and finds which of them are programs.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use tnum_model::isa::{Alu, FRAME_POINTER, Instruction, Operand, Width, decode};

use super::contents::{Function, Link, Object, Pc, Slot};
use super::elf::{Elf, Symbol};
use super::signature::Declaration;
use crate::error::{Result, refuse};

/// The kernel loads no program longer than half of this.
const MAX_INSTRUCTIONS: usize = 2_000_000;

/// Where each section's code lies in the object's. Other sections have none.
pub(super) struct Layout(Vec<Range<Pc>>);

impl Layout {
    /// The instruction at a byte offset of a section.
    pub(super) fn locate(&self, section: usize, offset: u64) -> Option<Pc> {
        let code = self.0.get(section)?;
        let pc = code.start.checked_add(u32::try_from(offset / 8).ok()?)?;
        (offset.is_multiple_of(8) && pc < code.end).then_some(pc)
    }

    /// The instruction `delta` bytes past a symbol.
    fn near(&self, symbol: &Symbol, delta: i64) -> Option<Pc> {
        self.locate(symbol.section?, symbol.value.checked_add_signed(delta)?)
    }
}

/// Fills in the object's code and functions, and links the calls between them.
pub(super) fn read(
    elf: &Elf,
    declarations: &FxHashMap<String, Declaration>,
    object: &mut Object,
) -> Result<Layout> {
    let mut layout = Layout(Vec::new());
    for section in &elf.sections {
        let start = object.code.len();
        if section.is_code {
            if section.bytes.len() % 8 != 0 {
                refuse!(
                    "section `{}` ends in the middle of an instruction",
                    section.name
                );
            }
            if start + section.bytes.len() / 8 > MAX_INSTRUCTIONS {
                refuse!("it has more than {MAX_INSTRUCTIONS} instructions");
            }
            let slots = decode(section.bytes)
                .into_iter()
                .zip(section.bytes.chunks(8));
            object.code.extend(slots.map(|(instruction, bytes)| {
                let link = Link::None;
                arena_cast(bytes).unwrap_or(Slot { instruction, link })
            }));
        }
        layout.0.push(start as Pc..object.code.len() as Pc);
    }
    let callees = find_callees(elf, &layout, &object.code);
    split(elf, &layout, &callees, object);
    describe(declarations, object);
    for (pc, target) in callees {
        object.code[pc as usize].link = match target {
            Some(target) => Link::Function(object.function_at(target)),
            None => Link::Unmodelled("it refers to a function that is not in this file"),
        };
    }
    for function in &object.functions {
        for pc in function.code.clone() {
            fence(&mut object.code[pc as usize], pc, &function.code);
        }
    }
    Ok(layout)
}

/// The function that each call leads to, or that each wide load takes the address of.
fn find_callees(elf: &Elf, layout: &Layout, code: &[Slot]) -> BTreeMap<Pc, Option<Pc>> {
    let mut callees = BTreeMap::new();
    for section in &layout.0 {
        for pc in section.clone() {
            if let call @ Instruction::CallLocal(_) = code[pc as usize].instruction {
                let target = call.target(pc).filter(|target| section.contains(target));
                callees.insert(pc, target);
            }
        }
    }
    for reference in &elf.references {
        let symbol = &elf.symbols[reference.symbol];
        let is_code = symbol
            .section
            .is_some_and(|index| elf.sections[index].is_code);
        let Some(pc) = layout.locate(reference.section, reference.offset) else {
            continue;
        };
        match code[pc as usize].instruction {
            Instruction::CallLocal(offset) => {
                callees.insert(pc, layout.near(symbol, (i64::from(offset) + 1) * 8))
            }
            Instruction::LoadWide { value, .. } if is_code => {
                callees.insert(pc, layout.near(symbol, value as i64))
            }
            _ => None,
        };
    }
    callees
}

/// A function starts at each symbol, at each target of a call, and where a section starts.
fn split(elf: &Elf, layout: &Layout, callees: &BTreeMap<Pc, Option<Pc>>, object: &mut Object) {
    let called: FxHashSet<Pc> = callees.values().flatten().copied().collect();
    let mut starts: BTreeMap<Pc, Option<&Symbol>> = called.iter().map(|&pc| (pc, None)).collect();
    let sections = layout.0.iter().filter(|code| !code.is_empty());
    starts.extend(sections.map(|code| (code.start, None)));
    // Old compilers give a program a global label with no type.
    let may_start = |symbol: &&Symbol| symbol.is_function || !symbol.is_local;
    for symbol in elf.symbols.iter().filter(may_start) {
        starts.extend(layout.near(symbol, 0).map(|pc| (pc, Some(symbol))));
    }
    let only_text = (elf.sections.iter().zip(&layout.0))
        .all(|(section, code)| section.name == ".text" || code.is_empty());
    for (section, code) in elf.sections.iter().zip(&layout.0) {
        let later = starts.range(code.clone()).skip(1);
        let ends = later.map(|(&pc, _)| pc).chain([code.end]);
        for ((&start, &symbol), end) in starts.range(code.clone()).zip(ends) {
            let name = match symbol {
                Some(symbol) => symbol.name.to_string(),
                None if start == code.start => section.name.to_string(),
                None => format!("{}+{}", section.name, start - code.start),
            };
            let is_global = symbol.is_some_and(|symbol| !symbol.is_local && !symbol.is_hidden);
            object.functions.push(Function {
                is_global,
                is_program: match &*section.name {
                    ".text" => only_text && !called.contains(&start),
                    _ => is_global || !called.contains(&start),
                },
                name,
                section: section.name.to_string(),
                section_start: code.start,
                code: start..end,
                ..Function::default()
            });
        }
    }
}

/// Adds what BTF says of each function.
fn describe(declarations: &FxHashMap<String, Declaration>, object: &mut Object) {
    let names = object.functions.iter().map(|each| each.name.clone());
    let indices: FxHashMap<_, _> = names.zip(0..).collect();
    for function in &mut object.functions {
        if let Some(declared) = declarations.get(&function.name) {
            function.type_id = declared.type_id;
            function.signature = declared.signature.clone().filter(|_| function.is_global);
            function.handler =
                (declared.handler.as_ref()).and_then(|name| indices.get(name).copied());
        }
    }
}

/// `addr_space_cast`, which Linux has added to RFC 9669.
fn arena_cast(bytes: &[u8]) -> Option<Slot> {
    let (registers, is_to_program) = match *bytes {
        [0xbf, registers, 1, 0, 1, 0, 0, 0] => (registers, true),
        [0xbf, registers, 1, 0, 0, 0, 1, 0] => (registers, false),
        _ => return None,
    };
    let (dst, src) = (registers & 15, registers >> 4);
    (dst < FRAME_POINTER && src <= FRAME_POINTER).then_some(Slot {
        instruction: Instruction::Alu {
            op: Alu::Move,
            width: Width::W64,
            dst,
            src: Operand::Register(src),
        },
        link: Link::ArenaCast { is_to_program },
    })
}

/// Makes an instruction unreadable if control can leave its function from there.
fn fence(slot: &mut Slot, pc: Pc, function: &Range<Pc>) {
    let instruction = slot.instruction;
    let is_jump = matches!(
        instruction,
        Instruction::Goto(_) | Instruction::Branch { .. } | Instruction::MayGoto(_)
    );
    let is_inside = |target| function.contains(&target);
    let jumps_out = is_jump && !instruction.target(pc).is_some_and(is_inside);
    let next = instruction.successor(pc);
    if jumps_out || next.is_some_and(|next| next >= function.end) {
        *slot = Slot {
            instruction: Instruction::Unreadable,
            link: Link::Unmodelled("it leads out of its function"),
        };
    }
}
