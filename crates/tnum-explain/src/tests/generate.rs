//! Makes random paths by running random instructions on two inputs.

use std::fmt::Write;

use fastrand::Rng;
use tnum_model::isa::{self, Instruction};

use super::machine::{ALU, JUMPS, Machine, SIZES};

/// These hold numbers. r1 is for pointers.
const NUMBERS: [u8; 4] = [0, 6, 7, 8];

/// A path, as a log and as instructions, each with whether it jumps.
pub(super) struct RandomPath {
    pub(super) log: String,
    pub(super) steps: Vec<(Instruction, bool)>,
    /// The registers before each step.
    pub(super) registers: Vec<[u64; isa::REGISTERS]>,
    machine: Machine,
    index: u32,
}

/// Mostly small numbers, and numbers near a power of two.
pub(super) fn edgy(rng: &mut Rng) -> u64 {
    let power = 1u64 << rng.choice([0, 3, 7, 8, 15, 16, 31, 32, 63]).unwrap();
    match rng.u8(..4) {
        0 => rng.u64(..) >> rng.u8(..64),
        1 => power.wrapping_add_signed(rng.i64(-2..=2)),
        2 => power.wrapping_neg().wrapping_add_signed(rng.i64(-2..=2)),
        _ => rng.u64(..40),
    }
}

impl RandomPath {
    /// Starts with two calls that return the inputs, of which the log says `description`.
    pub(super) fn new(inputs: [u64; 2], description: &str) -> Self {
        let mut path = Self {
            log: String::new(),
            steps: Vec::new(),
            registers: Vec::new(),
            machine: Machine::new(),
            index: 0,
        };
        for (register, input) in [6, 7].into_iter().zip(inputs) {
            path.add(0x85, &format!("call bpf_ktime_get_ns#5 ; R0={description}"));
            path.machine.registers[0] = input;
            path.add(0xbf, &format!("r{register} = r0"));
        }
        path.add(0xbf, "r8 = r6");
        for (slot, register) in [(8, 6), (16, 7), (24, 8)] {
            path.add(0x7b, &format!("*(u64 *)(r10 -{slot}) = r{register}"));
        }
        path
    }

    pub(super) fn add(&mut self, opcode: u8, text: &str) {
        let instruction = isa::parse(opcode, text.split(" ;").next().unwrap());
        self.registers.push(self.machine.registers);
        let jumps = !instruction.is_call() && self.machine.execute(instruction);
        self.steps.push((instruction, jumps));
        writeln!(self.log, "{}: ({opcode:02x}) {text}", self.index).unwrap();
        let next = if jumps {
            instruction.target(self.index)
        } else {
            instruction.successor(self.index)
        };
        self.index = next.unwrap();
    }

    /// Adds the line of an instruction that is not run.
    pub(super) fn end_with(&mut self, opcode: u8, text: &str) {
        writeln!(self.log, "{}: ({opcode:02x}) {text}", self.index).unwrap();
    }

    /// The registers at the end, if these inputs follow the path.
    pub(super) fn run(&self, inputs: [u64; 2]) -> Option<[u64; isa::REGISTERS]> {
        let (mut machine, mut inputs) = (Machine::new(), inputs.into_iter());
        for &(instruction, jumps) in &self.steps {
            if instruction.is_call() {
                machine.registers[0] = inputs.next()?;
            } else if machine.execute(instruction) != jumps {
                return None;
            }
        }
        Some(machine.registers)
    }

    pub(super) fn add_random(&mut self, rng: &mut Rng) {
        let [dst, other] = [(); 2].map(|()| rng.choice(NUMBERS).unwrap());
        let (letter, alu_class, jump_class) = if rng.bool() { ('w', 4, 6) } else { ('r', 7, 5) };
        let (source, src) = match rng.bool() {
            true => (0x08, format!("{letter}{other}")),
            false => (0, (edgy(rng) as i32).to_string()),
        };
        match rng.u8(..16) {
            0..6 => {
                let (_, symbol, code) = rng.choice(ALU).unwrap();
                self.add(
                    code | source | alu_class,
                    &format!("{letter}{dst} {symbol} {src}"),
                );
            }
            6..9 => {
                let (_, symbol, code) = rng.choice(JUMPS).unwrap();
                let text = format!("if {letter}{dst} {symbol} {src} goto pc+3");
                self.add(code | source | jump_class, &text);
            }
            9 => self.add(0x80 | alu_class, &format!("{letter}{dst} = -{letter}{dst}")),
            10 => {
                let (opcode, name) = rng
                    .choice([(0xd4, "le"), (0xdc, "be"), (0xd7, "bswap")])
                    .unwrap();
                self.add(
                    opcode,
                    &format!("r{dst} = {name}{} r{dst}", 16 << rng.u8(..3)),
                );
            }
            11 => {
                let text = format!("{letter}{dst} = (s{}){letter}{other}", 8 << rng.u8(..3));
                self.add(0xb8 | alu_class, &text);
            }
            12 => self.add_compiled_remainder(rng, dst),
            _ => self.add_stack_access(rng, dst, other),
        }
    }

    /// `x - x / d * d` with a multiplication for the division, right or slightly wrong.
    fn add_compiled_remainder(&mut self, rng: &mut Rng, x: u8) {
        let (divisor, shift, early) = (rng.u64(2..120), rng.u8(3..34), rng.u8(..3));
        let factor = (1u64 << shift).div_ceil(divisor) + u64::from(rng.u8(..4) == 0);
        let whole = (divisor << early) + u64::from(rng.u8(..8) == 0);
        self.add(
            0x57,
            &format!(
                "r{x} &= {}",
                rng.choice([-1, 31, 0xffff, i32::MAX]).unwrap()
            ),
        );
        self.add(0xbf, &format!("r2 = r{x}"));
        let mut add =
            |code: u8, text: String| self.add(code | rng.choice([4, 7, 7]).unwrap(), &text);
        add(0x70, format!("r2 >>= {early}"));
        add(0x20, format!("r2 *= {}", factor as i32));
        add(0x70, format!("r2 >>= {shift}"));
        if shift % 2 == 0 {
            add(0x20, format!("r2 *= {whole}"));
            add(0x18, format!("r{x} -= r2"));
        } else {
            add(0x20, format!("r2 *= -{whole}"));
            add(0x08, format!("r{x} += r2"));
        }
    }

    fn add_stack_access(&mut self, rng: &mut Rng, value: u8, index: u8) {
        let (_, bits, code) = rng.choice(SIZES).unwrap();
        let mut address = format!("(r10 -{})", rng.u8(8..=24));
        if rng.bool() {
            self.add(0xbf, &format!("r1 = r{index}"));
            self.add(0x57, &format!("r1 &= {}", rng.u8(..16)));
            self.add(0x0f, "r1 += r10");
            address = "(r1 -24)".into();
        }
        let at = format!("(u{bits} *){address}");
        match rng.u8(..6) {
            0 if bits < 64 => self.add(0x81 | code, &format!("r{value} = *(s{bits} *){address}")),
            1 if bits >= 32 => self.add(
                0xc3 | code,
                &format!("r0 = atomic_cmpxchg({at}, r0, r{value})"),
            ),
            2 if bits >= 32 => self.add(
                0xc3 | code,
                &format!("r{value} = atomic_fetch_add({at}, r{value})"),
            ),
            0..3 => self.add(0x61 | code, &format!("r{value} = *{at}")),
            _ => self.add(0x63 | code, &format!("*{at} = r{value}")),
        }
    }
}
