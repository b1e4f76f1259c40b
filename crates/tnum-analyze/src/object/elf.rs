//! The sections, symbols and relocations of an ELF file, checked and in plain form.

use std::borrow::Cow;

use object::read::elf::{FileHeader, SectionHeader, Sym};
use object::{LittleEndian as Le, ReadRef, elf};

use crate::bytes::{Reader, text_at};
use crate::error::{Error, Result, refuse};

pub(super) struct Section<'a> {
    pub(super) name: Cow<'a, str>,
    /// Empty for `.bss`, which still has a size.
    pub(super) bytes: &'a [u8],
    pub(super) size: u64,
    pub(super) is_code: bool,
}

pub(super) struct Symbol<'a> {
    pub(super) name: Cow<'a, str>,
    /// `None` if another object or the kernel defines it.
    pub(super) section: Option<usize>,
    pub(super) value: u64,
    pub(super) size: u64,
    pub(super) is_function: bool,
    pub(super) is_variable: bool,
    pub(super) is_local: bool,
    pub(super) is_weak: bool,
    pub(super) is_hidden: bool,
}

/// The instruction at this offset of a section of code refers to a symbol.
pub(super) struct Reference {
    pub(super) section: usize,
    pub(super) offset: u64,
    pub(super) symbol: usize,
}

pub(super) struct Elf<'a> {
    pub(super) sections: Vec<Section<'a>>,
    pub(super) symbols: Vec<Symbol<'a>>,
    pub(super) references: Vec<Reference>,
    /// The same for the pointers in a table of operations.
    pub(super) operations: Vec<Reference>,
}

/// The most sections, and the most symbols.
const MAX_NAMES: usize = 250_000;

fn damaged(cause: object::Error) -> Error {
    Error(format!("the file is cut short or damaged ({cause})"))
}

impl<'a> Elf<'a> {
    pub(super) fn parse(bytes: &'a [u8]) -> Result<Self> {
        match bytes {
            [] => refuse!("the file is empty"),
            [0x7f, b'E', b'L', b'F', _, 2, ..] => {
                refuse!("it is big-endian, which is not supported; compile it with `-target bpfel`")
            }
            [0x7f, b'E', b'L', b'F', ..] => {}
            [b'B', b'C', 0xc0, 0xde, ..] => {
                refuse!("it is LLVM bitcode; compile it without `-emit-llvm`")
            }
            _ => refuse!(
                "it is not an ELF object; compile the source with `clang -O2 -g -target bpf -c`"
            ),
        }
        let header = elf::FileHeader64::<Le>::parse(bytes).map_err(damaged)?;
        let headers = header.section_headers(Le, bytes).map_err(damaged)?;
        if headers.len() > MAX_NAMES {
            refuse!("it has more than {MAX_NAMES} sections");
        }
        let table = header.sections(Le, bytes).map_err(damaged)?;
        let contents = |index: usize| match headers.get(index) {
            Some(section) => section.data(Le, bytes).map_err(damaged),
            None => refuse!("it refers to section {index}, which does not exist"),
        };
        let names = contents(header.shstrndx(Le, bytes).map_err(damaged)? as usize)?;
        let mut sections = Vec::new();
        for (index, section) in headers.iter().enumerate() {
            sections.push(Section {
                name: text_at(names, section.sh_name(Le)),
                bytes: contents(index)?,
                size: section.sh_size(Le),
                is_code: section.sh_flags(Le).contains(elf::SHF_EXECINSTR),
            });
        }
        // Otherwise a small file could ask for any amount of work.
        let total: usize = sections.iter().map(|section| section.bytes.len()).sum();
        if total > bytes.len() {
            refuse!("its sections overlap");
        }

        let listed = table.symbols(Le, bytes, elf::SHT_SYMTAB).map_err(damaged)?;
        if listed.len() > MAX_NAMES {
            refuse!("it has more than {MAX_NAMES} symbols");
        }
        let names = contents(listed.string_section().0)?;
        let mut symbols = Vec::new();
        for (index, symbol) in listed.enumerate() {
            let section = listed.symbol_section(Le, symbol, index).map_err(damaged)?;
            symbols.push(Symbol {
                name: text_at(names, symbol.st_name(Le)),
                section: section
                    .map(|index| index.0)
                    .filter(|&index| index < sections.len()),
                value: symbol.st_value(Le),
                size: symbol.st_size(Le),
                is_function: symbol.st_type() == elf::STT_FUNC,
                is_variable: symbol.st_type() == elf::STT_OBJECT,
                is_local: symbol.st_bind() == elf::STB_LOCAL,
                is_weak: symbol.st_bind() == elf::STB_WEAK,
                is_hidden: [elf::STV_HIDDEN, elf::STV_INTERNAL].contains(&symbol.st_visibility()),
            });
        }

        let (mut references, mut operations) = (Vec::new(), Vec::new());
        for (header, list) in headers.iter().zip(&sections) {
            let section = header.sh_info(Le) as usize;
            let references = match sections.get(section) {
                Some(target) if target.is_code => &mut references,
                Some(target) if target.name.contains(".struct_ops") => &mut operations,
                _ => continue,
            };
            if header.sh_type(Le) == elf::SHT_RELA {
                refuse!(
                    "`{}` has relocations with addends, which BPF loaders do not apply",
                    list.name
                );
            }
            if header.sh_type(Le) != elf::SHT_REL {
                continue;
            }
            let mut entries = Reader(list.bytes);
            while let Some([low, high, _kind, symbol]) = entries.words() {
                if symbol as usize >= symbols.len() {
                    refuse!(
                        "`{}` refers to symbol {symbol}, which does not exist",
                        list.name
                    );
                }
                let offset = u64::from(high) << 32 | u64::from(low);
                references.push(Reference {
                    section,
                    offset,
                    symbol: symbol as usize,
                });
            }
        }
        Ok(Self {
            sections,
            symbols,
            references,
            operations,
        })
    }

    pub(super) fn section_named(&self, name: &str) -> Option<&Section<'a>> {
        self.sections.iter().find(|section| section.name == name)
    }
}

/// The bytes of one section, if it has at most `limit`. Little else of the file is read.
pub(super) fn find_section<'a>(
    file: impl ReadRef<'a>,
    name: &str,
    limit: usize,
) -> Result<Option<&'a [u8]>> {
    if file.read_bytes_at(5, 1) == Ok(&[2]) {
        refuse!("it is big-endian, which is not supported");
    }
    let header = elf::FileHeader64::<Le>::parse(file).map_err(damaged)?;
    if header.shnum(Le, file).map_err(damaged)? as usize > MAX_NAMES {
        refuse!("it has more than {MAX_NAMES} sections");
    }
    let table = header.sections(Le, file).map_err(damaged)?;
    let Some((_, section)) = table.section_by_name(Le, name.as_bytes()) else {
        return Ok(None);
    };
    if section.sh_size(Le) > limit as u64 {
        refuse!("its section `{name}` is larger than {} MiB", limit >> 20);
    }
    section.data(Le, file).map(Some).map_err(damaged)
}

/// Refuses an ELF file that was made for another machine.
pub(super) fn check_machine(bytes: &[u8]) -> Result<()> {
    // Compilers older than BPF's number left the field 0.
    const BPF_MACHINES: [[u8; 2]; 2] = [[247, 0], [0, 0]];
    match (bytes.get(..6), bytes.get(18..20)) {
        (Some([0x7f, b'E', b'L', b'F', _, 1]), Some(machine))
            if !BPF_MACHINES.iter().any(|bpf| bpf == machine) =>
        {
            refuse!(
                "it is an ELF file for another machine than BPF; compile the source with `-target bpf`"
            )
        }
        _ => Ok(()),
    }
}
