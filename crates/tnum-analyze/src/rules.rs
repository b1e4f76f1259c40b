//! What the analysis and the concrete machine must agree on, beyond instructions and regions.

use tnum_model::call;
use tnum_model::contexts::Layout;
use tnum_model::helpers::{Argument, Helper, Opaque, PacketEffect};
use tnum_model::isa::{Instruction, Reg};

use crate::object::contents::{Link, Object, Parameter, Pc, Slot};
use crate::region::{Region, Source};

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
    Argument(Reg),
    Relocation,
    PacketAddress,
    PacketLength,
    MetadataLength,
    /// Whether something happens that the program cannot control, such as another round.
    Choice,
}

/// The accesses that an instruction is counted for.
pub(crate) fn accesses(object: &Object, pc: Pc) -> impl Iterator<Item = Site> + use<> {
    let slot = object.slot(pc);
    let arguments: Vec<_> = match (slot.instruction, slot.link, object.helper(slot)) {
        (Instruction::CallLocal(_), Link::Function(callee), _) => (1..)
            .zip(object.function(callee).signature.iter().flatten())
            .filter(|(_, parameter)| matches!(parameter, Parameter::Memory { .. }))
            .map(|(register, _)| Some(register))
            .collect(),
        (.., Some(helper)) => (helper.registers())
            .filter(|(_, argument)| matches!(argument, Argument::Memory(_) | Argument::Opaque(..)))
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
    let is_modelled = |helper: &Helper| !helper.may_write_anything;
    match (slot.instruction, slot.link) {
        (_, Link::Unmodelled(reason)) => {
            Some(format!("an instruction cannot be followed: {reason}"))
        }
        (Instruction::Unreadable, _) => {
            Some("an instruction is not one of RFC 9669, and is not modelled".to_owned())
        }
        (Instruction::CallHelper(_) | Instruction::CallKernel, _)
            if !object.helper(slot).is_some_and(is_modelled) =>
        {
            let name = object
                .target_name(slot)
                .unwrap_or_else(|| slot.instruction.to_string());
            Some(format!("it is not known what `{name}` reads and writes"))
        }
        _ => None,
    }
}

/// Whether a helper is meant for this map or context. Only mistakes that would make it return a bad
/// pointer, or follow one, are looked for.
pub(crate) fn suits(helper: &Helper, object: &Object, region: Region) -> bool {
    match region {
        Region::Map(map) => call::suits_map(helper, object.map(map).map_type),
        Region::Context(fields) => call::suits_context(helper, fields.0.name),
        _ => true,
    }
}

/// Whether a map may go with a helper's first argument. The kernel finds a timer's value and key by
/// the layout of the map that is given with it, which must therefore hold the timer.
pub(crate) fn goes_with(helper: &Helper, map: Region, first: Region) -> bool {
    helper.name != "timer_init"
        || matches!((map, first), (Region::Map(given), Region::MapValue(own)) if given == own)
}

/// Why a helper may not be given a buffer in this region, however large.
pub(crate) fn forbids_buffer(helper: &Helper, region: Region) -> Option<&'static str> {
    if region.is_in_packet() && matches!(helper.packet, PacketEffect::Moves(_)) {
        return Some(
            "is given a buffer inside the packet, which it may move before it uses the buffer",
        );
    }
    (call::creates(helper, Opaque::Dynptr) && !region.is_in_map())
        .then_some("keeps its buffer, which therefore has to be in a map")
}

/// Whether the kernel translates such an access to a context or a view.
pub(crate) fn may_use_field(layout: &Layout, offset: i64, size: u8, is_write: bool) -> bool {
    match is_write {
        true => layout.may_store(offset, size.into()),
        false => layout.load(offset, size.into()).is_some(),
    }
}

/// Whether a load through a pointer to a map reads a field of the kernel's `struct bpf_map`.
pub(crate) fn is_field_of_map(slot: Slot, offset: u64) -> bool {
    // Every kernel's structure is larger.
    matches!(slot.link, Link::Relocated(_) | Link::Resolved) && offset < 128
}

/// Set in the offsets of a dynptr's or an iterator's tokens if it can be released.
pub(crate) const RELEASABLE: u64 = 1 << 8;

/// What the offsets of the tokens that a helper creates start from.
pub(crate) fn first_token(helper: &Helper) -> u64 {
    if call::is_releasable(helper) {
        RELEASABLE
    } else {
        0
    }
}

/// Whether a call of a global function may move the packet.
pub(crate) fn may_move_packet(object: &Object, function: u32) -> bool {
    object.code_from(function).into_iter().any(|pc| {
        let slot = object.slot(pc);
        let moves = |helper: &Helper| {
            helper.is_tail_call || matches!(helper.packet, PacketEffect::Moves(_))
        };
        object.helper(slot).is_some_and(moves) || unmodelled(object, slot).is_some()
    })
}

/// What a global function is judged with, for a parameter that a caller passes `given` for.
///
/// The kernel knows a context by the name of its type, of which each program type has several. We
/// know it by what is passed.
pub(crate) fn parameter_source(parameter: Parameter, given: Option<Region>) -> Source {
    match (parameter, given) {
        (Parameter::Number, _) => Region::Number.into(),
        (
            Parameter::Context | Parameter::Memory { .. },
            Some(given @ (Region::Context(_) | Region::Unmodelled(_))),
        ) => given.into(),
        (Parameter::Context, _) => {
            Region::Unmodelled("this function's callers do not pass it the context").into()
        }
        (Parameter::Kernel, _) => Region::Kernel.into(),
        (Parameter::Dynptr, _) => Region::LentDynptr.into(),
        (Parameter::Memory { size, may_be_null }, _) => Region::Memory(size).or_null(may_be_null),
    }
}
