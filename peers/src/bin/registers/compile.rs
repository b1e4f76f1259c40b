//! Building and loading a shared library.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use libloading::Library;

/// Runs `compiler`, which has its sources and libraries, to build `what` in `folder`.
pub fn load(mut compiler: Command, folder: &Path, what: &str) -> Result<Library> {
    let library = folder.join("peer.so");
    compiler.args(["-O2", "-shared", "-fPIC", "-fvisibility=hidden", "-o"]);
    let status = compiler.arg(&library).status();
    let status = status.with_context(|| format!("cannot run {:?}", compiler.get_program()))?;
    ensure!(status.success(), "cannot compile {what}");
    // SAFETY: loading runs no initializers but LLVM's own.
    Ok(unsafe { Library::new(library) }?)
}
