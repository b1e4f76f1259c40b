//! Runs a generated program on each of its inputs. Nothing here is shared with the crate under
//! test.
//!
//! A fault does not stop a run. The risky access changes nothing that the program goes on to use.

use super::code::*;
use super::numbers::{arithmetic, is_taken};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Unset,
    Number(u64),
    Pointer(Region, i64),
}
use Value::{Number, Pointer, Unset};

impl Value {
    /// What a comparison sees. Pointers are compared only with null, or within the packet.
    fn bits(self) -> u64 {
        match self {
            Number(number) => number,
            Pointer(_, offset) => (1_u64 << 40).wrapping_add_signed(offset),
            Unset => panic!("an unset register is compared"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Region {
    /// The frame at this depth of calls.
    Stack(usize),
    MapValue,
    Packet,
    Context,
    Map,
    Code,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    /// An access at this offset leaves its object, or arithmetic takes a pointer there.
    Outside(i64),
    /// Something is used as a pointer and is none, or is read and was never set.
    Misuse,
}

#[derive(Clone, Copy)]
enum Byte {
    Known(u8),
    /// Written by a helper or never, so an input once it is read.
    Foreign,
    /// The start of a spilled pointer.
    Spill(Region, i64),
}

/// Programs store only this far below the frame pointer.
const FRAME_SIZE: usize = 64;

struct Frame {
    bytes: [Byte; FRAME_SIZE],
    call: usize,
    callers_registers: [Value; 11],
    round: u64,
}

/// Counts through all inputs like an odometer, with a wheel for each choice that a run makes.
#[derive(Default)]
struct Choices {
    /// Each is a choice and its number of alternatives.
    wheels: Vec<(u64, u64)>,
    next: usize,
}

impl Choices {
    fn below(&mut self, count: u64) -> u64 {
        if self.next == self.wheels.len() {
            self.wheels.push((0, count));
        }
        self.next += 1;
        self.wheels[self.next - 1].0
    }

    /// Any number with no bits outside the mask.
    fn within(&mut self, mask: i32) -> u64 {
        let bits = (0..32).filter(|bit| mask >> bit & 1 == 1);
        bits.map(|bit| self.below(2) << bit).sum()
    }

    fn advance(&mut self) -> bool {
        self.next = 0;
        while let Some((choice, count)) = self.wheels.pop() {
            if choice + 1 < count {
                self.wheels.push((choice + 1, count));
                return true;
            }
        }
        false
    }
}

pub struct Machine<'a> {
    code: &'a [Instruction],
    choices: &'a mut Choices,
    /// The next instruction, until the program ends.
    pub next: Option<usize>,
    pub registers: [Value; 11],
    frames: Vec<Frame>,
    packet_length: Option<i64>,
    fault: Option<Fault>,
}

/// Hands `run` a new machine for each input. It may stop a run early.
pub fn for_each_input(code: &[Instruction], mut run: impl FnMut(&mut Machine)) {
    let mut choices = Choices::default();
    loop {
        let mut machine = Machine {
            code,
            choices: &mut choices,
            next: None,
            registers: [Unset; 11],
            frames: Vec::new(),
            packet_length: None,
            fault: None,
        };
        machine.enter(0, 0, 0, &[Pointer(Region::Context, 0)]);
        run(&mut machine);
        if !choices.advance() {
            return;
        }
    }
}

/// Whether some input makes an access fault, on any path.
pub fn can_fault(code: &[Instruction]) -> bool {
    let mut can_fault = false;
    for_each_input(code, |machine| {
        while let Some(at) = machine.next {
            can_fault |= machine.step().is_some() && code[at].class() != ALU;
        }
    });
    can_fault
}

impl Machine<'_> {
    /// Runs one instruction.
    pub fn step(&mut self) -> Option<Fault> {
        let at = self.next.expect("the program has ended");
        let instruction = self.code[at];
        let destination = usize::from(instruction.destination);
        let source = self.registers[usize::from(instruction.source)];
        let constant = Number(instruction.constant as u64);
        // In a byte swap that bit chooses the byte order.
        let has_register = instruction.opcode & FROM_REGISTER != 0
            && instruction.opcode != ALU32 | SWAP | FROM_REGISTER;
        let operand = if has_register { source } else { constant };
        let old = self.registers[destination];
        self.next = Some(at + 1);
        match (instruction.class(), instruction.operation()) {
            (WIDE, _) => {
                self.next = Some(at + 2);
                self.registers[destination] = match instruction.source {
                    MAP => Pointer(Region::Map, 0),
                    MAP_VALUE => Pointer(Region::MapValue, 0),
                    _ => Pointer(
                        Region::Code,
                        at as i64 + 1 + i64::from(instruction.constant),
                    ),
                };
            }
            (LOAD, _) => self.registers[destination] = self.load(source, instruction),
            (STORE, _) => self.store(old, instruction, source),
            (STORE_CONSTANT, _) => self.store(old, instruction, constant),
            (ALU | ALU32, _) => {
                self.registers[destination] = self.compute(instruction, old, operand);
            }
            (_, CALL) => self.call(at),
            (_, EXIT) => self.exit(),
            (_, operation) => {
                if operation == GOTO || is_taken(instruction, old.bits(), operand.bits()) {
                    self.next = (at + 1).checked_add_signed(instruction.offset.into());
                }
            }
        }
        self.fault.take()
    }

    fn misuse(&mut self) -> Value {
        self.fault = Some(Fault::Misuse);
        Number(0)
    }

    fn packet_length(&mut self) -> i64 {
        *(self.packet_length).get_or_insert_with(|| self.choices.below(LONGEST_PACKET + 1) as i64)
    }

    /// The place of an access, if it is allowed.
    fn check(&mut self, pointer: Value, offset: i16, size: u64) -> Option<(Region, i64)> {
        let Pointer(region, base) = pointer else {
            self.misuse();
            return None;
        };
        let (start, end) = match region {
            Region::Stack(_) => (-512, 0),
            Region::MapValue => (0, VALUE_SIZE),
            Region::Packet => (0, self.packet_length()),
            Region::Context => (0, 24),
            Region::Map | Region::Code => (0, 0),
        };
        let first = base.wrapping_add(offset.into());
        if first < start || i128::from(first) + i128::from(size) > i128::from(end) {
            self.fault = Some(Fault::Outside(first));
            return None;
        }
        Some((region, first))
    }

    fn stack(&mut self, depth: usize, offset: i64) -> &mut [Byte] {
        &mut self.frames[depth].bytes[(FRAME_SIZE as i64 + offset) as usize..]
    }

    fn load(&mut self, pointer: Value, instruction: Instruction) -> Value {
        let size = instruction.size();
        match self.check(pointer, instruction.offset, size as u64) {
            // The risky access loads into r0, and its result is dropped.
            _ if instruction.destination == 0 => Number(0),
            Some((Region::Context, 0)) => Pointer(Region::Packet, 0),
            Some((Region::Context, _)) => Pointer(Region::Packet, self.packet_length()),
            Some((Region::Stack(depth), offset)) => {
                match self.stack(depth, offset)[0] {
                    Byte::Spill(region, offset) => return Pointer(region, offset),
                    // The program masks such a load, so the higher bytes do not matter.
                    Byte::Foreign => {
                        let input = self.choices.within(INPUT_MASK) as u8;
                        self.stack(depth, offset)[0] = Byte::Known(input);
                    }
                    Byte::Known(_) => {}
                }
                let bytes = self.stack(depth, offset)[..size].iter().rev();
                Number(bytes.fold(0, |high, byte| match byte {
                    Byte::Known(low) => high << 8 | u64::from(*low),
                    _ => high << 8,
                }))
            }
            // Another processor may change a map value between any two accesses.
            _ => Number(self.choices.within(INPUT_MASK)),
        }
    }

    fn store(&mut self, pointer: Value, instruction: Instruction, value: Value) {
        let size = instruction.size();
        let place = self.check(pointer, instruction.offset, size as u64);
        let Some((Region::Stack(depth), offset)) = place else {
            return;
        };
        let bytes = &mut self.stack(depth, offset)[..size];
        match value {
            Number(number) => bytes.copy_from_slice(&number.to_le_bytes().map(Byte::Known)[..size]),
            Pointer(region, offset) => bytes[0] = Byte::Spill(region, offset),
            Unset => _ = self.misuse(),
        }
    }

    fn compute(&mut self, instruction: Instruction, left: Value, right: Value) -> Value {
        match (instruction.operation(), left, right) {
            (MOV, _, Pointer(..)) => right,
            (MOV, _, Number(right)) => Number(arithmetic(instruction, 0, right)),
            (_, Number(left), Number(right)) => Number(arithmetic(instruction, left, right)),
            (ADD, Pointer(region, offset), Number(distance)) => {
                let moved = Pointer(region, offset.wrapping_add(distance as i64));
                // This counts only where the kernel stops at this very instruction.
                self.check(moved, 0, 1);
                moved
            }
            _ => self.misuse(),
        }
    }

    fn enter(&mut self, call: usize, start: usize, round: u64, arguments: &[Value]) {
        let callers_registers = std::mem::replace(&mut self.registers, [Unset; 11]);
        self.registers[1..=arguments.len()].copy_from_slice(arguments);
        self.registers[10] = Pointer(Region::Stack(self.frames.len()), 0);
        self.frames.push(Frame {
            bytes: [Byte::Foreign; FRAME_SIZE],
            call,
            callers_registers,
            round,
        });
        self.next = Some(start);
    }

    fn exit(&mut self) {
        let result = self.registers[0];
        let frame = self.frames.pop().unwrap();
        self.registers = frame.callers_registers;
        if self.frames.is_empty() {
            self.next = None;
        } else if self.code[frame.call].source == LOCAL_CALL {
            self.finish_call(frame.call, result);
        } else {
            self.start_round(frame.call, frame.round + 1, result != Number(0));
        }
    }

    fn start_round(&mut self, call: usize, round: u64, is_stopped: bool) {
        let [_, Number(rounds), Pointer(_, start), lent, ..] = self.registers else {
            panic!("bpf_loop is misused");
        };
        if is_stopped || round == rounds {
            self.finish_call(call, Number(round));
        } else {
            self.enter(call, start as usize, round, &[Number(round), lent]);
        }
    }

    fn finish_call(&mut self, call: usize, result: Value) {
        self.registers[..6].fill(Unset);
        self.registers[0] = result;
        self.next = Some(call + 1);
    }

    fn call(&mut self, at: usize) {
        let instruction = self.code[at];
        let registers = self.registers;
        if instruction.source == LOCAL_CALL {
            let start = (at + 1).wrapping_add_signed(instruction.constant as isize);
            return self.enter(at, start, 0, &registers[1..6]);
        }
        let result = match (instruction.constant, registers[2]) {
            (LOOP, _) => return self.start_round(at, 0, false),
            // The next instruction is a mask.
            (CLOCK | RANDOM, _) => Number(self.choices.within(self.code[at + 1].constant)),
            (LOOKUP, _) if self.choices.below(2) == 0 => Number(0),
            (LOOKUP, _) => Pointer(Region::MapValue, 0),
            (ADJUST_HEAD, Number(distance)) => {
                let length = self.packet_length() - i64::from(distance as i32);
                if length < 14 || self.choices.below(2) == 0 {
                    Number(-22_i64 as u64)
                } else {
                    self.packet_length = Some(length);
                    Number(0)
                }
            }
            (helper @ (PROBE_READ | PROBE_READ_STRING), Number(size)) => {
                let size = u64::from(size as u32);
                if size > 0
                    && let Some((Region::Stack(depth), offset)) = self.check(registers[1], 0, size)
                {
                    self.stack(depth, offset)[..size as usize].fill(Byte::Foreign);
                }
                // Only the length of a string is ever used, and it is tested or masked first.
                match helper {
                    PROBE_READ => Number(0),
                    _ if self.choices.below(2) == 0 => Number(self.choices.below(size + 1)),
                    _ => Number(!0x7f | self.choices.within(INPUT_MASK)),
                }
            }
            _ => self.misuse(),
        };
        self.finish_call(at, result);
    }
}
