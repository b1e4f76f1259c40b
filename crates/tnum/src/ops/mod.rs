//! The operators other than multiplication and division.

pub(crate) mod add;
mod average;
mod bitwise;
pub(crate) mod cast;
pub(crate) mod compare;
pub(crate) mod count;
pub(crate) mod no_wrap;
pub(crate) mod order;
mod overloads;
pub(crate) mod paired;
pub(crate) mod shift;
