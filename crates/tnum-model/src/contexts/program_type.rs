//! The types of program, and the names of the sections that hold them.

use super::layout::Layout;
use super::layouts::*;

/// A `BPF_PROG_TYPE_*`, with the kernel's name and number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the variants are the kernel's")]
pub enum ProgramType {
    SocketFilter = 1,
    Kprobe,
    SchedCls,
    SchedAct,
    Tracepoint,
    Xdp,
    PerfEvent,
    CgroupSkb,
    CgroupSock,
    LwtIn,
    LwtOut,
    LwtXmit,
    SockOps,
    SkSkb,
    CgroupDevice,
    SkMsg,
    RawTracepoint,
    CgroupSockAddr,
    LwtSeg6local,
    LircMode2,
    SkReuseport,
    FlowDissector,
    CgroupSysctl,
    RawTracepointWritable,
    CgroupSockopt,
    Tracing,
    StructOps,
    Ext,
    Lsm,
    SkLookup,
    Syscall,
    Netfilter,
}

struct Row {
    program_type: ProgramType,
    name: &'static str,
    context: Option<&'static Layout>,
    /// How the names of its sections start.
    sections: &'static [&'static str],
}

const fn row(
    program_type: ProgramType,
    name: &'static str,
    context: Option<&'static Layout>,
    sections: &'static [&'static str],
) -> Row {
    Row {
        program_type,
        name,
        context,
        sections,
    }
}

#[rustfmt::skip]
static ROWS: [Row; 32] = { use ProgramType::*; [
    row(SocketFilter, "socket_filter", Some(&SOCKET_FILTER), &["socket"]),
    row(Kprobe, "kprobe", Some(&REGISTERS), &[
        "kprobe", "kretprobe", "uprobe", "uretprobe", "ksyscall", "kretsyscall", "usdt",
    ]),
    row(SchedCls, "sched_cls", Some(&TRAFFIC_CONTROL), &["tc", "tcx", "classifier", "netkit"]),
    row(SchedAct, "sched_act", Some(&TRAFFIC_CONTROL), &["action"]),
    row(Tracepoint, "tracepoint", Some(&TRACEPOINT), &["tracepoint", "tp"]),
    row(Xdp, "xdp", Some(&XDP), &["xdp"]),
    row(PerfEvent, "perf_event", Some(&PERF_EVENT), &["perf_event"]),
    row(CgroupSkb, "cgroup_skb", Some(&CGROUP_SKB), &["cgroup_skb", "cgroup/skb"]),
    row(CgroupSock, "cgroup_sock", Some(&CGROUP_SOCK), &[
        "cgroup/sock", "cgroup/sock_create", "cgroup/sock_release", "cgroup/post_bind4",
        "cgroup/post_bind6",
    ]),
    row(LwtIn, "lwt_in", Some(&TUNNEL), &["lwt_in"]),
    row(LwtOut, "lwt_out", Some(&TUNNEL), &["lwt_out"]),
    row(LwtXmit, "lwt_xmit", Some(&TUNNEL), &["lwt_xmit"]),
    row(SockOps, "sock_ops", Some(&SOCK_OPS), &["sockops"]),
    row(SkSkb, "sk_skb", Some(&SK_SKB), &["sk_skb"]),
    row(CgroupDevice, "cgroup_device", Some(&DEVICE), &["cgroup/dev"]),
    row(SkMsg, "sk_msg", Some(&SK_MSG), &["sk_msg"]),
    row(RawTracepoint, "raw_tracepoint", Some(&RAW_ARGUMENTS), &["raw_tracepoint", "raw_tp"]),
    row(CgroupSockAddr, "cgroup_sock_addr", Some(&SOCK_ADDR), &[
        "cgroup/bind", "cgroup/connect", "cgroup/sendmsg", "cgroup/recvmsg", "cgroup/getpeername",
        "cgroup/getsockname",
    ]),
    row(LwtSeg6local, "lwt_seg6local", Some(&TUNNEL), &["lwt_seg6local"]),
    row(LircMode2, "lirc_mode2", Some(&INFRARED), &["lirc_mode2"]),
    row(SkReuseport, "sk_reuseport", Some(&SK_REUSEPORT), &["sk_reuseport"]),
    row(FlowDissector, "flow_dissector", Some(&FLOW_DISSECTOR), &["flow_dissector"]),
    row(CgroupSysctl, "cgroup_sysctl", Some(&SYSCTL), &["cgroup/sysctl"]),
    row(RawTracepointWritable, "raw_tracepoint_writable", Some(&WRITABLE_ARGUMENTS), &[
        "raw_tracepoint.w", "raw_tp.w",
    ]),
    row(CgroupSockopt, "cgroup_sockopt", Some(&SOCKOPT), &[
        "cgroup/getsockopt", "cgroup/setsockopt",
    ]),
    row(Tracing, "tracing", Some(&TYPED_ARGUMENTS), &[
        "tp_btf", "fentry", "fexit", "fmod_ret", "iter",
    ]),
    row(StructOps, "struct_ops", Some(&TYPED_ARGUMENTS), &["struct_ops"]),
    row(Ext, "ext", None, &["freplace"]),
    row(Lsm, "lsm", Some(&TYPED_ARGUMENTS), &["lsm"]),
    row(SkLookup, "sk_lookup", Some(&SK_LOOKUP), &["sk_lookup"]),
    row(Syscall, "syscall", Some(&SYSCALL), &["syscall"]),
    row(Netfilter, "netfilter", Some(&NETFILTER), &["netfilter"]),
]};

impl ProgramType {
    /// Every type.
    pub fn all() -> impl Iterator<Item = Self> {
        ROWS.iter().map(|row| row.program_type)
    }

    fn row(self) -> &'static Row {
        &ROWS[self as usize - 1]
    }

    /// The name that bpftool prints, such as `sched_cls`.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// The type with this [`name`](Self::name), or else the type of a section with this name.
    pub fn named(name: &str) -> Option<Self> {
        (Self::all().find(|program_type| program_type.name() == name))
            .or_else(|| Self::of_section(name))
    }

    /// The type of the programs in an ELF section, by libbpf's names.
    ///
    /// As with libbpf before 1.0, the name may go on after a known start, as in `xdp_filter`. It
    /// must not go on with a letter, so that `tcp_events` is not taken for `tc`.
    pub fn of_section(section: &str) -> Option<Self> {
        // A question mark tells libbpf not to load the program unless it is asked to.
        let section = section.strip_prefix('?').unwrap_or(section);
        let starts = (ROWS.iter())
            .flat_map(|row| row.sections.iter().map(|start| (start, row.program_type)));
        let matching = starts.filter(|(start, _)| {
            (section.strip_prefix(**start))
                .is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
        });
        let (_, program_type) = matching.max_by_key(|(start, _)| start.len())?;
        Some(program_type)
    }

    /// What r1 points to at the start. An extension has none of its own: it gets the arguments of
    /// the function that it replaces.
    pub fn context(self) -> Option<&'static Layout> {
        self.row().context
    }

    /// The [`context`](Self::context) with the fields that only some attach points have, for a
    /// program of this type in this section.
    pub fn context_in(self, section: &str) -> Option<&'static Layout> {
        match (self, section.rsplit_once('/')) {
            (Self::Xdp, Some((_, "devmap"))) => Some(&XDP_EGRESS),
            (Self::CgroupSockAddr, Some((_, "sendmsg4"))) => Some(&SEND_IPV4),
            (Self::CgroupSockAddr, Some((_, "sendmsg6"))) => Some(&SEND_IPV6),
            _ => self.context(),
        }
    }

    /// Its context on arm64, where that is not the same as on x86-64.
    #[doc(hidden)]
    pub fn context_on_arm64(self) -> Option<&'static Layout> {
        match self {
            Self::Kprobe => Some(&ARM64_REGISTERS),
            Self::PerfEvent => Some(&ARM64_PERF_EVENT),
            _ => None,
        }
    }

    /// Whether it may store through packet pointers.
    pub fn may_write_packet(self) -> bool {
        use ProgramType::*;
        matches!(
            self,
            SchedCls | SchedAct | Xdp | LwtXmit | SkSkb | SkMsg | CgroupSockopt
        )
    }

    /// Whether it may read the packet with the old `LD_ABS` and `LD_IND` instructions, which end
    /// the program if the packet is too short.
    pub fn may_load_absolute(self) -> bool {
        matches!(self, Self::SocketFilter | Self::SchedCls | Self::SchedAct)
    }
}
