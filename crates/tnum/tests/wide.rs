//! Every row of the table on `ruint`'s integers. Another copy of the table is slow to compile, so
//! `cargo test` leaves this out unless it is named: `cargo test --workspace --test wide`.

#[allow(dead_code)]
#[path = "library/effort.rs"]
mod effort;
#[path = "library/seeded.rs"]
mod seeded;
#[allow(dead_code)]
#[path = "library/support.rs"]
mod support;

use ruint::aliases::U256;
use tnum::internal::WideWord;

#[test]
fn at_256_bits() {
    seeded::check(U256::ZERO, 300);
}

#[test]
fn at_the_widths_of_eval() {
    for bits in [1, 7, 64, 129, 160, 255, 256] {
        seeded::check(WideWord::zero_of_width(bits).unwrap(), 100);
    }
}
