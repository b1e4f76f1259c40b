//! Which fields each type of program may read and write.
//!
//! Where that also depends on the attach point, a layout has what any of them allows, unless the
//! access would follow a null pointer at the others. Such fields have layouts of their own.
//! A layout is shared if some of its fields are read from a socket that need not be locked.

use super::fields;
use super::layout::Names::{self, AllBut, Only};
use super::layout::{ANY, Field, Holds, Layout, View, field};

const ALL: Names = AllBut(&[]);

/// A structure that is read-only, with all of its fields visible.
const fn layout(name: &'static str, size: u32, fields: &'static [Field]) -> Layout {
    Layout {
        name,
        size,
        is_shared: false,
        fields,
        visible: ALL,
        writable: Only(&[]),
    }
}

impl Layout {
    const fn showing(mut self, visible: Names) -> Self {
        self.visible = visible;
        self
    }

    const fn writing(mut self, writable: &'static [&'static str]) -> Self {
        self.writable = Only(writable);
        self
    }

    const fn shared(mut self) -> Self {
        self.is_shared = true;
        self
    }
}

impl View {
    /// Its layout.
    pub fn layout(self) -> &'static Layout {
        match self {
            Self::Socket => &SOCKET,
            Self::CommonSocket => &COMMON_SOCKET,
            Self::FlowKeys => &FLOW_KEYS,
        }
    }
}

const SOCK: Layout = layout("bpf_sock", 80, fields::SOCK).shared();

/// `struct bpf_sock`, for a full socket.
pub static SOCKET: Layout = SOCK;
/// `struct bpf_sock`, for a socket that may be only a request, or waiting to close.
pub static COMMON_SOCKET: Layout = SOCK.showing(AllBut(&["type", "protocol", "mark", "priority"]));
/// `struct bpf_tcp_sock`.
pub static TCP_SOCKET: Layout = layout("bpf_tcp_sock", 112, fields::TCP_SOCK).shared();
/// `struct bpf_xdp_sock`.
pub static XDP_SOCKET: Layout = layout("bpf_xdp_sock", 4, &[field("queue_id", 0, 4, ANY)]);
/// `struct bpf_flow_keys`, which is plain memory.
pub static FLOW_KEYS: Layout =
    layout("bpf_flow_keys", 56, &[field("bytes", 0, 56, ANY)]).writing(&["bytes"]);

const SK_BUFF: Layout = layout("__sk_buff", 192, fields::SK_BUFF);

#[rustfmt::skip]
pub(super) static SOCKET_FILTER: Layout = SK_BUFF
    .showing(AllBut(&[
        "tc_classid", "data", "data_end", "family", "remote_ip4", "local_ip4", "remote_ip6",
        "local_ip6", "remote_port", "local_port", "data_meta", "flow_keys", "tstamp", "wire_len",
        "tstamp_type", "hwtstamp",
    ]))
    .writing(&["cb"]);

#[rustfmt::skip]
pub(super) static TRAFFIC_CONTROL: Layout = SK_BUFF
    .showing(AllBut(&[
        "family", "remote_ip4", "local_ip4", "remote_ip6", "local_ip6", "remote_port", "local_port",
        "flow_keys",
    ]))
    .writing(&["mark", "queue_mapping", "priority", "tc_index", "cb", "tc_classid", "tstamp"]);

#[rustfmt::skip]
pub(super) static CGROUP_SKB: Layout = SK_BUFF
    .showing(AllBut(&["tc_classid", "data_meta", "flow_keys", "wire_len", "tstamp_type"]))
    .writing(&["mark", "priority", "cb", "tstamp"])
    .shared();

#[rustfmt::skip]
pub(super) static TUNNEL: Layout = SK_BUFF
    .showing(AllBut(&[
        "tc_classid", "family", "remote_ip4", "local_ip4", "remote_ip6", "local_ip6", "remote_port",
        "local_port", "data_meta", "flow_keys", "tstamp", "wire_len", "tstamp_type", "hwtstamp",
    ]))
    .writing(&["mark", "priority", "cb"]);

#[rustfmt::skip]
pub(super) static SK_SKB: Layout = SK_BUFF
    .showing(AllBut(&[
        "mark", "tc_classid", "data_meta", "flow_keys", "tstamp", "wire_len", "tstamp_type",
        "hwtstamp",
    ]))
    .writing(&["priority", "tc_index"])
    .shared();

pub(super) static FLOW_DISSECTOR: Layout =
    SK_BUFF.showing(Only(&["data", "data_end", "flow_keys"]));

const XDP_MD: Layout = layout("xdp_md", 24, fields::XDP_MD);
pub(super) static XDP: Layout = XDP_MD.showing(AllBut(&["egress_ifindex"]));
pub(super) static XDP_EGRESS: Layout = XDP_MD;

pub(super) static SK_MSG: Layout = layout("sk_msg_md", 80, fields::SK_MSG_MD).shared();
pub(super) static SK_REUSEPORT: Layout = layout("sk_reuseport_md", 56, fields::SK_REUSEPORT_MD);
pub(super) static SK_LOOKUP: Layout = layout("bpf_sk_lookup", 72, fields::SK_LOOKUP);
pub(super) static CGROUP_SOCK: Layout = SOCK.writing(&["bound_dev_if", "mark", "priority"]);

#[rustfmt::skip]
const ADDRESS: Layout = layout("bpf_sock_addr", 72, fields::SOCK_ADDR)
    .writing(&["user_ip4", "user_ip6", "user_port", "msg_src_ip4", "msg_src_ip6"]);
pub(super) static SOCK_ADDR: Layout = ADDRESS.showing(AllBut(&["msg_src_ip4", "msg_src_ip6"]));
pub(super) static SEND_IPV4: Layout = ADDRESS.showing(AllBut(&["msg_src_ip6"]));
pub(super) static SEND_IPV6: Layout = ADDRESS.showing(AllBut(&["msg_src_ip4"]));

pub(super) static SOCK_OPS: Layout = layout("bpf_sock_ops", 224, fields::SOCK_OPS)
    .writing(&["reply", "sk_txhash"])
    .shared();

pub(super) static SOCKOPT: Layout =
    layout("bpf_sockopt", 40, fields::SOCKOPT).writing(&["level", "optname", "optlen", "retval"]);

pub(super) static DEVICE: Layout = layout(
    "bpf_cgroup_dev_ctx",
    12,
    &[
        field("access_type", 0, 4, ANY),
        field("major", 4, 4, ANY),
        field("minor", 8, 4, ANY),
    ],
);

pub(super) static SYSCTL: Layout = layout(
    "bpf_sysctl",
    8,
    &[field("write", 0, 4, ANY), field("file_pos", 4, 4, ANY)],
)
.writing(&["file_pos"]);

pub(super) static REGISTERS: Layout = layout("pt_regs", 168, &[field("registers", 0, 168, ANY)]);

pub(super) static PERF_EVENT: Layout = layout(
    "bpf_perf_event_data",
    184,
    &[
        field("regs", 0, 168, ANY),
        field("sample_period", 168, 8, ANY),
        field("addr", 176, 8, ANY),
    ],
);

pub(super) static ARM64_REGISTERS: Layout =
    layout("pt_regs", 272, &[field("registers", 0, 272, ANY)]);

pub(super) static ARM64_PERF_EVENT: Layout = layout(
    "bpf_perf_event_data",
    288,
    &[
        field("regs", 0, 272, ANY),
        field("sample_period", 272, 8, ANY),
        field("addr", 280, 8, ANY),
    ],
);

// The next five have the largest size that can be loaded. The true size depends on where the
// program is attached, and the kernel refuses a program that reads more.

/// The kernel keeps a pointer of its own in the first 8 bytes.
pub(super) static TRACEPOINT: Layout =
    layout("tracepoint record", 8192, &[field("fields", 8, 8184, ANY)]);

pub(super) static RAW_ARGUMENTS: Layout =
    layout("tracepoint arguments", 96, &[field("args", 0, 96, ANY)]);

pub(super) static WRITABLE_ARGUMENTS: Layout = layout(
    "tracepoint arguments",
    96,
    &[
        field("buffer", 0, 8, Holds::AttachedBuffer),
        field("args", 8, 88, ANY),
    ],
);

pub(super) static TYPED_ARGUMENTS: Layout = layout(
    "function arguments",
    96,
    &[field("args", 0, 96, Holds::KernelTyped)],
);

pub(super) static SYSCALL: Layout =
    layout("system call data", 65535, &[field("bytes", 0, 65535, ANY)]).writing(&["bytes"]);

pub(super) static INFRARED: Layout = layout("infrared sample", 4, &[field("sample", 0, 4, ANY)]);

pub(super) static NETFILTER: Layout = layout(
    "bpf_nf_ctx",
    16,
    &[
        field("state", 0, 8, Holds::KernelTyped),
        field("skb", 8, 8, Holds::KernelTyped),
    ],
);
