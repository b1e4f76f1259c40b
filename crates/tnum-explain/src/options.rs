//! What the caller may choose.

use std::time::Duration;

/// How much to do.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The solver's time for each rejected program.
    pub time_limit: Duration,
    /// Whether to list the path.
    pub trace: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            time_limit: Duration::from_secs(10),
            trace: false,
        }
    }
}
