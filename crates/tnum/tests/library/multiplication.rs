//! The optimal multiplication, and the published ones against it.

use tnum::internal::{BitVector, Op, linear_mul, oracle, plain_mul};
use tnum::published::*;
use tnum::{DynWord, Tnum, Word};

use crate::effort::{bytes, choose, repeats};
use crate::support::{Random, all, each_input, parallel_sum, t, width};

#[test]
#[ignore = "four billion concrete products"]
fn is_optimal_on_all_pairs_at_8_bits_where_the_published_counts_hold() {
    let tnums: Vec<_> = Tnum::<u8>::all().collect();
    let count = |holds: &(dyn Fn(Tnum<u8>, Tnum<u8>) -> bool + Sync)| {
        parallel_sum(&tnums, |&a| {
            tnums.iter().filter(|&&b| holds(a, b)).count() as u64
        })
    };
    assert_eq!(
        count(&|a, b| Some(a * b) == oracle::best_of(a, b, u8::wrapping_mul)),
        43_046_721
    );
    assert_eq!(count(&|a, b| linear_mul(a, b) == a * b), 43_046_721);
    assert_eq!(count(&|a, b| kern_mul(a, b) == a * b), 38_755_927);
    assert_eq!(count(&|a, b| bitwise_mul(a, b) == a * b), 38_596_277);
    assert_eq!(count(&|a, b| our_mul(a, b) == a * b), 38_749_471);
    assert_eq!(count(&|a, b| union_mul(a, b) == a * b), 39_500_176);
}

#[test]
fn the_published_ones_are_optimal_as_often_as_published() {
    let ops = [Op::KernMul, Op::BitwiseMul, Op::OurMul, Op::UnionMul];
    for (bits, expected) in [
        (4, [6262, 6260, 6262, 6334]),
        (6, [487_795, 486_611, 487_732, 496_477]),
    ] {
        let tnums = all(bits);
        let optimal = |op: Op| {
            let row = |&a: &_| {
                tnums
                    .iter()
                    .filter(|&&b| op.apply(&[a, b]) == Some(a * b))
                    .count() as u64
            };
            parallel_sum(&tnums, row)
        };
        assert_eq!(ops.map(optimal), expected);
    }
}

#[test]
fn the_papers_two_forms_agree_and_so_do_regehrs() {
    fn check<W: Word>(a: Tnum<W>, b: Tnum<W>) {
        assert_eq!(our_mul(a, b), our_mul_simplified(a, b));
        assert_eq!(bitwise_mul(a, b), bitwise_mul_naive(a, b));
    }
    for bits in 1..=choose(6, 2) {
        each_input(Op::Mul, bits, |operands| check(operands[0], operands[1]));
    }
    let mut random = Random::new(1);
    (0..repeats(5000)).for_each(|_| check(random.tnum(0u64), random.tnum(0u64)));
}

fn equals_the_plain_one<W: Word>(like: W, rounds: usize) {
    let mut random = Random::new(like.bit_width().into());
    for _ in 0..repeats(rounds) {
        let (a, b) = (random.tnum(like), random.tnum(like));
        let constant = Tnum::constant(b.greatest());
        for (a, b) in [(a, b), (a, constant), (constant, a)] {
            let expected = plain_mul(a, b);
            assert_eq!([a * b, linear_mul(a, b)], [expected; 2], "{a} * {b}");
        }
    }
}

#[test]
fn the_fast_ones_equal_the_plain_one_on_dense_and_patterned_operands() {
    equals_the_plain_one(0u8, 100_000);
    equals_the_plain_one(0u16, 100_000);
    equals_the_plain_one(0u32, 30_000);
    equals_the_plain_one(0u64, 10_000);
    equals_the_plain_one(0u128, 1000);
    for bits in [9, 11, 23, 65] {
        equals_the_plain_one(
            DynWord::wrapping(0, width(bits)),
            200_000 / (bits * bits) as usize,
        );
    }
}

/// `*` settles most narrow operands before it comes to the linear test.
#[test]
fn the_linear_one_is_optimal_on_all_narrow_pairs() {
    for bits in 1..=choose(5, 3) {
        each_input(Op::Mul, bits, |operands| {
            let (a, b) = (operands[0], operands[1]);
            let best = oracle::best(Op::Mul, operands);
            assert_eq!(Some(linear_mul(a, b)), best, "{a} * {b}");
        });
    }
}

#[test]
fn the_high_halves_are_those_of_the_product_at_twice_the_width() {
    let mut random = Random::new(11);
    for _ in 0..repeats(20_000) {
        let (a, b) = (random.tnum(0u32), random.tnum(0u32));
        let high = |a: Tnum<u64>, b: Tnum<u64>| (linear_mul(a, b) >> 32u32).cast::<u32>();
        assert_eq!(a.mul_high(b), high(a.cast(), b.cast()), "{a} * {b}");

        let signs = |a: Tnum<u32>| {
            [0, 1 << 31]
                .into_iter()
                .filter_map(move |sign| a.meet(Tnum::masked(sign, u32::MAX >> 1)))
                .map(|half| half.cast::<u64>().sign_extend(32))
        };
        let parts = signs(a).flat_map(|a| signs(b).map(move |b| high(a, b)));
        let expected = parts.reduce(Tnum::join);
        assert_eq!(Some(a.signed_mul_high(b)), expected, "{a} * {b}");
    }
}

#[test]
fn is_optimal_on_sparse_operands() {
    fn check<W: Word>(like: W) {
        let mut random = Random::new(like.bit_width().into());
        for _ in 0..repeats(100_000) {
            let (a, b) = (random.sparse_tnum(like, 7), random.sparse_tnum(like, 7));
            assert_eq!(
                Some(a * b),
                oracle::best_of(a, b, W::wrapping_mul),
                "{a} * {b}"
            );
        }
    }
    check(0u32);
    check(0u64);
    check(0u128);
}

#[test]
fn is_optimal_where_only_the_greatest_product_reaches_a_bit() {
    let mut random = Random::new(10);
    for _ in 0..repeats(20_000) {
        let a = Tnum::masked(random.uniform(0u64), random.uniform(0u64)).zero_extend(14);
        let factor = (1u64 << (30 + random.below(30))).div_ceil(a.greatest().max(1));
        let b = Tnum::masked(factor, factor & random.sparse(0u64, 4));
        assert_eq!(
            Some(a * b),
            oracle::best_of(a, b, u64::wrapping_mul),
            "{a} * {b}"
        );
    }
}

#[test]
fn is_optimal_where_very_few_members_show_a_bit() {
    let pairs = [
        [
            "0b000000x000000000000x000000x00000000000x000000000000x0000000x0000",
            "0b11001x001100110011001100110x110011001100110011x01100110011001100",
        ],
        [
            "0b111111110101111111111011111111111111111011111111111111x11x111xxx",
            "0b0101111010111100000001101000101001x111010100000011001x11111001x1",
        ],
    ];
    for [a, b] in pairs.map(|pair| pair.map(t)) {
        assert_eq!(Some(a * b), oracle::best_of(a, b, u64::wrapping_mul));
    }
}

#[test]
fn a_square_is_optimal_on_bytes_and_for_three_unknown_bits_and_beats_the_product() {
    for a in bytes() {
        assert_eq!(Some(a.square()), oracle::best(Op::Square, &[a]));
    }
    let mut random = Random::new(2);
    let mut not_optimal = 0;
    for _ in 0..repeats(20_000) {
        let (dense, sparse) = (random.tnum(0u64), random.sparse_tnum(0u64, 6));
        assert!(dense.square().is_subset(dense * dense) && dense.square().zeros().has_bit(1));
        if Some(sparse.square()) != oracle::best(Op::Square, &[sparse]) {
            assert!(sparse.unknown_bits() > 3, "{sparse}");
            not_optimal += 1;
        }
    }
    assert!(not_optimal >= choose(1, 0), "the table could claim more");
}
