//! Preprocessing, with stand-ins for the headers that need a configured kernel.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use super::Compiler;
use crate::{Error, Source};

const MAX_PREPROCESSED_BYTES: u64 = 16 << 20;

/// The kernel's headers that `helpers.h` stands in for.
const HELPER_HEADERS: &str = "array_size bitops bits bug build_bug compiler compiler_attributes \
    compiler_types export kernel limits log2 math math64 minmax module overflow sprintf stddef \
    string swab";

/// Headers by which a folder is known to be the kernel's own `include`.
const KERNEL_MARKS: [&str; 2] = ["linux/kconfig.h", "linux/compiler_types.h"];

impl Compiler<'_> {
    /// The preprocessed text of a file that the compiler accepts.
    pub(crate) fn preprocess(&self, source: &Source) -> Result<String, Error> {
        let marker = format!("#line 1 \"{}\"\n", escaped(self.name));
        self.write(
            "source/input.c",
            [marker.as_bytes(), source.text, b"\n"].concat(),
        )?;
        self.write("prelude.h", include_str!("c/prelude.h"))?;
        let home = source.folder.unwrap_or(Path::new("."));
        // A file that is no kernel code may want the system's own <linux/...> headers.
        self.preprocess_with(home, &self.kernel_search_path(home)?)
            .or_else(|error| {
                (self.preprocess_with(home, &self.options.include_folders)).map_err(|_| error)
            })
    }

    fn preprocess_with(&self, home: &Path, search_path: &[PathBuf]) -> Result<String, Error> {
        let folder = self.folder.path();
        let output = folder.join("preprocessed.i");
        let mut command = self.command();
        command.args(["-E", "-iquote"]).arg(as_operand(home));
        command.arg("-include").arg(folder.join("prelude.h"));
        for include in search_path {
            command.arg("-I").arg(as_operand(include));
        }
        command.args(
            self.options
                .defines
                .iter()
                .map(|macro_| format!("-D{macro_}")),
        );
        self.run(
            command
                .arg(folder.join("source/input.c"))
                .arg("-o")
                .arg(&output),
        )?;
        if fs::metadata(&output)?.len() > MAX_PREPROCESSED_BYTES {
            let limit = MAX_PREPROCESSED_BYTES >> 20;
            return Err(Error::Input(format!(
                "{} is over {limit} MiB after preprocessing",
                self.name
            )));
        }
        self.run(self.command().arg("-fsyntax-only").arg(&output))?;
        Ok(String::from_utf8_lossy(&fs::read(output)?).into_owned())
    }

    /// The user's own headers come before the stand-ins, and the kernel's after them.
    fn kernel_search_path(&self, home: &Path) -> Result<Vec<PathBuf>, Error> {
        self.write("stand-ins/linux/types.h", include_str!("c/types.h"))?;
        self.write(
            "stand-ins/linux/stand-in-helpers.h",
            include_str!("c/helpers.h"),
        )?;
        for header in HELPER_HEADERS.split(' ') {
            let path = format!("stand-ins/linux/{header}.h");
            self.write(&path, "#include <linux/stand-in-helpers.h>\n")?;
        }
        let last_resort = match home.join("tnum.h").is_file() {
            true => "#include \"tnum.h\"\n",
            false => include_str!("c/tnum.h"),
        };
        // The name differs so that `"tnum.h"` is looked for beside the user's file.
        self.write("last-resort/stand-in-tnum.h", last_resort)?;
        self.write(
            "last-resort/linux/tnum.h",
            "#include \"../stand-in-tnum.h\"\n",
        )?;

        let (kernel, mut path): (Vec<_>, Vec<_>) = (self.options.include_folders.iter().cloned())
            .partition(|folder| KERNEL_MARKS.iter().any(|mark| folder.join(mark).is_file()));
        path.push(self.folder.path().join("stand-ins"));
        path.extend(kernel);
        path.extend(tree_headers(home));
        path.push(self.folder.path().join("last-resort"));
        Ok(path)
    }

    pub(super) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<PathBuf, Error> {
        let path = self.folder.path().join(name);
        if let Some(parent) = path.parent() {
            fs::create_dir_all(parent)?;
        }
        fs::write(&path, contents)?;
        Ok(path)
    }
}

/// The `include` folder of the source tree in which a file lies, up to two levels down.
fn tree_headers(home: &Path) -> Option<PathBuf> {
    let home = as_operand(home).canonicalize().ok()?;
    let mut candidates = home.ancestors().take(3).map(|root| root.join("include"));
    candidates.find(|include| include.join("linux/tnum.h").is_file())
}

/// A path that the compiler cannot take for an option, a response file or a sysroot.
fn as_operand(path: &Path) -> PathBuf {
    Path::new(".").join(path)
}

/// The inside of a C string literal.
fn escaped(text: &str) -> String {
    text.chars().fold(String::new(), |mut literal, c| {
        if c.is_ascii_control() || matches!(c, '"' | '\\' | '?') {
            let _ = write!(literal, "\\{:03o}", u32::from(c));
        } else {
            literal.push(c);
        }
        literal
    })
}
