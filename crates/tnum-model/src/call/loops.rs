//! The loops that `bpf_loop` and an iterator over numbers run.

use tnum::Relation;

use crate::isa::Op;
use crate::isa::semantics::Domain;

/// A loop that is asked for more rounds runs none.
const MAX_ROUNDS: u64 = 1 << 23;

/// What a call of `bpf_loop` runs.
pub struct Rounds<V> {
    /// Each index is below this.
    pub count: V,
    /// Without this condition, no round runs.
    pub may_run: V,
    /// With this condition, the rounds run until the callback ends them. The kernel inlines some
    /// calls, and only then looks at the upper half of the count.
    pub must_run: V,
}

impl<V: Copy> Rounds<V> {
    /// The arguments are r1 and r4.
    pub fn new<D: Domain<Value = V>>(domain: &mut D, whole_count: V, flags: V) -> Self {
        let count = domain.truncate(whole_count, 32);
        let has_no_flags = domain.apply_constant(Op::Compare(Relation::Eq), flags, 0);
        let [may_run, must_run] = [count, whole_count].map(|count| {
            let is_short = domain.apply_constant(Op::Compare(Relation::Ule), count, MAX_ROUNDS);
            domain.apply(Op::And, has_no_flags, is_short)
        });
        Self {
            count,
            may_run,
            must_run,
        }
    }
}

/// The least and the greatest number that an iterator gives, both signed, from r2 and r3 of
/// `bpf_iter_num_new`. It gives none if the least is the greater.
pub fn counter_range<D: Domain>(domain: &mut D, arguments: [D::Value; 2]) -> [D::Value; 2] {
    let [start, end] = arguments.map(|argument| domain.sign_extend(argument, 32));
    let rounds = domain.apply(Op::Sub, end, start);
    let is_short = domain.apply_constant(Op::Compare(Relation::Ule), rounds, MAX_ROUNDS);
    let end = domain.select(is_short, end, start);
    [start, domain.apply_constant(Op::Sub, end, 1)]
}
