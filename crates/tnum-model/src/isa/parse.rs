//! Reads an instruction in the syntax that the kernel prints.
//!
//! The opcode says what the instruction is, and the text gives its operands. The two must agree,
//! so that a damaged line is never taken for another instruction.

use super::instruction::{
    Address, Alu, Atomic, FRAME_POINTER, Instruction, Operand, Reg, Test, Width,
};
use super::opcode::{has_register_source, operations, relation, size};

/// The instruction that a log shows as `(opcode) text`.
pub fn parse(opcode: u8, text: &str) -> Instruction {
    let mut text = Cursor(text);
    let instruction = match opcode & 7 {
        0 => legacy_or_wide_load(opcode, &mut text),
        1 => load(opcode, &mut text),
        2 | 3 => store(opcode, &mut text),
        4 => alu(opcode, Width::W32, &mut text),
        5 => jump(opcode, Width::W64, &mut text),
        6 => jump(opcode, Width::W32, &mut text),
        _ => alu(opcode, Width::W64, &mut text),
    };
    instruction
        .filter(|instruction| instruction.destination() != Some(FRAME_POINTER))
        .filter(|_| text.0.trim().is_empty())
        .unwrap_or(Instruction::Unreadable)
}

fn alu(opcode: u8, mut width: Width, text: &mut Cursor) -> Option<Instruction> {
    let dst = text.register()?;
    let (op, src) = match opcode >> 4 {
        // Linux 4.14 shows a negation and a conversion as it does other operators.
        0x8 if text.skip("neg") => (
            Alu::Neg,
            text.operand(false).map(|_| Operand::Immediate(0))?,
        ),
        0xd if opcode == 0xd4 && text.skip("endian") => {
            text.skip("(u32)");
            width = Width::W64;
            (
                Alu::Truncate(text.one_of(&[16, 32, 64])?),
                Operand::Immediate(0),
            )
        }
        0x8 => {
            text.expect("=")?.expect("-")?;
            (text.register()? == dst).then_some((Alu::Neg, Operand::Immediate(0)))?
        }
        0xd => {
            let (name, op): (_, fn(u8) -> Alu) = match opcode {
                0xd4 => ("le", Alu::Truncate),
                0xdc => ("be", Alu::Swap),
                _ => ("bswap", Alu::Swap),
            };
            let bits = text.expect("=")?.expect(name)?.one_of(&[16, 32, 64])?;
            width = Width::W64;
            (text.register()? == dst).then_some((op(bits), Operand::Immediate(0)))?
        }
        _ => {
            let mut op = *operations(opcode)
                .iter()
                .find(|op| text.skip(op.symbol()))?;
            if op == Alu::Move && text.skip("(s") {
                op = Alu::MoveSigned(text.one_of(&[8, 16, 32])?);
                text.expect(")")?;
            }
            (op, text.operand(has_register_source(opcode))?)
        }
    };
    Some(Instruction::Alu {
        op,
        width,
        dst,
        src,
    })
}

fn jump(opcode: u8, width: Width, text: &mut Cursor) -> Option<Instruction> {
    let relation = match opcode {
        0x05 => return text.offset_after("goto").map(Instruction::Goto),
        0x06 => return text.offset_after("gotol").map(Instruction::Goto),
        0xe5 => return text.offset_after("may_goto").map(Instruction::MayGoto),
        0x95 => return text.skip("exit").then_some(Instruction::Exit),
        0x85 => return call(text),
        _ => relation(opcode)?,
    };
    let test = Test {
        relation,
        width,
        lhs: text.expect("if")?.register()?,
        rhs: text
            .expect(Test::symbol(relation))?
            .operand(has_register_source(opcode))?,
    };
    let offset = text.offset_after("goto")?;
    Some(Instruction::Branch { test, offset })
}

fn call(text: &mut Cursor) -> Option<Instruction> {
    let name = text.expect("call")?.0.trim();
    if name.starts_with("pc+") || name.starts_with("pc-") {
        return text.offset_after("").map(Instruction::CallLocal);
    }
    text.0 = "";
    let (name, number) = name.rsplit_once('#').unwrap_or(("", name));
    // A kernel function shows its BTF id, and the kernel's own types take the low ones.
    Some(match number.parse::<i32>().ok()? {
        number @ 0..1000 => Instruction::CallHelper(number as u32),
        number if name == "unknown" => Instruction::CallHelper(number as u32),
        _ => Instruction::CallKernel,
    })
}

fn legacy_or_wide_load(opcode: u8, text: &mut Cursor) -> Option<Instruction> {
    let dst = text.register()?;
    text.expect("=")?;
    if opcode == 0x18 {
        let value = text.number()? as u64;
        return Some(Instruction::LoadWide { dst, value });
    }
    let size = text.expect("*")?.cast(opcode, "(u")?;
    text.expect("skb[")?;
    let index = match opcode & 0xe0 {
        0x40 => Some(text.register().filter(|_| text.skip("+"))?),
        _ => None,
    };
    let offset = text.number()?.try_into().ok()?;
    (text.skip("]")).then_some(Instruction::LoadPacket {
        size,
        index,
        offset,
    })
}

fn load(opcode: u8, text: &mut Cursor) -> Option<Instruction> {
    let signed = opcode & 0xe0 == 0x80;
    let dst = text.register()?;
    let cast = if signed { "(s" } else { "(u" };
    let at = text.expect("=")?.expect("*")?.address(opcode, cast)?;
    Some(Instruction::Load { dst, at, signed })
}

fn store(opcode: u8, text: &mut Cursor) -> Option<Instruction> {
    if opcode & 0xe7 == 0xc3 {
        return atomic(opcode, text);
    }
    let at = text.expect("*")?.address(opcode, "(u")?;
    let src = text.expect("=")?.operand(opcode & 7 == 3)?;
    Some(Instruction::Store { at, src })
}

fn atomic(opcode: u8, text: &mut Cursor) -> Option<Instruction> {
    const UPDATES: [(&str, &str, Alu); 5] = [
        ("+=", "_fetch_add", Alu::Add),
        ("&=", "_fetch_and", Alu::And),
        ("|=", "_fetch_or", Alu::Or),
        ("^=", "_fetch_xor", Alu::Xor),
        ("=", "_xchg", Alu::Move),
    ];
    if text.skip("lock") {
        let at = text.expect("*")?.address(opcode, "(u")?;
        let op = Atomic::Update(UPDATES.iter().find(|row| text.skip(row.0))?.2);
        let src = text.register()?;
        return Some(Instruction::Atomic { op, at, src });
    }
    if text.skip("store_release(") {
        let at = text.address(opcode, "(u")?;
        let src = text.expect(",")?.operand(true)?;
        return text.skip(")").then_some(Instruction::Store { at, src });
    }
    let dst = text.register()?;
    if text.expect("=")?.skip("load_acquire(") {
        let (at, signed) = (text.address(opcode, "(u")?, false);
        let load = Instruction::Load { dst, at, signed };
        return text.skip(")").then_some(load);
    }
    text.expect("atomic")?.skip("64");
    let op = match UPDATES.iter().find(|row| text.skip(row.1)) {
        Some(row) => Atomic::FetchAndUpdate(row.2),
        None => text
            .skip("_cmpxchg")
            .then_some(Atomic::CompareAndExchange)?,
    };
    let at = text.expect("(")?.address(opcode, "(u")?;
    if op == Atomic::CompareAndExchange {
        text.expect(",")?.expect("r0")?;
    }
    let src = text.expect(",")?.register()?;
    (text.skip(")") && op.fetches_into(src) == Some(dst)).then_some(Instruction::Atomic {
        op,
        at,
        src,
    })
}

/// The text that is still to be read. Spaces between tokens do not matter.
struct Cursor<'a>(&'a str);

impl Cursor<'_> {
    fn skip(&mut self, token: &str) -> bool {
        let rest = self.0.trim_start().strip_prefix(token);
        self.0 = rest.unwrap_or(self.0);
        rest.is_some()
    }

    fn expect(&mut self, token: &str) -> Option<&mut Self> {
        self.skip(token).then_some(self)
    }

    fn number(&mut self) -> Option<i128> {
        let sign = if self.skip("-") { -1 } else { 1 };
        self.skip("+");
        let radix = if self.skip("0x") { 16 } else { 10 };
        let text = self.0.trim_start();
        let end = text.find(|c: char| !c.is_digit(radix));
        let (digits, rest) = text.split_at(end.unwrap_or(text.len()));
        self.0 = rest;
        Some(sign * i128::from(u64::from_str_radix(digits, radix).ok()?))
    }

    fn one_of(&mut self, choices: &[u8]) -> Option<u8> {
        let number = u8::try_from(self.number()?).ok()?;
        choices.contains(&number).then_some(number)
    }

    fn register(&mut self) -> Option<Reg> {
        // Before Linux 5.1, a 32-bit operand was shown with a cast.
        self.skip("(u32)");
        (self.skip("r") || self.skip("w")).then_some(())?;
        let number = Reg::try_from(self.number()?).ok()?;
        (number <= FRAME_POINTER).then_some(number)
    }

    fn operand(&mut self, from_register: bool) -> Option<Operand> {
        if from_register {
            return self.register().map(Operand::Register);
        }
        self.skip("(u32)");
        // A branch shows its signed immediate as unsigned hexadecimal.
        let number = self.number()?;
        let fits = (i32::MIN.into()..=u32::MAX.into()).contains(&number);
        fits.then_some(Operand::Immediate(number as i32))
    }

    fn offset_after(&mut self, word: &str) -> Option<i32> {
        self.expect(word)?.expect("pc")?.number()?.try_into().ok()
    }

    /// Reads a cast such as `(u16 *)`, and gives its size in bytes.
    fn cast(&mut self, opcode: u8, opening: &str) -> Option<u8> {
        let size = size(opcode);
        self.expect(opening)?.one_of(&[8 * size])?;
        self.expect("*")?.expect(")").map(|_| size)
    }

    fn address(&mut self, opcode: u8, cast: &str) -> Option<Address> {
        let size = self.cast(opcode, cast)?;
        let base = self.expect("(")?.register()?;
        let offset = self.number()?.try_into().ok()?;
        self.skip(")").then_some(Address { base, offset, size })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn old_and_new_spellings_mean_the_same() {
        for (first, second) in [
            ((0x54, "(u32) r2 &= (u32) 255"), (0x54, "w2 &= 255")),
            ((0xbc, "(u32) r2 = (u32) r1"), (0xbc, "w2 = w1")),
            ((0x87, "r6 neg 0"), (0x87, "r6 = -r6")),
            ((0x84, "(u32) r6 neg (u32) 0"), (0x84, "w6 = -w6")),
            ((0xd4, "(u32) r2 endian (u32) 16"), (0xd4, "r2 = le16 r2")),
            (
                (0xdb, "r1 = load_acquire((u64 *)(r2 -8))"),
                (0x79, "r1 = *(u64 *)(r2 -8)"),
            ),
            (
                (0xd3, "store_release((u8 *)(r2 +1), r3)"),
                (0x73, "*(u8 *)(r2 +1) = r3"),
            ),
            (
                (0x65, "if r0 s> 0xffffffff goto pc+4"),
                (0x65, "if r0 s> -1 goto pc+4"),
            ),
        ] {
            assert_ne!(parse(first.0, first.1), Instruction::Unreadable);
            assert_eq!(parse(first.0, first.1), parse(second.0, second.1));
        }
    }

    #[test]
    fn text_that_disagrees_with_its_opcode_is_unreadable() {
        for (opcode, text) in [
            (0x07, "r1 -= 4"),
            (0x07, "r1 += r2"),
            (0x0f, "r1 += r11"),
            (0x07, "r10 += 8"),
            (0x71, "r1 = *(u16 *)(r2 +0)"),
            (0x25, "if r1 >= 0x3 goto pc+1"),
            (0x25, "if r1 > 0x3 goto"),
            (0xbf, "r1 = addr_space_cast(r2, 0, 1)"),
            (0x85, "call bpf_ktime_get"),
        ] {
            assert_eq!(parse(opcode, text), Instruction::Unreadable, "{text}");
        }
    }
}
