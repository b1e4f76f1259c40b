//! Reads a kernel's BTF from a raw file, from an ELF file, or from a folder with modules.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use object::{ReadCache, ReadRef};

use super::elf::find_section;
use super::read::{MAX_FILE_SIZE, check_size};
use crate::btf::types::Btf;
use crate::error::{Error, Result, refuse};

/// Debian's largest kernels have under 5,000 modules.
const MAX_MODULES: usize = 20_000;

impl Btf {
    /// Reads raw BTF, such as `/sys/kernel/btf/vmlinux`, or the `.BTF` section of an ELF file.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        match bytes.starts_with(b"\x7fELF") {
            true => Self::from_section(btf_section(bytes)?),
            false => check_size(bytes).and_then(|()| Self::from_section(bytes)),
        }
    }

    /// Reads such a file, or a folder such as `/sys/kernel/btf` with `vmlinux` and its modules.
    #[doc(hidden)]
    pub fn read(path: &Path) -> Result<Self> {
        if !path.is_dir() {
            return Self::from_section(&raw(path)?);
        }
        let about = |name: &Path| {
            let name = name.display().to_string();
            move |Error(cause)| Error(format!("in `{name}`: {cause}"))
        };
        let list = fs::read_dir(path)
            .map_err(unreadable)?
            .take(MAX_MODULES + 2);
        let names = list.map(|entry| entry.map(|entry| entry.file_name()));
        let mut names: Vec<_> = names.collect::<io::Result<_>>().map_err(unreadable)?;
        if names.len() > MAX_MODULES + 1 {
            refuse!("the folder has more than {MAX_MODULES} modules");
        } else if !names.iter().any(|name| name == "vmlinux") {
            refuse!("the folder has no file named `vmlinux`");
        }
        let kernel = in_folder(&path.join("vmlinux")).and_then(|bytes| Self::from_section(&bytes));
        let (mut btf, mut total) = (kernel.map_err(about("vmlinux".as_ref()))?, 0);
        btf.close();
        // No module has a name that starts with a dot.
        names.retain(|name| name != "vmlinux" && !name.as_encoded_bytes().starts_with(b"."));
        names.sort();
        for name in names {
            let bytes = in_folder(&path.join(&name)).map_err(about(name.as_ref()))?;
            total += bytes.len();
            if total > MAX_FILE_SIZE {
                refuse!("its modules have more than {} MiB", MAX_FILE_SIZE >> 20);
            }
            btf.add_module(&bytes).map_err(about(name.as_ref()))?;
        }
        Ok(btf)
    }
}

fn unreadable(cause: io::Error) -> Error {
    Error(format!("it cannot be read ({cause})"))
}

fn btf_section<'a>(file: impl ReadRef<'a>) -> Result<&'a [u8]> {
    if find_section(file, ".BTF.base", MAX_FILE_SIZE)?.is_some() {
        refuse!(
            "it is a module that was built apart from its kernel; use the file in /sys/kernel/btf"
        );
    }
    find_section(file, ".BTF", MAX_FILE_SIZE)?
        .ok_or_else(|| Error("it has no `.BTF` section".into()))
}

/// A pipe in a folder would never end.
fn in_folder(path: &Path) -> Result<Vec<u8>> {
    if !fs::metadata(path).map_err(unreadable)?.is_file() {
        refuse!("it is not a plain file");
    }
    raw(path)
}

/// A vmlinux with debug information is very large, so only its section is read.
fn raw(path: &Path) -> Result<Vec<u8>> {
    let (file, mut bytes) = (File::open(path).map_err(unreadable)?, Vec::new());
    (&file)
        .take(4)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    // A kernel image, and then gzip, xz and zstd.
    let packed: [&[u8]; 4] = [b"MZ", b"\x1f\x8b", b"\xfd7zX", b"\x28\xb5\x2f\xfd"];
    if packed.iter().any(|magic| bytes.starts_with(magic)) {
        refuse!("it is compressed; unpack it, or use the files in /sys/kernel/btf");
    }
    if bytes == b"\x7fELF" && file.metadata().is_ok_and(|about| about.is_file()) {
        return Ok(btf_section(&ReadCache::new(file))?.to_vec());
    }
    let mut rest = file.take(MAX_FILE_SIZE as u64);
    rest.read_to_end(&mut bytes).map_err(unreadable)?;
    check_size(&bytes)?;
    match bytes.starts_with(b"\x7fELF") {
        true => Ok(btf_section(&bytes[..])?.to_vec()),
        false => Ok(bytes),
    }
}
