//! The table of helpers against the prototypes by which the verifier checks calls.
//!
//! A helper has a prototype for each group of program types, and its contract must fit them all.
//! Prototypes say nothing of the range of a result or the length of the packet.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::sync::LazyLock;

use tnum_model::helpers::{
    self, Argument, Extent, Helper, Memory, Object, Opaque, PacketEffect, Pointee, Returns, State,
    Width,
};

use crate::source::{self, between, words};

/// The members of a `struct bpf_func_proto`.
type Prototype = HashMap<&'static str, &'static str>;

static CODE: LazyLock<String> = LazyLock::new(|| {
    let core = fs::read_dir(source::path("kernel/bpf")).unwrap();
    let core = core.map(|entry| format!("kernel/bpf/{}", entry.unwrap().file_name().display()));
    let others = [
        "kernel/trace/bpf_trace.c",
        "net/core/filter.c",
        "net/core/sock_map.c",
        "net/core/bpf_sk_storage.c",
        "net/ipv4/bpf_tcp_ca.c",
        "drivers/media/rc/bpf-lirc.c",
    ];
    let files = core.filter(|file| file.ends_with(".c") && !file.ends_with("verifier.c"));
    (files.chain(others.map(String::from)))
        .map(|file| source::read(&file))
        .collect()
});

static PROTOTYPES: LazyLock<HashMap<&str, Prototype>> = LazyLock::new(|| {
    let definitions = between(&CODE, "struct bpf_func_proto ", ";").into_iter();
    let definitions = definitions.filter_map(|text| {
        let (name, members) = text.split_once("= {")?;
        let members = (members
            .split(',')
            .filter_map(|member| member.split_once('=')))
        .map(|(member, value)| (member.trim().trim_start_matches('.'), value.trim()));
        Some((name.trim(), members.collect()))
    });
    definitions.collect()
});

fn prototypes_of(helper: &Helper) -> Vec<&'static Prototype> {
    let usual = format!("bpf_{}_proto", helper.name);
    let cases = between(&CODE, &format!("case BPF_FUNC_{}:", helper.name), "\n}");
    let cases = (cases.iter()).flat_map(|rest| rest.split("case BPF_FUNC").next());
    let cases = cases.flat_map(|case| case.split("default:").next());
    let names: BTreeSet<&str> = cases.flat_map(words).chain([usual.as_str()]).collect();
    names
        .iter()
        .filter_map(|name| PROTOTYPES.get(*name))
        .collect()
}

/// The width of a parameter of the function behind a prototype.
fn width_of(prototype: &Prototype, register: u8) -> Option<Width> {
    let macros = between(&CODE, "\nBPF_CALL_", "{");
    let parts = (macros.iter().map(|text| text.split([',', '('])))
        .find(|parts| parts.clone().nth(1) == Some(prototype["func"]));
    match parts?.nth(2 * usize::from(register))?.trim() {
        "u32" | "int" => Some(Width::Low32),
        "u64" | "size_t" => Some(Width::Full),
        _ => None,
    }
}

fn memory_fits(memory: Memory, kind: &str, size: Option<&str>) -> bool {
    let has = |part| kind.contains(part);
    let is_written = has("UNINIT") || has("MEM_WRITE");
    let extent_fits = match memory.extent {
        Extent::NextArgument => has("_MEM") && !has("FIXED"),
        Extent::MapKey => has("MAP_KEY"),
        Extent::MapValue => has("MAP_VALUE"),
        Extent::String => has("CONST_STR"),
        Extent::Fixed(4) => size == Some("sizeof(u32)"),
        Extent::Fixed(8) => matches!(size, Some("sizeof(u64)" | "sizeof(s64)")),
        Extent::Fixed(20) => matches!(size, Some("sizeof(struct iphdr)" | "sizeof(struct tcphdr)")),
        Extent::Fixed(40) => size == Some("sizeof(struct ipv6hdr)"),
        Extent::Fixed(_) => false,
    };
    extent_fits
        && memory.is_written == is_written
        && (memory.is_read || is_written)
        && memory.may_be_null == has("NULL")
}

/// The verifier refuses null for these, though the function tests for it.
fn is_null_harmless(prototype: &Prototype) -> bool {
    [
        "bpf_sk_storage_get",
        "bpf_sk_storage_delete",
        "bpf_sk_assign",
    ]
    .contains(&prototype["func"])
}

fn argument_fits(argument: Option<Argument>, prototype: &Prototype, register: u8) -> bool {
    let member = |name: &str| prototype.get(&*format!("arg{register}_{name}")).copied();
    let (Some(argument), Some(kind)) = (argument, member("type")) else {
        // Some prototypes leave out an argument that their function does not follow.
        return member("type").is_none() && !matches!(argument, Some(Argument::Memory(_)));
    };
    let has = |part| kind.contains(part);
    match argument {
        Argument::Number => has("ANYTHING") || has("SCALAR") || has("ALLOC_SIZE"),
        Argument::Map => kind == "ARG_CONST_MAP_PTR",
        Argument::Memory(memory) => memory_fits(memory, kind, member("size")),
        Argument::Size(size) => {
            has("CONST_SIZE")
                && size.may_be_zero == has("OR_ZERO")
                && (size.width == Width::Varies
                    || Some(size.width) == width_of(prototype, register))
        }
        Argument::Object {
            kind: object,
            may_be_null,
            is_released,
        } => {
            let object_fits = match object {
                Object::Context => has("CTX"),
                Object::Socket => has("SOCK") || has("BTF_ID"),
                Object::Kernel => has("BTF_ID"),
                Object::ContextOrKernel => has("CTX") || has("BTF_ID"),
                Object::Record => has("RINGBUF_MEM"),
            };
            object_fits
                && is_released == has("RELEASE")
                && (has("NULL") || !may_be_null || is_null_harmless(prototype))
        }
        Argument::Opaque(opaque, state) => {
            let name = match opaque {
                Opaque::SpinLock => "SPIN_LOCK",
                Opaque::Timer => "TIMER",
                Opaque::KernelPointer => "KPTR",
                Opaque::Dynptr => "DYNPTR",
                Opaque::NumberIterator => "ITER",
            };
            has(name)
                && (state == State::Created) == has("UNINIT")
                && (state == State::Released) == has("RELEASE")
        }
        Argument::Callback(_) => has("FUNC"),
        Argument::Lent => has("STACK_OR_NULL"),
    }
}

fn result_fits(returns: Returns, prototype: &Prototype) -> bool {
    // A member that is left out is 0, which is RET_INTEGER.
    let kind = prototype.get("ret_type").unwrap_or(&"RET_INTEGER");
    let pointer = match returns {
        Returns::Nothing => return *kind == "RET_VOID",
        Returns::Number(_) => return *kind == "RET_INTEGER",
        Returns::Pointer(pointer) => pointer,
    };
    let name = match pointer.to {
        Pointee::MapElement | Pointee::MapValue => "TO_MAP_VALUE",
        Pointee::Record => "TO_RINGBUF_MEM",
        Pointee::DynptrData => "TO_DYNPTR_MEM",
        Pointee::View(layout) if layout.name == "bpf_tcp_sock" => "TO_TCP_SOCK",
        Pointee::View(layout) if layout.fields().any(|field| field.name == "mark") => "TO_SOCKET",
        Pointee::View(_) => "TO_SOCK_COMMON",
        Pointee::Kernel => "TO_BTF_ID",
        Pointee::PerCpuVariable => "TO_MEM_OR_BTF_ID",
        Pointee::IteratorCounter => return false,
    };
    kind.contains(name) && pointer.may_be_null == kind.contains("NULL")
}

/// Where a contract differs from the kernel.
fn differences(helper: &Helper) -> Vec<String> {
    let mut found = Vec::new();
    let prototypes = prototypes_of(helper);
    if prototypes.is_empty() {
        found.push("it has no prototype".to_owned());
    }
    for prototype in prototypes {
        for register in 1..=5 {
            if !argument_fits(helper.argument(register), prototype, register) {
                found.push(format!("r{register} does not fit {prototype:?}"));
            }
        }
        if !result_fits(helper.returns, prototype) {
            found.push(format!("the result does not fit {prototype:?}"));
        }
    }
    let movers = between(&CODE, "bool bpf_helper_changes_pkt_data(", "\n}").concat();
    // The verifier treats dynptr_write apart, by the type of its dynptr.
    let moves =
        movers.contains(&format!("BPF_FUNC_{}:", helper.name)) || helper.name == "dynptr_write";
    if moves != (matches!(helper.packet, PacketEffect::Moves(_)) || helper.is_tail_call) {
        found.push("its effect on the packet differs".to_owned());
    }
    found
}

#[test]
#[ignore = "needs the source of Linux 6.12"]
fn names_and_numbers_are_the_kernels() {
    let header = source::read("include/uapi/linux/bpf.h");
    let rows = between(&header, "\tFN(", ", ##ctx)");
    let ours = (helpers::all().iter()).map(|helper| format!("{}, {}", helper.name, helper.number));
    assert_eq!(ours.collect::<Vec<_>>(), rows[1..]);
    for helper in helpers::all() {
        assert_eq!(helpers::by_number(helper.number), Some(helper));
        assert_eq!(
            helpers::by_name(&format!("bpf_{}", helper.name)),
            Some(helper)
        );
    }
}

#[test]
#[ignore = "needs the source of Linux 6.12"]
fn contracts_fit_every_prototype() {
    let found = (helpers::all().iter()).map(|helper| (helper.name, differences(helper)));
    let wrong: Vec<_> = found.filter(|(_, found)| !found.is_empty()).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// Each pair of helpers differs in one point, so the contract of one is a fault for the other.
#[test]
#[ignore = "needs the source of Linux 6.12"]
fn planted_faults_are_found() {
    let pairs = [
        ("xdp_load_bytes", "xdp_store_bytes"),
        ("skb_change_type", "skb_pull_data"),
        ("sysctl_set_new_value", "skb_set_tunnel_opt"),
        ("sk_lookup_tcp", "skc_lookup_tcp"),
        ("map_push_elem", "map_pop_elem"),
        ("tcp_raw_gen_syncookie_ipv4", "tcp_raw_gen_syncookie_ipv6"),
        ("task_pt_regs", "sock_from_file"),
        ("sk_cgroup_id", "sk_release"),
        ("ima_file_hash", "d_path"),
    ];
    for (one, other) in pairs {
        for (contract, name) in [(one, other), (other, one)] {
            let planted = Helper {
                name,
                ..*helpers::by_name(&format!("bpf_{contract}")).unwrap()
            };
            assert!(!differences(&planted).is_empty(), "{contract} as {name}");
        }
    }
}
