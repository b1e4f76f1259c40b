//! What `ruint`'s integers do beside the rows of the table.

use ruint::Uint;
use ruint::aliases::{U256, U512};
use tnum::internal::{BitVector, oracle};
use tnum::{DynWord, Tnum};

use crate::effort::repeats;
use crate::support::{Random, width};

#[test]
fn multiplication_is_optimal_at_256_bits() {
    let mut random = Random::new(12);
    for _ in 0..repeats(500) {
        let [a, b] = [(); 2].map(|()| random.sparse_tnum(U256::ZERO, 4));
        assert_eq!(Some(a * b), oracle::best_of(a, b, U256::wrapping_mul));
    }
}

#[test]
fn the_high_half_of_a_product_is_that_of_a_wider_integer() {
    fn check<const BITS: usize, const LIMBS: usize>(like: Uint<BITS, LIMBS>) {
        let mut random = Random::new(13);
        for _ in 0..repeats(200) {
            let (a, b) = (random.word(like), random.word(like));
            let product = U512::from(a) * U512::from(b);
            assert_eq!(U512::from(a.mul_high(b)), product >> BITS);
        }
    }
    check(U256::ZERO);
    check(Uint::<129, 3>::ZERO);
    check(Uint::<3, 1>::ZERO);
}

#[test]
fn bits_move_as_in_a_word_of_run_time_width() {
    fn moved<W: BitVector>(word: W, count: u32) -> [W; 5] {
        [
            word.bytes_swapped(),
            word.rotated_left(count),
            word.shift_right_signed_by(word.literal(count.into())),
            word.zeros_above(),
            word.repeating(u128::MAX / 7),
        ]
    }
    fn check<const BITS: usize, const LIMBS: usize>(like: Uint<BITS, LIMBS>) {
        let (mut random, bits) = (Random::new(15), BITS as u32);
        let dynamic = |word: Uint<BITS, LIMBS>| DynWord::wrapping(word.to(), width(bits));
        for count in (0..bits).cycle().take(repeats(500)) {
            let word = random.word(like);
            assert_eq!(moved(word, count).map(dynamic), moved(dynamic(word), count));
        }
    }
    check(Uint::<3, 1>::ZERO);
    check(Uint::<21, 1>::ZERO);
    check(Uint::<100, 2>::ZERO);
    check(Uint::<128, 2>::ZERO);
}

#[test]
fn text_casts_and_queries_reach_the_highest_bits() {
    let a = (Tnum::<u8>::masked(0x80, 0x0f).cast::<U256>() << 248) + 1;
    let kernel_form = format!("(0x8{:063x}; 0xf{:062x})", 1, 0);
    assert_eq!(a.kernel_form().to_string(), kernel_form);
    for text in [kernel_form, a.to_string(), format!("{a:#x}")] {
        assert_eq!(text.parse(), Ok(a));
    }
    assert_eq!(
        U256::MAX.to_string().parse(),
        Ok(Tnum::<U256>::signed_constant(-1))
    );
    assert!(
        (U512::from(U256::MAX) + U512::ONE)
            .to_string()
            .parse::<Tnum<U256>>()
            .is_err()
    );

    assert_eq!(a.signed_cast::<U512>().known_leading_ones(), 257);
    assert_eq!(a.cast::<U512>().cast(), a);
    assert_eq!(
        (a.unknown_bits(), a.members().size_hint()),
        (4, (16, Some(16)))
    );
    assert_eq!((a - 1).trailing_zeros().cast(), Tnum::<u16>::masked(248, 7));
}
