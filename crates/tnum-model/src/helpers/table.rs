//! The contract of every helper of Linux 6.12.

use super::contract::Length::*;
use super::contract::Lifetime::{self, Acquired, Run};
use super::contract::Pointee::*;
use super::contract::{Argument, Helper, Parameter as Gets, Returns, Runs};
use super::kinds::*;
use crate::contexts;

/// No architecture can be configured for more.
const MOST_CPUS: i64 = 8192;
const AS_R1: Lifetime = Lifetime::Argument(1);

/// 0 or an error. But older kernels call a map's own function, which returned an `int` and so
/// left anything in the upper half.
const MAP_STATUS: Returns = ANY;
/// A `TC_ACT_*` or `XDP_*` code.
const ACTION: Returns = between(0, 7);
const DROP_OR_PASS: Returns = between(0, 1);
/// An error, or a member of a small enumeration that later kernels may add to.
const REASON: Returns = error_or_up_to(255);
/// An error, or a 32-bit cookie below a 16-bit segment size.
const COOKIE: Returns = error_or_up_to((1 << 48) - 1);
const STORAGE: Returns = null_or(MapValue, Run);
const FOUND_SOCKET: Returns = null_or(View(&contexts::SOCKET), Acquired);
const FOUND_COMMON_SOCKET: Returns = null_or(View(&contexts::COMMON_SOCKET), Acquired);
const CAST_SOCKET: Returns = null_or(Kernel, AS_R1);

const IPV4_HEADER: Argument = read(20);
const IPV6_HEADER: Argument = read(40);
const TCP_HEADER: Argument = read(20);

const EACH_ROUND: Argument = callback(Runs::Repeatedly, &[Gets::Index, Gets::Lent]);
const EACH_SAMPLE: Argument = callback(Runs::Repeatedly, &[Gets::Dynptr, Gets::Lent]);
const EACH_ELEMENT: Argument = callback(
    Runs::Repeatedly,
    &[Gets::Map, Gets::MapKey, Gets::MapValue, Gets::Lent],
);
const ON_MAPPING: Argument = callback(Runs::Once, &[Gets::Kernel, Gets::Kernel, Gets::Lent]);
const ON_TIMER: Argument = callback(Runs::Later, &[Gets::Map, Gets::MapKey, Gets::MapValue]);

#[rustfmt::skip]
pub(super) static HELPERS: [Helper; 211] = [
    helper(1, "map_lookup_elem", &[MAP, KEY], null_or(MapElement, Run)),
    helper(2, "map_update_elem", &[MAP, KEY, READ_VALUE, NUMBER], MAP_STATUS),
    helper(3, "map_delete_elem", &[MAP, KEY], MAP_STATUS),
    helper(4, "probe_read", &[WRITE, SIZE_OR_0, NUMBER], ERROR_OR_0),
    helper(5, "ktime_get_ns", &[], ANY),
    // Up to three numbers follow, if the format asks for them.
    helper(6, "trace_printk", &[READ, SIZE], I32),
    helper(7, "get_prandom_u32", &[], U32),
    helper(8, "get_smp_processor_id", &[], between(0, MOST_CPUS - 1)),
    helper(9, "skb_store_bytes", &[CONTEXT, NUMBER, READ, SIZE, NUMBER], ERROR_OR_0)
        .moves_packet(AtLeast(&[2, 4])),
    helper(10, "l3_csum_replace", &[CONTEXT, NUMBER, NUMBER, NUMBER, NUMBER], ERROR_OR_0)
        .moves_packet(NotShorter),
    helper(11, "l4_csum_replace", &[CONTEXT, NUMBER, NUMBER, NUMBER, NUMBER], ERROR_OR_0)
        .moves_packet(NotShorter),
    helper(12, "tail_call", &[CONTEXT, MAP, NUMBER], NOTHING).tail_call(),
    helper(13, "clone_redirect", &[CONTEXT, NUMBER, NUMBER], I32).moves_packet(NotShorter),
    helper(14, "get_current_pid_tgid", &[], ANY),
    helper(15, "get_current_uid_gid", &[], ANY),
    helper(16, "get_current_comm", &[WRITE, SIZE], ERROR_OR_0),
    helper(17, "get_cgroup_classid", &[CONTEXT], U32),
    helper(18, "skb_vlan_push", &[CONTEXT, NUMBER, NUMBER], ERROR_OR_0).moves_packet(NotShorter),
    helper(19, "skb_vlan_pop", &[CONTEXT], ERROR_OR_0).moves_packet(Unknown),
    helper(20, "skb_get_tunnel_key", &[CONTEXT, WRITE, SIZE, NUMBER], ERROR_OR_0),
    helper(21, "skb_set_tunnel_key", &[CONTEXT, READ, SIZE, NUMBER], ERROR_OR_0),
    helper(22, "perf_event_read", &[MAP, NUMBER], ANY),
    helper(23, "redirect", &[NUMBER, NUMBER], ACTION),
    helper(24, "get_route_realm", &[CONTEXT], U32),
    helper(25, "perf_event_output", &[CONTEXT, MAP, NUMBER, READ, SIZE64_OR_0], ERROR_OR_0),
    helper(26, "skb_load_bytes", &[CONTEXT, NUMBER, WRITE, SIZE], ERROR_OR_0),
    helper(27, "get_stackid", &[CONTEXT, MAP, NUMBER], ERROR_OR_U32),
    helper(28, "csum_diff", &[or_null(READ), SIZE_OR_0, or_null(READ), SIZE_OR_0, NUMBER],
        ERROR_OR_U32),
    helper(29, "skb_get_tunnel_opt", &[CONTEXT, WRITE, SIZE], error_or_up_to_argument(3)),
    helper(30, "skb_set_tunnel_opt", &[CONTEXT, READ, SIZE], ERROR_OR_0),
    helper(31, "skb_change_proto", &[CONTEXT, NUMBER, NUMBER], ERROR_OR_0).moves_packet(Unknown),
    helper(32, "skb_change_type", &[CONTEXT, NUMBER], ERROR_OR_0),
    helper(33, "skb_under_cgroup", &[CONTEXT, MAP, NUMBER], error_or_up_to(1)),
    helper(34, "get_hash_recalc", &[CONTEXT], U32),
    helper(35, "get_current_task", &[], ANY),
    helper(36, "probe_write_user", &[NUMBER, READ, SIZE], ERROR_OR_0),
    helper(37, "current_task_under_cgroup", &[MAP, NUMBER], error_or_up_to(1)),
    helper(38, "skb_change_tail", &[CONTEXT, NUMBER, NUMBER], ERROR_OR_0).moves_packet(SetToR2),
    helper(39, "skb_pull_data", &[CONTEXT, NUMBER], ERROR_OR_0).moves_packet(AtLeast(&[2])),
    helper(40, "csum_update", &[CONTEXT, NUMBER], ERROR_OR_U32),
    helper(41, "set_hash_invalid", &[CONTEXT], ZERO),
    helper(42, "get_numa_node_id", &[], I32),
    helper(43, "skb_change_head", &[CONTEXT, NUMBER, NUMBER], ERROR_OR_0).moves_packet(NotShorter),
    helper(44, "xdp_adjust_head", &[CONTEXT, NUMBER], ERROR_OR_0).moves_packet(HeadMoved),
    helper(45, "probe_read_str", &[WRITE, SIZE_OR_0, NUMBER], error_or_up_to_argument(2)),
    // Only the form for tracing programs tests for null.
    helper(46, "get_socket_cookie", &[CONTEXT_OR_KERNEL], ANY),
    helper(47, "get_socket_uid", &[CONTEXT], U32),
    helper(48, "set_hash", &[CONTEXT, NUMBER], ZERO),
    helper(49, "setsockopt", &[CONTEXT_OR_KERNEL, NUMBER, NUMBER, READ, SIZE], I32),
    helper(50, "skb_adjust_room", &[CONTEXT, NUMBER, NUMBER, NUMBER], ERROR_OR_0)
        .moves_packet(Unknown),
    helper(51, "redirect_map", &[MAP, NUMBER, NUMBER], ACTION),
    helper(52, "sk_redirect_map", &[CONTEXT, MAP, NUMBER, NUMBER], DROP_OR_PASS),
    helper(53, "sock_map_update", &[CONTEXT, MAP, KEY, NUMBER], ERROR_OR_0),
    helper(54, "xdp_adjust_meta", &[CONTEXT, NUMBER], ERROR_OR_0).moves_packet(MetadataMoved),
    helper(55, "perf_event_read_value", &[MAP, NUMBER, WRITE, SIZE], ERROR_OR_0),
    helper(56, "perf_prog_read_value", &[CONTEXT, WRITE, SIZE], ERROR_OR_0),
    helper(57, "getsockopt", &[CONTEXT_OR_KERNEL, NUMBER, NUMBER, WRITE, SIZE], I32),
    helper(58, "override_return", &[CONTEXT, NUMBER], ZERO),
    helper(59, "sock_ops_cb_flags_set", &[CONTEXT, NUMBER], I32),
    helper(60, "msg_redirect_map", &[CONTEXT, MAP, NUMBER, NUMBER], DROP_OR_PASS),
    helper(61, "msg_apply_bytes", &[CONTEXT, NUMBER], ZERO),
    helper(62, "msg_cork_bytes", &[CONTEXT, NUMBER], ZERO),
    helper(63, "msg_pull_data", &[CONTEXT, NUMBER, NUMBER, NUMBER], ERROR_OR_0)
        .moves_packet(SetToR3MinusR2),
    helper(64, "bind", &[CONTEXT, READ, SIZE], I32),
    helper(65, "xdp_adjust_tail", &[CONTEXT, NUMBER], ERROR_OR_0).moves_packet(TailMoved),
    helper(66, "skb_get_xfrm_state", &[CONTEXT, NUMBER, WRITE, SIZE, NUMBER], ERROR_OR_0),
    helper(67, "get_stack", &[CONTEXT, WRITE, SIZE_OR_0, NUMBER], error_or_up_to_argument(3)),
    helper(68, "skb_load_bytes_relative", &[CONTEXT, NUMBER, WRITE, SIZE, NUMBER], ERROR_OR_0),
    helper(69, "fib_lookup", &[CONTEXT, READ_WRITE, SIZE, NUMBER], REASON),
    helper(70, "sock_hash_update", &[CONTEXT, MAP, KEY, NUMBER], ERROR_OR_0),
    helper(71, "msg_redirect_hash", &[CONTEXT, MAP, KEY, NUMBER], DROP_OR_PASS),
    helper(72, "sk_redirect_hash", &[CONTEXT, MAP, KEY, NUMBER], DROP_OR_PASS),
    helper(73, "lwt_push_encap", &[CONTEXT, NUMBER, READ, SIZE], I32).moves_packet(Unknown),
    helper(74, "lwt_seg6_store_bytes", &[CONTEXT, NUMBER, READ, SIZE], ERROR_OR_0)
        .moves_packet(NotShorter),
    helper(75, "lwt_seg6_adjust_srh", &[CONTEXT, NUMBER, NUMBER], ERROR_OR_0).moves_packet(Unknown),
    helper(76, "lwt_seg6_action", &[CONTEXT, NUMBER, READ, SIZE], I32).moves_packet(Unknown),
    helper(77, "rc_repeat", &[CONTEXT], ZERO),
    helper(78, "rc_keydown", &[CONTEXT, NUMBER, NUMBER, NUMBER], ZERO),
    helper(79, "skb_cgroup_id", &[CONTEXT], ANY),
    helper(80, "get_current_cgroup_id", &[], ANY),
    helper(81, "get_local_storage", &[MAP, NUMBER], pointer(MapValue, Run)),
    helper(82, "sk_select_reuseport", &[CONTEXT, MAP, KEY, NUMBER], ERROR_OR_0),
    helper(83, "skb_ancestor_cgroup_id", &[CONTEXT, NUMBER], ANY),
    helper(84, "sk_lookup_tcp", &[CONTEXT, READ, SIZE_OR_0, NUMBER, NUMBER], FOUND_SOCKET),
    helper(85, "sk_lookup_udp", &[CONTEXT, READ, SIZE_OR_0, NUMBER, NUMBER], FOUND_SOCKET),
    helper(86, "sk_release", &[released(SOCKET)], ZERO),
    helper(87, "map_push_elem", &[MAP, READ_VALUE, NUMBER], MAP_STATUS),
    helper(88, "map_pop_elem", &[MAP, WRITE_VALUE], MAP_STATUS),
    helper(89, "map_peek_elem", &[MAP, READ_WRITE_VALUE], MAP_STATUS),
    helper(90, "msg_push_data", &[CONTEXT, NUMBER, NUMBER, NUMBER], ERROR_OR_0)
        .moves_packet(Unknown),
    helper(91, "msg_pop_data", &[CONTEXT, NUMBER, NUMBER, NUMBER], ERROR_OR_0)
        .moves_packet(Unknown),
    helper(92, "rc_pointer_rel", &[CONTEXT, NUMBER, NUMBER], ZERO),
    helper(93, "spin_lock", &[LOCK], NOTHING),
    helper(94, "spin_unlock", &[LOCK], NOTHING),
    helper(95, "sk_fullsock", &[SOCKET], null_or(View(&contexts::SOCKET), AS_R1)),
    helper(96, "tcp_sock", &[SOCKET], null_or(View(&contexts::TCP_SOCKET), AS_R1)),
    helper(97, "skb_ecn_set_ce", &[CONTEXT], between(0, 1)).writes_packet(),
    helper(98, "get_listener_sock", &[SOCKET], null_or(View(&contexts::SOCKET), Run)),
    helper(99, "skc_lookup_tcp", &[CONTEXT, READ, SIZE_OR_0, NUMBER, NUMBER], FOUND_COMMON_SOCKET),
    helper(100, "tcp_check_syncookie", &[SOCKET, READ, SIZE, READ, SIZE], ERROR_OR_0),
    helper(101, "sysctl_get_name", &[CONTEXT, WRITE, SIZE64, NUMBER], error_or_up_to_argument(3)),
    helper(102, "sysctl_get_current_value", &[CONTEXT, WRITE, SIZE64], error_or_up_to_argument(3)),
    helper(103, "sysctl_get_new_value", &[CONTEXT, WRITE, SIZE64], error_or_up_to_argument(3)),
    helper(104, "sysctl_set_new_value", &[CONTEXT, READ, SIZE64], ERROR_OR_0),
    helper(105, "strtol", &[READ, SIZE64, NUMBER, write(8)], error_or_up_to_argument(2)),
    helper(106, "strtoul", &[READ, SIZE64, NUMBER, write(8)], error_or_up_to_argument(2)),
    helper(107, "sk_storage_get", &[MAP, or_null(CONTEXT_OR_KERNEL), or_null(READ_VALUE), NUMBER],
        STORAGE),
    helper(108, "sk_storage_delete", &[MAP, or_null(SOCKET)], ERROR_OR_0),
    helper(109, "send_signal", &[NUMBER], ERROR_OR_0),
    helper(110, "tcp_gen_syncookie", &[SOCKET, READ, SIZE, READ, SIZE], COOKIE),
    helper(111, "skb_output", &[KERNEL, MAP, NUMBER, READ, SIZE64_OR_0], ERROR_OR_0),
    helper(112, "probe_read_user", &[WRITE, SIZE_OR_0, NUMBER], ERROR_OR_0),
    helper(113, "probe_read_kernel", &[WRITE, SIZE_OR_0, NUMBER], ERROR_OR_0),
    helper(114, "probe_read_user_str", &[WRITE, SIZE_OR_0, NUMBER], error_or_up_to_argument(2)),
    helper(115, "probe_read_kernel_str", &[WRITE, SIZE_OR_0, NUMBER], error_or_up_to_argument(2)),
    helper(116, "tcp_send_ack", &[KERNEL, NUMBER], ZERO),
    helper(117, "send_signal_thread", &[NUMBER], ERROR_OR_0),
    helper(118, "jiffies64", &[], ANY),
    // A flag makes it return the size that all records would need.
    helper(119, "read_branch_records", &[CONTEXT, or_null(WRITE), SIZE_OR_0, NUMBER], ANY),
    helper(120, "get_ns_current_pid_tgid", &[NUMBER, NUMBER, WRITE, SIZE], ERROR_OR_0),
    helper(121, "xdp_output", &[KERNEL, MAP, NUMBER, READ, SIZE64_OR_0], ERROR_OR_0),
    helper(122, "get_netns_cookie", &[or_null(CONTEXT)], ANY),
    helper(123, "get_current_ancestor_cgroup_id", &[NUMBER], ANY),
    helper(124, "sk_assign", &[CONTEXT, or_null(SOCKET), NUMBER], ERROR_OR_0),
    helper(125, "ktime_get_boot_ns", &[], ANY),
    helper(126, "seq_printf", &[KERNEL, READ, SIZE, or_null(READ), SIZE_OR_0], ERROR_OR_0),
    helper(127, "seq_write", &[KERNEL, READ, SIZE_OR_0], ERROR_OR_0),
    helper(128, "sk_cgroup_id", &[SOCKET], ANY),
    helper(129, "sk_ancestor_cgroup_id", &[SOCKET, NUMBER], ANY),
    helper(130, "ringbuf_output", &[MAP, READ, SIZE64_OR_0, NUMBER], ERROR_OR_0),
    helper(131, "ringbuf_reserve", &[MAP, NUMBER, NUMBER], null_or(Record, Acquired)),
    helper(132, "ringbuf_submit", &[released(RECORD), NUMBER], NOTHING),
    helper(133, "ringbuf_discard", &[released(RECORD), NUMBER], NOTHING),
    helper(134, "ringbuf_query", &[MAP, NUMBER], ANY),
    helper(135, "csum_level", &[CONTEXT, NUMBER], error_or_up_to(3)),
    helper(136, "skc_to_tcp6_sock", &[SOCKET], CAST_SOCKET),
    helper(137, "skc_to_tcp_sock", &[SOCKET], CAST_SOCKET),
    helper(138, "skc_to_tcp_timewait_sock", &[SOCKET], CAST_SOCKET),
    helper(139, "skc_to_tcp_request_sock", &[SOCKET], CAST_SOCKET),
    helper(140, "skc_to_udp6_sock", &[SOCKET], CAST_SOCKET),
    helper(141, "get_task_stack", &[KERNEL, WRITE, SIZE_OR_0, NUMBER], error_or_up_to_argument(3)),
    helper(142, "load_hdr_opt", &[CONTEXT, READ_WRITE, SIZE, NUMBER], error_or_up_to_argument(3)),
    helper(143, "store_hdr_opt", &[CONTEXT, READ, SIZE, NUMBER], ERROR_OR_0).moves_packet(Unknown),
    helper(144, "reserve_hdr_opt", &[CONTEXT, NUMBER, NUMBER], ERROR_OR_0),
    helper(145, "inode_storage_get", &[MAP, or_null(KERNEL), or_null(READ_VALUE), NUMBER], STORAGE),
    helper(146, "inode_storage_delete", &[MAP, or_null(KERNEL)], ERROR_OR_0),
    helper(147, "d_path", &[KERNEL, WRITE, SIZE_OR_0], error_or_up_to_argument(3)),
    helper(148, "copy_from_user", &[WRITE, SIZE_OR_0, NUMBER], ERROR_OR_0),
    helper(149, "snprintf_btf", &[WRITE, SIZE, READ, SIZE, NUMBER], I32),
    helper(150, "seq_printf_btf", &[KERNEL, READ, SIZE_OR_0, NUMBER], I32),
    helper(151, "skb_cgroup_classid", &[CONTEXT], U32),
    helper(152, "redirect_neigh", &[NUMBER, or_null(READ), SIZE_OR_0, NUMBER], ACTION),
    helper(153, "per_cpu_ptr", &[KERNEL, NUMBER], null_or(PerCpuVariable, Run)),
    helper(154, "this_cpu_ptr", &[KERNEL], pointer(PerCpuVariable, Run)),
    helper(155, "redirect_peer", &[NUMBER, NUMBER], ACTION),
    helper(156, "task_storage_get", &[MAP, or_null(KERNEL), or_null(READ_VALUE), NUMBER], STORAGE),
    helper(157, "task_storage_delete", &[MAP, or_null(KERNEL)], ERROR_OR_0),
    helper(158, "get_current_task_btf", &[], pointer(Kernel, Run)),
    helper(159, "bprm_opts_set", &[KERNEL, NUMBER], ERROR_OR_0),
    helper(160, "ktime_get_coarse_ns", &[], ANY),
    helper(161, "ima_inode_hash", &[KERNEL, WRITE, SIZE], REASON),
    helper(162, "sock_from_file", &[KERNEL], null_or(Kernel, Run)),
    helper(163, "check_mtu", &[CONTEXT, NUMBER, read_write(4), NUMBER, NUMBER], REASON),
    helper(164, "for_each_map_elem", &[MAP, EACH_ELEMENT, LENT, NUMBER], ERROR_OR_U32),
    helper(165, "snprintf", &[or_null(WRITE), SIZE_OR_0, STRING, or_null(READ), SIZE_OR_0], I32),
    helper(166, "sys_bpf", &[NUMBER, READ, SIZE], I32).writes_anything(),
    helper(167, "btf_find_by_name_kind", &[READ, SIZE, NUMBER, NUMBER], ANY),
    helper(168, "sys_close", &[NUMBER], I32),
    helper(169, "timer_init", &[TIMER, MAP, NUMBER], ERROR_OR_0),
    helper(170, "timer_set_callback", &[TIMER, ON_TIMER], ERROR_OR_0),
    helper(171, "timer_start", &[TIMER, NUMBER, NUMBER], ERROR_OR_0),
    helper(172, "timer_cancel", &[TIMER], error_or_up_to(1)),
    helper(173, "get_func_ip", &[CONTEXT], ANY),
    helper(174, "get_attach_cookie", &[CONTEXT], ANY),
    helper(175, "task_pt_regs", &[KERNEL], pointer(Kernel, Run)),
    // Where it is inlined, it looks at all 64 bits of the size.
    helper(176, "get_branch_snapshot", &[WRITE, VARYING_SIZE, NUMBER], error_or_up_to_argument(2)),
    helper(177, "trace_vprintk", &[READ, SIZE, or_null(READ), SIZE_OR_0], I32),
    helper(178, "skc_to_unix_sock", &[SOCKET], CAST_SOCKET),
    helper(179, "kallsyms_lookup_name", &[READ, SIZE_OR_0, NUMBER, write(8)], ERROR_OR_0),
    helper(180, "find_vma", &[KERNEL, NUMBER, ON_MAPPING, LENT, NUMBER], ERROR_OR_0),
    // It returns the number of rounds. But where it is inlined, its error is not sign-extended.
    helper(181, "loop", &[NUMBER, EACH_ROUND, LENT, NUMBER], ERROR_OR_U32),
    helper(182, "strncmp", &[READ, SIZE, STRING], I32),
    helper(183, "get_func_arg", &[CONTEXT, NUMBER, write(8)], ERROR_OR_0),
    helper(184, "get_func_ret", &[CONTEXT, write(8)], ERROR_OR_0),
    helper(185, "get_func_arg_cnt", &[CONTEXT], U32),
    helper(186, "get_retval", &[], I32),
    helper(187, "set_retval", &[NUMBER], ZERO),
    helper(188, "xdp_get_buff_len", &[CONTEXT_OR_KERNEL], U32),
    helper(189, "xdp_load_bytes", &[CONTEXT, NUMBER, WRITE, SIZE], ERROR_OR_0),
    helper(190, "xdp_store_bytes", &[CONTEXT, NUMBER, READ, SIZE], ERROR_OR_0).writes_packet(),
    helper(191, "copy_from_user_task", &[WRITE, SIZE_OR_0, NUMBER, KERNEL, NUMBER], ERROR_OR_0),
    helper(192, "skb_set_tstamp", &[CONTEXT, NUMBER, NUMBER], ERROR_OR_0),
    helper(193, "ima_file_hash", &[KERNEL, WRITE, SIZE], REASON),
    helper(194, "kptr_xchg", &[KERNEL_SLOT, released(or_null(KERNEL))], null_or(Kernel, Acquired)),
    helper(195, "map_lookup_percpu_elem", &[MAP, KEY, NUMBER], null_or(MapValue, Run)),
    helper(196, "skc_to_mptcp_sock", &[SOCKET], CAST_SOCKET),
    // The bytes must be in a map value. They are read and written later, through the dynptr.
    helper(197, "dynptr_from_mem", &[READ_WRITE, VARYING_SIZE, NUMBER, NEW_DYNPTR], ERROR_OR_0),
    helper(198, "ringbuf_reserve_dynptr", &[MAP, NUMBER, NUMBER, NEW_DYNPTR], ERROR_OR_0),
    helper(199, "ringbuf_submit_dynptr", &[released(DYNPTR), NUMBER], NOTHING),
    helper(200, "ringbuf_discard_dynptr", &[released(DYNPTR), NUMBER], NOTHING),
    helper(201, "dynptr_read", &[WRITE, VARYING_SIZE, DYNPTR, NUMBER, NUMBER], ERROR_OR_0),
    // Only a dynptr to a socket buffer moves the packet.
    helper(202, "dynptr_write", &[DYNPTR, NUMBER, READ, VARYING_SIZE, NUMBER], ERROR_OR_0)
        .moves_packet(NotShorter),
    helper(203, "dynptr_data", &[DYNPTR, NUMBER, NUMBER], null_or(DynptrData, AS_R1)),
    helper(204, "tcp_raw_gen_syncookie_ipv4", &[IPV4_HEADER, READ, SIZE_OR_0], COOKIE),
    helper(205, "tcp_raw_gen_syncookie_ipv6", &[IPV6_HEADER, READ, SIZE_OR_0], COOKIE),
    helper(206, "tcp_raw_check_syncookie_ipv4", &[IPV4_HEADER, TCP_HEADER], ERROR_OR_0),
    helper(207, "tcp_raw_check_syncookie_ipv6", &[IPV6_HEADER, TCP_HEADER], ERROR_OR_0),
    helper(208, "ktime_get_tai_ns", &[], ANY),
    helper(209, "user_ringbuf_drain", &[MAP, EACH_SAMPLE, LENT, NUMBER], I32),
    helper(210, "cgrp_storage_get", &[MAP, or_null(KERNEL), or_null(READ_VALUE), NUMBER], STORAGE),
    helper(211, "cgrp_storage_delete", &[MAP, or_null(KERNEL)], ERROR_OR_0),
];
