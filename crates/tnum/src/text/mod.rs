//! The text forms of a tnum. What one release prints, every later one parses.

mod error;
mod parse;
mod print;
#[cfg(feature = "serde")]
mod serde;

pub use error::{ParseError, ParseErrorKind};
