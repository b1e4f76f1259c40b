//! The fields of the structures in `linux/bpf.h` that the kernel translates for programs.
//!
//! A field that stands for a narrower one inside the kernel has that one's range.

use super::layout::Holds::{self, *};
use super::layout::{ANY, Field, View, field};

const U8: Holds = Number { max: 0xff };
const U16: Holds = Number { max: 0xffff };
const SOCKET: Holds = pointer(View::Socket, false);
const SOCKET_OR_NULL: Holds = pointer(View::Socket, true);
const COMMON_SOCKET_OR_NULL: Holds = pointer(View::CommonSocket, true);
const FLOW_KEYS: Holds = pointer(View::FlowKeys, false);

const fn pointer(to: View, may_be_null: bool) -> Holds {
    Pointer { to, may_be_null }
}

const fn up_to(max: u64) -> Holds {
    Number { max }
}

/// `struct __sk_buff`.
pub(super) const SK_BUFF: &[Field] = &[
    field("len", 0, 4, ANY),
    field("pkt_type", 4, 4, up_to(7)),
    field("mark", 8, 4, ANY),
    field("queue_mapping", 12, 4, U16),
    field("protocol", 16, 4, U16),
    field("vlan_present", 20, 4, up_to(1)),
    field("vlan_tci", 24, 4, U16),
    field("vlan_proto", 28, 4, U16),
    field("priority", 32, 4, ANY),
    field("ingress_ifindex", 36, 4, ANY),
    field("ifindex", 40, 4, ANY),
    field("tc_index", 44, 4, U16),
    field("cb", 48, 20, ANY),
    field("hash", 68, 4, ANY),
    field("tc_classid", 72, 4, U16),
    field("data", 76, 4, PacketStart),
    field("data_end", 80, 4, PacketEnd),
    field("napi_id", 84, 4, ANY),
    field("family", 88, 4, U16),
    field("remote_ip4", 92, 4, ANY),
    field("local_ip4", 96, 4, ANY),
    field("remote_ip6", 100, 16, ANY),
    field("local_ip6", 116, 16, ANY),
    field("remote_port", 132, 4, ANY),
    field("local_port", 136, 4, U16),
    field("data_meta", 140, 4, MetadataStart),
    field("flow_keys", 144, 8, FLOW_KEYS),
    field("tstamp", 152, 8, ANY),
    field("wire_len", 160, 4, ANY),
    field("gso_segs", 164, 4, U16),
    field("sk", 168, 8, COMMON_SOCKET_OR_NULL),
    field("gso_size", 176, 4, U16),
    field("tstamp_type", 180, 1, ANY),
    field("hwtstamp", 184, 8, ANY),
];

/// `struct xdp_md`.
pub(super) const XDP_MD: &[Field] = &[
    field("data", 0, 4, PacketStart),
    field("data_end", 4, 4, PacketEnd),
    field("data_meta", 8, 4, MetadataStart),
    field("ingress_ifindex", 12, 4, ANY),
    field("rx_queue_index", 16, 4, ANY),
    field("egress_ifindex", 20, 4, ANY),
];

/// `struct bpf_sock`. `dst_port` may be read together with the padding after it.
pub(super) const SOCK: &[Field] = &[
    field("bound_dev_if", 0, 4, ANY),
    field("family", 4, 4, U16),
    field("type", 8, 4, U16),
    field("protocol", 12, 4, U16),
    field("mark", 16, 4, ANY),
    field("priority", 20, 4, ANY),
    field("src_ip4", 24, 4, ANY),
    field("src_ip6", 28, 16, ANY),
    field("src_port", 44, 4, U16),
    field("dst_port", 48, 4, U16),
    field("dst_ip4", 52, 4, ANY),
    field("dst_ip6", 56, 16, ANY),
    field("state", 72, 4, U8),
    field("rx_queue_mapping", 76, 4, ANY),
];

/// `struct bpf_tcp_sock`.
pub(super) const TCP_SOCK: &[Field] = &[
    field("snd_cwnd", 0, 4, ANY),
    field("srtt_us", 4, 4, ANY),
    field("rtt_min", 8, 4, ANY),
    field("snd_ssthresh", 12, 4, ANY),
    field("rcv_nxt", 16, 4, ANY),
    field("snd_nxt", 20, 4, ANY),
    field("snd_una", 24, 4, ANY),
    field("mss_cache", 28, 4, ANY),
    field("ecn_flags", 32, 4, ANY),
    field("rate_delivered", 36, 4, ANY),
    field("rate_interval_us", 40, 4, ANY),
    field("packets_out", 44, 4, ANY),
    field("retrans_out", 48, 4, ANY),
    field("total_retrans", 52, 4, ANY),
    field("segs_in", 56, 4, ANY),
    field("data_segs_in", 60, 4, ANY),
    field("segs_out", 64, 4, ANY),
    field("data_segs_out", 68, 4, ANY),
    field("lost_out", 72, 4, ANY),
    field("sacked_out", 76, 4, ANY),
    field("bytes_received", 80, 8, ANY),
    field("bytes_acked", 88, 8, ANY),
    field("dsack_dups", 96, 4, ANY),
    field("delivered", 100, 4, ANY),
    field("delivered_ce", 104, 4, ANY),
    field("icsk_retransmits", 108, 4, ANY),
];

/// `struct sk_msg_md`.
pub(super) const SK_MSG_MD: &[Field] = &[
    field("data", 0, 8, PacketStart),
    field("data_end", 8, 8, PacketEnd),
    field("family", 16, 4, U16),
    field("remote_ip4", 20, 4, ANY),
    field("local_ip4", 24, 4, ANY),
    field("remote_ip6", 28, 16, ANY),
    field("local_ip6", 44, 16, ANY),
    field("remote_port", 60, 4, ANY),
    field("local_port", 64, 4, U16),
    field("size", 68, 4, ANY),
    field("sk", 72, 8, SOCKET),
];

/// `struct sk_reuseport_md`.
pub(super) const SK_REUSEPORT_MD: &[Field] = &[
    field("data", 0, 8, PacketStart),
    field("data_end", 8, 8, PacketEnd),
    field("len", 16, 4, ANY),
    field("eth_protocol", 20, 4, U16),
    field("ip_protocol", 24, 4, U16),
    field("bind_inany", 28, 4, U8),
    field("hash", 32, 4, ANY),
    field("sk", 40, 8, SOCKET),
    field("migrating_sk", 48, 8, COMMON_SOCKET_OR_NULL),
];

/// `struct bpf_sock_addr`.
pub(super) const SOCK_ADDR: &[Field] = &[
    field("user_family", 0, 4, U16),
    field("user_ip4", 4, 4, ANY),
    field("user_ip6", 8, 16, ANY),
    field("user_port", 24, 4, U16),
    field("family", 28, 4, U16),
    field("type", 32, 4, U16),
    field("protocol", 36, 4, U16),
    field("msg_src_ip4", 40, 4, ANY),
    field("msg_src_ip6", 44, 16, ANY),
    field("sk", 64, 8, SOCKET),
];

/// `struct bpf_sock_ops`. `reply` is the first of the four `args`.
pub(super) const SOCK_OPS: &[Field] = &[
    field("op", 0, 4, ANY),
    field("reply", 4, 4, ANY),
    field("args[1]", 8, 12, ANY),
    field("family", 20, 4, U16),
    field("remote_ip4", 24, 4, ANY),
    field("local_ip4", 28, 4, ANY),
    field("remote_ip6", 32, 16, ANY),
    field("local_ip6", 48, 16, ANY),
    field("remote_port", 64, 4, ANY),
    field("local_port", 68, 4, U16),
    field("is_fullsock", 72, 4, ANY),
    field("snd_cwnd", 76, 4, ANY),
    field("srtt_us", 80, 4, ANY),
    field("bpf_sock_ops_cb_flags", 84, 4, ANY),
    field("state", 88, 4, U8),
    field("rtt_min", 92, 4, ANY),
    field("snd_ssthresh", 96, 4, ANY),
    field("rcv_nxt", 100, 4, ANY),
    field("snd_nxt", 104, 4, ANY),
    field("snd_una", 108, 4, ANY),
    field("mss_cache", 112, 4, ANY),
    field("ecn_flags", 116, 4, ANY),
    field("rate_delivered", 120, 4, ANY),
    field("rate_interval_us", 124, 4, ANY),
    field("packets_out", 128, 4, ANY),
    field("retrans_out", 132, 4, ANY),
    field("total_retrans", 136, 4, ANY),
    field("segs_in", 140, 4, ANY),
    field("data_segs_in", 144, 4, ANY),
    field("segs_out", 148, 4, ANY),
    field("data_segs_out", 152, 4, ANY),
    field("lost_out", 156, 4, ANY),
    field("sacked_out", 160, 4, ANY),
    field("sk_txhash", 164, 4, ANY),
    field("bytes_received", 168, 8, ANY),
    field("bytes_acked", 176, 8, ANY),
    field("sk", 184, 8, SOCKET_OR_NULL),
    field("skb_data", 192, 8, PacketStart),
    field("skb_data_end", 200, 8, PacketEnd),
    field("skb_len", 208, 4, ANY),
    field("skb_tcp_flags", 212, 4, ANY),
    field("skb_hwtstamp", 216, 8, ANY),
];

/// `struct bpf_sockopt`. The option's value is treated as a packet.
pub(super) const SOCKOPT: &[Field] = &[
    field("sk", 0, 8, SOCKET),
    field("optval", 8, 8, PacketStart),
    field("optval_end", 16, 8, PacketEnd),
    field("level", 24, 4, ANY),
    field("optname", 28, 4, ANY),
    field("optlen", 32, 4, ANY),
    field("retval", 36, 4, ANY),
];

/// `struct bpf_sk_lookup`. `remote_port` may be read together with the padding after it.
pub(super) const SK_LOOKUP: &[Field] = &[
    field("sk", 0, 8, SOCKET_OR_NULL),
    field("family", 8, 4, U16),
    field("protocol", 12, 4, U16),
    field("remote_ip4", 16, 4, ANY),
    field("remote_ip6", 20, 16, ANY),
    field("remote_port", 36, 4, U16),
    field("local_ip4", 40, 4, ANY),
    field("local_ip6", 44, 16, ANY),
    field("local_port", 60, 4, U16),
    field("ingress_ifindex", 64, 4, ANY),
];
