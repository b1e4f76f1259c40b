//! Puts an object together: its code, maps and data, and the links between them.

use rustc_hash::FxHashMap;
use tnum_model::isa::Instruction;

use super::code::{self, Layout};
use super::configure::patch;
use super::contents::{Data, Line, Link, Object, Variable};
use super::elf::{Elf, Symbol, check_machine};
use super::signature::{Declaration, declarations};
use super::special::Finder;
use super::symbols::External;
use super::variables::Variables;
use super::{maps, operations};
use crate::btf::ext::{Extension, Record};
use crate::btf::relocation::{Question, Relocation};
use crate::btf::types::Btf;
use crate::contract::kfuncs;
use crate::error::{Result, refuse};

/// The size in bytes of the largest file that is read.
pub const MAX_FILE_SIZE: usize = 256 << 20;

/// Each `__kconfig` variable is a number or a short string.
const MAX_KCONFIG_SIZE: u32 = 4096;

/// Far more than the kernel lets the programs of one object use.
const MAX_MAPS: usize = 10_000;

const UNDEFINED: &str = "it refers to a symbol that is not in this file; link the objects with `bpftool gen object`, or mark it `__ksym`";

pub(super) fn check_size(bytes: &[u8]) -> Result<()> {
    if bytes.len() > MAX_FILE_SIZE {
        refuse!("it is larger than {} MiB", MAX_FILE_SIZE >> 20);
    }
    Ok(())
}

impl Object {
    /// Reads an ELF object. Code that we do not understand is no error: it is `unknown` later.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        check_size(bytes)?;
        check_machine(bytes)?;
        let elf = Elf::parse(bytes)?;
        let mut object = Self::default();
        if let Some(section) = elf.section_named(".BTF") {
            object.btf = Btf::from_section(section.bytes)?;
        }
        let functions = declarations(&object.btf);
        let layout = code::read(&elf, &functions, &mut object)?;
        let mut finder = Finder::new(&object.btf);
        Linker::new(&elf, &functions, &mut finder, &mut object)?.link_all(&layout)?;
        if let Some(section) = elf.section_named(".BTF.ext") {
            object.attach(&elf, &layout, Extension::parse(section.bytes)?)?;
        }
        let in_maps = object.maps.iter().flat_map(|map| &map.specials);
        let in_data = object.data.iter().flat_map(|data| &data.specials);
        let targets = in_maps.chain(in_data).map(|field| field.target);
        let roots = targets.chain(object.allocated.iter().copied());
        object.specials = finder.finish(roots.collect())?;
        Ok(object)
    }

    fn attach(&mut self, elf: &Elf, layout: &Layout, extension: Extension) -> Result<()> {
        let names = elf.sections.iter().map(|section| &*section.name);
        let sections: FxHashMap<_, _> = names.zip(0..).collect();
        let locate = |record: &Record| {
            let section = *sections.get(&*self.btf.text(record.section))?;
            layout.locate(section, record.byte_offset.into())
        };
        for record in &extension.lines {
            let [file, text, position] = record.fields;
            self.lines.extend(locate(record).map(|pc| Line {
                pc,
                file,
                text,
                number: position >> 10,
            }));
        }
        self.lines.sort_by_key(|line| line.pc);
        for record in &extension.relocations {
            let Some(pc) = locate(record) else {
                refuse!(
                    "a CO-RE relocation refers to byte {} of `{}`, where no instruction starts",
                    record.byte_offset,
                    self.btf.text(record.section)
                );
            };
            let ([root, path, question], slot) = (record.fields, &mut self.code[pc as usize]);
            let question =
                Question::from_number(question).filter(|_| slot.compiled_value().is_some());
            slot.link = match (question, slot.link) {
                // The answer is the same for every kernel.
                (Some(Question::LocalTypeId), Link::None)
                    if patch(slot, root.into(), |_| None).is_some() =>
                {
                    self.allocated.insert(self.btf.bare(root));
                    Link::None
                }
                (Some(question), Link::None) => Link::Relocated(Relocation {
                    question,
                    root,
                    path,
                }),
                _ => Link::Unmodelled("it has a CO-RE relocation of a kind that is not modelled"),
            };
        }
        Ok(())
    }
}

/// Ties each reference to a symbol to a map, to data, or to the kernel.
struct Linker<'a> {
    elf: &'a Elf<'a>,
    object: &'a mut Object,
    functions: &'a FxHashMap<String, Declaration>,
    declared: Variables,
    /// By section and offset.
    maps: FxHashMap<(usize, u64), u32>,
    /// By section.
    data: FxHashMap<usize, u32>,
    /// By name.
    externals: FxHashMap<&'a str, Link>,
}

impl<'a> Linker<'a> {
    fn new(
        elf: &'a Elf<'a>,
        functions: &'a FxHashMap<String, Declaration>,
        finder: &mut Finder,
        object: &'a mut Object,
    ) -> Result<Self> {
        let declared = Variables::new(&object.btf);
        let mut linker = Self {
            elf,
            object,
            functions,
            declared,
            maps: FxHashMap::default(),
            data: FxHashMap::default(),
            externals: FxHashMap::default(),
        };
        linker.read_data(finder)?;
        linker.read_maps(finder)?;
        Ok(linker)
    }

    fn read_data(&mut self, finder: &mut Finder) -> Result<()> {
        for (index, section) in self.elf.sections.iter().enumerate() {
            let is_named = |start| section.name.starts_with(start);
            if section.is_code || !(is_named(".data") || is_named(".bss") || is_named(".rodata")) {
                continue;
            }
            let Ok(size) = u32::try_from(section.size) else {
                refuse!("section `{}` is larger than a map can be", section.name);
            };
            let is_constant = is_named(".rodata");
            if is_constant && section.bytes.len() != size as usize {
                refuse!("section `{}` has no contents", section.name);
            }
            self.data.insert(index, self.object.data.len() as u32);
            let constants = is_constant.then(|| section.bytes.iter().copied().map(Some).collect());
            let data = Data::new(&section.name, size, constants);
            self.object.data.push(data);
        }
        for symbol in self.elf.symbols.iter().filter(|symbol| symbol.is_variable) {
            if let Some(&index) = symbol.section.and_then(|section| self.data.get(&section)) {
                let declared = self.declared.find(&self.object.section(index).name, symbol);
                let data = &mut self.object.data[index as usize];
                finder.add(
                    declared.unwrap_or(0),
                    symbol.value as u32,
                    &mut data.specials,
                )?;
                let end = symbol.value.checked_add(symbol.size);
                let end = end.filter(|&end| end <= data.size.into());
                data.variables.extend(end.map(|end| Variable {
                    name: symbol.name.to_string(),
                    bytes: symbol.value as u32..end as u32,
                }));
            }
        }
        Ok(())
    }

    fn read_maps(&mut self, finder: &mut Finder) -> Result<()> {
        for symbol in &self.elf.symbols {
            let Some(index) = symbol.section else {
                continue;
            };
            let (section, name) = (&self.elf.sections[index], &*symbol.name);
            if name.is_empty() || name == section.name {
                continue;
            } else if section.name == ".maps" {
                let Some(definition) = self.declared.find(".maps", symbol) else {
                    refuse!(
                        "map `{name}` has no BTF; compile with `-g`, and strip with `llvm-strip -g` only"
                    );
                };
                maps::from_btf(
                    name,
                    &self.object.btf,
                    definition,
                    finder,
                    &mut self.object.maps,
                )?;
            } else if section.name == "maps" || section.name.starts_with("maps/") {
                let start = usize::try_from(symbol.value).ok();
                let definition = start.and_then(|start| section.bytes.get(start..));
                let map = maps::legacy(name, definition.unwrap_or_default())?;
                self.object.maps.push(map);
            } else {
                continue;
            }
            if self.object.maps.len() > MAX_MAPS {
                refuse!("it has more than {MAX_MAPS} maps");
            }
            self.maps
                .insert((index, symbol.value), self.object.maps.len() as u32 - 1);
        }
        Ok(())
    }

    fn link_all(mut self, layout: &Layout) -> Result<()> {
        for reference in &self.elf.references {
            let Some(pc) = layout.locate(reference.section, reference.offset) else {
                refuse!(
                    "a relocation refers to byte {} of `{}`, where no instruction starts",
                    reference.offset,
                    self.elf.sections[reference.section].name
                );
            };
            let (symbol, mut slot) = (&self.elf.symbols[reference.symbol], self.object.slot(pc));
            slot.link = match (slot.instruction, symbol.section) {
                (Instruction::CallLocal(_), None) if !self.is_kfunc(symbol) => {
                    Link::Unmodelled(UNDEFINED)
                }
                (Instruction::CallLocal(_), None) => {
                    slot.instruction = Instruction::CallKernel;
                    self.kernel_symbol(symbol)
                }
                _ if slot.link != Link::None => continue,
                (Instruction::LoadWide { value, .. }, None) => self.external(symbol, value),
                (Instruction::LoadWide { value, .. }, Some(section)) => {
                    self.defined(section, symbol.value.wrapping_add(value))
                }
                _ => Link::Unmodelled("it has a relocation of a kind that is not modelled"),
            };
            self.object.code[pc as usize] = slot;
        }
        operations::assign(self.elf, layout, &self.declared, self.object);
        Ok(())
    }

    /// Not all compilers put the kernel's functions in its section.
    fn is_kfunc(&self, symbol: &Symbol) -> bool {
        self.declared.find(".ksyms", symbol).is_some() || kfuncs::is_listed(&symbol.name)
    }

    fn defined(&self, section: usize, offset: u64) -> Link {
        match (self.maps.get(&(section, offset)), self.data.get(&section)) {
            (Some(&map), _) => Link::Map(map),
            (_, Some(&section)) => Link::Data { section, offset },

            _ if self.elf.sections[section].name.starts_with(".addr_space.") => Link::Arena(offset),
            _ => Link::Unmodelled("it refers to a section that is neither maps nor global data"),
        }
    }

    fn external(&mut self, symbol: &'a Symbol, offset: u64) -> Link {
        let btf = &self.object.btf;
        if self.declared.find(".ksyms", symbol).is_some() {
            return self.kernel_symbol(symbol);
        }
        let size = self
            .declared
            .find(".kconfig", symbol)
            .and_then(|variable| btf.size(variable));
        let Some(size) = size.filter(|&size| size <= MAX_KCONFIG_SIZE) else {
            return Link::Unmodelled(UNDEFINED);
        };
        let data = &mut self.object.data;
        let link = self.externals.entry(&symbol.name).or_insert_with(|| {
            let mut section = Data::new(".kconfig", size, Some(vec![None; size as usize]));
            section.variables.push(Variable {
                name: symbol.name.to_string(),
                bytes: 0..size,
            });
            data.push(section);
            Link::Data {
                section: data.len() as u32 - 1,
                offset: 0,
            }
        });
        match *link {
            Link::Data { section, .. } => Link::Data { section, offset },
            other => other,
        }
    }

    fn kernel_symbol(&mut self, symbol: &'a Symbol) -> Link {
        let function = self.functions.get(&*symbol.name).map(|it| it.type_id);
        let declared = function.or(self.declared.find(".ksyms", symbol));
        *self.externals.entry(&symbol.name).or_insert_with(|| {
            let (object, declared) = (&mut *self.object, declared.unwrap_or(0));
            let external = External::new(&symbol.name, declared, symbol.is_weak, &object.btf, None);
            object.externals.push(external);
            Link::Kernel(object.externals.len() as u32 - 1)
        })
    }
}
