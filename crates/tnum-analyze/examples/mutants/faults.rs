//! Finds the places in an object where a change of a few bytes plants a likely fault.
//!
//! It reads instructions and BTF by itself, so that a misreading in the analyzer cannot hide one.

use object::{Object, ObjectSection, SectionKind};

/// The kinds of fault, as they appear in the names of mutants.
pub const KINDS: [&str; 7] = [
    "comparison",
    "null",
    "value",
    "offset",
    "mask",
    "sum",
    "size",
];

/// Bytes to write over a part of the file.
pub struct Fault {
    pub kind: &'static str,
    pub position: usize,
    pub bytes: Vec<u8>,
}

/// One fault for each place, of a random extent.
pub fn find(file: &[u8], random: &mut fastrand::Rng) -> object::Result<Vec<Fault>> {
    let mut faults = Vec::new();
    for section in object::File::parse(file)?.sections() {
        let start = section.file_range().map_or(0, |(start, _)| start as usize);
        let found = if section.kind() == SectionKind::Text {
            in_code(section.data()?, random)
        } else if section.name()? == ".BTF" {
            smaller_values(section.data()?, random)
        } else {
            continue;
        };
        faults.extend(found.into_iter().map(|fault| Fault {
            position: start + fault.position,
            ..fault
        }));
    }
    Ok(faults)
}

fn word(bytes: &[u8], position: usize) -> u32 {
    u32::from_le_bytes(bytes[position..position + 4].try_into().unwrap())
}

const CALL: u8 = 0x85;

fn in_code(code: &[u8], random: &mut fastrand::Rng) -> Vec<Fault> {
    let instructions: Vec<&[u8]> = code.chunks_exact(8).collect();
    let mut faults = Vec::new();
    for (index, instruction) in instructions.iter().enumerate() {
        let opcode = instruction[0];
        let (class, operation, has_constant) = (opcode & 7, opcode >> 4, opcode & 8 == 0);
        let destination = instruction[1] & 15;
        let offset = i16::from_le_bytes([instruction[2], instruction[3]]);
        let constant = word(instruction, 4) as i32;
        let before = &instructions[index.saturating_sub(6)..index];
        let after = &instructions[index + 1..instructions.len().min(index + 7)];
        let step = random.choice([1, 1, 2, 4, 8, 64, 1024]).unwrap();
        let mut plant = |kind, field, bytes: &[u8]| {
            faults.push(Fault {
                kind,
                position: 8 * index + field,
                bytes: bytes.to_vec(),
            });
        };
        let wider = constant.wrapping_add(step).to_le_bytes();
        let is_jump = matches!(class, 5 | 6) && has_constant;
        let is_arithmetic = matches!(class, 4 | 7) && has_constant;
        match operation {
            // >, >=, < and <=, unsigned and signed.
            2 | 3 | 6 | 7 | 10..=13 if is_jump => plant("comparison", 4, &wider),
            // Testing for 1 in place of 0 drops the test, and leaves no unreachable code.
            1 | 5 if is_jump && constant == 0 && before.iter().any(|other| other[0] == CALL) => {
                plant("null", 4, &1_i32.to_le_bytes());
            }
            // A load, store or atomic. It stays aligned.
            _ if matches!(class, 1..=3) => {
                let size = [4, 2, 1, 8][usize::from(opcode >> 3 & 3)];
                let distance = size * step as i16 * if random.u8(..4) == 0 { -1 } else { 1 };
                plant("offset", 2, &offset.wrapping_add(distance).to_le_bytes());
            }
            5 if is_arithmetic && constant > 0 => {
                plant("mask", 4, &(constant << 1 | constant).to_le_bytes());
            }
            // Such sums make the end of a header for a packet check, or the address of a buffer.
            0 if is_arithmetic => {
                let moved = constant.wrapping_sub(step * constant.signum());
                plant("sum", 4, &moved.to_le_bytes());
            }
            // A constant that is moved into r2 or a later argument just before a call.
            11 if is_arithmetic
                && constant > 0
                && (2..=5).contains(&destination)
                && after.iter().any(|other| other[0] == CALL) =>
            {
                plant("size", 4, &wider);
            }
            _ => {}
        }
    }
    faults
}

const INTEGER: u32 = 1;
const POINTER: u32 = 2;
const STRUCT: u32 = 4;
const TYPEDEF: u32 = 8;

/// A map's definition has a member `value` that points to the type of its values. Each fault
/// makes that pointer point to a smaller type.
fn smaller_values(btf: &[u8], random: &mut fastrand::Rng) -> Vec<Fault> {
    let header = word(btf, 4) as usize;
    let strings = &btf[header + word(btf, 16) as usize..];
    let kind = |start: usize| word(btf, start + 4) >> 24 & 31;
    let members = |start: usize| usize::from(word(btf, start + 4) as u16);

    // Where each type starts. The first has the number 1.
    let mut types = Vec::new();
    let mut start = header + word(btf, 8) as usize;
    let end = start + word(btf, 12) as usize;
    while start < end {
        types.push(start);
        start += match kind(start) {
            INTEGER | 14 | 17 => 16,
            3 => 24,
            STRUCT | 5 | 15 | 19 => 12 + 12 * members(start),
            6 | 13 => 12 + 8 * members(start),
            _ => 12,
        };
    }
    let start_of = |number: u32| types.get((number as usize).checked_sub(1)?).copied();
    let size_of = |number: u32| {
        let mut start = start_of(number)?;
        while kind(start) == TYPEDEF {
            start = start_of(word(btf, start + 8))?;
        }
        matches!(kind(start), INTEGER | STRUCT).then(|| word(btf, start + 8))
    };

    let structs = types.iter().filter(|&&start| kind(start) == STRUCT);
    let pointers = structs
        .flat_map(|&start| (1..=members(start)).map(move |member| start + 12 * member))
        .filter(|&member| strings[word(btf, member) as usize..].starts_with(b"value\0"))
        .filter_map(|member| start_of(word(btf, member + 4)))
        .filter(|&start| kind(start) == POINTER);
    let mut faults = Vec::new();
    for pointer in pointers {
        let size = size_of(word(btf, pointer + 8)).unwrap_or(0);
        let mut smaller: Vec<u32> = (1..=types.len() as u32)
            .filter(|&number| size_of(number).is_some_and(|other| (1..size).contains(&other)))
            .collect();
        smaller.sort_by_key(|&number| size_of(number));
        // The next smaller type makes the finest fault.
        for number in smaller.last().into_iter().chain(random.choice(&smaller)) {
            faults.push(Fault {
                kind: "value",
                position: pointer + 8,
                bytes: number.to_le_bytes().to_vec(),
            });
        }
    }
    faults
}
