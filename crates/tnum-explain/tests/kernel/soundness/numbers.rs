//! What arithmetic and jumps do with numbers, by RFC 9669.

use super::code::*;

/// The low bits of a number, taken as unsigned and as signed.
fn readings(number: u64, bits: u32) -> (u64, i64) {
    let unused = 64 - bits;
    (
        number << unused >> unused,
        (number << unused) as i64 >> unused,
    )
}

pub fn arithmetic(instruction: Instruction, left: u64, right: u64) -> u64 {
    if instruction.operation() == SWAP {
        return left.swap_bytes() >> (64 - instruction.constant);
    }
    let bits = if instruction.class() == ALU { 64 } else { 32 };
    let ((left, signed_left), (right, signed_right)) =
        (readings(left, bits), readings(right, bits));
    let shift = right % u64::from(bits);
    let is_signed = instruction.offset != 0;
    let result = match instruction.operation() {
        ADD => left.wrapping_add(right),
        SUB => left.wrapping_sub(right),
        MUL => left.wrapping_mul(right),
        DIV if right == 0 => 0,
        MOD if right == 0 => left,
        DIV if is_signed => signed_left.wrapping_div(signed_right) as u64,
        MOD if is_signed => signed_left.wrapping_rem(signed_right) as u64,
        DIV => left / right,
        MOD => left % right,
        OR => left | right,
        AND => left & right,
        XOR => left ^ right,
        LSH => left << shift,
        RSH => left >> shift,
        ARSH => (signed_left >> shift) as u64,
        NEG => left.wrapping_neg(),
        MOV if is_signed => readings(right, instruction.offset as u32).1 as u64,
        MOV => right,
        other => panic!("no arithmetic has the code {other:#x}"),
    };
    readings(result, bits).0
}

pub fn is_taken(instruction: Instruction, left: u64, right: u64) -> bool {
    let bits = if instruction.class() == JUMP { 64 } else { 32 };
    let (left, signed_left) = readings(left, bits);
    let (right, signed_right) = readings(right, bits);
    match instruction.operation() {
        EQ => left == right,
        NE => left != right,
        SET => left & right != 0,
        GT => left > right,
        GE => left >= right,
        LT => left < right,
        LE => left <= right,
        SGT => signed_left > signed_right,
        SGE => signed_left >= signed_right,
        SLT => signed_left < signed_right,
        SLE => signed_left <= signed_right,
        other => panic!("no jump has the code {other:#x}"),
    }
}
