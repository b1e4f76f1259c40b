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
        "dentry.d_inode" | "socket.sk" | "vm_area_struct.vm_mm" | "vm_area_struct.vm_file" => {
            (Trust::Trusted, Null::Unknown)
        }
        "mm_struct.exe_file" | "mm_struct.owner" | "sk_buff.sk" | "request_sock.sk" => {
            (Trust::Rcu, Null::Unknown)
        }
        "task_struct.cpus_ptr"
        | "task_struct.cgroups"
        | "task_struct.real_parent"
        | "task_struct.group_leader"
        | "cgroup.kn"
        | "cgroup_subsys_state.cgroup"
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
        "sched_ext_ops" | "sched_ext_ops_cid" => &[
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
        iovec path qstr open_how erspan_metadata erspan_md2";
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

/// The LSM hooks with an argument that is known to be null at times, and its index.
pub(crate) const NULL_AT_LSM_HOOKS: [(&str, usize); 2] = [("mmap_file", 0), ("task_kill", 3)];

/// For each argument, the tracepoints at which it may be null.
pub(crate) const NULL_AT_TRACEPOINTS: [&str; 5] = [
    "afs_protocol_error amdgpu_vm_bo_map amdgpu_vm_bo_unmap cachefiles_io_error cachefiles_lookup \
     cachefiles_mark_active cachefiles_mark_failed cachefiles_mark_inactive \
     cachefiles_ondemand_close cachefiles_ondemand_copen cachefiles_ondemand_cread \
     cachefiles_ondemand_fd_release cachefiles_ondemand_fd_write cachefiles_ondemand_open \
     cachefiles_ondemand_read cachefiles_prep_read cachefiles_rename cachefiles_unlink \
     cachefiles_vfs_error cfg80211_scan_done mm_collapse_huge_page_isolate mm_page_alloc \
     mm_page_alloc_zone_locked mm_page_pcpu_drain netfs_folioq nfs4_setup_sequence nfsd_dirent \
     nfsd_file_acquire nfsd_file_cons_err nfsd_file_insert_err rxrpc_client rxrpc_recvdata \
     sched_process_wait tcp_send_reset tmigr_update_events xfs_blockgc_flush_all \
     xfs_blockgc_start xfs_blockgc_stop xfs_blockgc_worker xfs_defer_add_item \
     xfs_defer_cancel_item xfs_defer_cancel_list xfs_defer_create_intent xfs_defer_finish_item \
     xfs_defer_isolate_paused xfs_defer_item_pause xfs_defer_item_unpause xfs_defer_pending_abort \
     xfs_defer_pending_finish xfs_defer_relog_intent xfs_fs_sync_fs xfs_inodegc_flush \
     xfs_inodegc_push xfs_inodegc_queue xfs_inodegc_start xfs_inodegc_stop xfs_inodegc_throttle \
     xs_stream_read_data",
    "afs_flock_ev afs_make_fs_call afs_make_fs_call1 afs_make_fs_call2 afs_make_fs_calli \
     break_lease_block break_lease_noblock break_lease_unblock cfg80211_scan_done \
     coda_dec_pic_done coda_dec_pic_run device_pm_callback_start ext4_mballoc_discard \
     ext4_mballoc_free fcntl_setlk flock_lock_inode folio_wait_writeback generic_delete_lease \
     hugetlbfs_alloc_inode locks_remove_posix mm_khugepaged_collapse_file mm_khugepaged_scan_file \
     mm_khugepaged_scan_pmd neigh_update netfs_failure posix_lock_inode rdev_set_coalesce \
     rxrpc_resend rxrpc_tq sched_pi_setprio spufs_context tcp_send_reset time_out_leases \
     wiphy_work_cancel wiphy_work_flush wiphy_work_queue wiphy_work_run writeback_dirty_folio \
     xchk_nlinks_live_update xfs_blockgc_free_space xfs_ioc_free_eofblocks xprt_get_cong \
     xprt_put_cong xprt_release_cong xprt_reserve_cong",
    "amdtp_packet binder_transaction btree_path_free cfg80211_inform_bss_frame \
     cfg80211_report_wowlan_wakeup dpu_crtc_setup_mixer fib_table_lookup kvm_page_fault_enter \
     sched_stick_numa sched_swap_numa tcp_sendmsg_locked tegra_dma_tx_status xchk_metapath_lookup \
     xfs_btree_overlapped_query_range xfs_btree_updkeys",
    "hfi1_sdma_progress iptfs_ingress_postq_event kfree_skb nfsd_file_acquire qdisc_dequeue \
     xfs_iomap_alloc xfs_iomap_found",
    "cfg80211_michael_mic_failure host1x_cdma_push_gather pnfs_mds_fallback_pg_get_mirror_count \
     pnfs_mds_fallback_pg_init_read pnfs_mds_fallback_pg_init_write pnfs_mds_fallback_read_done \
     pnfs_mds_fallback_read_pagelist pnfs_mds_fallback_write_done \
     pnfs_mds_fallback_write_pagelist pnfs_update_layout xfs_map_blocks_alloc \
     xfs_map_blocks_found",
];

/// For each argument, the tracepoints at which it may be a small number in place of a pointer.
pub(crate) const NUMBER_AT_TRACEPOINTS: [&str; 4] = [
    "",
    "signal_deliver signal_generate",
    "cachefiles_lookup nfs4_inode_callback_event nfs4_inode_stateid_callback_event",
    "mr_integ_alloc",
];
