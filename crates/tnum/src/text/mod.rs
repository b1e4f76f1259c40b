//! The text forms of a tnum. What one release prints, every later one parses.

mod error;
mod parse;
mod print;
#[cfg(feature = "serde")]
mod serde;

#[cfg(feature = "serde")]
pub(crate) use self::serde::TextVisitor;
pub use error::{ParseError, ParseErrorKind};
pub(crate) use print::with_padding;
