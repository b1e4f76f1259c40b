//! What is known of an access that is not proved safe.

use crate::report::Input;

#[derive(Clone)]
pub(crate) enum Status {
    /// With the reason.
    Undecided(String),
    /// With what went wrong, and the inputs of the run on which it did.
    Refuted(String, Vec<Input>),
}
