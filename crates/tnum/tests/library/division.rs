//! How precise the divisions are. That they are sound is checked with the whole table.

use tnum::internal::{BitVector, Op, oracle};
use tnum::{Tnum, backward};

use crate::effort::{bytes, choose, repeats};
use crate::support::{Random, all, parallel_sum, t, trits, width, words};

/// Of the pairs that have a result, in hundredths of a percent.
fn optimal_share(op: Op, bits: u32) -> u64 {
    let tnums = all(bits);
    // Both counts in one sum, as the oracle is the cost.
    let counts = parallel_sum(&tnums, |&a| {
        let outcome = |&b: &_| Some(op.apply(&[a, b]) == Some(oracle::best(op, &[a, b])?));
        tnums
            .iter()
            .filter_map(outcome)
            .map(|optimal| 1 << 32 | u64::from(optimal))
            .sum()
    });
    10_000 * (counts & 0xffff_ffff) / (counts >> 32)
}

#[test]
#[ignore = "takes seconds; CI runs it"]
fn the_shares_of_optimal_answers_at_6_bits_are_the_documented_ones() {
    let ops = [
        Op::CheckedUdiv,
        Op::CheckedUrem,
        Op::CheckedSdiv,
        Op::CheckedSrem,
    ];
    assert_eq!(
        ops.map(|op| optimal_share(op, 6)),
        [9999, 9987, 10_000, 9999]
    );
}

#[test]
fn the_total_and_the_exact_divisions_keep_their_precision() {
    let ops = [
        Op::Udiv,
        Op::Urem,
        Op::Sdiv,
        Op::Srem,
        Op::UdivExact,
        Op::SdivExact,
    ];
    assert_eq!(
        ops.map(|op| optimal_share(op, 5)),
        [10_000, 9997, 10_000, 10_000, 7645, 8471]
    );
}

#[test]
fn a_dividend_below_the_divisor_and_the_least_divisor_are_taken_apart() {
    assert_eq!(
        trits("0b00010000") % trits("0bxxxxxxxx"),
        trits("0b000x0xxx")
    );
    assert_eq!(trits("0b000x00") % trits("0bxxxx11"), trits("0b000x0x"));
    assert_eq!(t("256") / (t("0x????????") | 1), t("0bx0xxxxxxx"));
}

#[test]
fn the_products_that_do_not_wrap_keep_their_precision() {
    let ops = [Op::MulNuw, Op::MulNsw, Op::MulNuwNsw];
    assert_eq!(ops.map(|op| optimal_share(op, 5)), [9612, 9908, 9854]);
}

#[test]
fn a_quotient_by_a_constant_is_optimal() {
    let ops = [Op::Udiv, Op::Sdiv];
    parallel_sum(&bytes().collect::<Vec<_>>(), |&a| {
        for (op, divisor) in ops
            .into_iter()
            .flat_map(|op| (0..=255).map(move |divisor| (op, divisor)))
        {
            let operands = [a, Tnum::constant(divisor)];
            assert_eq!(
                op.apply(&operands),
                oracle::best(op, &operands),
                "{op}{operands:?}"
            );
        }
        0
    });
    let mut random = Random::new(7);
    for op in ops.into_iter().cycle().take(repeats(40_000)) {
        let operands = [
            random.sparse_tnum(0u64, 10),
            Tnum::constant(random.word(0u64)),
        ];
        assert_eq!(
            op.apply(&operands),
            oracle::best(op, &operands),
            "{op}{operands:?}"
        );
    }
}

#[test]
fn a_remainder_by_a_power_of_two_is_a_mask() {
    let mut random = Random::new(8);
    for shift in (0..64).cycle().take(repeats(5000)) {
        let a = random.tnum(0u64);
        assert_eq!(a % (1 << shift), a.zero_extend(shift));
    }
}

#[test]
fn nothing_remains_exactly_where_every_input_is_undefined() {
    for op in [
        Op::CheckedUdiv,
        Op::CheckedUrem,
        Op::CheckedSdiv,
        Op::CheckedSrem,
    ] {
        for (a, b) in all(choose(4, 2))
            .into_iter()
            .flat_map(|a| all(choose(4, 2)).into_iter().map(move |b| (a, b)))
        {
            assert_eq!(
                op.apply(&[a, b]).is_some(),
                oracle::best(op, &[a, b]).is_some()
            );
        }
    }
}

#[test]
fn undoing_a_product_is_optimal_where_it_says_so() {
    let bits = choose(5, 3);
    let unknown = Tnum::unknown_with_width(width(bits));
    for (tnum, factor) in all(bits)
        .into_iter()
        .flat_map(|tnum| words(bits).map(move |word| (tnum, word)))
    {
        let constants = words(bits).map(|product| (tnum, Tnum::constant(product)));
        for (a, product) in constants.chain([(unknown, tnum)]) {
            let fitting = a
                .members()
                .filter(|x| product.contains(x.wrapping_mul(factor)));
            assert_eq!(
                backward::mul(a, factor, product),
                Tnum::from_values(fitting)
            );
        }
    }
}
