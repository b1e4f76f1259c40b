//! What can be said of a rejection from the log alone, with no replay, and what usually mends it.

pub(crate) mod faults;
mod meaning;
pub(crate) mod message;
pub(crate) mod next_steps;
mod origin;
