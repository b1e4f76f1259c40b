//! An object file, read as a loader would read it.

mod code;
mod configure;
pub(crate) mod contents;
mod elf;
mod maps;
pub(crate) mod read;
mod signature;
