//! Why a file, or one function of it, cannot be checked.

use std::sync::Arc;
use std::{fmt, io};

use serde::Serialize;

/// Why a whole file cannot be checked.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The compiler is not installed.
    #[error("cannot find the C compiler `{0}`: install gcc or clang, or name one in $CC")]
    NoCompiler(String),
    /// The compiler rejects the file. Holds its own words.
    #[error("{file} does not compile:\n{diagnostics}")]
    Rejected {
        /// The file's name.
        file: String,
        /// What the compiler said.
        diagnostics: String,
    },
    /// A limit is exceeded, or an option does not fit the file.
    #[error("{0}")]
    Input(String),
    /// A temporary file or a child process failed.
    #[error("cannot use a temporary file or a child process: {0}")]
    System(String),
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::System(error.to_string())
    }
}

/// A line of a source file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Location {
    #[serde(serialize_with = "serialize_name")]
    pub(crate) file: Arc<str>,
    pub(crate) line: u32,
}

fn serialize_name<S: serde::Serializer>(name: &str, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(name)
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// A construct that has no model here, which gets a function skipped.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{location}: {reason}")]
pub(crate) struct Unsupported {
    pub(crate) location: Location,
    pub(crate) reason: String,
}

impl Unsupported {
    pub(crate) fn new(location: Location, reason: impl Into<String>) -> Self {
        let reason = reason.into();
        Self { location, reason }
    }
}
