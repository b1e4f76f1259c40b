//! Preprocessing, with stand-ins for the headers that need a configured kernel.

use std::fs;
use std::path::{Path, PathBuf};

use super::driver::Compiler;
use super::headers::as_operand;
use super::macros::{Assumption, assumptions};
use crate::error::Error;
use crate::options::Source;
use crate::syntax::escaped;

const MAX_PREPROCESSED_BYTES: u64 = 16 << 20;

/// What the stand-in for `<linux/types.h>` leaves in the text.
const KERNEL_MARK: &str = "__tnum_kernel_code";

/// The files beside `verifier.c` whose functions it calls.
const COMPANIONS: [&str; 2] = ["tnum.c", "cnum.c"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    /// The compiler must accept all of the file.
    Whole,
    /// For a file of the verifier, of which only an excerpt will compile.
    Partial,
}

pub(crate) struct Preprocessed {
    pub(crate) text: String,
    /// Whether it includes a header of the kernel's.
    pub(crate) is_kernel_code: bool,
    pub(crate) assumptions: Vec<Assumption>,
}

impl Compiler<'_> {
    /// Kernel code gets an unsigned `char`, as it has since Linux 6.2, unless `$CC` says otherwise.
    pub(crate) fn preprocess(
        &mut self,
        source: &Source,
        reading: Reading,
    ) -> Result<Preprocessed, Error> {
        let mut file = self.preprocess_as_it_is(source, reading)?;
        self.has_unsigned_char =
            file.is_kernel_code && !self.options.compiler.contains("-fsigned-char");
        if self.has_unsigned_char {
            file.text = file.text.replacen(
                "typedef signed char __tnum_plain",
                "typedef unsigned char __tnum_plain",
                1,
            );
        }
        Ok(file)
    }

    fn preprocess_as_it_is(
        &self,
        source: &Source,
        reading: Reading,
    ) -> Result<Preprocessed, Error> {
        let home = source.folder.unwrap_or(Path::new("."));
        let own = String::from_utf8_lossy(source.text);
        let (mut before, mut after) = (String::new(), String::from("\n"));
        // The kernel's `abs` is a macro, which the C library's declaration would not survive.
        if own.contains("stdlib.h") {
            before += "#define __TNUM_HAS_STDLIB\n";
        }
        if reading == Reading::Partial {
            before += include_str!("c/verifier.h");
            let is_companion =
                |name: &&str| home.join(name).is_file() && !source.name.ends_with(name);
            after.extend(
                COMPANIONS
                    .into_iter()
                    .filter(is_companion)
                    .map(|name| format!("#include \"{name}\"\n")),
            );
        }
        before += &format!("#line 1 \"{}\"\n", escaped(self.name));
        self.write(
            "source/input.c",
            [before.as_bytes(), source.text, after.as_bytes()].concat(),
        )?;
        self.write("prelude.h", include_str!("c/prelude.h"))?;

        let verifier = (reading == Reading::Partial).then(|| own.to_string() + &after);
        let attempt = |search_path: &[PathBuf]| {
            let (text, path) = self.run_preprocessor(home, search_path, None)?;
            if reading == Reading::Whole {
                self.run(self.command().arg("-fsyntax-only").arg(path))?;
            }
            let macros = || Ok(self.run_preprocessor(home, search_path, Some("-dM"))?.0);
            Ok(Preprocessed {
                is_kernel_code: text.contains(KERNEL_MARK),
                assumptions: assumptions(&text, (self.name, &own), self.folder.path(), macros)?,
                text,
            })
        };
        // A file that is no kernel code may want the system's own <linux/...> headers.
        attempt(&self.kernel_search_path(home, verifier.as_deref())?)
            .or_else(|error: Error| attempt(&self.options.include_folders).map_err(|_| error))
    }

    fn run_preprocessor(
        &self,
        home: &Path,
        search_path: &[PathBuf],
        flag: Option<&str>,
    ) -> Result<(String, PathBuf), Error> {
        let folder = self.folder.path();
        let output = folder.join("preprocessed.i");
        let mut command = self.command();
        command
            .args(flag)
            .args(["-E", "-iquote"])
            .arg(as_operand(home));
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
        Ok((
            String::from_utf8_lossy(&fs::read(&output)?).into_owned(),
            output,
        ))
    }
}
