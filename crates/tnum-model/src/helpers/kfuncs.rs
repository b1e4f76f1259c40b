//! The contracts of common kfuncs.
//!
//! A kfunc is a plain C function, so one that returns an `int` leaves anything in the upper half
//! of r0.

use super::contract::Lifetime::{self, Acquired, Run};
use super::contract::Pointee::{IteratorCounter, Kernel};
use super::contract::{Argument, Helper, Returns};
use super::kinds::*;

const fn kfunc(name: &'static str, arguments: &'static [Argument], returns: Returns) -> Helper {
    helper(0, name, arguments, returns)
}

#[rustfmt::skip]
pub(super) static KFUNCS: &[Helper] = &[
    kfunc("iter_num_new", &[NEW_ITERATOR, NUMBER, NUMBER], ANY),
    kfunc("iter_num_next", &[ITERATOR], null_or(IteratorCounter, Lifetime::Argument(1))),
    kfunc("iter_num_destroy", &[released(ITERATOR)], NOTHING),
    kfunc("rcu_read_lock", &[], NOTHING),
    kfunc("rcu_read_unlock", &[], NOTHING),
    kfunc("preempt_disable", &[], NOTHING),
    kfunc("preempt_enable", &[], NOTHING),
    kfunc("cast_to_kern_ctx", &[CONTEXT], pointer(Kernel, Run)),
    // The result is the argument, so it is 0 if that is. Reading through it is still safe.
    kfunc("rdonly_cast", &[NUMBER, NUMBER], null_or(Kernel, Run)),
    kfunc("task_acquire", &[KERNEL], null_or(Kernel, Acquired)),
    kfunc("task_from_pid", &[NUMBER], null_or(Kernel, Acquired)),
    kfunc("task_release", &[released(KERNEL)], NOTHING),
    kfunc("cgroup_acquire", &[KERNEL], null_or(Kernel, Acquired)),
    kfunc("cgroup_from_id", &[NUMBER], null_or(Kernel, Acquired)),
    kfunc("cgroup_release", &[released(KERNEL)], NOTHING),
    kfunc("dynptr_from_skb", &[CONTEXT_OR_KERNEL, NUMBER, NEW_DYNPTR], ANY),
    kfunc("dynptr_from_xdp", &[CONTEXT, NUMBER, NEW_DYNPTR], ANY),
    kfunc("xdp_metadata_rx_timestamp", &[CONTEXT, write(8)], ANY),
    kfunc("xdp_metadata_rx_hash", &[CONTEXT, write(4), write(4)], ANY),
    kfunc("xdp_metadata_rx_vlan_tag", &[CONTEXT, write(2), write(2)], ANY),
];
