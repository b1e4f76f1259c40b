//! The table of operators on terms, compiled once for `prove` and `check`.
//!
//! `tnum::internal::precompiled` does the same for numbers, and says how it works.

use std::hint::black_box;

use tnum::internal::Op;

use crate::Term;

/// Never called: it only makes this crate hold the instances.
#[inline(never)]
pub fn instances() {
    black_box(Op::concrete::<Term> as fn(_, _) -> _);
    black_box(Op::plain_with_check::<Term> as fn(_, _) -> _);
}
