//! Random programs with so few inputs that all can be run, and with one access near an edge.
//!
//! In every function r6 to r8 hold numbers. In the main function r9 is a map value or null. In
//! the others it points to the caller's slots.

use super::aim::{UNAIMED, aim};
use super::code::Operand::{Constant, Register};
use super::code::*;
use super::writer::Writer;

// The frame.
const CONTEXT_SLOT: i16 = -8;
const POINTER_SLOT: i16 = -16;
/// Three slots for numbers.
const SLOTS: i16 = -40;
const KEY: i16 = -48;

const INPUT_BITS: u32 = 11;

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Main,
    Subprogram,
    Callback,
}

struct Generator {
    random: fastrand::Rng,
    out: Writer,
    place: Place,
    bits_left: u32,
    /// Whether helpers write over slots. If so, whatever is loaded from a slot gets masked.
    has_overwrites: bool,
    /// Whether to use instructions that Linux 6.1 does not know.
    has_signed_instructions: bool,
    has_access: bool,
    /// An earlier test. Variants of it make paths that no input follows.
    last_test: Option<Instruction>,
}

pub fn generate(seed: u64) -> Program {
    let mut random = fastrand::Rng::with_seed(seed);
    loop {
        let has_overwrites = random.u8(..5) == 0;
        let mut generator = Generator {
            out: Writer::new(),
            place: Place::Main,
            bits_left: INPUT_BITS - 4 * u32::from(has_overwrites),
            has_overwrites,
            has_signed_instructions: random.u8(..6) == 0,
            has_access: false,
            last_test: None,
            random: random.fork(),
        };
        generator.main();
        let mut program = generator.out.link();
        if aim(&mut program.code, &mut random) || random.u8(..25) == 0 {
            return program;
        }
    }
}

impl Generator {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.random.u8(..count) == 0
    }

    fn number(&mut self) -> u8 {
        self.random.u8(6..=8)
    }

    fn operand(&mut self) -> Operand {
        match self.random.u8(..12) {
            0..4 => Register(self.number()),
            4 => Constant(self.pick(&[-1, -8, 63, 64, 255, i32::MAX, i32::MIN])),
            _ => Constant(self.random.i32(0..12)),
        }
    }

    fn spend(&mut self, bits: u32) -> bool {
        let can = self.place == Place::Main && self.bits_left >= bits;
        self.bits_left -= if can { bits } else { 0 };
        can
    }

    fn main(&mut self) {
        self.out.store(8, 10, CONTEXT_SLOT, 1);
        let uses_packet = !self.has_overwrites && self.one_in(20) && self.spend(5);
        for register in 6..=8 {
            self.input(register);
            self.out
                .store(8, 10, SLOTS + 8 * i16::from(register - 6), register);
        }
        self.out.load_wide(9, MAP_VALUE, 0);
        self.has_access = uses_packet;
        let count = self.random.usize(2..8);
        self.statements(count, 0);
        if uses_packet {
            self.packet_access();
        } else if !self.has_access {
            self.access();
        }
        self.out.set(0, 0);
        self.out.close();
    }

    fn input(&mut self, register: u8) {
        let mask = self.pick(&[1, 3, 7, 7, 15, 0x1c, 0x31]);
        if self.one_in(5) && self.spend(INPUT_MASK.count_ones()) {
            self.out.load_wide(1, MAP_VALUE, 0);
            let size = self.pick(&[1, 4, 8]);
            self.out.load(size, register, 1, 0);
            self.out.alu(AND, register, Constant(INPUT_MASK));
        } else if !self.one_in(6) && self.spend(i32::count_ones(mask)) {
            let helper = self.pick(&[CLOCK, RANDOM]);
            self.out.call_helper(helper);
            self.out.alu(AND, 0, Constant(mask));
            self.out.copy(register, 0);
        } else {
            self.out.set(register, self.random.i32(0..8));
        }
    }

    fn statements(&mut self, count: usize, depth: u8) {
        for _ in 0..count {
            let in_main = self.place == Place::Main;
            match self.random.u8(..24) {
                0..3 => {
                    let test = self.test();
                    self.out.leave_if(test);
                }
                3..5 if depth < 2 => self.branches(depth),
                5..8 => self.spill(),
                8..11 => self.fill(),
                11..13 | 20 if depth < 2 && self.place != Place::Callback => self.callback(depth),
                13..15 if depth == 0 => self.subprogram(),
                15 if depth == 0 => self.counted_loop(),
                16..19 if in_main && self.has_overwrites && depth == 0 => self.overwrite(),
                19 if in_main && self.spend(1) => self.lookup(),
                _ => self.arithmetic(),
            }
        }
    }

    fn arithmetic(&mut self) {
        let class = self.pick(&[ALU, ALU, ALU32]);
        let operation = self.pick(&[
            ADD, ADD, SUB, SUB, MUL, DIV, DIV, MOD, MOD, OR, AND, XOR, XOR, LSH, RSH, ARSH, NEG,
            MOV, MOV, SWAP,
        ]);
        let (opcode, operand) = match (operation, self.operand()) {
            (NEG, _) => (class | NEG, Constant(0)),
            (SWAP, _) => (
                ALU32 | SWAP | FROM_REGISTER,
                Constant(self.pick(&[16, 32, 64])),
            ),
            (DIV | MOD, Constant(0)) => (class | operation, Constant(3)),
            (LSH | RSH | ARSH, Constant(_)) if class == ALU && self.one_in(4) => {
                (class | operation, Constant(self.pick(&[31, 32, 60, 63])))
            }
            (LSH | RSH | ARSH, Constant(shift)) => (class | operation, Constant(shift & 3)),
            (_, operand) => (class | operation, operand),
        };
        let mut instruction = Instruction::new(opcode, self.number(), operand);
        instruction.offset = match (operation, operand) {
            _ if !self.has_signed_instructions => 0,
            (DIV | MOD, _) => 1,
            (MOV, Register(_)) => self.pick(&[8, 16]),
            _ => 0,
        };
        self.out.push(instruction);
    }

    fn test(&mut self) -> Instruction {
        let relation = self.pick(&[EQ, NE, SET, GT, GT, GE, LT, LE, SGT, SGE, SLT, SLE]);
        let class = self.pick(&[JUMP, JUMP, JUMP32]);
        let mut test = Instruction::new(class | relation, self.number(), self.operand());
        if let Some(last) = self.last_test.filter(|_| self.one_in(3)) {
            let opcode = class | relation | last.opcode & FROM_REGISTER;
            test = Instruction { opcode, ..last };
        }
        self.last_test = Some(test);
        test
    }

    fn branches(&mut self, depth: u8) {
        let test = self.test();
        let to_other = self.out.jump(test);
        let count = self.random.usize(1..3);
        self.statements(count, depth + 1);
        let to_end = (self.out).jump(Instruction::new(JUMP | GOTO, 0, Constant(0)));
        self.out.land(to_other);
        self.statements(2 - count, depth + 1);
        self.out.land(to_end);
    }

    /// A base register, an offset and a size within the main function's slots.
    fn slot(&mut self) -> (u8, i16, usize) {
        let size = self.pick(&[8, 8, 8, 4, 4, 2, 1]);
        let mut offset = 8 * self.random.i16(0..3);
        if !self.has_overwrites && self.one_in(5) {
            offset += self.random.i16(0..8) / size * size;
        }
        match self.place {
            Place::Main => (10, SLOTS + offset, size as usize),
            _ => (9, offset, size as usize),
        }
    }

    fn spill(&mut self) {
        let (base, offset, size) = self.slot();
        if self.one_in(5) {
            self.out.push(Instruction {
                constant: self.random.i32(-2..70),
                ..Instruction::memory(STORE_CONSTANT, size, base, 0, offset)
            });
        } else {
            let source = self.number();
            self.out.store(size, base, offset, source);
        }
    }

    fn fill(&mut self) {
        let ((base, offset, size), register) = (self.slot(), self.number());
        self.out.load(size, register, base, offset);
        if self.has_overwrites {
            self.out.alu(AND, register, Constant(INPUT_MASK));
        }
    }

    /// A helper writes over a slot, and perhaps over the first byte of the next.
    fn overwrite(&mut self) {
        let (_, offset, _) = self.slot();
        let size = self
            .pick(&[1, 4, 8, 9])
            .min(i32::from(POINTER_SLOT - offset));
        self.out.stack_address(1, offset);
        self.out.set(2, size);
        self.out.set(3, 0);
        if !self.spend(3) {
            return self.out.call_helper(PROBE_READ);
        }
        self.out.call_helper(PROBE_READ_STRING);
        if self.one_in(2) {
            self.out.alu(AND, 0, Constant(INPUT_MASK));
        } else {
            (self.out).leave_if(Instruction::new(JUMP | SLT, 0, Constant(0)));
        }
        let register = self.number();
        self.out.copy(register, 0);
    }

    fn counted_loop(&mut self) {
        self.out.set(5, 0);
        let start = self.out.position();
        self.arithmetic();
        self.out.alu(ADD, 5, Constant(1));
        let rounds = Constant(self.random.i32(2..4));
        (self.out).jump_back(Instruction::new(JUMP | LT, 5, rounds), start);
    }

    fn lend_slots(&mut self, register: u8) {
        match self.place {
            Place::Main => self.out.stack_address(register, SLOTS),
            _ => self.out.copy(register, 9),
        }
    }

    fn body(&mut self, depth: u8) {
        let count = self.random.usize(1..5);
        self.statements(count, depth);
        if !self.has_access && self.one_in(4) {
            self.access();
        }
    }

    fn subprogram(&mut self) {
        for argument in 1..=3 {
            let source = self.number();
            self.out.copy(argument, source);
        }
        self.lend_slots(4);
        let function = self.out.open(false);
        self.place = Place::Subprogram;
        (1..=4).for_each(|argument| self.out.copy(argument + 5, argument));
        self.body(1);
        let (result, destination) = (self.number(), self.number());
        self.out.copy(0, result);
        self.out.close();
        self.place = Place::Main;
        self.out.call(LOCAL_CALL, function);
        self.out.copy(destination, 0);
    }

    fn callback(&mut self, depth: u8) {
        let function = self.out.open(true);
        let caller = std::mem::replace(&mut self.place, Place::Callback);
        self.out.copy(9, 2);
        (6..=8).for_each(|register| self.out.copy(register, 1));
        self.fill();
        self.body(depth + 1);
        if self.one_in(2) {
            self.spill();
        }
        let stops = self.one_in(4);
        self.out.set(0, stops.into());
        self.out.close();
        self.place = caller;

        let register = self.number();
        if self.one_in(3) {
            self.out.copy(1, register);
            self.out.alu(AND, 1, Constant(3));
        } else {
            self.out.set(1, self.random.i32(0..6));
        }
        self.out.load_wide(2, FUNCTION, function);
        self.lend_slots(3);
        self.out.set(4, 0);
        self.out.call_helper(LOOP);
    }

    /// Puts a pointer that may be null in r9, and tests it in some way, or forgets to.
    fn lookup(&mut self) {
        let number = self.number();
        self.out.store(4, 10, KEY, number);
        self.out.load_wide(1, MAP, 0);
        self.out.stack_address(2, KEY);
        self.out.call_helper(LOOKUP);
        self.out.copy(9, 0);
        let null_test =
            |relation, register| Instruction::new(JUMP | relation, register, Constant(0));
        match self.random.u8(..5) {
            0 => {}
            1 => self.out.leave_if(null_test(EQ, 0)),
            2 => {
                self.out.store(8, 10, POINTER_SLOT, 0);
                self.out.leave_if(null_test(EQ, 9));
                self.out.load(8, 9, 10, POINTER_SLOT);
            }
            // The outcome lives on in a number.
            _ => {
                let relation = self.pick(&[EQ, NE]);
                let jump = self.out.jump(null_test(relation, 9));
                self.arithmetic();
                self.out.land(jump);
                let test = self.test();
                self.out.leave_if(test);
            }
        }
    }

    fn access(&mut self) {
        self.has_access = true;
        let size = self.pick(&[1, 1, 2, 4, 8]);
        if self.one_in(12) {
            return self.guarded_access(size);
        }
        let index = self.number();
        self.out.copy(2, index);
        // Until it is aimed, the offset field holds the size of the access.
        self.out.push(Instruction {
            offset: size as i16,
            ..Instruction::new(ALU | ADD, 2, Constant(UNAIMED))
        });
        let is_stack = size == 1 && self.one_in(4);
        match self.place {
            _ if is_stack => self.out.stack_address(1, -VALUE_SIZE as i16),
            Place::Main => self.out.copy(1, 9),
            _ => self.out.load_wide(1, MAP_VALUE, 0),
        }
        if !is_stack && self.one_in(6) {
            // The index is a size.
            self.out.alu(ADD, 1, Constant(size as i32));
            self.out.set(3, 0);
            return self.out.call_helper(PROBE_READ);
        }
        self.out.alu(ADD, 1, Register(2));
        if is_stack || self.one_in(2) {
            self.out.load(size, 0, 1, 0);
        } else {
            self.out.store(size, 1, 0, index);
        }
    }

    /// One test decides whether r1 is a pointer, and a like one whether it is used.
    fn guarded_access(&mut self, size: usize) {
        self.out.call_helper(RANDOM);
        self.out.alu(AND, 0, Constant(0));
        if self.one_in(2) {
            self.out.set(1, 0);
        }
        let mut test = self.test();
        let jump = self.out.jump(test);
        self.out.load_wide(1, MAP_VALUE, 0);
        self.out.land(jump);
        match self.random.u8(..4) {
            0 => self.arithmetic(),
            1 => test = self.test(),
            _ => {}
        }
        self.out.leave_if(test);
        self.out.load(size, 0, 1, 0);
    }

    /// Checks one position against the end of the packet, and reads at another.
    fn packet_access(&mut self) {
        let checked = self.number();
        let used = if self.one_in(3) {
            self.number()
        } else {
            checked
        };
        let length = self.random.i32(1..9);
        self.out.alu(AND, checked, Constant(15));
        self.out.alu(AND, used, Constant(15));
        self.out.load(8, 1, 10, CONTEXT_SLOT);
        self.out.load(4, 2, 1, 0);
        self.out.load(4, 3, 1, 4);
        self.out.alu(ADD, 2, Register(checked));
        self.out.alu(ADD, 2, Constant(length));
        let relation = self.pick(&[GT, GE]);
        (self.out).leave_if(Instruction::new(JUMP | relation, 2, Register(3)));
        let mut offset = length + self.random.i32(-3..1);
        if self.one_in(3) {
            let distance = self.pick(&[-4, 2, 4]);
            offset -= distance;
            self.out.set(2, distance);
            self.out.call_helper(ADJUST_HEAD);
            if !self.one_in(3) {
                (self.out).leave_if(Instruction::new(JUMP | NE, 0, Constant(0)));
            }
            self.out.load(8, 1, 10, CONTEXT_SLOT);
        }
        self.out.load(4, 2, 1, 0);
        self.out.alu(ADD, 2, Register(used));
        let size = self.pick(&[1, 1, 2]);
        self.out.load(size, 0, 2, offset as i16);
    }
}
