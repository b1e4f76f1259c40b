//! An object file, read as a loader would read it.

mod code;
mod configure;
pub(crate) mod contents;
mod elf;
mod kernel_file;
mod maps;
mod operations;
pub(crate) mod read;
mod signature;
pub(crate) mod special;
pub(crate) mod symbols;
mod types;
mod variables;
