//! Names for the kinds of argument and result, so that a contract fits on a line.

use super::contract::{
    Argument, Callback, Extent, Helper, Length, Lifetime, Memory, Object, Opaque, PacketEffect,
    Parameter, Pointee, Pointer, Range, Returns, Runs, Size, State, Width,
};
use crate::number::MAX_ERROR;

pub(super) const fn helper(
    number: u32,
    name: &'static str,
    arguments: &'static [Argument],
    returns: Returns,
) -> Helper {
    Helper {
        number,
        name,
        arguments,
        returns,
        packet: PacketEffect::None,
        may_write_anything: false,
        is_tail_call: false,
    }
}

impl Helper {
    pub(super) const fn moves_packet(mut self, length: Length) -> Self {
        self.packet = PacketEffect::Moves(length);
        self
    }

    pub(super) const fn writes_packet(mut self) -> Self {
        self.packet = PacketEffect::Writes;
        self
    }

    pub(super) const fn writes_anything(mut self) -> Self {
        self.may_write_anything = true;
        self
    }

    pub(super) const fn tail_call(mut self) -> Self {
        self.is_tail_call = true;
        self
    }
}

// Arguments.

pub(super) const NUMBER: Argument = Argument::Number;
pub(super) const MAP: Argument = Argument::Map;
pub(super) const LENT: Argument = Argument::Lent;

const fn memory(extent: Extent, is_read: bool, is_written: bool) -> Argument {
    Argument::Memory(Memory {
        extent,
        is_read,
        is_written,
        may_be_null: false,
    })
}

pub(super) const READ: Argument = memory(Extent::NextArgument, true, false);
pub(super) const WRITE: Argument = memory(Extent::NextArgument, false, true);
pub(super) const READ_WRITE: Argument = memory(Extent::NextArgument, true, true);
pub(super) const KEY: Argument = memory(Extent::MapKey, true, false);
pub(super) const READ_VALUE: Argument = memory(Extent::MapValue, true, false);
pub(super) const WRITE_VALUE: Argument = memory(Extent::MapValue, false, true);
/// A Bloom filter reads the value that other maps write.
pub(super) const READ_WRITE_VALUE: Argument = memory(Extent::MapValue, true, true);
pub(super) const STRING: Argument = memory(Extent::String, true, false);

pub(super) const fn read(bytes: u32) -> Argument {
    memory(Extent::Fixed(bytes), true, false)
}

pub(super) const fn write(bytes: u32) -> Argument {
    memory(Extent::Fixed(bytes), false, true)
}

pub(super) const fn read_write(bytes: u32) -> Argument {
    memory(Extent::Fixed(bytes), true, true)
}

const fn size(width: Width, may_be_zero: bool) -> Argument {
    Argument::Size(Size { width, may_be_zero })
}

pub(super) const SIZE: Argument = size(Width::Low32, false);
pub(super) const SIZE_OR_0: Argument = size(Width::Low32, true);
pub(super) const SIZE64: Argument = size(Width::Full, false);
pub(super) const SIZE64_OR_0: Argument = size(Width::Full, true);
/// Kernels after 6.12 widened the sizes of dynptrs to 64 bits.
pub(super) const VARYING_SIZE: Argument = size(Width::Varies, true);

const fn object(kind: Object) -> Argument {
    Argument::Object {
        kind,
        may_be_null: false,
        is_released: false,
    }
}

pub(super) const CONTEXT: Argument = object(Object::Context);
pub(super) const SOCKET: Argument = object(Object::Socket);
pub(super) const KERNEL: Argument = object(Object::Kernel);
pub(super) const CONTEXT_OR_KERNEL: Argument = object(Object::ContextOrKernel);
pub(super) const RECORD: Argument = object(Object::Record);

pub(super) const fn or_null(mut argument: Argument) -> Argument {
    match &mut argument {
        Argument::Memory(Memory { may_be_null, .. }) | Argument::Object { may_be_null, .. } => {
            *may_be_null = true;
        }
        _ => panic!("only a pointer can be null"),
    }
    argument
}

pub(super) const fn released(mut argument: Argument) -> Argument {
    match &mut argument {
        Argument::Object { is_released, .. } => *is_released = true,
        Argument::Opaque(_, state) => *state = State::Released,
        _ => panic!("only what the kernel handed out can be released"),
    }
    argument
}

pub(super) const LOCK: Argument = Argument::Opaque(Opaque::SpinLock, State::Used);
pub(super) const TIMER: Argument = Argument::Opaque(Opaque::Timer, State::Used);
pub(super) const KERNEL_SLOT: Argument = Argument::Opaque(Opaque::KernelPointer, State::Used);
pub(super) const DYNPTR: Argument = Argument::Opaque(Opaque::Dynptr, State::Used);
pub(super) const NEW_DYNPTR: Argument = Argument::Opaque(Opaque::Dynptr, State::Created);
pub(super) const ITERATOR: Argument = Argument::Opaque(Opaque::NumberIterator, State::Used);
pub(super) const NEW_ITERATOR: Argument = Argument::Opaque(Opaque::NumberIterator, State::Created);

pub(super) const fn callback(runs: Runs, parameters: &'static [Parameter]) -> Argument {
    Argument::Callback(Callback { parameters, runs })
}

// Results.

const LOWEST_ERROR: i64 = -(MAX_ERROR as i64);

pub(super) const fn between(min: i64, max: i64) -> Returns {
    Returns::Number(Range {
        min,
        max,
        at_most: None,
    })
}

pub(super) const fn error_or_up_to(max: i64) -> Returns {
    between(LOWEST_ERROR, max)
}

/// An error, or a count of no more than the argument in this register.
pub(super) const fn error_or_up_to_argument(register: u8) -> Returns {
    Returns::Number(Range {
        min: LOWEST_ERROR,
        max: u32::MAX as i64,
        at_most: Some(register),
    })
}

pub(super) const NOTHING: Returns = Returns::Nothing;
pub(super) const ANY: Returns = between(i64::MIN, i64::MAX);
pub(super) const I32: Returns = between(i32::MIN as i64, i32::MAX as i64);
pub(super) const U32: Returns = between(0, u32::MAX as i64);
pub(super) const ZERO: Returns = between(0, 0);
pub(super) const ERROR_OR_0: Returns = error_or_up_to(0);
pub(super) const ERROR_OR_U32: Returns = error_or_up_to(u32::MAX as i64);

pub(super) const fn pointer(to: Pointee, lifetime: Lifetime) -> Returns {
    Returns::Pointer(Pointer {
        to,
        may_be_null: false,
        lifetime,
    })
}

pub(super) const fn null_or(to: Pointee, lifetime: Lifetime) -> Returns {
    Returns::Pointer(Pointer {
        to,
        may_be_null: true,
        lifetime,
    })
}
