//! Input that we refuse, and the limits on its size.

use std::io;

/// A whole log may be escaped into one line.
pub(crate) const MAX_LINE_BYTES: u64 = 256 << 20;
/// Twice what the verifier explores of one program.
pub(crate) const MAX_STEPS: usize = 2_000_000;

/// Why there is no verdict.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The input cannot be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// Nothing in the input is from the verifier.
    #[error(
        "it holds no verifier log: expected lines such as `0: (bf) r6 = r1` or \
         `processed 12 insns`, which a loader prints at log level 1 or 2"
    )]
    NoLog,
    /// The line with this number is too long.
    #[error("line {0} is longer than {limit} MiB", limit = MAX_LINE_BYTES >> 20)]
    LongLine(u64),
    /// The path that reaches the line with this number is too long.
    #[error("at line {0} the path has more than {limit} instructions", limit = MAX_STEPS)]
    LongPath(u64),
}
