//! Runs the compiler, within limits.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{Read, Seek};
use std::path::PathBuf;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

use tempfile::TempDir;
use wait_timeout::ChildExt;

use crate::error::Error;
use crate::options::Options;

const TIME_LIMIT: Duration = Duration::from_secs(60);
const MAX_DIAGNOSTIC_BYTES: u64 = 1 << 16;
const MAX_DIAGNOSTIC_LINES: usize = 8;

/// Unlike a kill, these limits reach the compiler's own children: processor seconds, blocks of a
/// file, and kilobytes of memory.
const LIMITED: &str =
    r#"{ ulimit -c 0; ulimit -t 60; ulimit -f 524288; ulimit -v 4194304; } 2>/dev/null; exec "$@""#;
const COMMAND_NOT_FOUND: i32 = 127;

/// The compiler, and a folder for its work that is removed on drop.
pub(crate) struct Compiler<'a> {
    pub(super) options: &'a Options,
    /// How messages name the file.
    pub(super) name: &'a str,
    pub(super) folder: TempDir,
    /// Set once the file is known to be kernel code.
    pub(super) has_unsigned_char: bool,
}

impl<'a> Compiler<'a> {
    pub(crate) fn new(name: &'a str, options: &'a Options) -> Result<Self, Error> {
        let folder = tempfile::Builder::new().prefix("tnum-check").tempdir()?;
        Ok(Self {
            options,
            name,
            folder,
            has_unsigned_char: false,
        })
    }

    pub(super) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<PathBuf, Error> {
        let path = self.folder.path().join(name);
        if let Some(parent) = path.parent() {
            fs::create_dir_all(parent)?;
        }
        fs::write(&path, contents)?;
        Ok(path)
    }

    pub(super) fn command(&self) -> Command {
        let mut words = self.options.compiler.split_whitespace();
        let mut command = limited(words.next().unwrap_or("cc"));
        command.args(words).arg("-std=gnu11").env("LC_ALL", "C");
        command.args(self.has_unsigned_char.then_some("-funsigned-char"));
        // A helper that the stand-ins lack should cost only the functions that call it.
        command.args(["-w", "-Wno-implicit-function-declaration"]);
        // Clang makes `a < b < c` an error, even under `-w`.
        command.arg("-Wno-parentheses");
        command.env("TMPDIR", self.folder.path());
        command
    }

    pub(super) fn run(&self, command: &mut Command) -> Result<(), Error> {
        let mut log = tempfile::tempfile_in(self.folder.path())?;
        let status = wait(command.stderr(log.try_clone()?))?;
        let diagnostics = match status {
            Some(status) if status.success() => return Ok(()),
            Some(status) if status.code() == Some(COMMAND_NOT_FOUND) => {
                return Err(Error::NoCompiler(self.options.compiler.clone()));
            }
            Some(status) => first_errors(&mut log)?
                .unwrap_or_else(|| format!("`{}` failed ({status})", self.options.compiler)),
            None => format!("the compiler took over {} s", TIME_LIMIT.as_secs()),
        };
        let folder = format!("{}/", self.folder.path().display());
        Err(Error::Rejected {
            file: self.name.to_owned(),
            diagnostics: diagnostics.replace(&folder, ""),
        })
    }
}

pub(super) fn limited(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new("/bin/sh");
    command.args(["-c", LIMITED, "sh"]).arg(program);
    command.stdin(Stdio::null()).stdout(Stdio::null());
    command
}

/// Runs a command to its end, or kills it at the time limit and gives `None`.
pub(super) fn wait(command: &mut Command) -> Result<Option<ExitStatus>, Error> {
    let mut child = command.spawn()?;
    let status = child.wait_timeout(TIME_LIMIT)?;
    if status.is_none() {
        child.kill()?;
        child.wait()?;
    }
    Ok(status)
}

/// The lines that name errors, or the first lines where none does.
fn first_errors(log: &mut File) -> Result<Option<String>, Error> {
    let mut bytes = Vec::new();
    log.rewind()?;
    log.take(MAX_DIAGNOSTIC_BYTES).read_to_end(&mut bytes)?;
    let text = String::from_utf8_lossy(&bytes);
    let is_error = |line: &str| line.contains("error: ") || line.contains("undefined ");
    let has_errors = text.lines().any(is_error);
    let lines: Vec<_> = (text.lines())
        .filter(|line| !has_errors || is_error(line))
        .take(MAX_DIAGNOSTIC_LINES)
        .collect();
    Ok((!lines.is_empty()).then(|| lines.join("\n")))
}
