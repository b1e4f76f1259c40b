//! Wraps a generated program in an ELF object, with a hash map and a global variable.

use crate::code::{FUNCTION, MAP, MAP_VALUE, Program, WIDE};

const NAMES: [&str; 7] = ["", ".strtab", "xdp", "maps", ".bss", ".symtab", ".relxdp"];
/// Each of these sections has one symbol, with the section's number.
const CODE: u64 = 2;
const MAPS: u64 = 3;
const VARIABLES: u64 = 4;

/// Numbers, each with its size in bytes.
fn pack(fields: &[(u64, usize)]) -> Vec<u8> {
    let bytes = |&(value, size): &(u64, usize)| value.to_le_bytes().into_iter().take(size);
    fields.iter().flat_map(bytes).collect()
}

pub fn object(program: &Program, value_size: u32) -> Vec<u8> {
    let (mut code, mut relocations) = (Vec::new(), Vec::new());
    for (index, mut instruction) in (0..).zip(program.code.iter().copied()) {
        if instruction.class() == WIDE && instruction.source != 0 {
            let symbol = match std::mem::take(&mut instruction.source) {
                MAP => MAPS,
                MAP_VALUE => VARIABLES,
                FUNCTION => {
                    instruction.constant = 8 * (index as i32 + 1 + instruction.constant);
                    CODE
                }
                other => panic!("no wide load has the source {other}"),
            };
            relocations.extend(pack(&[(8 * index, 8), (1, 4), (symbol, 4)]));
        }
        code.extend(instruction.bytes());
    }

    let strings = NAMES.join("\0") + "\0symbol\0";
    let name = |name: &str| strings.find(&format!("{name}\0")).unwrap() as u64;
    let mut symbols = vec![0; 2 * 24];
    // A global function, and two global objects.
    for (section, kind) in [(CODE, 0x12), (MAPS, 0x11), (VARIABLES, 0x11)] {
        symbols.extend(pack(&[
            (name("symbol"), 4),
            (kind, 2),
            (section, 2),
            (0, 8),
            (0, 8),
        ]));
    }
    let map = pack(&[(1, 4), (4, 4), (value_size.into(), 4), (1, 4), (0, 4)]);
    // Contents, then type, flags, linked section, further information and size of an entry.
    let sections = [
        (Vec::new(), [0; 5]),
        (strings.clone().into_bytes(), [3, 0, 0, 0, 0]),
        (code, [1, 6, 0, 0, 0]),
        (map, [1, 3, 0, 0, 0]),
        (vec![0; value_size as usize], [1, 3, 0, 0, 0]),
        (symbols, [2, 0, 1, 2, 24]),
        (relocations, [9, 0, 5, CODE, 16]),
    ];

    let (mut contents, mut table) = (Vec::new(), Vec::new());
    for (title, (bytes, [kind, flags, link, information, entry])) in NAMES.iter().zip(sections) {
        let (start, size) = (64 + contents.len() as u64, bytes.len() as u64);
        table.extend(pack(&[
            (name(title), 4),
            (kind, 4),
            (flags, 8),
            (0, 8),
            (start, 8),
        ]));
        table.extend(pack(&[
            (size, 8),
            (link, 4),
            (information, 4),
            (8, 8),
            (entry, 8),
        ]));
        contents.extend(bytes);
        contents.resize(contents.len().next_multiple_of(8), 0);
    }
    let (table_start, count) = (64 + contents.len() as u64, NAMES.len() as u64);
    [
        b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0".to_vec(),
        pack(&[
            (1, 2),
            (247, 2),
            (1, 4),
            (0, 8),
            (0, 8),
            (table_start, 8),
            (0, 4),
        ]),
        pack(&[(64, 2), (0, 2), (0, 2), (64, 2), (count, 2), (1, 2)]),
        contents,
        table,
    ]
    .concat()
}
