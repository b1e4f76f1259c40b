//! The file's functions, compiled and run in a child process.

use std::fmt::Write;
use std::fs;
use std::path::PathBuf;
use std::process::Stdio;

use tempfile::NamedTempFile;

use super::driver::{Compiler, limited, wait};
use crate::error::Error;
use crate::lower::Lowered;

/// Trapping needs no run-time library.
const TRAPS: [&str; 2] = [
    "-fsanitize=shift,signed-integer-overflow,integer-divide-by-zero,bounds,unreachable,builtin",
    "-fsanitize-undefined-trap-on-error",
];
const WRAPPING: [&str; 2] = [
    "-fwrapv",
    "-fno-sanitize=shift-base,signed-integer-overflow",
];

/// Lets a file link although a function that we never call needs something from elsewhere.
const DROP_UNUSED: &str = match cfg!(target_vendor = "apple") {
    true => "-Wl,-dead_strip",
    false => "-Wl,--gc-sections",
};

/// A program that calls any of some functions.
pub(crate) struct Compiled {
    folder: PathBuf,
    /// Each function with the number of its output words.
    functions: Vec<(String, usize)>,
}

/// How one call ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// With the entry's output words.
    Returned(Vec<u64>),
    Trapped,
    Hung,
}

impl Compiler<'_> {
    /// Builds the very text that was parsed, followed by the entry of each function.
    pub(crate) fn compile(
        &self,
        text: &str,
        functions: &[&Lowered],
        signed_wraps: bool,
    ) -> Result<Compiled, Error> {
        let folder = self.folder.path().to_owned();
        let mut command = self.command();
        command.args([
            "-O1",
            "-fno-strict-aliasing",
            "-fgnu89-inline",
            "-ffunction-sections",
            "-fdata-sections",
        ]);
        command.args(TRAPS);
        if signed_wraps {
            command.args(WRAPPING);
        }
        command.arg(self.write("functions.i", text.to_owned() + &callers(functions))?);
        command.arg(self.write("harness.c", include_str!("c/harness.c"))?);
        self.run(
            command
                .args([DROP_UNUSED, "-o"])
                .arg(folder.join("harness")),
        )?;
        let functions = (functions.iter())
            .map(|function| (function.name.clone(), function.program.results.len()))
            .collect();
        Ok(Compiled { folder, functions })
    }
}

fn callers(functions: &[&Lowered]) -> String {
    let mut text: String = functions
        .iter()
        .map(|function| &*function.entry_text)
        .collect();
    text +=
        "void __tnum_call(int __which, unsigned long long *__in, unsigned long long *__out) {\n";
    for (index, function) in functions.iter().enumerate() {
        let _ = writeln!(
            text,
            "if (__which == {index}) {}(__in, __out);",
            function.entry
        );
    }
    text + "}\n"
}

impl Compiled {
    /// Makes a call for each list of words. A call that hangs is the last.
    pub(crate) fn call_each(
        &self,
        function: &str,
        calls: impl IntoIterator<Item = impl IntoIterator<Item = u64>>,
    ) -> Result<Vec<Ending>, Error> {
        let (mut bytes, mut count) = (Vec::new(), 0);
        for words in calls {
            bytes.extend(words.into_iter().flat_map(u64::to_ne_bytes));
            count += 1;
        }
        self.run(function, &bytes, count)
    }

    fn run(&self, function: &str, bytes: &[u8], count: usize) -> Result<Vec<Ending>, Error> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let index = self.functions.iter().position(|(it, _)| it == function);
        let (index, folder) = (index.expect("a compiled function"), &self.folder);
        let [input, output] = [
            NamedTempFile::new_in(folder)?,
            NamedTempFile::new_in(folder)?,
        ];
        fs::write(&input, bytes)?;
        let mut command = limited(folder.join("harness"));
        let outputs = self.functions[index].1;
        command.args([index, count, bytes.len() / 8 / count, outputs].map(|n| n.to_string()));
        command.arg(input.path()).arg(output.path());
        let status = wait(command.stderr(Stdio::null()))?;

        let records = fs::read(&output)?;
        let (words, _) = records.as_chunks::<8>();
        let endings: Vec<_> = (words.chunks_exact(1 + outputs))
            .map(|record| {
                let mut words = record.iter().copied().map(u64::from_ne_bytes);
                match words.next() {
                    Some(0) => Ending::Returned(words.collect()),
                    Some(1) => Ending::Trapped,
                    _ => Ending::Hung,
                }
            })
            .collect();
        if endings.len() == count || endings.last() == Some(&Ending::Hung) {
            return Ok(endings);
        }
        Err(Error::System(match status {
            Some(status) => format!("the compiled file stopped early ({status})"),
            None => "the compiled file ran out of time".to_owned(),
        }))
    }
}
