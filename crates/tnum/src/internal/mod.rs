//! What the prover and the `tnum` command need. Not public API: any release may change it.

/// The concrete functions that the operators abstract.
pub mod concrete {
    pub use crate::concrete::*;
}
pub mod oracle;
#[cfg(feature = "precompiled")]
pub mod precompiled;
pub mod ranges;

pub use crate::mul::linear::linear_mul;
pub use crate::mul::loops;
pub use crate::mul::plain::plain_mul;
pub use crate::partial::Partial;
pub use crate::table::{Claim, Op};
#[cfg(feature = "ruint")]
pub use crate::word::WideWord;
pub use crate::word::{BitVector, Choice, Condition};
