//! The file's functions, compiled and run in a child process.

use std::fmt::Write;
use std::fs;
use std::path::PathBuf;
use std::process::Stdio;

use tempfile::NamedTempFile;

use super::{Compiler, limited, wait};
use crate::Error;
use crate::program::{Interface, Shape};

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
    names: Vec<String>,
}

/// One function of a [`Compiled`] program.
#[derive(Clone, Copy)]
pub(crate) struct Native<'a> {
    program: &'a Compiled,
    index: usize,
}

/// How one call ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// With the result's words. A single word is followed by 0.
    Returned([u64; 2]),
    Trapped,
    Hung,
}

impl Compiler<'_> {
    /// Builds the very text that was parsed, followed by a caller for each function.
    pub(crate) fn compile(&self, text: &str, functions: &[&Interface]) -> Result<Compiled, Error> {
        let folder = self.folder.path().to_owned();
        let mut command = self.command();
        command.args([
            "-O1",
            "-fgnu89-inline",
            "-ffunction-sections",
            "-fdata-sections",
        ]);
        command.args(TRAPS);
        if self.options.signed_wraps {
            command.args(WRAPPING);
        }
        command.arg(self.write("functions.i", text.to_owned() + &callers(functions))?);
        command.arg(self.write("harness.c", include_str!("c/harness.c"))?);
        self.run(
            command
                .args([DROP_UNUSED, "-o"])
                .arg(folder.join("harness")),
        )?;
        let names = functions
            .iter()
            .map(|function| function.name.clone())
            .collect();
        Ok(Compiled { folder, names })
    }
}

/// Only identifiers and types that the parser has accepted get into this text.
fn callers(functions: &[&Interface]) -> String {
    let mut text = "\n# 1 \"<callers>\"\nvoid __tnum_call(int __which, \
        const unsigned long long *__in, unsigned long long *__out) { switch (__which) {\n"
        .to_owned();
    for (index, function) in functions.iter().enumerate() {
        let mut words = (0..).map(|word| format!("__in[{word}]"));
        let arguments: Vec<_> = (function.parameters.iter())
            .map(|parameter| {
                let words: Vec<_> = words.by_ref().take(parameter.shape.words()).collect();
                match parameter.shape {
                    Shape::Integer(_) => words.concat(),
                    Shape::Tnum(_) => format!(
                        "({}){{.value = {}, .mask = {}}}",
                        parameter.type_name, words[0], words[1]
                    ),
                }
            })
            .collect();
        let stores = match function.result {
            Shape::Integer(_) => "__out[0] = __result;",
            Shape::Tnum(_) => "__out[0] = __result.value; __out[1] = __result.mask;",
        };
        let call = format!("{}({})", function.name, arguments.join(", "));
        let _ = writeln!(
            text,
            "case {index}: {{ __auto_type __result = {call}; {stores} break; }}"
        );
    }
    text + "} }\n"
}

impl Compiled {
    pub(crate) fn function(&self, name: &str) -> Native<'_> {
        let index = self
            .names
            .iter()
            .position(|known| known == name)
            .expect("a compiled function");
        Native {
            program: self,
            index,
        }
    }
}

impl Native<'_> {
    /// Makes a call for each list of words. A call that hangs is the last.
    pub(crate) fn call_each<W>(
        self,
        calls: impl IntoIterator<Item = W>,
    ) -> Result<Vec<Ending>, Error>
    where
        W: IntoIterator<Item = u64>,
    {
        let (mut bytes, mut count) = (Vec::new(), 0);
        for words in calls {
            bytes.extend(words.into_iter().flat_map(u64::to_ne_bytes));
            count += 1;
        }
        if count == 0 {
            return Ok(Vec::new());
        }
        let folder = &self.program.folder;
        let [input, output] = [
            NamedTempFile::new_in(folder)?,
            NamedTempFile::new_in(folder)?,
        ];
        fs::write(&input, &bytes)?;
        let mut command = limited(folder.join("harness"));
        command.args([self.index, count, bytes.len() / 8 / count].map(|n| n.to_string()));
        command.arg(input.path()).arg(output.path());
        let status = wait(command.stderr(Stdio::null()))?;

        let records = fs::read(&output)?;
        let (words, _) = records.as_chunks::<8>();
        let endings: Vec<_> = (words.as_chunks::<3>().0.iter())
            .map(|record| match record.map(u64::from_ne_bytes) {
                [0, first, second] => Ending::Returned([first, second]),
                [1, ..] => Ending::Trapped,
                _ => Ending::Hung,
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
