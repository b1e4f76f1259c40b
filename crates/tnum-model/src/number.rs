//! Ranges of 64-bit numbers.

use tnum::Register;

/// Known bits with an unsigned and a signed range.
pub type Scalar = tnum::Scalar<u64>;

/// Error numbers go no higher.
pub const MAX_ERROR: u64 = 4095;

/// The numbers from `least` to `greatest`, or all numbers if there are none.
pub fn between(least: u64, greatest: u64) -> Register {
    Scalar::range(least, greatest).map_or(Register::unknown(), Register::from)
}

/// Like [`between`], in the signed order.
pub fn signed_between(least: i64, greatest: i64) -> Register {
    Scalar::signed_range(least as u64, greatest as u64).map_or(Register::unknown(), Register::from)
}

/// The least and greatest member, read as signed.
pub fn signed_range(scalar: Scalar) -> (i64, i64) {
    (
        scalar.signed_least() as i64,
        scalar.signed_greatest() as i64,
    )
}

/// The greatest number of `size` bytes.
pub fn all_ones(size: u8) -> u64 {
    u64::MAX >> (64 - 8 * size)
}
