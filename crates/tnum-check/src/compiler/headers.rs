//! Which header each `#include` gets, so that kernel code needs no configuration or build.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::driver::Compiler;
use crate::error::Error;
use crate::syntax::escaped;

/// The kernel's headers that `helpers.h` stands in for.
const HELPER_HEADERS: &str = "array_size bitops bitrev bits bug build_bug compiler \
    compiler_attributes compiler_types export kernel limits log2 math math64 minmax module overflow \
    sprintf stddef string swab";

/// Headers by which a folder is known to be the kernel's own `include`.
const KERNEL_MARKS: [&str; 2] = ["linux/kconfig.h", "linux/compiler_types.h"];

/// The range logic gets the tree's own text of this header and of all that it includes directly.
const VERIFIER_HEADER: &str = "linux/bpf_verifier.h";
/// And of these. Any other header of the kernel's is taken for empty.
const OTHER_REAL_HEADERS: &str =
    "linux/bpf.h linux/bpf_common.h linux/cnum.h linux/filter.h linux/tnum.h uapi/linux/bpf.h";

impl Compiler<'_> {
    /// The user's own headers come before the stand-ins, and the kernel's after them.
    ///
    /// With the text of a file of the verifier, the kernel's headers are cut down to a few.
    pub(super) fn kernel_search_path(
        &self,
        home: &Path,
        verifier: Option<&str>,
    ) -> Result<Vec<PathBuf>, Error> {
        self.write("stand-ins/linux/types.h", include_str!("c/types.h"))?;
        self.write(
            "stand-ins/linux/stand-in-helpers.h",
            include_str!("c/helpers.h"),
        )?;
        let names = HELPER_HEADERS
            .split_whitespace()
            .map(|name| format!("linux/{name}"));
        for name in names.chain(["asm/div64".to_owned()]) {
            self.write(
                &format!("stand-ins/{name}.h"),
                "#include <linux/stand-in-helpers.h>\n",
            )?;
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

        let (mut kernel, mut path): (Vec<_>, Vec<_>) =
            (self.options.include_folders.iter().cloned())
                .partition(|folder| KERNEL_MARKS.iter().any(|mark| folder.join(mark).is_file()));
        kernel.extend(tree_headers(home));
        path.push(self.folder.path().join("stand-ins"));
        match verifier {
            Some(text) => self.choose_headers(text, home, &kernel)?,
            None => path.extend(kernel),
        }
        path.extend(["chosen", "last-resort"].map(|name| self.folder.path().join(name)));
        Ok(path)
    }

    /// Fills the folder `chosen` with a copy or an empty file for each header that is included.
    fn choose_headers(&self, text: &str, home: &Path, kernel: &[PathBuf]) -> Result<(), Error> {
        let find = |name: &str| {
            let places = kernel
                .iter()
                .flat_map(|folder| [folder.join(name), folder.join("uapi").join(name)]);
            places
                .into_iter()
                .find_map(|path| Some((read(&path)?, path)))
        };
        let verifier_header = find(VERIFIER_HEADER).unwrap_or_default().0;
        let real: HashSet<_> = (includes(&verifier_header).map(|(name, _)| name))
            .chain(OTHER_REAL_HEADERS.split_whitespace())
            .chain([VERIFIER_HEADER])
            .collect();
        let (mut pending, mut seen) = (vec![text.to_owned()], HashSet::new());
        while let Some(text) = pending.pop() {
            for (name, is_quoted) in
                includes(&text).filter(|&(name, _)| seen.insert(name.to_owned()))
            {
                let is_plain = name.split('/').all(|part| !matches!(part, "" | "." | ".."));
                let has_stand_in = |folder| self.folder.path().join(folder).join(name).exists();
                if is_quoted {
                    pending.extend(read(&home.join(name)));
                } else if !is_plain
                    || !name.contains('/')
                    || name.starts_with("sys/")
                    || has_stand_in("stand-ins")
                {
                    continue;
                } else if let Some((text, path)) = find(name).filter(|_| real.contains(name)) {
                    let marker = format!("#line 1 \"{}\"\n", escaped(&path.to_string_lossy()));
                    self.write(&format!("chosen/{name}"), marker + &text)?;
                    pending.push(text);
                } else if !has_stand_in("last-resort") {
                    self.write(&format!("chosen/{name}"), "")?;
                }
            }
        }
        Ok(())
    }
}

/// The text of an ordinary file.
pub(super) fn read(path: &Path) -> Option<String> {
    let bytes = path.is_file().then(|| fs::read(path).ok())??;
    Some(
        String::from_utf8_lossy(&bytes)
            .trim_start_matches('\u{feff}')
            .to_owned(),
    )
}

/// The name in each `#include`, and whether it is in quotes.
fn includes(text: &str) -> impl Iterator<Item = (&str, bool)> {
    text.lines().filter_map(|line| {
        let rest = line
            .trim_start()
            .strip_prefix('#')?
            .trim_start()
            .strip_prefix("include")?
            .trim_start();
        let (name, _) = rest.strip_prefix(['<', '"'])?.split_once(['>', '"'])?;
        Some((name, rest.starts_with('"')))
    })
}

/// The `include` folder of the source tree in which a file lies, up to two levels down.
fn tree_headers(home: &Path) -> Option<PathBuf> {
    let home = as_operand(home).canonicalize().ok()?;
    let mut candidates = home.ancestors().take(3).map(|root| root.join("include"));
    candidates.find(|include| include.join("linux/tnum.h").is_file())
}

/// A path that the compiler cannot take for an option, a response file or a sysroot.
pub(super) fn as_operand(path: &Path) -> PathBuf {
    Path::new(".").join(path)
}
