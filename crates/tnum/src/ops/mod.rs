//! The operators other than plain multiplication and division.

pub(crate) mod add;
mod average;
mod bitwise;
mod carryless;
pub(crate) mod cast;
pub(crate) mod compare;
pub(crate) mod count;
mod funnel;
pub(crate) mod mul_no_wrap;
pub(crate) mod no_wrap;
pub(crate) mod order;
pub(crate) mod overloads;
pub(crate) mod paired;
pub(crate) mod permute;
pub(crate) mod rotate;
pub(crate) mod shift;
pub(crate) mod signs;
