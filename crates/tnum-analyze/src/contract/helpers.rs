//! The contracts of helpers: those of the model, with the types, maps and contexts that each takes.

use std::sync::LazyLock;

use tnum_model::call;
use tnum_model::helpers::{
    self, Argument, Extent, Helper, Lifetime, Object, Opaque, PacketEffect, Parameter, Pointee,
    Pointer, Returns, Runs,
};
use tnum_model::isa::Reg;

use super::terms::*;
use crate::pointer::{Null, Trust, Type};

pub(crate) const PERF_EVENT_ARRAY: u32 = 4;
pub(crate) const RINGBUF: u32 = 27;
pub(crate) const BLOOM_FILTER: u32 = 30;
pub(crate) const LAST_MAP_TYPE: u32 = 33;

pub(super) const SKB: &str = "__sk_buff";
pub(super) const XDP: &str = "xdp_md";
const ADDRESS: &str = "bpf_sock_addr";
const SOCK: &str = "bpf_sock";
const OPS: &str = "bpf_sock_ops";
const MESSAGE: &str = "sk_msg_md";
const REUSEPORT: &str = "sk_reuseport_md";
const PERF: &str = "bpf_perf_event_data";
const REGISTERS: &str = "pt_regs";
const RECORD: &str = "tracepoint record";
const RAW: &str = "tracepoint arguments";
const ARGUMENTS: &str = "function arguments";

/// The contract of the helper that `call number` calls. One that may write anywhere has none.
pub(crate) fn by_number(number: u32) -> Option<&'static Contract> {
    static ALL: LazyLock<Vec<Option<Contract>>> =
        LazyLock::new(|| helpers::all().iter().map(contract).collect());
    ALL.get(number.checked_sub(1)? as usize)?.as_ref()
}

fn contract(helper: &Helper) -> Option<Contract> {
    let arguments = (helper.registers()).map(|(register, each)| takes(helper, register, each));
    let arguments: Vec<_> = arguments.collect::<Option<_>>()?;
    let gives = match helper.returns {
        Returns::Nothing => Gives::Nothing,
        Returns::Number(range) => Gives::Number(Numbers {
            range,
            is_never_empty: helper.name == "probe_read_kernel_str",
            real: real_results(helper.name),
            counts_rounds: helper.name == "loop",
            real_limit: match helper.name {
                "strtol" | "strtoul" => Some(2),
                "read_branch_records" => Some(3),
                _ => None,
            },
        }),
        Returns::Pointer(pointer) => pointer_result(helper.name, pointer)?,
    };
    let effect = match (helper.name, helper.packet) {
        _ if helper.may_write_anything => return None,
        _ if helper.is_tail_call => Effect::TailCall,
        ("spin_lock", _) => Effect::Locks,
        ("spin_unlock", _) => Effect::Unlocks,
        ("dynptr_write", _) => Effect::WritesDynptr { is_certain: true },
        (_, PacketEffect::Moves(rule)) => Effect::MovesPacket(rule),
        (_, PacketEffect::Writes) => Effect::WritesPacket,
        (_, PacketEffect::None) => Effect::None,
    };
    let name = format!("bpf_{}", helper.name);
    Some(Contract::new(&name, &arguments, gives, effect))
}

fn takes(helper: &Helper, register: Reg, argument: Argument) -> Option<Takes> {
    let name = helper.name;
    Some(match argument {
        Argument::Number | Argument::Size(_) => Takes::Anything,
        Argument::Lent => Takes::Lent,
        Argument::Map if name == "timer_init" => Takes::Holder,
        Argument::Map => Takes::Map(maps(name)?),
        Argument::Memory(memory) => {
            let (is_written, null) = (memory.is_written, memory.may_be_null.into());
            let buffer = |size, null| Takes::Buffer(Buffer::new(size, is_written, null));
            match memory.extent {
                Extent::MapKey => Takes::Key,
                Extent::MapValue => Takes::Value { is_written, null },
                Extent::Fixed(size) => buffer(Size::Fixed(size), null),
                Extent::String => buffer(Size::String, null),
                Extent::NextArgument => {
                    let size = call::size_after(helper, register)?;
                    let (bits, may_be_zero) = (call::size_bits(size.width), size.may_be_zero);
                    // The verifier lets null through with any size, and only some helpers test for it.
                    let null = if memory.may_be_null {
                        Null::Unknown
                    } else {
                        Null::No
                    };
                    buffer(Size::Next { bits, may_be_zero }, null)
                }
            }
        }
        Argument::Object {
            kind,
            may_be_null,
            is_released,
        } => {
            let needs = if is_released {
                Needs::Reference
            } else {
                Needs::Plain
            };
            let wanted = |name| Wanted::named(name, needs, may_be_null.into());
            match (kind, name) {
                (Object::Record, _) => Takes::Record,
                (_, "kptr_xchg") => Takes::Stored,
                (_, "per_cpu_ptr" | "this_cpu_ptr") => Takes::PerCpu,
                (_, "sk_fullsock" | "tcp_sock" | "get_listener_sock" | "skc_to_mptcp_sock") => {
                    Takes::SocketView
                }
                (Object::Context, _) if may_be_null => Takes::ContextOrNull(contexts(name)?),
                (Object::Context, _) => Takes::Context(contexts(name)?),
                (Object::Socket, _) => Takes::Kernel(wanted("sock_common")),
                (Object::Kernel, _) => Takes::Kernel(wanted(structure(name)?)),
                (_, "xdp_get_buff_len") => Takes::ContextOr(&[XDP], wanted("xdp_buff")),
                // Only its form for tracing programs tests for null.
                (_, "get_socket_cookie") => {
                    let socket = Wanted::named("sock_common", needs, Null::Yes);
                    Takes::ContextOr(&[SKB, ADDRESS, SOCK, OPS], socket)
                }
                (Object::ContextOrKernel, _) => {
                    Takes::ContextOr(contexts(name)?, wanted("sock_common"))
                }
            }
        }
        Argument::Opaque(Opaque::SpinLock, _) => Takes::Special(Class::Lock),
        Argument::Opaque(Opaque::Timer, _) => Takes::Special(Class::Timer),
        Argument::Opaque(Opaque::KernelPointer, _) => Takes::Special(Class::Reference),
        Argument::Opaque(Opaque::Dynptr, usage) => {
            let backing = match name {
                "dynptr_from_mem" => Some(Backing::Memory),
                _ => name.starts_with("ringbuf_").then_some(Backing::Record),
            };
            Takes::State(State::Dynptr(backing), usage, Null::No)
        }
        Argument::Opaque(Opaque::NumberIterator, _) => return None,
        Argument::Callback(callback) => Takes::Callback(Callback {
            parameters: match (callback.parameters, callback.runs) {
                ([Parameter::Index, _], _) => &[Gets::Index, Gets::Argument(3)],
                ([Parameter::Dynptr, _], _) => &[Gets::Dynptr, Gets::Argument(3)],
                ([Parameter::Map, ..], Runs::Later) => &[Gets::Map, Gets::Key, Gets::Value],
                ([Parameter::Map, ..], _) => {
                    &[Gets::Argument(1), Gets::Key, Gets::Value, Gets::Argument(3)]
                }
                _ if name == "find_vma" => &[
                    Gets::Argument(1),
                    Gets::Kernel("vm_area_struct"),
                    Gets::Argument(4),
                ],
                _ => return None,
            },
            runs: callback.runs,
            may_sleep: false,
        }),
    })
}

fn pointer_result(name: &str, pointer: Pointer) -> Option<Gives> {
    let null = pointer.may_be_null.into();
    let kernel = |name, trust| Gives::Kernel(Type::Named(name), trust, null);
    Some(match (pointer.to, name) {
        (Pointee::MapElement, _) => Gives::Element,
        (Pointee::MapValue, _) => Gives::Value(null),
        (Pointee::Record, _) => Gives::Record,
        (Pointee::DynptrData, _) => Gives::Slice {
            size: 3,
            is_writable: true,
        },
        (Pointee::View(layout), _) if pointer.lifetime == Lifetime::Acquired => {
            Gives::Socket(layout)
        }
        (Pointee::View(layout), _) => Gives::View {
            layout,
            is_other: pointer.lifetime == Lifetime::Run,
        },
        (Pointee::PerCpuVariable, _) => Gives::PerCpuCopy(null),
        (_, "kptr_xchg") => Gives::Exchanged,
        (_, "get_current_task_btf") => kernel("task_struct", Trust::Trusted),
        (_, "task_pt_regs") => kernel("pt_regs", Trust::Plain),
        (_, "sock_from_file") => kernel("socket", Trust::Plain),
        (_, "skc_to_tcp_timewait_sock") => Gives::Cast("tcp_timewait_sock"),
        (_, "skc_to_tcp_request_sock") => Gives::Cast("tcp_request_sock"),
        (_, "skc_to_tcp_sock") => Gives::Cast("tcp_sock"),
        (_, "skc_to_tcp6_sock") => Gives::Cast("tcp6_sock"),
        (_, "skc_to_udp6_sock") => Gives::Cast("udp6_sock"),
        (_, "skc_to_unix_sock") => Gives::Cast("unix_sock"),
        (_, "skc_to_mptcp_sock") => Gives::Cast("mptcp_sock"),
        _ => return None,
    })
}

/// The structure that a helper takes.
fn structure(helper: &str) -> Option<&'static str> {
    Some(match helper {
        "get_task_stack"
        | "task_pt_regs"
        | "find_vma"
        | "copy_from_user_task"
        | "task_storage_get"
        | "task_storage_delete" => "task_struct",
        "seq_printf" | "seq_write" | "seq_printf_btf" => "seq_file",
        "inode_storage_get" | "inode_storage_delete" | "ima_inode_hash" => "inode",
        "cgrp_storage_get" | "cgrp_storage_delete" => "cgroup",
        "sock_from_file" | "ima_file_hash" => "file",
        "skb_output" => "sk_buff",
        "xdp_output" => "xdp_buff",
        "tcp_send_ack" => "tcp_sock",
        "d_path" => "path",
        "bprm_opts_set" => "linux_binprm",
        _ => return None,
    })
}

/// The `BPF_MAP_TYPE_*` that a helper takes.
fn maps(helper: &str) -> Option<&'static [u32]> {
    const SOCKMAP: u32 = 15;
    const SOCKHASH: u32 = 18;
    Some(match helper {
        "map_lookup_elem" => &[1, 2, 5, 6, 9, 10, 11, 12, 13, 14, SOCKMAP, 17, SOCKHASH, 25],
        "map_update_elem" | "map_delete_elem" => &[1, 2, 5, 6, 9, 10, 11, SOCKMAP, SOCKHASH],
        "for_each_map_elem" => &[1, 2, 5, 6, 9, 10],
        "map_lookup_percpu_elem" => &[5, 6, 10],
        "map_push_elem" | "map_peek_elem" => &[22, 23, BLOOM_FILTER],
        "map_pop_elem" => &[22, 23],
        "tail_call" => &[3],
        "perf_event_output" => &[PERF_EVENT_ARRAY, RINGBUF],
        "perf_event_read" | "perf_event_read_value" | "skb_output" | "xdp_output" => {
            &[PERF_EVENT_ARRAY]
        }
        "get_stackid" => &[7],
        "skb_under_cgroup" | "current_task_under_cgroup" => &[8],
        "redirect_map" => &[14, 16, 17, 25],
        "sk_redirect_map" | "msg_redirect_map" | "sock_map_update" => &[SOCKMAP],
        "sk_redirect_hash" | "msg_redirect_hash" | "sock_hash_update" => &[SOCKHASH],
        "sk_select_reuseport" => &[SOCKMAP, SOCKHASH, 20],
        "get_local_storage" => &[19, 21],
        "sk_storage_get" | "sk_storage_delete" => &[24],
        "inode_storage_get" | "inode_storage_delete" => &[28],
        "task_storage_get" | "task_storage_delete" => &[29],
        "cgrp_storage_get" | "cgrp_storage_delete" => &[32],
        "user_ringbuf_drain" => &[31],
        _ if helper.starts_with("ringbuf_") => &[RINGBUF],
        _ => return None,
    })
}

/// The contexts for which the kernel has a form of a helper.
fn contexts(helper: &str) -> Option<&'static [&'static str]> {
    let starts = |starts: &[&str]| starts.iter().any(|start| helper.starts_with(start));
    Some(match helper {
        // These hand the context on, or do not look at it.
        "tail_call" | "perf_event_output" => &[],
        "get_stack" | "get_stackid" | "get_attach_cookie" => {
            &[REGISTERS, RECORD, PERF, RAW, ARGUMENTS]
        }
        "get_func_ip" => &[REGISTERS, ARGUMENTS],
        "get_func_arg" | "get_func_ret" | "get_func_arg_cnt" => &[ARGUMENTS],
        "override_return" => &[REGISTERS],
        "perf_prog_read_value" | "read_branch_records" => &[PERF],
        "skb_load_bytes" | "skb_load_bytes_relative" => &[SKB, REUSEPORT],
        "sk_select_reuseport" => &[REUSEPORT],
        "fib_lookup" | "check_mtu" => &[SKB, XDP],
        "sk_lookup_tcp" | "sk_lookup_udp" | "skc_lookup_tcp" => &[SKB, XDP, ADDRESS],
        "sk_assign" => &[SKB, "bpf_sk_lookup"],
        "get_netns_cookie" => &[SKB, ADDRESS, SOCK, OPS, MESSAGE, "bpf_sockopt"],
        "setsockopt" | "getsockopt" => &[ADDRESS, OPS, SOCK],
        "sk_storage_get" => &[SOCK],
        "bind" => &[ADDRESS],
        "clone_redirect" | "get_cgroup_classid" | "get_route_realm" | "get_hash_recalc"
        | "get_socket_uid" => &[SKB],
        _ if starts(&[
            "skb_",
            "lwt_",
            "l3_",
            "l4_",
            "csum_",
            "set_hash",
            "sk_redirect_",
        ]) =>
        {
            &[SKB]
        }
        _ if starts(&["sock_"]) || helper.ends_with("_hdr_opt") => &[OPS],
        _ if starts(&["xdp_"]) => &[XDP],
        _ if starts(&["msg_"]) => &[MESSAGE],
        _ if starts(&["sysctl_"]) => &["bpf_sysctl"],
        _ if starts(&["rc_"]) => &["infrared sample"],
        _ => return None,
    })
}

/// The results that a witness may use, where a contract allows for more than Linux 6.12 gives. The
/// most usual range comes first.
fn real_results(helper: &str) -> &'static [[i64; 2]] {
    const ERRORS: [i64; 2] = [-4095, -1];
    const EFAULT: [i64; 2] = [-14; 2];
    const ERANGE: [i64; 2] = [-34; 2];
    const ZERO: [i64; 2] = [0; 2];
    const LENGTHS: [i64; 2] = [1, i32::MAX as i64];
    match helper {
        "probe_read_user" | "copy_from_user" => &[ZERO, EFAULT],
        "probe_read" | "probe_read_kernel" => &[ZERO, EFAULT, ERANGE],
        "probe_read_user_str" => &[LENGTHS, EFAULT],
        "probe_read_str" | "probe_read_kernel_str" => &[LENGTHS, EFAULT, ERANGE],
        "d_path" | "snprintf" | "strtol" | "strtoul" | "btf_find_by_name_kind" => {
            &[LENGTHS, ERRORS]
        }
        "load_hdr_opt" => &[[2, 40], ERRORS],
        "trace_printk"
        | "trace_vprintk"
        | "snprintf_btf"
        | "read_branch_records"
        | "get_stackid"
        | "for_each_map_elem"
        | "loop"
        | "user_ringbuf_drain" => &[ZERO, LENGTHS, ERRORS],
        "setsockopt" | "getsockopt" | "bind" | "sys_close" | "get_retval" | "seq_printf_btf"
        | "lwt_push_encap" | "lwt_seg6_action" => &[ZERO, ERRORS],
        _ if helper.starts_with("map_") => &[ZERO, ERRORS],
        "clone_redirect" | "check_mtu" => &[[0, 2], ERRORS],
        "fib_lookup" => &[[0, 9], ERRORS],
        "ima_inode_hash" | "ima_file_hash" => &[[0, 22], ERRORS],
        "redirect" | "redirect_map" => &[[0, 4], [7; 2]],
        "redirect_neigh" | "redirect_peer" => &[[7; 2], [2; 2]],
        "strncmp" => &[[-1, 1]],
        "get_numa_node_id" => &[[0, 1023]],
        "get_func_arg_cnt" => &[[0, 12]],
        "get_current_pid_tgid" => &[[0, 1 << 54]],
        "get_current_task" => &[[-0x7780_0000_0000, -0x3780_0000_0000]],
        _ if helper.starts_with("ktime_") || helper == "jiffies64" => &[[0, i64::MAX]],
        _ => &[],
    }
}
