//! The text form of a scalar, and the parts of it that a register's shares.

use core::fmt::{self, Alignment, Write};

use super::set::Scalar;
use crate::ranges::Ranges;
use crate::text::with_padding;
use crate::{Tnum, Word};

/// The tnum and both ranges, as in `0b0000xx00 in 4..=12, signed 4..=12`.
impl<W: Word> fmt::Display for Scalar<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        padded(f, |out| {
            write!(out, "{:#b} in ", self.tnum())?;
            write_ranges(out, "", self.0)
        })
    }
}

impl<W: Word> fmt::Debug for Scalar<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Writes both ranges, each after `label`.
pub(crate) fn write_ranges<W: Word>(
    out: &mut dyn Write,
    label: &str,
    ranges: Ranges<W>,
) -> fmt::Result {
    let signed = |word: W| Tnum::constant(word).signed_cast::<u128>().value as i128;
    let (least, greatest): (u128, u128) = (ranges.least.into(), ranges.greatest.into());
    write!(out, "{label}{least}..={greatest}, ")?;
    let (least, greatest) = (signed(ranges.signed_least), signed(ranges.signed_greatest));
    write!(out, "{label}signed {least}..={greatest}")
}

/// Pads ASCII text as a string would be. Having no buffer, it writes once to count.
pub(crate) fn padded(
    f: &mut fmt::Formatter<'_>,
    write: impl Fn(&mut dyn Write) -> fmt::Result,
) -> fmt::Result {
    struct Length(usize);
    impl Write for Length {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 += text.len();
            Ok(())
        }
    }
    let mut length = Length(0);
    if f.width().is_some() {
        write(&mut length)?;
    }
    with_padding(f, length.0, Alignment::Left, |f| write(f))
}
