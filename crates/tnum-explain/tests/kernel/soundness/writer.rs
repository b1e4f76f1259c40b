//! Puts instructions together into functions, and functions into a program.

use super::code::Operand::{Constant, Register};
use super::code::*;

#[derive(Default)]
struct Function {
    code: Vec<Instruction>,
    is_callback: bool,
    /// Jumps to the function's way out.
    leaving: Vec<usize>,
}

/// Until [`Writer::link`], an instruction that names a function holds that function's number.
pub struct Writer {
    functions: Vec<Function>,
    /// The functions that are being written, innermost last.
    open: Vec<usize>,
}

impl Writer {
    pub fn new() -> Self {
        Self {
            functions: vec![Function::default()],
            open: vec![0],
        }
    }

    fn current(&mut self) -> &mut Function {
        &mut self.functions[*self.open.last().unwrap()]
    }

    pub fn position(&mut self) -> usize {
        self.current().code.len()
    }

    pub fn push(&mut self, instruction: Instruction) {
        self.current().code.push(instruction);
    }

    pub fn alu(&mut self, operation: u8, destination: u8, operand: Operand) {
        self.push(Instruction::new(ALU | operation, destination, operand));
    }

    pub fn copy(&mut self, destination: u8, source: u8) {
        self.alu(MOV, destination, Register(source));
    }

    pub fn set(&mut self, destination: u8, constant: i32) {
        self.alu(MOV, destination, Constant(constant));
    }

    pub fn stack_address(&mut self, destination: u8, offset: i16) {
        self.copy(destination, 10);
        self.alu(ADD, destination, Constant(offset.into()));
    }

    pub fn load(&mut self, size: usize, destination: u8, pointer: u8, offset: i16) {
        self.push(Instruction::memory(
            LOAD,
            size,
            destination,
            pointer,
            offset,
        ));
    }

    pub fn store(&mut self, size: usize, pointer: u8, offset: i16, source: u8) {
        self.push(Instruction::memory(STORE, size, pointer, source, offset));
    }

    pub fn load_wide(&mut self, destination: u8, source: u8, constant: i32) {
        self.push(Instruction {
            source,
            ..Instruction::new(0x18, destination, Constant(constant))
        });
        self.push(Instruction::default());
    }

    pub fn call(&mut self, source: u8, constant: i32) {
        self.push(Instruction {
            source,
            ..Instruction::new(JUMP | CALL, 0, Constant(constant))
        });
    }

    pub fn call_helper(&mut self, number: i32) {
        self.call(0, number);
    }

    /// Starts a jump forwards, which [`land`](Self::land) ends.
    pub fn jump(&mut self, test: Instruction) -> usize {
        self.push(test);
        self.position() - 1
    }

    pub fn land(&mut self, jump: usize) {
        self.current().code[jump].offset = (self.position() - jump - 1) as i16;
    }

    pub fn jump_back(&mut self, test: Instruction, target: usize) {
        let offset = target as i16 - self.position() as i16 - 1;
        self.push(Instruction { offset, ..test });
    }

    pub fn leave_if(&mut self, test: Instruction) {
        let jump = self.jump(test);
        self.current().leaving.push(jump);
    }

    /// Starts a function, and gives its number.
    pub fn open(&mut self, is_callback: bool) -> i32 {
        self.open.push(self.functions.len());
        self.functions.push(Function {
            is_callback,
            ..Function::default()
        });
        self.functions.len() as i32 - 1
    }

    /// Ends a function, which returns r0, or 0 where it is left early.
    pub fn close(&mut self) {
        let exit = Instruction::new(JUMP | EXIT, 0, Constant(0));
        self.push(exit);
        let leaving = std::mem::take(&mut self.current().leaving);
        if !leaving.is_empty() {
            leaving.into_iter().for_each(|jump| self.land(jump));
            self.set(0, 0);
            self.push(exit);
        }
        self.open.pop();
    }

    pub fn link(self) -> Program {
        let (mut code, mut is_callback, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        for function in self.functions {
            starts.push(code.len() as i32);
            code.extend(function.code);
            is_callback.resize(code.len(), function.is_callback);
        }
        for (after, instruction) in (1..).zip(&mut code) {
            let kind = (instruction.opcode, instruction.source);
            if kind == (JUMP | CALL, LOCAL_CALL) || kind == (0x18, FUNCTION) {
                instruction.constant = starts[instruction.constant as usize] - after;
            }
        }
        Program { code, is_callback }
    }
}
