//! The kfuncs that the verifier knows by name, since their prototypes do not say what they do.

use tnum_model::helpers::Runs;

use super::helpers::{SKB, XDP};
use super::terms::*;
use crate::pointer::{Null, Trust};

const ANY: Takes = Takes::Anything;
const STATUS: Gives = Gives::Number(Numbers::STATUS);
const ANSWER: Gives = Gives::Number(Numbers::TRUTH);
const NOTHING: Gives = Gives::Nothing;

const LIST: Takes = Takes::Special(Class::List);
const TREE: Takes = Takes::Special(Class::Tree);
const QUEUE: Takes = Takes::Special(Class::WorkQueue);
const NEW_NODE: Takes = Takes::Node { is_new: true };
const LINKED_NODE: Takes = Takes::Node { is_new: false };
const DYNPTR: Takes = Takes::State(State::Dynptr(None), Use::Used, Null::No);

const COMPARISON: Takes = Takes::Callback(Callback {
    parameters: &[Gets::Node, Gets::Node],
    runs: Runs::Repeatedly,
    may_sleep: false,
});
const WORK: Takes = Takes::Callback(Callback {
    parameters: &[Gets::Map, Gets::Key, Gets::Value],
    runs: Runs::Later,
    may_sleep: true,
});

pub(super) fn contract(name: &str) -> Option<Contract> {
    let plain = |arguments: &[Takes], gives| Contract::new(name, arguments, gives, Effect::None);
    let doing = |effect| Contract::new(name, &[], NOTHING, effect);
    let new_dynptr = |backing| Takes::State(State::Dynptr(backing), Use::Created, Null::No);
    let counter = |usage| Takes::State(State::Iterator(Iteration::NUMBERS, 8), usage, Null::No);
    // Later kernels have each `_impl` under its plain name too.
    let short = name.strip_prefix("bpf_")?.trim_end_matches("_impl");
    let is_per_cpu = short.starts_with("percpu_");
    Some(match short {
        "obj_new" | "percpu_obj_new" => {
            plain(&[Takes::OwnType { is_per_cpu }], Gives::New { is_per_cpu })
        }
        "obj_drop" | "percpu_obj_drop" => plain(&[Takes::Dropped { is_per_cpu }], NOTHING),
        "refcount_acquire" => plain(&[Takes::Counted], Gives::Counted),

        "list_push_front" | "list_push_back" => plain(&[LIST, NEW_NODE], STATUS),
        "list_pop_front" | "list_pop_back" => plain(&[LIST], Gives::Node(Trust::Owned)),
        "list_front" | "list_back" => plain(&[LIST], Gives::Node(Trust::Linked)),
        "list_empty" => plain(&[LIST], ANSWER),
        "rbtree_add" => plain(&[TREE, NEW_NODE, COMPARISON], STATUS),
        "rbtree_remove" => plain(&[TREE, LINKED_NODE], Gives::Node(Trust::Owned)),
        "rbtree_first" | "rbtree_root" => plain(&[TREE], Gives::Node(Trust::Linked)),
        "rbtree_left" | "rbtree_right" => plain(&[TREE, LINKED_NODE], Gives::Node(Trust::Linked)),

        "iter_num_new" => plain(&[counter(Use::Created), ANY, ANY], STATUS),
        "iter_num_next" => plain(&[counter(Use::Used)], Gives::Counter),
        "iter_num_destroy" => plain(&[counter(Use::Released)], NOTHING),

        "dynptr_from_skb" => {
            let buffer = Wanted::named("sk_buff", Needs::Trusted, Null::No);
            let made = new_dynptr(Some(Backing::SocketBuffer));
            plain(&[Takes::ContextOr(&[SKB], buffer), ANY, made], STATUS)
        }
        "dynptr_from_xdp" => {
            let made = new_dynptr(Some(Backing::Frame));
            plain(&[Takes::Context(&[XDP]), ANY, made], STATUS)
        }
        "dynptr_clone" => plain(&[DYNPTR, new_dynptr(None)], STATUS),
        "dynptr_adjust" => plain(&[DYNPTR, ANY, ANY], STATUS),
        "dynptr_is_null" | "dynptr_is_rdonly" | "dynptr_size" => plain(&[DYNPTR], ANSWER),
        "dynptr_slice" | "dynptr_slice_rdwr" => {
            let (bits, may_be_zero, is_writable) = (64, true, short.ends_with("rdwr"));
            let copy = Buffer::new(Size::Next { bits, may_be_zero }, true, Null::Yes);
            let size = 4;
            let slice = Gives::Slice { size, is_writable };
            plain(&[DYNPTR, ANY, Takes::Buffer(copy), ANY], slice)
        }

        "wq_init" => plain(&[QUEUE, Takes::Holder, ANY], STATUS),
        "wq_set_callback" => plain(&[QUEUE, WORK, ANY], STATUS),

        "cast_to_kern_ctx" => plain(&[Takes::Context(&[])], Gives::KernelContext),
        "rdonly_cast" => plain(&[ANY, ANY], Gives::Reinterpreted),
        "session_is_return" => plain(&[], ANSWER),
        "session_cookie" => {
            let cookie = Gives::Memory {
                size: Measure::Bytes(8),
                is_writable: true,
                null: Null::No,
            };
            plain(&[], cookie)
        }

        "throw" => doing(Effect::Throws),
        "rcu_read_lock" | "preempt_disable" => doing(Effect::EntersSection),
        "rcu_read_unlock" => doing(Effect::LeavesSection { is_rcu: true }),
        "preempt_enable" => doing(Effect::LeavesSection { is_rcu: false }),
        _ => return None,
    })
}
