//! What the analysis and the concrete machine must agree on, beyond instructions and regions.

use tnum::Relation;
use tnum_model::helpers::{self, Argument, Helper, Length, Opaque, PacketEffect, State};
use tnum_model::isa::semantics::Domain;
use tnum_model::isa::{Instruction, Op, Reg};

use crate::object::contents::{Link, Map, Object, Parameter, Pc, Slot};
use crate::region::{MAX_METADATA, MAX_PACKET, Region, Source};

/// `bpf_loop` refuses to run more rounds.
pub(crate) const MAX_CALLBACK_ROUNDS: u64 = 1 << 23;

/// Error numbers go no higher.
pub(crate) const MAX_ERROR: u64 = 4095;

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
pub(crate) fn accesses(object: &Object, pc: Pc) -> Vec<Site> {
    let slot = object.slot(pc);
    let site = |register| Site {
        pc,
        argument: Some(register),
    };
    match (slot.instruction, slot.link, object.helper(slot)) {
        (
            Instruction::Load { .. }
            | Instruction::Store { .. }
            | Instruction::Atomic { .. }
            | Instruction::LoadPacket { .. },
            ..,
        ) => vec![Site { pc, argument: None }],
        (Instruction::CallLocal(_), Link::Function(callee), _) => (1..)
            .zip(object.function(callee).signature.iter().flatten())
            .filter_map(|(register, parameter)| {
                matches!(parameter, Parameter::Memory { .. }).then_some(site(register))
            })
            .collect(),
        (.., Some(helper)) => (helper.registers())
            .filter_map(|(register, argument)| {
                matches!(argument, Argument::Memory(_) | Argument::Opaque(..))
                    .then_some(site(register))
            })
            .collect(),
        _ => Vec::new(),
    }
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

/// Whether a helper returns 0 or an error on today's kernels, though its contract allows more.
pub(crate) fn returns_status(helper: &Helper) -> bool {
    helper.name.starts_with("map_")
}

/// Whether a helper is meant for this map or context. Only mistakes that would make it return a bad
/// pointer, or follow one, are looked for.
pub(crate) fn suits(helper: &Helper, object: &Object, region: Region) -> bool {
    match region {
        Region::Map(map) => suits_map(helper, object.map(map)),
        Region::Context(fields) => suits_context(helper, fields.0.name),
        _ => true,
    }
}

/// Whether a map may go with a helper's first argument. The kernel finds a timer's value and key by
/// the layout of the map that is given with it, which must therefore hold the timer.
pub(crate) fn goes_with(helper: &Helper, map: Region, first: Region) -> bool {
    helper.name != "timer_init"
        || matches!((map, first), (Region::Map(given), Region::MapValue(own)) if given == own)
}

fn suits_context(helper: &Helper, context: &str) -> bool {
    const FAMILIES: [(&str, &[&str]); 5] = [
        ("xdp_md", &["xdp_", "dynptr_from_xdp"]),
        ("sk_msg_md", &["msg_"]),
        ("bpf_sysctl", &["sysctl_"]),
        (
            "bpf_sock_ops",
            &[
                "sock_ops_",
                "load_hdr_opt",
                "store_hdr_opt",
                "reserve_hdr_opt",
            ],
        ),
        (
            "__sk_buff",
            &[
                "skb_",
                "lwt_",
                "l3_",
                "l4_",
                "csum_",
                "clone_redirect",
                "set_hash",
                "get_hash_recalc",
            ],
        ),
    ];
    let family = FAMILIES
        .iter()
        .find(|(_, starts)| starts.iter().any(|start| helper.name.starts_with(start)));
    family.is_none_or(|&(wanted, _)| wanted == context)
        || (context == "sk_reuseport_md" && helper.name.starts_with("skb_load_bytes"))
}

fn suits_map(helper: &Helper, map: &Map) -> bool {
    const PROG_ARRAY: u32 = 3;
    const PER_CPU: [u32; 3] = [5, 6, 10];
    const CGROUP_STORAGE: [u32; 2] = [19, 21];
    const RINGBUF: u32 = 27;
    let allowed: &[u32] = match helper.name {
        "tail_call" => &[PROG_ARRAY],
        "map_lookup_percpu_elem" => &PER_CPU,
        "get_local_storage" => &CGROUP_STORAGE,
        name if name.starts_with("ringbuf_") => &[RINGBUF],
        name if name.ends_with("_storage_get") => return map.map_type.lookup().is_none(),
        _ => return true,
    };
    allowed.contains(&map.map_type.0)
}

/// Whether what a callback is given lasts only until it returns.
pub(crate) fn is_borrowed(parameter: helpers::Parameter) -> bool {
    matches!(
        parameter,
        helpers::Parameter::MapKey | helpers::Parameter::Dynptr
    )
}

/// Why a helper may not be given a buffer in this region, however large.
pub(crate) fn forbids_buffer(helper: &Helper, region: Region) -> Option<&'static str> {
    if region.is_in_packet() && matches!(helper.packet, PacketEffect::Moves(_)) {
        return Some(
            "is given a buffer inside the packet, which it may move before it uses the buffer",
        );
    }
    let makes_dynptr = helper
        .arguments
        .contains(&Argument::Opaque(Opaque::Dynptr, State::Created));
    (makes_dynptr && !region.is_in_map())
        .then_some("keeps its buffer, which therefore has to be in a map")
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
    match helper.name {
        "ringbuf_reserve_dynptr" | "iter_num_new" => RELEASABLE,
        _ => 0,
    }
}

/// Whether a helper only gives its first argument a kernel type. Reading through that is guarded,
/// even if it is null.
pub(crate) fn is_cast(helper: &Helper) -> bool {
    helper.name == "rdonly_cast"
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
        (Parameter::Memory { size, may_be_null }, _) => Source {
            region: Region::Memory(size),
            may_be_null,
        },
    }
}

/// A call that moves the packet.
pub(crate) struct Move<V> {
    pub(crate) rule: Length,
    /// The lengths of the packet and of its metadata before the call.
    pub(crate) before: [V; 2],
    /// r1 to r5.
    pub(crate) arguments: [V; 5],
    pub(crate) has_fragments: bool,
}

impl<V: Copy> Move<V> {
    /// The least and greatest lengths of the packet and of its metadata afterwards, all signed. If
    /// they leave no length, the call cannot succeed.
    pub(crate) fn lengths<D: Domain<Value = V>>(
        &self,
        domain: &mut D,
        succeeded: V,
    ) -> [[V; 2]; 2] {
        let [old, metadata] = self.before;
        let any = [domain.constant(0), domain.constant(MAX_PACKET)];
        let any_metadata = [domain.constant(u64::MAX), domain.constant(MAX_METADATA)];
        let argument = |domain: &mut D, register: u8| {
            domain.truncate(self.arguments[usize::from(register) - 1], 32)
        };
        let ordered = |domain: &mut D, a, b| {
            let is_less = domain.apply(Op::Compare(Relation::Slt), a, b);
            [domain.select(is_less, a, b), domain.select(is_less, b, a)]
        };
        let (same, not_shorter) = ([old; 2], [old, any[1]]);
        let delta = domain.sign_extend(self.arguments[1], 32);
        let (success, failure) = match self.rule {
            Length::Unknown => (any, any),
            Length::NotShorter => (not_shorter, not_shorter),
            Length::AtLeast(registers) => {
                let sum = registers.iter().fold(any[0], |sum, &register| {
                    let term = argument(domain, register);
                    domain.apply(Op::Add, sum, term)
                });
                ([ordered(domain, old, sum)[1], any[1]], not_shorter)
            }
            Length::SetToR2 => ([argument(domain, 2); 2], any),
            Length::SetToR3MinusR2 => {
                let (end, start) = (argument(domain, 3), argument(domain, 2));
                ([domain.apply(Op::Sub, end, start); 2], any)
            }
            Length::HeadMoved => {
                let (new, ethernet_header) =
                    (domain.apply(Op::Sub, old, delta), domain.constant(14));
                ([ordered(domain, new, ethernet_header)[1], new], same)
            }
            Length::TailMoved => {
                let new = domain.apply(Op::Add, old, delta);
                (
                    if self.has_fragments {
                        ordered(domain, old, new)
                    } else {
                        [new; 2]
                    },
                    same,
                )
            }
            Length::MetadataMoved => (same, same),
        };
        let metadata = match self.rule {
            Length::HeadMoved => [metadata; 2],
            Length::MetadataMoved => {
                let new = domain.apply(Op::Sub, metadata, delta);
                [domain.select(succeeded, new, metadata); 2]
            }
            _ => any_metadata,
        };
        [
            [0, 1].map(|end| domain.select(succeeded, success[end], failure[end])),
            metadata,
        ]
    }
}
