//! The table of operators, compiled once for the crates of the `tnum` command.
//!
//! Each crate would otherwise compile all operators again. But the compiler reuses an instance of
//! an `#[inline(never)]` generic function that a dependency holds, so it is enough to name them.

use core::hint::black_box;

use super::{Op, oracle};
use crate::DynWord;

/// Never called: it only makes this crate hold the instances.
#[inline(never)]
pub fn instances() {
    black_box(Op::apply::<u64> as fn(_, _) -> _);
    black_box(Op::apply::<DynWord> as fn(_, _) -> _);
    #[cfg(feature = "ruint")]
    black_box(Op::apply::<super::WideWord> as fn(_, _) -> _);
    black_box(Op::concrete::<DynWord> as fn(_, _) -> _);
    black_box(Op::plain_with_check::<DynWord> as fn(_, _) -> _);
    black_box(oracle::best::<DynWord> as fn(_, _) -> _);
    black_box(oracle::any_operands::<DynWord> as fn(_, _, _) -> _);
}
