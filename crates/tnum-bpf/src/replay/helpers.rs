//! What the kernel's helper functions do with memory. A function that is not listed may write
//! whatever it can reach.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::isa::Reg;

/// Signatures, each with the helpers that have it. A signature has a letter for each argument:
///
/// - `r`, `w`: a buffer that is read or written, whose size is the next argument;
/// - `4`, `8`: that size, with the number of its bytes that the helper looks at;
/// - `0`: that size, where kernels differ in how many bytes they look at;
/// - `k`, `v`: a key or a value, which is read, of the map in the argument before;
/// - `?`: a pointer through which an unstated number of bytes is written;
/// - `.`: anything else.
const SIGNATURES: [(&str, &str); 24] = [
    (
        "",
        "ktime_get_ns ktime_get_boot_ns ktime_get_coarse_ns ktime_get_tai_ns jiffies64 \
         get_prandom_u32 get_smp_processor_id get_numa_node_id get_current_pid_tgid \
         get_current_uid_gid get_current_task get_current_task_btf get_current_cgroup_id \
         get_current_ancestor_cgroup_id current_task_under_cgroup get_cgroup_classid \
         l3_csum_replace l4_csum_replace csum_update csum_level tail_call clone_redirect redirect \
         redirect_map redirect_peer sk_redirect_map msg_redirect_map skb_vlan_push skb_vlan_pop \
         skb_change_proto skb_change_type skb_change_tail skb_change_head skb_pull_data \
         skb_adjust_room skb_under_cgroup skb_cgroup_id skb_ecn_set_ce xdp_adjust_head \
         xdp_adjust_meta xdp_adjust_tail xdp_get_buff_len msg_apply_bytes msg_cork_bytes \
         msg_pull_data msg_push_data msg_pop_data lwt_seg6_adjust_srh perf_event_read \
         get_route_realm get_stackid get_hash_recalc set_hash set_hash_invalid get_socket_cookie \
         get_socket_uid get_netns_cookie get_attach_cookie get_func_ip get_local_storage \
         override_return sock_ops_cb_flags_set sk_release sk_fullsock sk_assign tcp_sock \
         spin_lock spin_unlock send_signal send_signal_thread ringbuf_reserve ringbuf_submit \
         ringbuf_discard ringbuf_query per_cpu_ptr this_cpu_ptr task_pt_regs dynptr_data \
         sk_storage_get task_storage_get inode_storage_get cgrp_storage_get kptr_xchg",
    ),
    (
        ".k",
        "map_lookup_elem map_lookup_percpu_elem map_delete_elem",
    ),
    (".kv", "map_update_elem"),
    (".v", "map_push_elem"),
    (
        "w4",
        "probe_read probe_read_str probe_read_user probe_read_user_str probe_read_kernel \
         probe_read_kernel_str get_current_comm copy_from_user copy_from_user_task \
         get_branch_snapshot",
    ),
    ("w0", "dynptr_read"),
    (
        ".w4",
        "skb_get_tunnel_key skb_get_tunnel_opt perf_prog_read_value get_stack get_task_stack \
         d_path read_branch_records fib_lookup load_hdr_opt ima_inode_hash ima_file_hash",
    ),
    (
        "..w4",
        "skb_load_bytes skb_load_bytes_relative xdp_load_bytes perf_event_read_value \
         skb_get_xfrm_state get_ns_current_pid_tgid",
    ),
    ("...w4", "getsockopt"),
    (
        ".w8",
        "sysctl_get_name sysctl_get_current_value sysctl_get_new_value",
    ),
    ("r4", "trace_printk strncmp"),
    (
        ".r4",
        "skb_set_tunnel_key skb_set_tunnel_opt probe_write_user bind sk_lookup_tcp sk_lookup_udp \
         skc_lookup_tcp seq_write redirect_neigh store_hdr_opt",
    ),
    (
        "..r4",
        "skb_store_bytes xdp_store_bytes lwt_push_encap lwt_seg6_store_bytes lwt_seg6_action",
    ),
    ("...r4", "setsockopt"),
    (".r8", "ringbuf_output sysctl_set_new_value"),
    ("...r8", "perf_event_output skb_output xdp_output"),
    ("r4r4", "csum_diff trace_vprintk"),
    (".r4r4", "seq_printf tcp_check_syncookie tcp_gen_syncookie"),
    ("w4.r4", "snprintf"),
    ("w4r4", "snprintf_btf"),
    ("r8.?", "strtol strtoul"),
    ("r0.?", "dynptr_from_mem"),
    ("?.r0", "dynptr_write"),
    ("..?", "check_mtu get_func_arg"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Argument {
    /// The next register holds the size, in this many low bits, or 0 if that is not known.
    Buffer {
        is_written: bool,
        size_bits: u8,
    },
    MapKey,
    MapValue,
    WrittenSomehow,
    Other,
}

/// What a call does to the packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PacketEffect {
    None,
    /// Rewrites bytes in place.
    Writes,
    /// May move it, but is not expected to shorten it.
    Moves,
    /// Moves the start by the second argument.
    AdjustsHead,
    /// Moves the end by the second argument.
    AdjustsTail,
    Resizes,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Helper {
    name: &'static str,
    signature: &'static [u8],
}

/// The name in an instruction such as `call bpf_probe_read#4`.
pub(crate) fn callee(text: &str) -> &str {
    let name = text.trim_start_matches("call").trim();
    name.split('#').next().unwrap_or(name)
}

impl Helper {
    /// The helper that an instruction calls, if it is listed.
    pub(crate) fn called_by(text: &str) -> Option<Self> {
        static BY_NAME: LazyLock<FxHashMap<&str, Helper>> = LazyLock::new(|| {
            let rows = SIGNATURES.iter().flat_map(|(signature, names)| {
                let signature = signature.as_bytes();
                (names.split(' ')).map(move |name| (name, Helper { name, signature }))
            });
            rows.collect()
        });
        BY_NAME.get(callee(text).strip_prefix("bpf_")?).copied()
    }

    pub(crate) fn argument(self, register: Reg) -> Argument {
        let letters =
            (usize::from(register).checked_sub(1)).and_then(|at| self.signature.get(at..));
        match letters.unwrap_or_default() {
            [access @ (b'r' | b'w'), bytes, ..] => Argument::Buffer {
                is_written: *access == b'w',
                size_bits: 8 * (bytes - b'0'),
            },
            [b'k', ..] => Argument::MapKey,
            [b'v', ..] => Argument::MapValue,
            [b'?', ..] => Argument::WrittenSomehow,
            _ => Argument::Other,
        }
    }

    /// Whether the result has 32 bits, which the verifier does not know.
    pub(super) fn returns_32_bits(self) -> bool {
        matches!(self.name, "get_prandom_u32" | "get_smp_processor_id")
    }

    pub(super) fn packet_effect(self) -> PacketEffect {
        match self.name {
            "xdp_store_bytes" => PacketEffect::Writes,
            "xdp_adjust_head" => PacketEffect::AdjustsHead,
            "xdp_adjust_tail" => PacketEffect::AdjustsTail,
            "clone_redirect"
            | "l3_csum_replace"
            | "l4_csum_replace"
            | "skb_pull_data"
            | "skb_store_bytes"
            | "skb_vlan_push"
            | "skb_change_head"
            | "xdp_adjust_meta"
            | "lwt_push_encap"
            | "lwt_seg6_store_bytes"
            | "store_hdr_opt"
            | "dynptr_write" => PacketEffect::Moves,
            "skb_adjust_room"
            | "skb_change_proto"
            | "skb_change_tail"
            | "skb_vlan_pop"
            | "msg_pop_data"
            | "msg_pull_data"
            | "msg_push_data"
            | "lwt_seg6_action"
            | "lwt_seg6_adjust_srh" => PacketEffect::Resizes,
            _ => PacketEffect::None,
        }
    }
}
