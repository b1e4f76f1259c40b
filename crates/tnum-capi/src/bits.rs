//! Bitwise operators, shifts and parts of a register.

use core::ops::{Shl, Shr};

use tnum::Tnum;

use crate::sets::tnum_const;
use crate::{CTnum, at_bitness};

/// `a & b`.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_and(a: CTnum, b: CTnum) -> CTnum {
    (a.get() & b.get()).into()
}

/// `a | b`.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_or(a: CTnum, b: CTnum) -> CTnum {
    (a.get() | b.get()).into()
}

/// `a ^ b`.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_xor(a: CTnum, b: CTnum) -> CTnum {
    (a.get() ^ b.get()).into()
}

/// `a << count`. Every shift takes its count modulo the width.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_lshift(a: CTnum, count: u8) -> CTnum {
    (a.get() << u32::from(count)).into()
}

/// `a >> count`, filling with zeros.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_rshift(a: CTnum, count: u8) -> CTnum {
    (a.get() >> u32::from(count)).into()
}

/// `a >> count`, filling with the sign bit.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_arshift(a: CTnum, count: u8, bitness: u8) -> CTnum {
    tnum_ashr(a, tnum_const(count.into()), bitness)
}

/// `a << count`, for a count that is a tnum.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_shl(a: CTnum, count: CTnum, bitness: u8) -> CTnum {
    at_bitness(bitness, [a, count], Tnum::shl, Tnum::shl)
}

/// `a >> count`, filling with zeros, for a count that is a tnum.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_lshr(a: CTnum, count: CTnum, bitness: u8) -> CTnum {
    at_bitness(bitness, [a, count], Tnum::shr, Tnum::shr)
}

/// `a >> count`, filling with the sign bit, for a count that is a tnum.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_ashr(a: CTnum, count: CTnum, bitness: u8) -> CTnum {
    at_bitness(bitness, [a, count], Tnum::signed_shr, Tnum::signed_shr)
}

/// The lowest `bytes` bytes of `a`, under zeros. 8 or more keep all.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_cast(a: CTnum, bytes: u8) -> CTnum {
    a.get().zero_extend(8 * u32::from(bytes)).into()
}

/// The low 32 bits of `a`, under zeros.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_subreg(a: CTnum) -> CTnum {
    a.get().low_half().into()
}

/// `a` with its low 32 bits cleared.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_clear_subreg(a: CTnum) -> CTnum {
    tnum_const_subreg(a, 0)
}

/// `a` with the low 32 bits of `low`.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_with_subreg(a: CTnum, low: CTnum) -> CTnum {
    a.get().with_low_half(low.get()).into()
}

/// `a` with `low` as its low 32 bits.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_const_subreg(a: CTnum, low: u32) -> CTnum {
    tnum_with_subreg(a, tnum_const(low.into()))
}

/// The two lowest bytes of `a`, exchanged, under zeros.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_bswap16(a: CTnum) -> CTnum {
    a.get().cast::<u16>().swap_bytes().cast().into()
}

/// The four lowest bytes of `a` in the opposite order, under zeros.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_bswap32(a: CTnum) -> CTnum {
    a.get().cast::<u32>().swap_bytes().cast().into()
}

/// The bytes of `a` in the opposite order.
#[unsafe(no_mangle)]
pub extern "C" fn tnum_bswap64(a: CTnum) -> CTnum {
    a.get().swap_bytes().into()
}
