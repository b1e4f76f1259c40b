//! The concrete functions against Rust's integers: the oracle is only as right as they are.

use std::num::NonZeroU8;

use tnum::internal::{BitVector, Op};
use tnum::{DynWord, Word};

use crate::effort::{choose, repeats};
use crate::support::{Random, width};

/// The result at 8 bits; `None` where it is undefined.
fn by_rust(op: Op, [a, b, c]: [u8; 3]) -> Option<u8> {
    let (x, y, count) = (a as i8, b as i8, u32::from(b));
    let (wide_sum, signed_sum) = (i32::from(a) + i32::from(b), i32::from(x) + i32::from(y));
    let signed = |result: Option<i8>| result.map(|result| result as u8);
    let shl_nuw = u8::try_from(u32::from(a).wrapping_shl(count))
        .ok()
        .filter(|_| b < 8);
    let shl_nsw = signed(
        i8::try_from(i32::from(x).wrapping_shl(count))
            .ok()
            .filter(|_| b < 8),
    );
    let set_in = |mask: u8| (0..8).filter(move |at| mask >> at & 1 == 1);
    let name = op.canonical().name();
    if let Some(relation) = name.strip_prefix("assume_") {
        return (by_rust(Op::from_name(relation)?, [a, b, c]) == Some(1)).then_some(a);
    }
    if let Some(rest) = name.strip_prefix("back_") {
        let forward = Op::from_name(rest.split('_').next()?)?;
        return (by_rust(forward, [a, b, c]) == Some(c)).then_some(if op == Op::BackSubRhs {
            b
        } else {
            a
        });
    }
    Some(match name {
        "add" => a.wrapping_add(b),
        "sub" => a.wrapping_sub(b),
        "neg" => a.wrapping_neg(),
        "mul" => a.wrapping_mul(b),
        "square" => a.wrapping_pow(2),
        "mulhu" => ((u16::from(a) * u16::from(b)) >> 8) as u8,
        "mulhs" => ((i16::from(x) * i16::from(y)) >> 8) as u8,
        "mul_nuw" => a.checked_mul(b)?,
        "mul_nsw" => signed(x.checked_mul(y))?,
        "mul_nuw_nsw" => x.checked_mul(y).and(a.checked_mul(b))?,
        "clmul" => set_in(b).fold(0, |product, at| product ^ (a << at)),
        "pdep" => set_in(b)
            .zip(0..)
            .map(|(to, from)| (a >> from & 1) << to)
            .sum(),
        "pext" => set_in(b)
            .zip(0..)
            .map(|(from, to)| (a >> from & 1) << to)
            .sum(),
        "fshl" => (u16::from_be_bytes([a, b]) << (c % 8) >> 8) as u8,
        "fshr" => (u16::from_be_bytes([a, b]) >> (c % 8)) as u8,
        "select" => [c, b][usize::from(a != 0)],
        "checked_clz" => NonZeroU8::new(a)?.leading_zeros() as u8,
        "checked_ctz" => NonZeroU8::new(a)?.trailing_zeros() as u8,
        "and" => a & b,
        "or" => a | b,
        "xor" => a ^ b,
        "not" => !a,
        "shl" => a.wrapping_shl(count),
        "lshr" => a.wrapping_shr(count),
        "ashr" => x.wrapping_shr(count) as u8,
        "rotl" => a.rotate_left(count),
        "rotr" => a.rotate_right(count),
        "checked_shl" => a.checked_shl(count)?,
        "checked_lshr" => a.checked_shr(count)?,
        "checked_ashr" => signed(x.checked_shr(count))?,
        "shl_nuw" => shl_nuw?,
        "shl_nsw" => shl_nsw?,
        "shl_nuw_nsw" => shl_nuw.and(shl_nsw)?,
        "lshr_exact" => a
            .checked_shr(count)
            .filter(|_| a.trailing_zeros() >= count)?,
        "ashr_exact" => signed(x.checked_shr(count)).filter(|_| a.trailing_zeros() >= count)?,
        "udiv" => a.checked_div(b).unwrap_or(0),
        "urem" => a.checked_rem(b).unwrap_or(a),
        "sdiv" => (if y == 0 { 0 } else { x.wrapping_div(y) }) as u8,
        "srem" => (if y == 0 { x } else { x.wrapping_rem(y) }) as u8,
        "checked_udiv" => a.checked_div(b)?,
        "checked_urem" => a.checked_rem(b)?,
        "checked_sdiv" => signed(x.checked_div(y))?,
        "checked_srem" => signed(x.checked_rem(y))?,
        "udiv_exact" => a.checked_div(b).filter(|_| a % b == 0)?,
        "sdiv_exact" => signed(x.checked_div(y)).filter(|_| x % y == 0)?,
        "umin" => a.min(b),
        "umax" => a.max(b),
        "smin" => x.min(y) as u8,
        "smax" => x.max(y) as u8,
        "abs" => x.unsigned_abs(),
        "checked_abs" => signed(x.checked_abs())?,
        "abdu" => a.abs_diff(b),
        "abds" => x.abs_diff(y),
        "uadd_sat" => a.saturating_add(b),
        "usub_sat" => a.saturating_sub(b),
        "sadd_sat" => x.saturating_add(y) as u8,
        "ssub_sat" => x.saturating_sub(y) as u8,
        "avg_flooru" => (wide_sum >> 1) as u8,
        "avg_ceilu" => ((wide_sum + 1) >> 1) as u8,
        "avg_floors" => (signed_sum >> 1) as u8,
        "avg_ceils" => ((signed_sum + 1) >> 1) as u8,
        "join" => [a, b][usize::from(c % 2)],
        "meet" => (a == b).then_some(a)?,
        "sum" => a.wrapping_add(b).wrapping_add(c),
        "add_carry" => a.wrapping_add(b).wrapping_add(c % 2),
        "sub_borrow" => a.wrapping_sub(b).wrapping_sub(c % 2),
        "add_nuw" => a.checked_add(b)?,
        "add_nsw" => signed(x.checked_add(y))?,
        "add_nuw_nsw" => x.checked_add(y).and(a.checked_add(b))?,
        "sub_nuw" => a.checked_sub(b)?,
        "sub_nsw" => signed(x.checked_sub(y))?,
        "sub_nuw_nsw" => x.checked_sub(y).and(a.checked_sub(b))?,
        "popcount" => a.count_ones() as u8,
        "clz" => a.leading_zeros() as u8,
        "ctz" => a.trailing_zeros() as u8,
        "bswap" => a,
        "bitrev" => a.reverse_bits(),
        "blsi" => (1u32 << a.trailing_zeros()) as u8,
        "blsmsk" => ((2u32 << a.trailing_zeros()) - 1) as u8,
        "zext" => a & !u8::MAX.unbounded_shl(count),
        "sext" => x
            .unbounded_shl(8 - count.min(8))
            .unbounded_shr(8 - count.min(8)) as u8,
        "low_half" => a % 16,
        "high_half" => a / 16,
        "with_low_half" => a / 16 * 16 + b % 16,
        "concat" => a % 16 * 16 + b % 16,
        "eq" => (a == b).into(),
        "ne" => (a != b).into(),
        "ult" => (a < b).into(),
        "ule" => (a <= b).into(),
        "ugt" => (a > b).into(),
        "uge" => (a >= b).into(),
        "slt" => (x < y).into(),
        "sle" => (x <= y).into(),
        "sgt" => (x > y).into(),
        "sge" => (x >= y).into(),
        "any_bit" => (a & b != 0).into(),
        "no_bit" => (a & b == 0).into(),
        _ => panic!("say here what {name} means"),
    })
}

fn by_table<W: Word>(op: Op, operands: [W; 3]) -> Option<u128> {
    let (result, defined) = op.concrete(&operands[..op.arity()]);
    defined.then_some(result.into())
}

#[test]
fn concrete_functions_are_rusts_on_all_bytes() {
    for &op in Op::ALL {
        for (a, b) in (0..=255)
            .flat_map(|a| (0..=255).map(move |b| (a, b)))
            .step_by(choose(1, 509))
        {
            let operands = [
                a,
                b,
                if op.arity() == 3 {
                    (a / 3) ^ (b / 64)
                } else {
                    0
                },
            ];
            assert_eq!(
                by_table(op, operands),
                by_rust(op, operands).map(u128::from),
                "{op}{operands:?}"
            );
        }
    }
}

#[test]
fn a_run_time_width_computes_like_the_machine_integer() {
    fn check<W: Word>(like: W) {
        let mut random = Random::new(3);
        for &op in Op::ALL.iter().cycle().take(repeats(300) * Op::ALL.len()) {
            let operands = [(); 3].map(|()| random.word(like));
            let dynamic =
                operands.map(|word| DynWord::wrapping(word.into(), width(like.bit_width())));
            assert_eq!(
                by_table(op, dynamic),
                by_table(op, operands),
                "{op}{operands:?}"
            );
        }
    }
    check(0u8);
    check(0u16);
    check(0u32);
    check(0u64);
    check(0u128);
}

#[test]
fn odd_widths_have_the_documented_meaning() {
    let word = |bits| DynWord::wrapping(bits, width(21));
    assert_eq!(word(0x1f_1234).bytes_swapped(), word(0x1f_3412));
    assert_eq!(Op::Shl.concrete(&[word(1), word(23)]).0, word(4));
    assert_eq!(Op::Rotr.concrete(&[word(1), word(22)]).0, word(1 << 20));
    assert_eq!(Op::HighHalf.concrete(&[word(0x1f_ffff)]).0, word(0x7ff));
}

#[test]
fn the_high_half_at_128_bits_is_that_of_long_multiplication() {
    let mut random = Random::new(4);
    for _ in 0..repeats(10_000) {
        let (a, b) = (random.word(0u128), random.word(0u128));
        let high = (0..128).fold(0u128, |high, index| {
            high.midpoint(if b >> index & 1 == 1 { a } else { 0 })
        });
        assert_eq!(a.mul_high(b), high);
    }
}
