//! Every row of the table on seeded operands of real widths.

use tnum::DynWord;

use crate::seeded::check;
use crate::support::width;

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
