//! Every row of the table on seeded operands of real widths.

use tnum::internal::{Op, oracle};
use tnum::{DynWord, Tnum, Word};

use crate::effort::{choose, repeats};
use crate::support::{Random, meets_claim, width};

fn meets_claim_on_sparse_operands<W: Word>(like: W, rounds: usize) {
    let mut random = Random::new(like.bit_width().into());
    for &op in Op::ALL {
        for round in 0..rounds {
            let mut operands = [(); 3].map(|()| random.sparse_tnum(like, 8 / op.arity() as u32));
            if let Some(result) = fitting_result(op, operands.map(Tnum::value)) {
                operands[2] = Tnum::masked(result, operands[2].mask());
            }
            let operands = &operands[..op.arity()];
            let (result, best) = (op.apply(operands), oracle::best(op, operands));
            assert!(
                meets_claim(op.claim(), result, best),
                "{op}{operands:?} = {result:?}, not {best:?}"
            );
            // A twin takes thousands of multiplications.
            if !op.has_twin() || round % 32 == choose(0, 31) {
                assert_eq!(op.plain(operands).into_option(), result, "{op}{operands:?}");
            }
        }
    }
}

fn is_sound_on_dense_operands<W: Word>(like: W, rounds: usize) {
    let mut random = Random::new(!u64::from(like.bit_width()));
    for &op in Op::ALL {
        let mut defined_rounds = 0;
        for _ in 0..rounds {
            let mut members = [(); 3].map(|()| random.word(like));
            members[2] = fitting_result(op, members).unwrap_or(members[2]);
            if random.below(8) == 0 && op.arity() == 2 {
                members[0] = members[1].wrapping_mul(like.literal(random.below(3).into()));
            }
            let operands = members.map(|member| Tnum::masked(member, random.word(like)));
            let (result, defined) = op.concrete(&members[..op.arity()]);
            let holds = op
                .apply(&operands[..op.arity()])
                .is_some_and(|all| all.contains(result));
            assert!(holds || !defined, "{op}{operands:?} at {members:?}");
            defined_rounds += usize::from(defined);
        }
        assert!(defined_rounds >= choose(1, 0), "{op} was never defined");
    }
}

/// For a backward operator, a third operand with which it is defined.
fn fitting_result<W: Word>(op: Op, [a, b, _]: [W; 3]) -> Option<W> {
    let forward = op.name().strip_prefix("back_")?.split('_').next()?;
    Some(Op::from_name(forward)?.concrete(&[a, b]).0)
}

fn check<W: Word>(like: W, rounds: usize) {
    let rounds = repeats(rounds);
    meets_claim_on_sparse_operands(like, rounds);
    is_sound_on_dense_operands(like, 2 * rounds);
}

#[test]
fn at_8_16_and_32_bits() {
    check(0u8, 500);
    check(0u16, 500);
    check(0u32, 1000);
}

#[test]
fn at_64_bits() {
    check(0u64, 3000);
}

#[test]
fn at_128_bits() {
    check(0u128, 1000);
}

#[test]
fn at_widths_chosen_at_run_time() {
    for bits in [7, 24, 33, 63, 64, 65, 100, 127, 128] {
        check(DynWord::wrapping(0, width(bits)), 200);
    }
}
