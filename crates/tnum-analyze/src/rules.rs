//! What the analysis and the concrete machine must agree on, beyond instructions and regions.

use tnum_model::isa::{Instruction, Reg};

use crate::object::contents::{Link, Object, Parameter, Pc, Slot};

/// Something that has to be safe: an instruction's own access, or an argument of a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Site {
    pub(crate) pc: Pc,
    pub(crate) argument: Option<Reg>,
}

/// The part that a value from outside plays at an instruction.
///
/// The analysis notes each such value, and the machine asks for each, at the same points. That is
/// how a solver's model becomes the inputs of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Loaded,
    /// No input, but a later load may have to agree with it.
    Stored,
    Result,
    IsNull,
    /// Whether a pointer that the kernel guards loads through is 0.
    IsZero,
    Argument(Reg),
    /// An argument in the context, by its index.
    Hooked(u8),
    Relocation,
    PacketAddress,
    PacketLength,
    MetadataLength,
    /// Whether something happens that the program cannot control, such as another round.
    Choice,
}

/// No object lies below this address, so a guarded load from there gives 0.
pub(crate) const LOWEST_ADDRESS: u64 = 1 << 16;

/// The accesses that an instruction is counted for.
pub(crate) fn accesses(object: &Object, pc: Pc) -> impl Iterator<Item = Site> + use<> {
    let slot = object.slot(pc);
    let arguments: Vec<_> = match (slot.instruction, slot.link, object.contract(slot)) {
        (Instruction::CallLocal(_), Link::Function(callee), _) => (1..)
            .zip(object.function(callee).signature.iter().flatten())
            .filter(|(_, parameter)| matches!(parameter, Parameter::Memory { .. }))
            .map(|(register, _)| Some(register))
            .collect(),
        (.., Some(contract)) => (contract.registers())
            .filter(|(_, takes)| takes.is_access())
            .map(|(register, _)| Some(register))
            .collect(),
        (Instruction::LoadPacket { .. }, ..) => vec![None],
        (instruction, ..) => instruction.address().map(|_| None).into_iter().collect(),
    };
    arguments
        .into_iter()
        .map(move |argument| Site { pc, argument })
}

/// Why we cannot tell what an instruction does, if we cannot.
pub(crate) fn unmodelled(object: &Object, slot: Slot) -> Option<String> {
    match (slot.instruction, slot.link) {
        (_, Link::Unmodelled(reason)) => {
            Some(format!("an instruction cannot be followed: {reason}"))
        }
        (Instruction::Unreadable, _) => {
            Some("an instruction is not one of RFC 9669, and is not modelled".to_owned())
        }
        (Instruction::CallKernel, Link::Kernel(external)) => {
            let external = &object.externals[external as usize];
            let reason = external.contract.as_ref().err()?;
            let name = &external.name;
            Some(format!(
                "it is not known what `{name}` reads and writes: {reason}"
            ))
        }
        (Instruction::CallHelper(_) | Instruction::CallKernel, _)
            if object.contract(slot).is_none() =>
        {
            let name = object
                .target_name(slot)
                .unwrap_or_else(|| slot.instruction.to_string());
            Some(format!("it is not known what `{name}` reads and writes"))
        }
        _ => None,
    }
}
