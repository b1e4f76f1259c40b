//! Every row of the table on seeded operands of real widths. The other words are in
//! `tests/every_word`.

use tnum::DynWord;

use crate::seeded::check;
use crate::support::width;

#[test]
fn at_64_bits() {
    check(0u64, 1000);
}

#[test]
fn at_widths_chosen_at_run_time() {
    for bits in [7, 24, 32, 33, 63, 64, 65, 100, 127, 128] {
        check(DynWord::wrapping(0, width(bits)), 100);
    }
}
