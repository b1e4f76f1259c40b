//! How hard the tests try. Mutation testing runs them a thousand times, unoptimized, so it sets
//! `TNUM_BRIEF_TESTS` and gets a small part of the inputs.

use tnum::Tnum;

pub fn is_brief() -> bool {
    std::env::var_os("TNUM_BRIEF_TESTS").is_some()
}

pub fn choose<T>(full: T, brief: T) -> T {
    if is_brief() { brief } else { full }
}

pub fn repeats(full: usize) -> usize {
    choose(full, full.div_ceil(400))
}

/// Every 8-bit tnum.
pub fn bytes() -> impl Iterator<Item = Tnum<u8>> + Clone {
    Tnum::all().step_by(choose(1, 331))
}
