//! What a helper takes and gives, beyond what its contract says outright.

use crate::helpers::{Argument, Helper, MapType, Opaque, Parameter, Size, State, Width};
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

/// Whether the state that a helper sets up can be released.
pub fn is_releasable(helper: &Helper) -> bool {
    matches!(helper.name, "ringbuf_reserve_dynptr" | "iter_num_new")
}

/// Whether a helper returns 0 or an error on today's kernels, though its contract allows more.
pub fn returns_status(helper: &Helper) -> bool {
    helper.name.starts_with("map_")
}

/// Whether a helper only gives its first argument a kernel type. Reading through that is guarded,
/// even if it is null.
pub fn is_cast(helper: &Helper) -> bool {
    helper.name == "rdonly_cast"
}

/// Whether a helper is meant for the context with this name.
pub fn suits_context(helper: &Helper, context: &str) -> bool {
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

/// Whether a helper is meant for this type of map.
pub fn suits_map(helper: &Helper, map: MapType) -> bool {
    const PROG_ARRAY: u32 = 3;
    const PER_CPU: [u32; 3] = [5, 6, 10];
    const CGROUP_STORAGE: [u32; 2] = [19, 21];
    const RINGBUF: u32 = 27;
    let allowed: &[u32] = match helper.name {
        "tail_call" => &[PROG_ARRAY],
        "map_lookup_percpu_elem" => &PER_CPU,
        "get_local_storage" => &CGROUP_STORAGE,
        name if name.starts_with("ringbuf_") => &[RINGBUF],
        name if name.ends_with("_storage_get") => return map.lookup().is_none(),
        _ => return true,
    };
    allowed.contains(&map.0)
}

/// Whether what a callback is given lasts only until it returns, being on the helper's stack.
pub fn is_borrowed(parameter: Parameter) -> bool {
    matches!(parameter, Parameter::MapKey | Parameter::Dynptr)
}
