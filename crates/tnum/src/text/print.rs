//! Printing.

use core::fmt::{self, Write};

use crate::{Tnum, Trit, Word};

impl<W: Word> Tnum<W> {
    /// Prints as Linux does: `(value; mask)` in hexadecimal.
    ///
    /// ```
    /// let a: tnum::Tnum = "0b1x0".parse().unwrap();
    /// assert_eq!(a.kernel_form().to_string(), "(0x4; 0x2)");
    /// ```
    #[doc(alias = "tnum_strn")]
    pub fn kernel_form(self) -> impl fmt::Display + Copy {
        KernelForm(self.value.into(), self.mask.into())
    }

    /// `0b` and the lowest `count` trits.
    fn trits(self, count: u32) -> Buffer {
        let mut text = Buffer::new();
        text.push(b"0b");
        for index in (0..count).rev() {
            text.push(match self.trit(index) {
                Trit::Zero => b"0",
                Trit::One => b"1",
                Trit::Unknown => b"x",
            });
        }
        text
    }
}

/// `0b` and every trit, with `x` for unknown, so the text shows the width.
impl<W: Word> fmt::Display for Tnum<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.trits(self.width()).as_str())
    }
}

impl<W: Word> fmt::Debug for Tnum<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The trits without leading zeros, taking the flags that an integer takes.
///
/// ```
/// let a: tnum::Tnum = "0b1x0".parse().unwrap();
/// assert_eq!(format!("{a:b} {a:#b} {a:06b}"), "1x0 0b1x0 0001x0");
/// ```
impl<W: Word> fmt::Binary for Tnum<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.trits((self.width() - self.known_leading_zeros()).max(1));
        let (prefix, digits) = text.as_str().split_at(2);
        f.pad_integral(true, prefix, digits)
    }
}

#[derive(Clone, Copy)]
struct KernelForm(u128, u128);

impl fmt::Display for KernelForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Buffer::new();
        write!(text, "({:#x}; {:#x})", self.0, self.1)?;
        f.pad(text.as_str())
    }
}

/// Holds the longest form, so that padding needs no allocation.
struct Buffer {
    bytes: [u8; 130],
    length: usize,
}

impl Buffer {
    fn new() -> Self {
        Self {
            bytes: [0; 130],
            length: 0,
        }
    }

    fn push(&mut self, ascii: &[u8]) {
        self.bytes[self.length..][..ascii.len()].copy_from_slice(ascii);
        self.length += ascii.len();
    }

    fn as_str(&self) -> &str {
        str::from_utf8(&self.bytes[..self.length]).unwrap_or_default()
    }
}

impl Write for Buffer {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text.as_bytes());
        Ok(())
    }
}
