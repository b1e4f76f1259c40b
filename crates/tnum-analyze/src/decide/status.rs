//! What is known of an access that is not proved safe.

use tnum_model::advice::Mistake;

use crate::report::Input;

#[derive(Clone)]
pub(crate) enum Status {
    /// With the reason.
    Undecided(String),
    /// With what went wrong, the inputs of the run on which it did, and the mistake if it is clear.
    Refuted(String, Vec<Input>, Option<Mistake>),
}
