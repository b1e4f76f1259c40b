//! The BPF instruction set of RFC 9669, as a little-endian machine runs it.
//!
//! An [`Instruction`] prints as the kernel prints it. [`semantics`] says what it computes, once
//! for numbers, solver terms and abstract values.

mod decode;
mod instruction;
mod op;
mod opcode;
mod parse;
mod print;
pub mod semantics;

#[doc(hidden)]
pub use decode::decode;
pub use instruction::{
    Address, Alu, Atomic, FRAME_POINTER, Instruction, Operand, REGISTERS, Reg, STACK_SIZE, Test,
    Width,
};
pub use op::Op;
pub use parse::parse;
