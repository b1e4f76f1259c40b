//! What a helper takes and gives, beyond what its contract says outright.

use crate::helpers::{Argument, Helper, Opaque, Size, State, Width};
use crate::isa::Reg;

/// The argument that counts the bytes behind the one in this register, if there is one.
pub fn size_after(helper: &Helper, register: Reg) -> Option<Size> {
    match helper.argument(register + 1)? {
        Argument::Size(size) => Some(size),
        _ => None,
    }
}

/// The most bits of a size that a helper looks at.
pub fn size_bits(width: Width) -> u8 {
    if width == Width::Low32 { 32 } else { 64 }
}

/// The register with the pointer that a helper hands on to its callback.
pub fn lent_register(helper: &Helper) -> Option<Reg> {
    (helper.registers()).find_map(|(register, each)| (each == Argument::Lent).then_some(register))
}

/// Whether the program gives up what it passes.
pub fn is_released(argument: Argument) -> bool {
    match argument {
        Argument::Object { is_released, .. } => is_released,
        Argument::Opaque(_, state) => state == State::Released,
        _ => false,
    }
}

/// Whether a helper sets up such state.
pub fn creates(helper: &Helper, kind: Opaque) -> bool {
    (helper.arguments).contains(&Argument::Opaque(kind, State::Created))
}
