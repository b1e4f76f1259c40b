//! What we know of a number.

/// Known bits with an unsigned and a signed range.
pub(crate) type Scalar = tnum::Scalar<u64>;

/// The least and greatest member, read as signed.
pub(crate) fn signed_range(scalar: Scalar) -> (i64, i64) {
    (
        scalar.signed_least() as i64,
        scalar.signed_greatest() as i64,
    )
}
