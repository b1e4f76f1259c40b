//! The concrete functions that the operators abstract, total as in BPF (RFC 9669).
//!
//! Those that are a method of [`BitVector`] already are not repeated.

use crate::word::{BitVector, Double};

/// The width as a word, which always fits.
#[inline]
pub fn width<W: BitVector>(like: W) -> W {
    like.literal(like.bit_width().into())
}

/// A shift count modulo the width.
#[inline]
pub fn wrap_count<W: BitVector>(count: W) -> W {
    if count.bit_width().is_power_of_two() {
        count & width(count).wrapping_sub(count.one())
    } else {
        count.remainder(width(count))
    }
}

/// Shifts left by the count modulo the width.
#[inline]
pub fn shl<W: BitVector>(a: W, count: W) -> W {
    a.shift_left_by(wrap_count(count))
}

/// Shifts right by the count modulo the width, filling with zeros.
#[inline]
pub fn lshr<W: BitVector>(a: W, count: W) -> W {
    a.shift_right_by(wrap_count(count))
}

/// Shifts right by the count modulo the width, filling with the sign bit.
#[inline]
pub fn ashr<W: BitVector>(a: W, count: W) -> W {
    a.shift_right_signed_by(wrap_count(count))
}

/// Rotates left by the count modulo the width.
#[inline]
pub fn rotl<W: BitVector>(a: W, count: W) -> W {
    shl(a, count) | lshr(a, width(a).wrapping_sub(wrap_count(count)))
}

/// Rotates right by the count modulo the width.
#[inline]
pub fn rotr<W: BitVector>(a: W, count: W) -> W {
    lshr(a, count) | shl(a, width(a).wrapping_sub(wrap_count(count)))
}

/// The magnitude; the least number is its own.
#[inline]
pub fn abs<W: BitVector>(a: W) -> W {
    a.negated_if(a.has_sign())
}

/// The signed quotient, rounded toward zero: `x / 0 = 0` and `MIN / -1 = MIN`.
#[inline]
pub fn sdiv<W: BitVector>(a: W, b: W) -> W {
    abs(a).quotient(abs(b)).negated_if((a ^ b).has_sign())
}

/// The signed remainder, with the dividend's sign: `x % 0 = x` and `MIN % -1 = 0`.
#[inline]
pub fn srem<W: BitVector>(a: W, b: W) -> W {
    abs(a).remainder(abs(b)).negated_if(a.has_sign())
}

/// Whether the divisor is not 0 and the signed quotient fits.
#[inline]
pub fn sdiv_is_defined<W: BitVector>(a: W, b: W) -> W::Bool {
    !b.is_zero() & !(a.equals(a.sign_bit()) & b.equals(b.ones()))
}

/// The high half of the signed product.
#[inline]
pub fn mulhs<W: BitVector>(a: W, b: W) -> W {
    Double::sign_extended(a)
        .wrapping_mul(Double::sign_extended(b))
        .high
}

/// Whether the unsigned sum fits.
#[inline]
pub fn uadd_fits<W: BitVector>(a: W, b: W) -> W::Bool {
    !a.wrapping_add(b).less_than(a)
}

/// Whether the signed sum fits.
#[inline]
pub fn sadd_fits<W: BitVector>(a: W, b: W) -> W::Bool {
    !(!(a ^ b) & (a ^ a.wrapping_add(b))).has_sign()
}

/// Whether the signed difference fits.
#[inline]
pub fn ssub_fits<W: BitVector>(a: W, b: W) -> W::Bool {
    !((a ^ b) & (a ^ a.wrapping_sub(b))).has_sign()
}

/// The unsigned sum, clamped.
#[inline]
pub fn uadd_sat<W: BitVector>(a: W, b: W) -> W {
    W::select(uadd_fits(a, b), a.wrapping_add(b), a.ones())
}

/// The unsigned difference, clamped.
#[inline]
pub fn usub_sat<W: BitVector>(a: W, b: W) -> W {
    a.wrapping_sub(b).only_if(b.less_than(a))
}

/// The signed sum, clamped.
#[inline]
pub fn sadd_sat<W: BitVector>(a: W, b: W) -> W {
    W::select(sadd_fits(a, b), a.wrapping_add(b), signed_limit(a))
}

/// The signed difference, clamped.
#[inline]
pub fn ssub_sat<W: BitVector>(a: W, b: W) -> W {
    W::select(ssub_fits(a, b), a.wrapping_sub(b), signed_limit(a))
}

/// The end of the signed range on the side of `a`.
#[inline]
fn signed_limit<W: BitVector>(a: W) -> W {
    W::select(a.has_sign(), a.sign_bit(), !a.sign_bit())
}

/// Half the unsigned sum, rounded down.
#[inline]
pub fn avg_flooru<W: BitVector>(a: W, b: W) -> W {
    (a & b).wrapping_add((a ^ b).shift_right(1))
}

/// Half the signed sum, rounded down.
#[inline]
pub fn avg_floors<W: BitVector>(a: W, b: W) -> W {
    (a & b).wrapping_add((a ^ b).shift_right_signed(1))
}

/// Half the unsigned sum, rounded up.
#[inline]
pub fn avg_ceilu<W: BitVector>(a: W, b: W) -> W {
    (a | b).wrapping_sub((a ^ b).shift_right(1))
}

/// Half the signed sum, rounded up.
#[inline]
pub fn avg_ceils<W: BitVector>(a: W, b: W) -> W {
    (a | b).wrapping_sub((a ^ b).shift_right_signed(1))
}

/// The number of leading zeros; the width for 0.
#[inline]
pub fn clz<W: BitVector>(a: W) -> W {
    a.zeros_above()
}

/// The number of trailing zeros; the width for 0.
#[inline]
pub fn ctz<W: BitVector>(a: W) -> W {
    a.lowest_index()
}

/// The lowest `bits` bits, under zeros.
#[inline]
pub fn zext<W: BitVector>(a: W, bits: W) -> W {
    W::select(bits.less_than(width(a)), a & !shl(a.ones(), bits), a)
}

/// The lowest `bits` bits, under copies of the highest of them; 0 for no bits.
#[inline]
pub fn sext<W: BitVector>(a: W, bits: W) -> W {
    let sign = zext(a.ones(), bits).highest_one();
    (zext(a, bits) ^ sign).wrapping_sub(sign)
}

/// Ones in the low half. Of an odd width, the high half has the extra bit.
#[inline]
pub fn low_half_mask<W: BitVector>(like: W) -> W {
    like.low_bits(like.bit_width() / 2)
}

/// `high` shifted left by the count modulo the width, filled from `low`.
#[inline]
pub fn fshl<W: BitVector>(high: W, low: W, count: W) -> W {
    let rest = width(high).wrapping_sub(wrap_count(count));
    shl(high, count) | lshr(low, rest).only_if(!wrap_count(count).is_zero())
}

/// `low` shifted right by the count modulo the width, filled from `high`.
#[inline]
pub fn fshr<W: BitVector>(high: W, low: W, count: W) -> W {
    let rest = width(high).wrapping_sub(wrap_count(count));
    lshr(low, count) | shl(high, rest).only_if(!wrap_count(count).is_zero())
}

/// The low half of the carry-less product.
pub fn clmul<W: BitVector>(a: W, b: W) -> W {
    (0..a.bit_width()).fold(a.zero(), |product, index| {
        product ^ a.shift_left(index).only_if(b.has_bit(index))
    })
}

/// The lowest bits of `a`, moved in order to the set bits of `mask`.
pub fn pdep<W: BitVector>(a: W, mask: W) -> W {
    let (deposited, _) = (0..a.bit_width()).fold((a.zero(), mask), |(deposited, places), index| {
        let bit = places.lowest_one().only_if(a.has_bit(index));
        (deposited | bit, places.without_lowest_one())
    });
    deposited
}

/// The bits of `a` at the set bits of `mask`, moved in order to the bottom.
pub fn pext<W: BitVector>(a: W, mask: W) -> W {
    let (extracted, _) = (0..a.bit_width()).fold((a.zero(), mask), |(extracted, places), index| {
        let bit = a
            .single_bit(index)
            .only_if(a.intersects(places.lowest_one()));
        (extracted | bit, places.without_lowest_one())
    });
    extracted
}

/// Whether the unsigned product fits.
#[inline]
pub fn umul_fits<W: BitVector>(a: W, b: W) -> W::Bool {
    a.mul_high(b).is_zero()
}

/// Whether the signed product fits.
#[inline]
pub fn smul_fits<W: BitVector>(a: W, b: W) -> W::Bool {
    mulhs(a, b).equals(a.ones().only_if(a.wrapping_mul(b).has_sign()))
}
