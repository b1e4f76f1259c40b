//! A small abstract interpreter on `Scalar`: `cargo run -p loop-analyzer`.
//!
//! It takes a loop to a fixed point, and proves that its load is in bounds and aligned. The range
//! shows the one and the known bits the other; neither could do both.

use tnum::{Relation, Scalar};

const INDEX: usize = 0;
const OFFSET: usize = 1;

/// What is known of each register before an instruction; `None` where it is never reached.
type State = Option<[Scalar; 2]>;

#[derive(Clone, Copy)]
enum Instruction {
    /// `to = from * factor + addend`.
    Affine {
        to: usize,
        from: usize,
        factor: u64,
        addend: u64,
    },
    /// Goes on if `register relation bound`, and else ends the program.
    While(usize, Relation, u64),
    /// Reads `size` bytes of the array, at the offset in a register.
    Load {
        offset: usize,
        size: u64,
    },
    Jump(usize),
}

/// `for (index = 0; index relation 10; index++) load 4 bytes at stride * index + 8`.
fn program(relation: Relation, stride: u64) -> Vec<Instruction> {
    let affine = |to, factor, addend| Instruction::Affine {
        to,
        from: INDEX,
        factor,
        addend,
    };
    vec![
        affine(INDEX, 0, 0),
        Instruction::While(INDEX, relation, 10),
        affine(OFFSET, stride, 8),
        Instruction::Load {
            offset: OFFSET,
            size: 4,
        },
        affine(INDEX, 1, 1),
        Instruction::Jump(1),
    ]
}

/// The next instruction, and the state before it.
fn step(at: usize, instruction: Instruction, state: State) -> Option<(usize, [Scalar; 2])> {
    let mut registers = state?;
    match instruction {
        Instruction::Affine {
            to,
            from,
            factor,
            addend,
        } => registers[to] = registers[from] * factor + addend,
        Instruction::While(register, relation, bound) => {
            (registers[register], _) = registers[register].assume(relation, bound.into())?;
        }
        Instruction::Load { .. } => {}
        Instruction::Jump(target) => return Some((target, registers)),
    }
    Some((at + 1, registers))
}

fn fixed_point(program: &[Instruction]) -> Vec<State> {
    let mut states = vec![None; program.len() + 1];
    states[0] = Some([Scalar::unknown(); 2]);
    let mut pending = vec![0];
    while let Some(at) = pending.pop() {
        let successor = program.get(at).and_then(|&it| step(at, it, states[at]));
        let Some((next, new)) = successor else {
            continue;
        };
        // Widening on backward edges is what makes the analysis end.
        let merge = if next <= at {
            Scalar::widen
        } else {
            Scalar::join
        };
        let old = states[next].unwrap_or(new);
        let merged = Some([0, 1].map(|register| merge(old[register], new[register])));
        if merged != states[next] {
            states[next] = merged;
            pending.push(next);
        }
    }
    states
}

struct Access {
    offset: Scalar,
    in_bounds: bool,
    aligned: bool,
}

fn accesses(program: &[Instruction], array_size: u64) -> Vec<Access> {
    let access = |(&instruction, state): (&Instruction, State)| {
        let Instruction::Load { offset, size } = instruction else {
            return None;
        };
        let offset = state?[offset];
        Some(Access {
            offset,
            in_bounds: offset.greatest().saturating_add(size) <= array_size,
            aligned: offset.tnum().is_multiple_of(size),
        })
    };
    let states = fixed_point(program);
    program.iter().zip(states).filter_map(access).collect()
}

fn main() {
    println!("for (i = 0; i < 10; i++) load 4 bytes at 12 * i + 8, from an array of 120");
    let verdict = |proved| if proved { "proved" } else { "not proved" };
    for access in accesses(&program(Relation::Ult, 12), 120) {
        println!("offset:    {}", access.offset);
        println!("in bounds: {}", verdict(access.in_bounds));
        println!("aligned:   {}", verdict(access.aligned));
    }
}

#[test]
fn the_right_loop_is_proved_and_wrong_ones_are_not() {
    let verdicts = |relation, stride| match &accesses(&program(relation, stride), 120)[..] {
        [access] => (access.offset.greatest(), access.in_bounds, access.aligned),
        _ => panic!("the program has one load"),
    };
    assert_eq!(verdicts(Relation::Ult, 12), (116, true, true));
    assert_eq!(verdicts(Relation::Ule, 12), (128, false, true));
    assert_eq!(verdicts(Relation::Ult, 10), (98, true, false));
}
