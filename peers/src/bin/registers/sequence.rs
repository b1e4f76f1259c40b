//! Random sequences of instructions, run on numbers, on `Register` and by the kernel at once.

use std::fmt;

use fastrand::Rng;
use tnum::{Register, Tnum};

use crate::instruction::{Instruction, Kind, Operation, RELATIONS};
use crate::linux::{Bounds, Linux};

pub const MAX_LENGTH: usize = 8;

/// How many concrete runs start each sequence. The first picks the side of each jump, and the
/// others go on for as long as they agree with it.
const RUNS: usize = 8;

/// Those that the kernel computes bounds for come three times.
const OPERATIONS: [(Operation, usize); 19] = {
    use Operation::*;
    [
        (Add, 3),
        (Sub, 3),
        (And, 3),
        (Or, 3),
        (Xor, 3),
        (Mul, 3),
        (Shl, 3),
        (Shr, 3),
        (SignedShr, 3),
        (Move, 3),
        (SignExtend(8), 1),
        (SignExtend(16), 1),
        (SignExtend(32), 1),
        (Neg, 1),
        (SwapBytes, 1),
        (Div, 1),
        (Rem, 1),
        (SignedDiv, 1),
        (SignedRem, 1),
    ]
};

/// What each side knows of one operand.
#[derive(Clone, Copy)]
pub struct Operand {
    pub ours: Register,
    pub kernels: Bounds,
}

impl Operand {
    pub fn new(linux: &Linux, tnum: Tnum) -> Self {
        Self {
            ours: tnum.into(),
            kernels: linux.bounds_of(tnum),
        }
    }
}

/// An instruction with its operands: a register, and an immediate or else the other register.
#[derive(Clone, Copy)]
pub struct Step {
    pub instruction: Instruction,
    pub target: usize,
    pub immediate: Option<i32>,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letter = if self.instruction.is_32 { 'w' } else { 'r' };
        write!(f, "{:?} {letter}{}, ", self.instruction.kind, self.target)?;
        match self.immediate {
            Some(immediate) => write!(f, "{immediate}"),
            None => write!(f, "{letter}{}", 1 - self.target),
        }
    }
}

/// Two registers, which start unknown.
pub struct Machine<'a> {
    linux: &'a Linux,
    uses_both: bool,
    pub registers: [Operand; 2],
    pub runs: Vec<[u64; 2]>,
    /// Whether we, and whether the kernel, held every step so far possible.
    pub is_reachable: [bool; 2],
}

impl<'a> Machine<'a> {
    pub fn new(linux: &'a Linux, uses_both: bool, rng: &mut Rng) -> Self {
        Self {
            linux,
            uses_both,
            registers: [Operand::new(linux, Tnum::unknown()); 2],
            runs: (0..RUNS).map(|_| [number(rng), number(rng)]).collect(),
            is_reachable: [true; 2],
        }
    }

    /// Two steps in five are jumps.
    pub fn draw(&self, rng: &mut Rng) -> Step {
        let kind = if rng.u8(..5) < 2 {
            Kind::Assume(RELATIONS[rng.usize(..RELATIONS.len())])
        } else {
            let weighted = || {
                OPERATIONS
                    .iter()
                    .flat_map(|&(op, weight)| (0..weight).map(move |_| op))
            };
            Kind::Compute(
                weighted()
                    .nth(rng.usize(..weighted().count()))
                    .expect("an index in range"),
            )
        };
        let is_32 = rng.bool() && kind != Kind::Compute(Operation::SignExtend(32));
        self.draw_operands(Instruction { kind, is_32 }, rng)
    }

    /// Picks operands, and for a jump the side that the first run takes.
    pub fn draw_operands(&self, mut instruction: Instruction, rng: &mut Rng) -> Step {
        let target = usize::from(self.uses_both && rng.bool());
        let width = if instruction.is_32 { 32 } else { 64 };
        let immediate = match instruction.kind {
            Kind::Compute(operation) if operation.is_shift() => {
                [rng.i32(0..width), width / 2, width - 1][rng.usize(..3)]
            }
            Kind::Assume(_) if rng.bool() => {
                (self.runs[0][target] as i32).wrapping_add(rng.i32(-2..=2) << (4 * rng.u8(..3)))
            }
            _ => number(rng) as i32,
        };
        let immediate = Some(immediate).filter(|_| !self.uses_both || rng.u8(..3) == 0);
        let step = Step {
            instruction,
            target,
            immediate,
        };
        if let Kind::Assume(relation) = instruction.kind
            && !step.on_numbers(&mut self.runs[0].clone())
        {
            instruction.kind = Kind::Assume(relation.negated());
        }
        Step {
            instruction,
            ..step
        }
    }

    /// The step's two operands.
    pub fn operands(&self, step: Step) -> [Operand; 2] {
        let constant = |immediate| Operand::new(self.linux, Tnum::constant(immediate as u64));
        let source = match step.immediate {
            _ if step.moves_in_place() => self.registers[step.target],
            Some(immediate) => constant(immediate),
            None => self.registers[1 - step.target],
        };
        [self.registers[step.target], source]
    }

    pub fn run(&mut self, step: Step) {
        let [mut a, mut b] = self.operands(step);
        self.runs.retain_mut(|run| step.on_numbers(run));
        self.is_reachable[0] &= step.instruction.on_registers(&mut a.ours, &mut b.ours);
        let encoded = step.instruction.into();
        self.is_reachable[1] &= self.linux.step(encoded, &mut a.kernels, &mut b.kernels);
        self.registers[step.target] = a;
        if step.immediate.is_none() {
            self.registers[1 - step.target] = b;
        }
    }
}

impl Step {
    /// A move of an immediate would only end the sequence, so it reads its own target.
    fn moves_in_place(self) -> bool {
        use Operation::{Move, SignExtend};
        matches!(self.instruction.kind, Kind::Compute(Move | SignExtend(_)))
            && self.immediate.is_some()
    }

    fn on_numbers(self, run: &mut [u64; 2]) -> bool {
        let source = match self.immediate {
            _ if self.moves_in_place() => run[self.target],
            Some(immediate) => immediate as u64,
            None => run[1 - self.target],
        };
        self.instruction.on_numbers(&mut run[self.target], source)
    }
}

/// Small numbers, masks and the neighbours of powers of two, of either sign; and any others.
pub fn number(rng: &mut Rng) -> u64 {
    let near = |rng: &mut Rng, bit: u32| (1u64 << bit).wrapping_add_signed(rng.i64(-2..=1));
    let magnitude = match rng.u8(..8) {
        0 | 1 => rng.u64(..16),
        2 => rng.u64(..5000),
        3 => {
            let bit = [7, 8, 15, 16, 31, 32, 63][rng.usize(..7)];
            near(rng, bit)
        }
        4 => {
            let bit = rng.u32(..64);
            near(rng, bit)
        }
        5 => rng.u64(..) >> rng.u32(..64),
        6 => rng.u64(..) << 32 | rng.u64(..100),
        _ => rng.u64(..),
    };
    if rng.u8(..4) == 0 {
        magnitude.wrapping_neg()
    } else {
        magnitude
    }
}
