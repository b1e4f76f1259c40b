//! Every row of the table on seeded operands of one width.

use tnum::internal::{BitVector, Op, oracle};
use tnum::{AnyWord, Tnum};

use crate::effort::{choose, repeats};
use crate::support::{Random, is_within, meets_claim, promises_monotony};

fn meets_claim_on_sparse_operands<W: AnyWord>(like: W, rounds: usize) {
    let mut random = Random::new(like.bit_width().into());
    for op in Op::distinct() {
        for _ in 0..rounds {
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
        }
    }
}

fn is_sound_and_monotone_on_dense_operands<W: AnyWord>(like: W, rounds: usize) {
    let mut random = Random::new(!u64::from(like.bit_width()));
    for op in Op::distinct() {
        let mut defined_rounds = 0;
        for _ in 0..rounds {
            let mut members = [(); 3].map(|()| random.word(like));
            members[2] = fitting_result(op, members).unwrap_or(members[2]);
            if random.below(8) == 0 && op.arity() == 2 {
                members[0] = members[1].wrapping_mul(like.literal(random.below(3).into()));
            }
            let operands = members.map(|member| Tnum::masked(member, random.word(like)));
            let (result, defined) = op.concrete(&members[..op.arity()]);
            let all = op.apply(&operands[..op.arity()]);
            let holds = all.is_some_and(|all| all.contains(result));
            assert!(holds || !defined, "{op}{operands:?} at {members:?}");
            if promises_monotony(op) {
                let mut larger = operands;
                let index = random.below(op.arity() as u32) as usize;
                larger[index] ^= Tnum::masked(like.zero(), random.sparse(like, 3));
                let more = op.apply(&larger[..op.arity()]);
                assert!(is_within(all, more), "{op}{operands:?}, and {larger:?}");
            }
            defined_rounds += usize::from(defined);
        }
        assert!(defined_rounds >= choose(1, 0), "{op} was never defined");
    }
}

/// For a backward operator, a third operand with which it is defined.
fn fitting_result<W: AnyWord>(op: Op, [a, b, _]: [W; 3]) -> Option<W> {
    let forward = op.name().strip_prefix("back_")?.split('_').next()?;
    Some(Op::from_name(forward)?.concrete(&[a, b]).0)
}

pub fn check<W: AnyWord>(like: W, rounds: usize) {
    let rounds = repeats(rounds);
    meets_claim_on_sparse_operands(like, rounds);
    is_sound_and_monotone_on_dense_operands(like, 2 * rounds);
}
