//! Loading the other implementations.

use std::ffi::{CString, c_char, c_uint};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use libloading::Library;
use tnum::internal::Op;

use crate::function::Function;

unsafe extern "C" {
    fn llvm_function(name: *const c_char, width: c_uint) -> Option<Function>;
}

pub enum Peer {
    Llvm,
    Linux(Library),
}

impl Peer {
    /// Compiles and loads `kernel/bpf/tnum.c` of a source tree, at the kernel's own `-O2`.
    pub fn linux(tree: &Path) -> Result<Self> {
        let source = tree.join("kernel/bpf/tnum.c");
        ensure!(source.is_file(), "there is no {}", source.display());
        let (here, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir()?);
        let library = folder.path().join("linux.so");
        let mut cc = Command::new("cc");
        cc.args(["-O2", "-shared", "-fPIC", "-fvisibility=hidden"]);
        // A function that straddles two cache lines takes a cycle more, a tenth of these calls.
        cc.arg("-falign-functions=64");
        for include in [&here.join("stand-ins"), tree, &tree.join("include")] {
            cc.arg("-I").arg(include);
        }
        cc.arg(here.join("src/linux.c")).arg("-o").arg(&library);
        let status = cc.status().context("cannot run cc")?;
        ensure!(status.success(), "cannot compile {}", source.display());
        // SAFETY: the library has no initializers.
        Ok(Self::Linux(unsafe { Library::new(library) }?))
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Llvm => "LLVM",
            Self::Linux(_) => "Linux",
        }
    }

    /// Linux has only the width 64. The function must not outlive `self`.
    pub fn function(&self, op: Op, width: u32) -> Option<Function> {
        match self {
            // SAFETY: the name ends in a NUL.
            Self::Llvm => unsafe { llvm_function(CString::new(op.name()).ok()?.as_ptr(), width) },
            Self::Linux(library) => {
                // SAFETY: every such symbol has this signature.
                let symbol = unsafe { library.get(format!("linux_{op}").as_bytes()) };
                symbol.ok().filter(|_| width == 64).map(|symbol| *symbol)
            }
        }
    }
}
