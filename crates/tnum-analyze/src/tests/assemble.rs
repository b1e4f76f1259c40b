//! Builds an object straight from instructions.

use tnum::Relation;
use tnum_model::isa::{Address, Alu, Instruction, Operand, Reg, Test, Width};

use crate::object::contents::{Data, Function, Link, Map, Object, Pc, Slot};

pub(super) const SMALL_MAP: Link = Link::Map(0);
pub(super) const LARGE_MAP: Link = Link::Map(1);
pub(super) const RING: Link = Link::Map(2);
pub(super) const GLOBALS: Link = Link::Data {
    section: 0,
    offset: 0,
};
pub(super) const CONSTANTS: Link = Link::Data {
    section: 1,
    offset: 0,
};

/// The code of one function.
#[derive(Default)]
pub(super) struct Code(pub(super) Vec<Slot>);

pub(super) fn register(register: Reg) -> Operand {
    Operand::Register(register)
}

pub(super) fn number(value: i32) -> Operand {
    Operand::Immediate(value)
}

pub(super) fn at(base: Reg, offset: i16, size: u8) -> Address {
    Address { base, offset, size }
}

pub(super) fn test(lhs: Reg, relation: Relation, rhs: Operand) -> Test {
    Test {
        relation,
        width: Width::W64,
        lhs,
        rhs,
    }
}

impl Code {
    pub(super) fn push(&mut self, instruction: Instruction) -> &mut Self {
        self.linked(instruction, Link::None)
    }

    pub(super) fn linked(&mut self, instruction: Instruction, link: Link) -> &mut Self {
        self.0.push(Slot { instruction, link });
        self
    }

    pub(super) fn alu(&mut self, dst: Reg, op: Alu, src: Operand) -> &mut Self {
        self.push(Instruction::Alu {
            op,
            width: Width::W64,
            dst,
            src,
        })
    }

    pub(super) fn set(&mut self, dst: Reg, src: Operand) -> &mut Self {
        self.alu(dst, Alu::Move, src)
    }

    pub(super) fn sum(&mut self, dst: Reg, base: Reg, by: i32) -> &mut Self {
        self.set(dst, register(base)).alu(dst, Alu::Add, number(by))
    }

    pub(super) fn address(&mut self, dst: Reg, link: Link) -> &mut Self {
        self.linked(Instruction::LoadWide { dst, value: 0 }, link)
            .push(Instruction::Unreadable)
    }

    pub(super) fn load(&mut self, dst: Reg, at: Address) -> &mut Self {
        self.push(Instruction::Load {
            dst,
            at,
            signed: false,
        })
    }

    pub(super) fn store(&mut self, at: Address, src: Operand) -> &mut Self {
        self.push(Instruction::Store { at, src })
    }

    pub(super) fn call(&mut self, helper: &str) -> &mut Self {
        let helper = tnum_model::helpers::by_name(helper).expect("a helper");
        self.push(Instruction::CallHelper(helper.number))
    }

    pub(super) fn exit(&mut self) -> &mut Self {
        self.push(Instruction::Exit)
    }

    /// Jumps over `code` if the test holds, or always if there is none.
    pub(super) fn skip(&mut self, test: Option<Test>, code: Self) -> &mut Self {
        let offset = code.0.len() as i32;
        self.push(match test {
            Some(test) => Instruction::Branch { test, offset },
            None => Instruction::Goto(offset),
        });
        self.0.extend(code.0);
        self
    }

    pub(super) fn exit_unless(&mut self, test: Test) -> &mut Self {
        self.push(Instruction::Branch { test, offset: 1 }).exit()
    }

    /// Jumps back to the instruction with this index while the test holds.
    pub(super) fn repeat_from(&mut self, start: usize, test: Test) -> &mut Self {
        let offset = start as i32 - self.0.len() as i32 - 1;
        self.push(Instruction::Branch { test, offset })
    }
}

/// The first function is an XDP program.
pub(super) fn object(functions: Vec<Code>) -> Object {
    let constants = (0..64).map(|byte| (byte % 7 != 6).then_some(byte * 3 % 32));
    let mut object = Object {
        maps: vec![
            Map::new("small", [1, 4, 24, 1]),
            Map::new("large", [1, 4, 300, 1]),
            Map::new("ring", [27, 0, 0, 4096]),
        ],
        data: vec![
            Data::new(".bss", 64, None),
            Data::new(".rodata", 64, Some(constants.collect())),
        ],
        ..Object::default()
    };
    for (index, Code(code)) in functions.into_iter().enumerate() {
        let start = object.code.len() as Pc;
        object.code.extend(code);
        object.functions.push(Function {
            name: format!("f{index}"),
            section: "xdp".to_owned(),
            section_start: 0,
            code: start..object.code.len() as Pc,
            is_program: index == 0,
            ..Function::default()
        });
    }
    object
}
