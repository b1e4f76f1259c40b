//! Opening what a user gives us, as people really save it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use anyhow::{Context, Result, bail};
use encoding_rs_io::DecodeReaderBytes;

/// How messages refer to an input.
pub fn name(path: &Path) -> String {
    if is_stdin(path) {
        "standard input".to_owned()
    } else {
        crate::output::printable(&path.to_string_lossy())
    }
}

/// Whether the path is `-`.
pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// Streams a file, or standard input for `-`, without its byte-order mark and with UTF-16
/// turned into UTF-8. Other bytes pass unchanged, so the caller must expect invalid UTF-8.
pub fn open(path: &Path) -> Result<Box<dyn BufRead>> {
    let cannot_read = || format!("cannot read {}", name(path));
    let source: Box<dyn Read> = if is_stdin(path) {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path).with_context(cannot_read)?)
    };
    decode(source).with_context(cannot_read)
}

fn decode(mut source: Box<dyn Read>) -> Result<Box<dyn BufRead>> {
    let mut head = [0; 512];
    let mut length = 0;
    // No more is awaited than tells the encoding, so that a typed line is answered at once.
    while length < 4 && !head[..length].ends_with(b"\n") {
        match source.read(&mut head[length..])? {
            0 => break,
            count => length += count,
        }
    }
    let head = &head[..length];
    let utf16 = |mark: &[u8], rest| {
        let marked = Cursor::new([mark, head].concat()).chain(rest);
        Box::new(DecodeReaderBytes::new(marked))
    };
    let decoded: Box<dyn Read> = match head {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => bail!("it is UTF-32; save it as UTF-8"),
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => utf16(&[], source),
        [1..=0x7f, 0, 1..=0x7f, 0, ..] => utf16(&[0xff, 0xfe], source),
        [0, 1..=0x7f, 0, 1..=0x7f, ..] => utf16(&[0xfe, 0xff], source),
        // The decoder would wait for three bytes, which a first line need not have.
        [0xef, 0xbb, 0xbf, text @ ..] | text => Box::new(Cursor::new(text.to_vec()).chain(source)),
    };
    Ok(Box::new(BufReader::with_capacity(1 << 16, decoded)))
}
