//! A tnum as the set of its members.

use tnum::Tnum;

use crate::CTnum;

/// Every bit unknown.
#[unsafe(no_mangle)]
pub static tnum_unknown: CTnum = CTnum {
    value: 0,
    mask: u64::MAX,
};

/// The tnum whose only member is `value`.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_const(value: u64) -> CTnum {
    Tnum::constant(value).into()
}

/// The least tnum that holds all numbers between the two, which may come in either order. It
/// usually holds others too, so it cannot serve as a bounds check.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_range(low: u64, high: u64) -> CTnum {
    Tnum::range(low.min(high), low.max(high)).map_or(tnum_unknown, CTnum::from)
}

/// The least tnum that holds the members of both.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_union(a: CTnum, b: CTnum) -> CTnum {
    a.get().join(b.get()).into()
}

/// The members that the two have in common. A tnum cannot be empty, so ask `tnum_overlap` first:
/// a bit on which the two disagree comes out as 1.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_intersect(a: CTnum, b: CTnum) -> CTnum {
    let (a, b) = (a.get(), b.get());
    Tnum::masked(a.value() | b.value(), a.mask() & b.mask()).into()
}

/// Whether the two have a member in common.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_overlap(a: CTnum, b: CTnum) -> bool {
    a.get().overlaps(b.get())
}

/// Whether every member of `inner` is one of `outer`.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_in(outer: CTnum, inner: CTnum) -> bool {
    inner.get().is_subset(outer.get())
}

/// The least member above `bound`, or the greatest member where there is none.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_step(a: CTnum, bound: u64) -> u64 {
    let next = a.get().next_member(bound.saturating_add(1));
    next.unwrap_or(a.get().greatest())
}

/// Whether every member is a multiple of `size`. A size of 0 asks for nothing, and gives true.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_is_aligned(a: CTnum, size: u64) -> bool {
    size == 0 || a.get().is_multiple_of(size)
}

/// Whether no bit is unknown.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_is_const(a: CTnum) -> bool {
    a.mask == 0
}

/// Whether `value` is the only member.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_equals_const(a: CTnum, value: u64) -> bool {
    a == tnum_const(value)
}

/// Whether every bit is unknown.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_is_unknown(a: CTnum) -> bool {
    a.mask == u64::MAX
}

/// Whether none of the low 32 bits is unknown.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_subreg_is_const(a: CTnum) -> bool {
    a.get().low_half().mask() == 0
}
