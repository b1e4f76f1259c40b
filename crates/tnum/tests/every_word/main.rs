//! Every row of the table on every type of word. Each copy of the table is slow to compile, so
//! `cargo test` leaves this out unless it is named: `cargo test --workspace --test every_word`.

mod big_words;
#[allow(dead_code)]
#[path = "../library/effort.rs"]
mod effort;
#[path = "../library/seeded.rs"]
mod seeded;
#[allow(dead_code)]
#[path = "../library/support.rs"]
mod support;

use ruint::aliases::U256;
use tnum::internal::{Op, WideWord};
use tnum::{AnyWord, DynWord};

use support::{Random, width};

fn check<W: AnyWord>(like: W, rounds: usize) {
    seeded::check(like, rounds);
    let mut random = Random::new(14);
    for op in Op::distinct() {
        for _ in 0..rounds {
            let operands = &[(); 3].map(|()| random.sparse_tnum(like, 8))[..op.arity()];
            let proved = op.plain(operands).into_option();
            assert_eq!(proved, op.apply(operands), "{op}{operands:?}");
        }
    }
}

#[test]
fn on_the_machine_integers() {
    check(0u8, 500);
    check(0u16, 500);
    check(0u32, 1000);
    check(0u64, 3000);
    check(0u128, 1000);
}

#[test]
fn at_widths_chosen_at_run_time() {
    for bits in [7, 24, 33, 63, 64, 65, 100, 127, 128] {
        check(DynWord::wrapping(0, width(bits)), 200);
    }
}

#[test]
fn at_256_bits() {
    seeded::check(U256::ZERO, 200);
}

#[test]
fn at_the_widths_of_eval() {
    for bits in [1, 3, 64, 129, 160, 255, 256] {
        seeded::check(WideWord::zero_of_width(bits).unwrap(), 60);
    }
}
