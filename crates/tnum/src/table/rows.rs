//! The rows of the table.

use super::definition::{Claim, operators};
use crate::backward::operand::{adder, of_and, of_mul, of_or, of_shift_by_tnum, of_xor};
use crate::concrete::*;
use crate::div::{SDIV, SREM, UDIV, UREM};
use crate::ops::add::{add_carry, sub_borrow, sum};
use crate::ops::cast::extend_by_tnum;
use crate::ops::count::End;
use crate::ops::mul_no_wrap::mul_assuming;
use crate::ops::no_wrap::{add_assuming, sub_assuming};
use crate::ops::order::checked_abs;
use crate::ops::permute::select;
use crate::ops::shift::{Count, Shift, shl_assuming};
use crate::partial::Partial;
use crate::word::{BitVector, Condition};
use crate::{AnyWord, NoWrap, Relation, Tnum, backward, published};

operators! {
    Add "add"(a, b) Optimal: a.wrapping_add(b) => a + b;
    Sub "sub"(a, b) Optimal: a.wrapping_sub(b) => a - b;
    Neg "neg"(a) Optimal: a.wrapping_neg() => -a;
    Mul "mul"(a, b) Optimal: a.wrapping_mul(b) => a * b;
    Square "square"(a) Sound: a.wrapping_mul(a) => a.square();
    Mulhu "mulhu"(a, b) Optimal: a.mul_high(b) => a.mul_high(b);
    Mulhs "mulhs"(a, b) Optimal: mulhs(a, b) => a.signed_mul_high(b);
    MulNuw "mul_nuw"(a, b) Sound: a.wrapping_mul(b), if umul_fits(a, b)
        => a.mul_assuming(b, NoWrap::Unsigned), core: mul_assuming(a, b, NoWrap::Unsigned);
    MulNsw "mul_nsw"(a, b) Sound: a.wrapping_mul(b), if smul_fits(a, b)
        => a.mul_assuming(b, NoWrap::Signed), core: mul_assuming(a, b, NoWrap::Signed);
    MulNuwNsw "mul_nuw_nsw"(a, b) Sound: a.wrapping_mul(b), if umul_fits(a, b) & smul_fits(a, b)
        => a.mul_assuming(b, NoWrap::Both), core: mul_assuming(a, b, NoWrap::Both);
    Clmul "clmul"(a, b) Optimal: clmul(a, b) => a.carryless_mul(b);

    And "and"(a, b) Optimal: a & b => a & b;
    Or "or"(a, b) Optimal: a | b => a | b;
    Xor "xor"(a, b) Optimal: a ^ b => a ^ b;
    Not "not"(a) Optimal: !a => !a;

    Shl "shl"(a, count) Optimal: shl(a, count) => a << count;
    Lshr "lshr"(a, count) Optimal: lshr(a, count) => a >> count;
    Ashr "ashr"(a, count) Optimal: ashr(a, count) => a.signed_shr(count);
    Rotl "rotl"(a, count) Optimal: rotl(a, count) => a.rotate_left(count);
    Rotr "rotr"(a, count) Optimal: rotr(a, count) => a.rotate_right(count);
    Fshl "fshl"(a, b, count) Optimal: fshl(a, b, count) => a.funnel_shl(b, count);
    Fshr "fshr"(a, b, count) Optimal: fshr(a, b, count) => a.funnel_shr(b, count);
    CheckedShl "checked_shl"(a, count) Optimal: shl(a, count), if in_range(count)
        => a.checked_shl(count), core: Shift::Left.checked(a, Count::new(count, 0));
    CheckedLshr "checked_lshr"(a, count) Optimal: lshr(a, count), if in_range(count)
        => a.checked_shr(count), core: Shift::Right.checked(a, Count::new(count, 0));
    CheckedAshr "checked_ashr"(a, count) Optimal: ashr(a, count), if in_range(count)
        => a.checked_signed_shr(count),
        core: Shift::RightSigned.checked(a, Count::new(count, 0));
    ShlNuw "shl_nuw"(a, count) Optimal: shl(a, count), if undoes_shl(lshr, a, count)
        => a.shl_assuming(count, NoWrap::Unsigned),
        core: shl_assuming(a, Count::new(count, 0), NoWrap::Unsigned);
    ShlNsw "shl_nsw"(a, count) Optimal: shl(a, count), if undoes_shl(ashr, a, count)
        => a.shl_assuming(count, NoWrap::Signed),
        core: shl_assuming(a, Count::new(count, 0), NoWrap::Signed);
    ShlNuwNsw "shl_nuw_nsw"(a, count) Optimal: shl(a, count),
        if undoes_shl(lshr, a, count) & undoes_shl(ashr, a, count)
        => a.shl_assuming(count, NoWrap::Both),
        core: shl_assuming(a, Count::new(count, 0), NoWrap::Both);
    LshrExact "lshr_exact"(a, count) Optimal: lshr(a, count), if drops_no_bit(a, count)
        => a.exact_shr(count), core: Shift::Right.exact(a, Count::new(count, 0));
    AshrExact "ashr_exact"(a, count) Optimal: ashr(a, count), if drops_no_bit(a, count)
        => a.exact_signed_shr(count),
        core: Shift::RightSigned.exact(a, Count::new(count, 0));

    Udiv "udiv"(a, b) Sound: a.quotient(b) => a / b, core: UDIV.total(a, b);
    Urem "urem"(a, b) Sound: a.remainder(b) => a % b, core: UREM.total(a, b);
    Sdiv "sdiv"(a, b) Sound: sdiv(a, b) => a.signed_div(b), core: SDIV.total(a, b);
    Srem "srem"(a, b) Sound: srem(a, b) => a.signed_rem(b), core: SREM.total(a, b);
    CheckedUdiv "checked_udiv"(a, b) Sound: a.quotient(b), if !b.is_zero()
        => a.checked_div(b), core: UDIV.checked(a, b);
    CheckedUrem "checked_urem"(a, b) Sound: a.remainder(b), if !b.is_zero()
        => a.checked_rem(b), core: UREM.checked(a, b);
    CheckedSdiv "checked_sdiv"(a, b) Sound: sdiv(a, b), if sdiv_is_defined(a, b)
        => a.checked_signed_div(b), core: SDIV.checked(a, b);
    CheckedSrem "checked_srem"(a, b) Sound: srem(a, b), if sdiv_is_defined(a, b)
        => a.checked_signed_rem(b), core: SREM.checked(a, b);
    UdivExact "udiv_exact"(a, b) Sound: a.quotient(b), if !b.is_zero() & a.remainder(b).is_zero()
        => a.exact_div(b), core: UDIV.exact(a, b);
    SdivExact "sdiv_exact"(a, b) Sound: sdiv(a, b), if sdiv_is_defined(a, b) & srem(a, b).is_zero()
        => a.exact_signed_div(b), core: SDIV.exact(a, b);

    Umin "umin"(a, b) Optimal: a.lesser(b) => a.min(b);
    Umax "umax"(a, b) Optimal: a.greater(b) => a.max(b);
    Smin "smin"(a, b) Optimal: W::select(a.signed_less_than(b), a, b) => a.signed_min(b);
    Smax "smax"(a, b) Optimal: W::select(a.signed_less_than(b), b, a) => a.signed_max(b);
    Abs "abs"(a) Optimal: abs(a) => a.abs();
    CheckedAbs "checked_abs"(a) Optimal: abs(a), if !a.equals(a.sign_bit())
        => a.checked_abs(), core: checked_abs(a);
    Abdu "abdu"(a, b) Optimal: a.wrapping_sub(b).negated_if(a.less_than(b)) => a.abs_diff(b);
    Abds "abds"(a, b) Optimal: a.wrapping_sub(b).negated_if(a.signed_less_than(b))
        => a.signed_abs_diff(b);

    UaddSat "uadd_sat"(a, b) Optimal: uadd_sat(a, b) => a.saturating_add(b);
    UsubSat "usub_sat"(a, b) Optimal: usub_sat(a, b) => a.saturating_sub(b);
    SaddSat "sadd_sat"(a, b) Optimal: sadd_sat(a, b) => a.signed_saturating_add(b);
    SsubSat "ssub_sat"(a, b) Optimal: ssub_sat(a, b) => a.signed_saturating_sub(b);
    AvgFlooru "avg_flooru"(a, b) Optimal: avg_flooru(a, b) => a.average_floor(b);
    AvgCeilu "avg_ceilu"(a, b) Optimal: avg_ceilu(a, b) => a.average_ceil(b);
    AvgFloors "avg_floors"(a, b) Optimal: avg_floors(a, b) => a.signed_average_floor(b);
    AvgCeils "avg_ceils"(a, b) Optimal: avg_ceils(a, b) => a.signed_average_ceil(b);
    Sum "sum"(a, b, c) Optimal: a.wrapping_add(b).wrapping_add(c)
        => Tnum::sum_of([a, b, c]), core: sum(a, [b, c]);
    AddCarry "add_carry"(a, b, carry) Optimal: a.wrapping_add(b).wrapping_add(carry & a.one())
        => a.carrying_add(b, carry.trit(0)).0, core: add_carry(a, b, carry);
    SubBorrow "sub_borrow"(a, b, borrow) Optimal: a.wrapping_sub(b).wrapping_sub(borrow & a.one())
        => a.borrowing_sub(b, borrow.trit(0)).0, core: sub_borrow(a, b, borrow);
    AddNuw "add_nuw"(a, b) Optimal: a.wrapping_add(b), if uadd_fits(a, b)
        => a.add_assuming(b, NoWrap::Unsigned), core: add_assuming(a, b, NoWrap::Unsigned);
    AddNsw "add_nsw"(a, b) Optimal: a.wrapping_add(b), if sadd_fits(a, b)
        => a.add_assuming(b, NoWrap::Signed), core: add_assuming(a, b, NoWrap::Signed);
    AddNuwNsw "add_nuw_nsw"(a, b) Optimal: a.wrapping_add(b), if uadd_fits(a, b) & sadd_fits(a, b)
        => a.add_assuming(b, NoWrap::Both), core: add_assuming(a, b, NoWrap::Both);
    SubNuw "sub_nuw"(a, b) Optimal: a.wrapping_sub(b), if !a.less_than(b)
        => a.sub_assuming(b, NoWrap::Unsigned), core: sub_assuming(a, b, NoWrap::Unsigned);
    SubNsw "sub_nsw"(a, b) Optimal: a.wrapping_sub(b), if ssub_fits(a, b)
        => a.sub_assuming(b, NoWrap::Signed), core: sub_assuming(a, b, NoWrap::Signed);
    SubNuwNsw "sub_nuw_nsw"(a, b) Optimal: a.wrapping_sub(b), if !a.less_than(b) & ssub_fits(a, b)
        => a.sub_assuming(b, NoWrap::Both), core: sub_assuming(a, b, NoWrap::Both);

    Popcount "popcount"(a) Optimal: a.population() => a.count_ones();
    Clz "clz"(a) Optimal: clz(a) => a.leading_zeros();
    Ctz "ctz"(a) Optimal: ctz(a) => a.trailing_zeros();
    CheckedClz "checked_clz"(a) Optimal: clz(a), if !a.is_zero()
        => a.checked_leading_zeros(), core: End::High.zeros_of_nonzero(a);
    CheckedCtz "checked_ctz"(a) Optimal: ctz(a), if !a.is_zero()
        => a.checked_trailing_zeros(), core: End::Low.zeros_of_nonzero(a);
    Bswap "bswap"(a) Optimal: a.bytes_swapped() => a.swap_bytes();
    Bitrev "bitrev"(a) Optimal: a.reversed() => a.reverse_bits();
    Blsi "blsi"(a) Optimal: a & a.wrapping_neg() => a.isolate_lowest_one();
    Blsmsk "blsmsk"(a) Optimal: a ^ a.wrapping_sub(a.one()) => a.mask_to_lowest_one();
    Pdep "pdep"(a, mask) Optimal: pdep(a, mask) => a.deposit_bits(mask);
    Pext "pext"(a, mask) Optimal: pext(a, mask) => a.extract_bits(mask);

    Zext "zext"(a, bits) Optimal: zext(a, bits) => extend_by_tnum(a, bits, zext);
    Sext "sext"(a, bits) Optimal: sext(a, bits) => extend_by_tnum(a, bits, sext);
    LowHalf "low_half"(a) Optimal: a & low_half_mask(a) => a.low_half();
    HighHalf "high_half"(a) Optimal: a.shift_right(a.bit_width() / 2) => a.high_half();
    WithLowHalf "with_low_half"(a, b) Optimal: a ^ ((a ^ b) & low_half_mask(a))
        => a.with_low_half(b);
    Concat "concat"(a, b) Optimal: a.shift_left(a.bit_width() / 2) | (b & low_half_mask(b))
        => a.concat(b, a.join(b).width() / 2);

    Eq "eq"(a, b) Optimal: a.one_if(Relation::Eq.holds(a, b))
        => compared(a, Relation::Eq, b), core: Relation::Eq.outcome(a, b);
    Ne "ne"(a, b) Optimal: a.one_if(Relation::Ne.holds(a, b))
        => compared(a, Relation::Ne, b), core: Relation::Ne.outcome(a, b);
    Ult "ult"(a, b) Optimal: a.one_if(Relation::Ult.holds(a, b))
        => compared(a, Relation::Ult, b), core: Relation::Ult.outcome(a, b);
    Ule "ule"(a, b) Optimal: a.one_if(Relation::Ule.holds(a, b))
        => compared(a, Relation::Ule, b), core: Relation::Ule.outcome(a, b);
    Ugt "ugt"(a, b) Optimal: a.one_if(Relation::Ugt.holds(a, b))
        => compared(a, Relation::Ugt, b), core: Relation::Ugt.outcome(a, b);
    Uge "uge"(a, b) Optimal: a.one_if(Relation::Uge.holds(a, b))
        => compared(a, Relation::Uge, b), core: Relation::Uge.outcome(a, b);
    Slt "slt"(a, b) Optimal: a.one_if(Relation::Slt.holds(a, b))
        => compared(a, Relation::Slt, b), core: Relation::Slt.outcome(a, b);
    Sle "sle"(a, b) Optimal: a.one_if(Relation::Sle.holds(a, b))
        => compared(a, Relation::Sle, b), core: Relation::Sle.outcome(a, b);
    Sgt "sgt"(a, b) Optimal: a.one_if(Relation::Sgt.holds(a, b))
        => compared(a, Relation::Sgt, b), core: Relation::Sgt.outcome(a, b);
    Sge "sge"(a, b) Optimal: a.one_if(Relation::Sge.holds(a, b))
        => compared(a, Relation::Sge, b), core: Relation::Sge.outcome(a, b);
    AnyBit "any_bit"(a, b) Optimal: a.one_if(Relation::AnyBit.holds(a, b))
        => compared(a, Relation::AnyBit, b), core: Relation::AnyBit.outcome(a, b);
    NoBit "no_bit"(a, b) Optimal: a.one_if(Relation::NoBit.holds(a, b))
        => compared(a, Relation::NoBit, b), core: Relation::NoBit.outcome(a, b);
    Select "select"(condition, a, b) Optimal: W::select(condition.is_zero(), b, a)
        => selected([condition, a, b]), core: select(condition, a, b);

    // A union is no function of two members, so a third operand picks between them.
    Join "join"(a, b, pick) Optimal: W::select(pick.has_bit(0), b, a) => picked(a, b, pick);
    Meet "meet"(a, b) Optimal: a, if a.equals(b) => a.meet(b), core: a.intersection(b);

    // A backward operator is its operand, defined where the rest fits.
    AssumeEq "assume_eq"(a, b) Optimal: a, if Relation::Eq.holds(a, b)
        => a.meet(b), core: a.intersection(b);
    AssumeNe "assume_ne"(a, b) Optimal: a, if Relation::Ne.holds(a, b)
        => left(a.assume(Relation::Ne, b)), core: Relation::Ne.narrow(a, b);
    AssumeUlt "assume_ult"(a, b) Optimal: a, if Relation::Ult.holds(a, b)
        => left(a.assume(Relation::Ult, b)), core: Relation::Ult.narrow(a, b);
    AssumeUle "assume_ule"(a, b) Optimal: a, if Relation::Ule.holds(a, b)
        => left(a.assume(Relation::Ule, b)), core: Relation::Ule.narrow(a, b);
    AssumeUgt "assume_ugt"(a, b) Optimal: a, if Relation::Ugt.holds(a, b)
        => left(a.assume(Relation::Ugt, b)), core: Relation::Ugt.narrow(a, b);
    AssumeUge "assume_uge"(a, b) Optimal: a, if Relation::Uge.holds(a, b)
        => left(a.assume(Relation::Uge, b)), core: Relation::Uge.narrow(a, b);
    AssumeSlt "assume_slt"(a, b) Optimal: a, if Relation::Slt.holds(a, b)
        => left(a.assume(Relation::Slt, b)), core: Relation::Slt.narrow(a, b);
    AssumeSle "assume_sle"(a, b) Optimal: a, if Relation::Sle.holds(a, b)
        => left(a.assume(Relation::Sle, b)), core: Relation::Sle.narrow(a, b);
    AssumeSgt "assume_sgt"(a, b) Optimal: a, if Relation::Sgt.holds(a, b)
        => left(a.assume(Relation::Sgt, b)), core: Relation::Sgt.narrow(a, b);
    AssumeSge "assume_sge"(a, b) Optimal: a, if Relation::Sge.holds(a, b)
        => left(a.assume(Relation::Sge, b)), core: Relation::Sge.narrow(a, b);
    AssumeAnyBit "assume_any_bit"(a, b) Optimal: a, if Relation::AnyBit.holds(a, b)
        => left(a.assume(Relation::AnyBit, b)), core: Relation::AnyBit.narrow(a, b);
    AssumeNoBit "assume_no_bit"(a, b) Optimal: a, if Relation::NoBit.holds(a, b)
        => left(a.assume(Relation::NoBit, b)), core: Relation::NoBit.narrow(a, b);
    BackAdd "back_add"(a, b, result) Optimal: a, if a.wrapping_add(b).equals(result)
        => left(backward::add(a, b, result)), core: adder([a, b, result])[0];
    BackSubLhs "back_sub_lhs"(a, b, result) Optimal: a, if a.wrapping_sub(b).equals(result)
        => left(backward::sub(a, b, result)), core: adder([result, b, a])[2];
    BackSubRhs "back_sub_rhs"(a, b, result) Optimal: b, if a.wrapping_sub(b).equals(result)
        => backward::sub(a, b, result).map(|(_, b)| b), core: adder([result, b, a])[1];
    BackAnd "back_and"(a, b, result) Optimal: a, if (a & b).equals(result)
        => left(backward::and(a, b, result)), core: of_and(a, b, result);
    BackOr "back_or"(a, b, result) Optimal: a, if (a | b).equals(result)
        => left(backward::or(a, b, result)), core: of_or(a, b, result);
    BackXor "back_xor"(a, b, result) Optimal: a, if (a ^ b).equals(result)
        => left(backward::xor(a, b, result)), core: of_xor(a, b, result);
    BackShl "back_shl"(a, count, result) Optimal: a, if shl(a, count).equals(result)
        => of_shift_by_tnum(Shift::Left, a, count, result).into_option(),
        core: of_shift_by_tnum(Shift::Left, a, count, result);
    BackLshr "back_lshr"(a, count, result) Optimal: a, if lshr(a, count).equals(result)
        => of_shift_by_tnum(Shift::Right, a, count, result).into_option(),
        core: of_shift_by_tnum(Shift::Right, a, count, result);
    BackAshr "back_ashr"(a, count, result) Optimal: a, if ashr(a, count).equals(result)
        => of_shift_by_tnum(Shift::RightSigned, a, count, result).into_option(),
        core: of_shift_by_tnum(Shift::RightSigned, a, count, result);
    BackMul "back_mul"(a, b, result) Sound: a, if a.wrapping_mul(b).equals(result)
        => b.as_constant().map_or(Some(a), |factor| backward::mul(a, factor, result)),
        core: of_mul(a, b, result);

    KernMul "kern_mul"(a, b) Sound: a.wrapping_mul(b) => published::kern_mul(a, b);
    BitwiseMul "bitwise_mul"(a, b) Sound: a.wrapping_mul(b) => published::bitwise_mul(a, b);
    BitwiseMulNaive "bitwise_mul_naive"(a, b) Sound: a.wrapping_mul(b)
        => published::bitwise_mul_naive(a, b);
    OurMulSimplified "our_mul_simplified"(a, b) Sound: a.wrapping_mul(b)
        => published::our_mul_simplified(a, b);
    OurMul "our_mul"(a, b) Sound: a.wrapping_mul(b) => published::our_mul(a, b);
    UnionMul "union_mul"(a, b) Sound: a.wrapping_mul(b) => published::union_mul(a, b);
}

fn in_range<W: BitVector>(count: W) -> W::Bool {
    count.less_than(width(count))
}

fn undoes_shl<W: BitVector>(shift_back: impl Fn(W, W) -> W, a: W, count: W) -> W::Bool {
    in_range(count) & shift_back(shl(a, count), count).equals(a)
}

fn drops_no_bit<W: BitVector>(a: W, count: W) -> W::Bool {
    in_range(count) & shl(lshr(a, count), count).equals(a)
}

fn picked<W: BitVector>(a: Tnum<W>, b: Tnum<W>, pick: Tnum<W>) -> Tnum<W> {
    let (a, b) = a.paired(b);
    select(pick.zero_extend(1), b, a)
}

fn selected<W: AnyWord>(operands: [Tnum<W>; 3]) -> Tnum<W> {
    let [condition, a, b] = Tnum::alike(operands);
    let zero = Tnum::constant(condition.value.zero());
    Tnum::select(condition.compare(Relation::Ne, zero), a, b)
}

fn compared<W: AnyWord>(a: Tnum<W>, relation: Relation, b: Tnum<W>) -> Tnum<W> {
    a.compare(relation, b).to_tnum(a.join(b).value)
}

fn left<W>(both: Option<(Tnum<W>, Tnum<W>)>) -> Option<Tnum<W>> {
    both.map(|(a, _)| a)
}
