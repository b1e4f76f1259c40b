//! Runs Alan Jowett's bpf_conformance suite, from the folder that `TNUM_BPF_CONFORMANCE` names.
//! Each program is rewritten as the kernel would print it, so the parser is tested too.

use std::collections::HashMap;
use std::{env, fs};

use tnum_model::isa::{self, Instruction, STACK_SIZE};

use super::machine::{ALU, JUMPS, Machine, SIZES, STACK_TOP};

/// `call %r2` is an extension that neither RFC 9669 nor Linux has.
const OUTSIDE_THE_ISA: [&str; 1] = ["callx"];

#[test]
#[ignore = "needs the suite, in the folder that TNUM_BPF_CONFORMANCE names"]
fn conformance_suite_passes() {
    let folder = env::var("TNUM_BPF_CONFORMANCE").expect("TNUM_BPF_CONFORMANCE is set");
    let mut passed = 0;
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if path.extension().is_none_or(|end| end != "data") || OUTSIDE_THE_ISA.contains(&name) {
            continue;
        }
        let text = fs::read_to_string(&path).unwrap();
        let memory = section(&text, "mem")
            .into_iter()
            .flat_map(str::split_whitespace);
        let memory: Vec<_> = memory
            .map(|byte| u8::from_str_radix(byte, 16).unwrap())
            .collect();
        let result = run(&assemble(&section(&text, "asm")), &memory);
        assert_eq!(result, number(section(&text, "result")[0]), "{name}");
        passed += 1;
    }
    println!("{passed} programs pass");
    assert!(passed >= 310);
}

fn section<'a>(text: &'a str, name: &str) -> Vec<&'a str> {
    let lines = text
        .lines()
        .map(|line| line.split('#').next().unwrap().trim());
    let lines = lines
        .skip_while(|line| line.strip_prefix("-- ") != Some(name))
        .skip(1);
    lines
        .take_while(|line| !line.starts_with("--"))
        .filter(|line| !line.is_empty())
        .collect()
}

fn number(text: &str) -> u64 {
    let digits = text.trim_start_matches(['+', '-']).to_lowercase();
    let magnitude = match digits.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16).unwrap(),
        None => digits.parse().unwrap(),
    };
    if text.starts_with('-') {
        magnitude.wrapping_neg()
    } else {
        magnitude
    }
}

fn run(program: &HashMap<u32, Instruction>, memory: &[u8]) -> u64 {
    let mut machine = Machine::new();
    machine.memory[STACK_TOP as usize..][..memory.len()].copy_from_slice(memory);
    machine.registers[1..=2].copy_from_slice(&[STACK_TOP, memory.len() as u64]);
    let (mut index, mut callers) = (0, Vec::new());
    loop {
        let instruction = program[&index];
        let next = match instruction {
            // The suite's one helper returns its argument.
            Instruction::CallHelper(_) | Instruction::CallKernel => {
                machine.registers[0] = machine.registers[1];
                instruction.successor(index)
            }
            Instruction::CallLocal(_) => {
                callers.push((instruction.successor(index), machine.registers));
                machine.registers[10] -= STACK_SIZE as u64;
                instruction.target(index)
            }
            Instruction::Exit => {
                let Some((next, saved)) = callers.pop() else {
                    return machine.registers[0];
                };
                machine.registers[6..].copy_from_slice(&saved[6..]);
                next
            }
            _ if machine.execute(instruction) => instruction.target(index),
            _ => instruction.successor(index),
        };
        index = next.unwrap();
    }
}

fn assemble(lines: &[&str]) -> HashMap<u32, Instruction> {
    let (mut labels, mut code, mut index) = (HashMap::new(), Vec::new(), 0);
    for &line in lines {
        if let Some(label) = line.strip_suffix(':') {
            labels.insert(label, index);
            continue;
        }
        if line == "exit" {
            labels.entry("exit").or_insert(index);
        }
        code.push((index, line));
        index += if line.starts_with("lddw") { 2 } else { 1 };
    }
    let instructions = code.into_iter().map(|(index, line)| {
        let offset = |target: &str| match labels.get(target) {
            Some(&at) => i64::from(at) - i64::from(index) - 1,
            None => number(target) as i64,
        };
        let words: Vec<_> = line
            .split([' ', ',', '\t'])
            .filter(|w| !w.is_empty())
            .collect();
        let (opcode, text) = as_the_kernel_prints(&words, offset);
        let instruction = isa::parse(opcode, &text);
        assert_ne!(instruction, Instruction::Unreadable, "{line} as {text}");
        (index, instruction)
    });
    instructions.collect()
}

fn as_the_kernel_prints(words: &[&str], offset: impl Fn(&str) -> i64) -> (u8, String) {
    let is_narrow = words[0].ends_with("32");
    let name = words[0].strip_suffix("32").unwrap_or(words[0]);
    let (alu_class, jump_class) = if is_narrow { (4, 6) } else { (7, 5) };
    let row = |table: &[(&str, &'static str, u8)]| {
        table
            .iter()
            .find(|row| row.0 == name)
            .map(|row| (row.1, row.2))
    };
    let sized = |prefix| {
        SIZES
            .iter()
            .find(|size| name.strip_prefix(prefix) == Some(size.0))
    };
    let text = |index: usize| operand(words[index]).1;
    if let Some((symbol, code)) = row(&ALU) {
        let (source, src) = operand(words[2]);
        return (
            code | source | alu_class,
            format!("{} {symbol} {src}", text(1)),
        );
    }
    if let Some((symbol, code)) = row(&JUMPS) {
        let (source, rhs) = operand(words[2]);
        let text = format!(
            "if {} {symbol} {rhs} goto pc{:+}",
            text(1),
            offset(words[3])
        );
        return (code | source | jump_class, text);
    }
    for (prefix, opcode, sign) in [("ldx", 0x61, 'u'), ("ldxs", 0x81, 's')] {
        if let Some((_, bits, code)) = sized(prefix) {
            return (
                opcode | code,
                format!("{} = *({sign}{bits} *){}", text(1), text(2)),
            );
        }
    }
    for (prefix, opcode) in [("st", 0x62), ("stx", 0x63)] {
        if let Some((_, bits, code)) = sized(prefix) {
            return (
                opcode | code,
                format!("*(u{bits} *){} = {}", text(1), text(2)),
            );
        }
    }
    match words[0].trim_end_matches(char::is_numeric) {
        "exit" => (0x95, "exit".into()),
        "ja" if is_narrow => (0x06, format!("gotol pc{:+}", offset(words[1]))),
        "ja" => (0x05, format!("goto pc{:+}", offset(words[1]))),
        "call" if words[1] == "local" => (0x85, format!("call pc{:+}", offset(words[2]))),
        "call" => (0x85, format!("call helper#{}", words[1])),
        "lddw" => (0x18, format!("{} = {:#x}", text(1), number(words[2]))),
        "neg" => (0x80 | alu_class, format!("{0} = -{0}", text(1))),
        "le" => (0xd4, format!("{0} = {1} {0}", text(1), words[0])),
        "be" => (0xdc, format!("{0} = {1} {0}", text(1), words[0])),
        "bswap" => (0xd7, format!("{0} = {1} {0}", text(1), words[0])),
        "swap" => (0xd7, format!("{0} = b{1} {0}", text(1), words[0])),
        "movsx" => {
            let bits = &words[0]["movsx".len()..words[0].len() - 2];
            (
                0xb8 | alu_class,
                format!("{} = (s{bits}){}", text(1), text(2)),
            )
        }
        "lock" => atomic(words),
        _ => panic!("unknown instruction {words:?}"),
    }
}

fn atomic(words: &[&str]) -> (u8, String) {
    let &[.., operation, address, src] = words else {
        panic!("too few operands in {words:?}");
    };
    let (opcode, bits, suffix) = if operation.ends_with("32") {
        (0xc3, 32, "")
    } else {
        (0xdb, 64, "64")
    };
    let (at, src) = (format!("(u{bits} *){}", operand(address).1), operand(src).1);
    let text = match (words[1], operation.trim_end_matches("32")) {
        ("fetch", name) => format!("{src} = atomic{suffix}_fetch_{name}({at}, {src})"),
        (_, "xchg") => format!("{src} = atomic{suffix}_xchg({at}, {src})"),
        (_, "cmpxchg") => format!("r0 = atomic{suffix}_cmpxchg({at}, r0, {src})"),
        (_, name) => {
            let symbol = ALU.iter().find(|row| row.0 == name).unwrap().1;
            format!("lock *{at} {symbol} {src}")
        }
    };
    (opcode, text)
}

/// The opcode's source bit and the text for a register, an address or an immediate.
fn operand(word: &str) -> (u8, String) {
    if let Some(address) = word.strip_prefix("[%") {
        let address = address.trim_end_matches(']');
        let (base, offset) = address.split_at(address.find(['+', '-']).unwrap_or(address.len()));
        let offset = if offset.is_empty() {
            0
        } else {
            number(offset) as i16
        };
        return (0, format!("({base} {offset:+})"));
    }
    match word.strip_prefix('%') {
        Some(register) => (0x08, register.into()),
        None => (0, (number(word) as i32).to_string()),
    }
}
