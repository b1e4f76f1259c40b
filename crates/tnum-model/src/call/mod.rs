//! What a call of a helper does, worked out from its contract.
//!
//! What computes with values is written against a [`Domain`](crate::isa::semantics::Domain), so that
//! the replay of a log, the analysis and the concrete machine all follow one statement of it.

mod arguments;
mod loops;
mod packet;

pub use arguments::{creates, is_released, lent_register, size_after, size_bits};
pub use loops::{Rounds, counter_range};
pub use packet::{Move, may_keep_packet};
