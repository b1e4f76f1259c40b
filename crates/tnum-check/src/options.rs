//! What to check, and how.

use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::contract::Contract;
use crate::fields::Fields;

/// A C file.
pub struct Source<'a> {
    /// How messages name it.
    pub name: &'a str,
    /// Its contents.
    pub text: &'a [u8],
    /// Where its headers are looked for. `None` is the current folder.
    pub folder: Option<&'a Path>,
}

/// How to check.
#[derive(Clone, Debug)]
pub struct Options {
    /// The compiler's command, with any arguments after spaces.
    pub compiler: String,
    /// As for the compiler's `-I`.
    pub include_folders: Vec<PathBuf>,
    /// As for the compiler's `-D`.
    pub defines: Vec<String>,
    /// Functions, and what each is to be checked against.
    pub mappings: Vec<(String, Contract)>,
    /// The functions to check, or none for all.
    pub only: Vec<String>,
    /// The widest inputs to prove where the full width is out of reach. At least 1.
    pub narrow_width: u32,
    /// The solver's time for one attempt at a proof.
    pub timeout: Duration,
    /// Whether signed overflow wraps, as under `-fwrapv`.
    pub signed_wraps: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            compiler: "cc".to_owned(),
            include_folders: Vec::new(),
            defines: Vec::new(),
            mappings: Vec::new(),
            only: Vec::new(),
            narrow_width: 6,
            timeout: Duration::from_secs(20),
            signed_wraps: false,
        }
    }
}

/// The [`Options`], and the choices that go beyond them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// The basic options.
    pub options: Options,
    /// How the file represents a set of numbers.
    pub fields: Fields,
    /// Whether a bounded proof goes past [`Options::narrow_width`] for as long as time allows.
    pub widens: bool,
    /// Whether signed overflow is a fault even in kernel code.
    pub traps_overflow: bool,
}

impl From<Options> for Request {
    fn from(options: Options) -> Self {
        Self {
            options,
            ..Self::default()
        }
    }
}
