//! What the verifier knows of the kernel's structures and hooks, and BTF does not say.

use crate::pointer::{Null, Trust};

/// The fields whose pointers the kernel vouches for, if it does for the structure that has them.
pub(crate) fn vouched_field(path: &str) -> Option<(Trust, Null)> {
    Some(match path {
        "bpf_iter_meta.seq"
        | "bpf_iter__task.meta"
        | "bpf_iter__task.task"
        | "linux_binprm.file"
        | "file.f_inode"
        | "scx_init_task_args.cgroup"
        | "scx_cpu_release_args.task" => (Trust::Trusted, Null::No),
        // Older kernels guard a load through these, so a missing test is a fault only on some.
        "dentry.d_inode" | "socket.sk" => (Trust::Trusted, Null::Unknown),
        "mm_struct.exe_file" | "sk_buff.sk" | "request_sock.sk" => (Trust::Rcu, Null::Unknown),
        "task_struct.cpus_ptr"
        | "task_struct.cgroups"
        | "task_struct.real_parent"
        | "task_struct.group_leader"
        | "cgroup.kn"
        | "css_set.dfl_cgrp" => (Trust::Rcu, Null::No),
        _ => return None,
    })
}

/// The structures that stay alive for an RCU section after they have been loaded from a kptr.
pub(crate) const FREED_BY_RCU: [&str; 6] = [
    "task_struct",
    "cgroup",
    "bpf_cpumask",
    "bpf_crypto_ctx",
    "bpf_ksock",
    "prog_test_ref_kfunc",
];

/// The first member of a structure that programs cast, on every kernel.
pub(crate) fn first_member(structure: &str) -> Option<&'static str> {
    Some(match structure {
        "tcp6_sock" => "tcp_sock",
        "tcp_sock" | "mptcp_sock" => "inet_connection_sock",
        "udp6_sock" => "udp_sock",
        "inet_connection_sock" | "udp_sock" | "raw_sock" => "inet_sock",
        "inet_sock" | "unix_sock" | "netlink_sock" => "sock",
        "tcp_timewait_sock" => "inet_timewait_sock",
        "tcp_request_sock" => "inet_request_sock",
        "inet_request_sock" => "request_sock",
        "sock" | "inet_timewait_sock" | "request_sock" => "sock_common",
        "bpf_cpumask" => "cpumask",
        "nf_conn___init" => "nf_conn",
        _ => return None,
    })
}

/// How the paths end of the fields that the programs of a `struct_ops` table may write.
pub(crate) fn writable_fields(table: &str) -> &'static [&'static str] {
    match table {
        "tcp_congestion_ops" => &[
            ".sk_pacing_rate",
            ".sk_pacing_status",
            ".icsk_ca_priv",
            ".icsk_ack.pending",
            ".snd_cwnd",
            ".snd_cwnd_cnt",
            ".snd_cwnd_stamp",
            ".snd_ssthresh",
            ".ecn_flags",
            ".app_limited",
        ],
        "sched_ext_ops" => &[
            ".scx.slice",
            ".scx.dsq_vtime",
            ".scx.disallow",
            "sched_ext_entity.slice",
            "sched_ext_entity.dsq_vtime",
            "sched_ext_entity.disallow",
        ],
        "hid_bpf_ops" => &["hid_bpf_ctx.retval"],
        "bpf_dummy_ops" => &["bpf_dummy_ops_state.val"],
        _ => &[],
    }
}

/// The same for tc and XDP programs.
pub(crate) const WRITABLE_IN_NETWORK: &[&str] = &["nf_conn.mark", "nf_conn___init.ct.mark"];

/// Whether a structure is laid out alike in all kernels, as those of the ABI and of protocols are.
pub(crate) fn has_fixed_layout(structure: &str) -> bool {
    const STARTS: [&str; 5] = ["bpf_", "scx_", "sockaddr", "__kernel_", "timespec"];
    const NAMES: &str = "__sk_buff xdp_md btf_ptr pt_regs user_pt_regs in_addr in6_addr nf_inet_addr \
        iovec path qstr open_how";
    STARTS.iter().any(|start| structure.starts_with(start))
        || structure.ends_with("hdr")
        || is_listed(NAMES, structure)
}

/// The structure behind a context.
pub(crate) fn behind_context(context: &str) -> Option<&'static str> {
    Some(match context {
        "__sk_buff" => "sk_buff",
        "xdp_md" => "xdp_buff",
        "bpf_sock" => "sock",
        "bpf_sock_addr" => "bpf_sock_addr_kern",
        "bpf_sock_ops" => "bpf_sock_ops_kern",
        "bpf_sockopt" => "bpf_sockopt_kern",
        "bpf_sysctl" => "bpf_sysctl_kern",
        "bpf_sk_lookup" => "bpf_sk_lookup_kern",
        "bpf_perf_event_data" => "bpf_perf_event_data_kern",
        "sk_msg_md" => "sk_msg",
        "sk_reuseport_md" => "sk_reuseport_kern",
        "pt_regs" => "pt_regs",
        "bpf_nf_ctx" => "bpf_nf_ctx",
        _ => return None,
    })
}

pub(crate) fn is_listed(names: &str, name: &str) -> bool {
    names.split(' ').any(|each| each == name)
}

/// The LSM hooks that run while their object is being made or freed.
pub(crate) const UNTRUSTED_LSM_HOOKS: &str = "bpf_map_free bpf_prog_free file_alloc_security \
    file_free_security sk_alloc_security sk_free_security task_free";

/// For each argument, the tracepoints at which it may be null.
pub(crate) const NULL_AT_TRACEPOINTS: [&str; 5] = [
    "afs_protocol_error cachefiles_io_error cachefiles_lookup cachefiles_mark_active \
     cachefiles_mark_failed cachefiles_mark_inactive cachefiles_ondemand_close \
     cachefiles_ondemand_copen cachefiles_ondemand_cread cachefiles_ondemand_fd_release \
     cachefiles_ondemand_fd_write cachefiles_ondemand_open cachefiles_ondemand_read \
     cachefiles_prep_read cachefiles_rename cachefiles_unlink cachefiles_vfs_error \
     mm_collapse_huge_page_isolate mm_page_alloc mm_page_alloc_zone_locked mm_page_pcpu_drain \
     rxrpc_recvdata sched_process_wait tcp_send_reset tmigr_update_events xs_stream_read_data",
    "afs_flock_ev afs_make_fs_call afs_make_fs_call1 afs_make_fs_call2 afs_make_fs_calli \
     break_lease_block break_lease_noblock break_lease_unblock device_pm_callback_start \
     ext4_mballoc_discard ext4_mballoc_free fcntl_setlk flock_lock_inode folio_wait_writeback \
     generic_delete_lease locks_remove_posix mm_khugepaged_collapse_file mm_khugepaged_scan_file \
     mm_khugepaged_scan_pmd netfs_failure posix_lock_inode rxrpc_resend sched_pi_setprio \
     tcp_send_reset time_out_leases writeback_dirty_folio xprt_get_cong xprt_put_cong \
     xprt_release_cong xprt_reserve_cong",
    "fib_table_lookup sched_stick_numa sched_swap_numa tegra_dma_tx_status",
    "kfree_skb qdisc_dequeue",
    "host1x_cdma_push_gather",
];

/// For each argument, the tracepoints at which it may be a small number in place of a pointer.
pub(crate) const NUMBER_AT_TRACEPOINTS: [&str; 4] = [
    "",
    "signal_deliver signal_generate",
    "cachefiles_lookup",
    "mr_integ_alloc",
];
