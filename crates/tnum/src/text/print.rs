//! Printing.

use core::fmt::{self, Alignment, Write};
use core::iter::repeat_n;

use crate::{AnyWord, Tnum};

impl<W: AnyWord> Tnum<W> {
    /// Prints as Linux does: `(value; mask)` in hexadecimal.
    ///
    /// ```
    /// let a: tnum::Tnum = "0b1x0".parse().unwrap();
    /// assert_eq!(a.kernel_form().to_string(), "(0x4; 0x2)");
    /// ```
    #[doc(alias = "tnum_strn")]
    pub fn kernel_form(self) -> impl fmt::Display + Copy {
        KernelForm(self)
    }

    /// The lowest `count` trits, from the highest.
    fn trits(self, count: u32) -> impl Text {
        (0..count)
            .rev()
            .map(move |index| self.digit(index, 1).unwrap_or(b'x'))
    }

    /// Hexadecimal without leading zeros, with `?` for a digit that has an unknown bit.
    fn nibbles(self) -> impl Text {
        let indices = (0..self.printed_bits().div_ceil(4)).rev();
        indices.map(move |index| self.digit(index, 4).unwrap_or(b'?'))
    }

    /// Digit `index`, where each has `bits` bits; `None` if one of them is unknown.
    fn digit(self, index: u32, bits: u32) -> Option<u8> {
        let of = |word: W| word.shift_right(index * bits).lowest_128_bits() as usize % (1 << bits);
        (of(self.mask) == 0).then(|| b"0123456789abcdef"[of(self.value)])
    }

    fn printed_bits(self) -> u32 {
        self.greatest().used_bit_count().max(1)
    }
}

/// `0b` and every trit, with `x` for unknown, so the text shows the width.
impl<W: AnyWord> fmt::Display for Tnum<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        pad_text(f, "0b".bytes().chain(self.trits(self.width())))
    }
}

impl<W: AnyWord> fmt::Debug for Tnum<W> {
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
impl<W: AnyWord> fmt::Binary for Tnum<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        pad_number(f, "0b", self.trits(self.printed_bits()))
    }
}

/// Hexadecimal without leading zeros, with `?` for a digit that has an unknown bit. That hides the
/// digit's other bits, so the text reads back as a tnum that may have more members.
///
/// ```
/// let a: tnum::Tnum = "0b1010_00x0_1111".parse().unwrap();
/// assert_eq!(format!("{a:x} {a:#06X}"), "a?f 0x0A?F");
/// ```
impl<W: AnyWord> fmt::LowerHex for Tnum<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        pad_number(f, "0x", self.nibbles())
    }
}

impl<W: AnyWord> fmt::UpperHex for Tnum<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        pad_number(
            f,
            "0x",
            self.nibbles().map(|digit| digit.to_ascii_uppercase()),
        )
    }
}

#[derive(Clone, Copy)]
struct KernelForm<W>(Tnum<W>);

impl<W: AnyWord> fmt::Display for KernelForm<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [value, mask] = [self.0.value, self.0.mask].map(|word| Tnum::constant(word).nibbles());
        let text = "(0x".bytes().chain(value).chain("; 0x".bytes());
        pad_text(f, text.chain(mask).chain(*b")"))
    }
}

/// ASCII that is made as it is written, since no buffer would hold a tnum of every width.
/// Its `size_hint` must be exact.
trait Text: Iterator<Item = u8> {}

impl<T: Iterator<Item = u8>> Text for T {}

/// Writes with the flags that a string takes.
fn pad_text(f: &mut fmt::Formatter<'_>, text: impl Text) -> fmt::Result {
    let length = text.size_hint().0.min(f.precision().unwrap_or(usize::MAX));
    pad(f, &mut text.take(length), length, Alignment::Left)
}

/// Writes with the flags that an integer takes.
fn pad_number(f: &mut fmt::Formatter<'_>, prefix: &str, digits: impl Text) -> fmt::Result {
    let sign = if f.sign_plus() { "+" } else { "" };
    let prefix = if f.alternate() { prefix } else { "" };
    let length = sign.len() + prefix.len() + digits.size_hint().0;
    let zero_width = f.width().filter(|_| f.sign_aware_zero_pad()).unwrap_or(0);
    let zeros = zero_width.saturating_sub(length);
    let mut text = (sign
        .bytes()
        .chain(prefix.bytes())
        .chain(repeat_n(b'0', zeros)))
    .chain(digits);
    pad(f, &mut text, length + zeros, Alignment::Right)
}

fn pad(
    f: &mut fmt::Formatter<'_>,
    text: &mut dyn Iterator<Item = u8>,
    length: usize,
    default: Alignment,
) -> fmt::Result {
    let mut characters = text.map(char::from);
    with_padding(f, length, default, |f| {
        characters.try_for_each(|c| f.write_char(c))
    })
}

/// Fills the formatter's width around the `length` characters that `write` writes.
pub(crate) fn with_padding(
    f: &mut fmt::Formatter<'_>,
    length: usize,
    default: Alignment,
    write: impl FnOnce(&mut fmt::Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    let (fill, spare) = (f.fill(), f.width().unwrap_or(0).saturating_sub(length));
    let before = match f.align().unwrap_or(default) {
        Alignment::Left => 0,
        Alignment::Center => spare / 2,
        Alignment::Right => spare,
    };
    (0..before).try_for_each(|_| f.write_char(fill))?;
    write(f)?;
    (before..spare).try_for_each(|_| f.write_char(fill))
}
