//! Everything that the system's C compiler does for us.

mod driver;
mod headers;
mod macros;
mod native;
mod preprocess;

pub(crate) use driver::Compiler;
pub(crate) use native::{Compiled, Ending};
pub(crate) use preprocess::{Preprocessed, Reading};
