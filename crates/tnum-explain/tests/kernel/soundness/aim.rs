//! Moves the risky access of a program to the edge of its object, where verdicts are hardest.

use super::code::{Instruction, VALUE_SIZE};
use super::machine::{Value, for_each_input};

/// Marks the addition that [`aim`] fills in.
pub const UNAIMED: i32 = 0x7ead_beef;

/// Shifts the index so that over all inputs it just fits, or just fails to. Says whether it could.
pub fn aim(code: &mut [Instruction], random: &mut fastrand::Rng) -> bool {
    let Some(addition) = code.iter().position(|other| other.constant == UNAIMED) else {
        return true;
    };
    let register = usize::from(code[addition].destination);
    let largest = VALUE_SIZE - i64::from(std::mem::take(&mut code[addition].offset));
    code[addition].constant = 0;
    let (mut low, mut high) = (i64::MAX, i64::MIN);
    for_each_input(code, |machine| {
        while let Some(at) = machine.next {
            if let (true, Value::Number(index)) = (at == addition, machine.registers[register]) {
                (low, high) = (low.min(index as i64), high.max(index as i64));
            }
            machine.step();
        }
    });
    let excess = i64::from(random.u8(..3) == 0);
    let shift = match random.u8(..4) {
        0 => 0_i64.wrapping_sub(low).wrapping_sub(excess),
        _ => largest.wrapping_sub(high).wrapping_add(excess),
    };
    let is_near = low < high && high.abs_diff(low) <= largest as u64;
    match i32::try_from(shift) {
        Ok(shift) if is_near => code[addition].constant = shift,
        _ => return false,
    }
    true
}
