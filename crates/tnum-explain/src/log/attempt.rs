//! What a log says of one run of the verifier.

use super::loader::Loader;
use super::path::Path;

/// One run of the verifier.
#[derive(Debug)]
pub(crate) struct Attempt {
    pub(crate) program: Option<String>,
    /// Where the verifier stopped. It is empty if the log does not show that.
    pub(crate) path: Path,
    pub(crate) outcome: Outcome,
    /// What printed the log, if it left a sign.
    pub(crate) loader: Option<Loader>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Rejected(String),
    Accepted,
    /// The log does not tell, for this reason.
    Unclear(&'static str),
}
