//! The text form of a register.

use core::fmt;

use super::set::Register;
use crate::scalar::text::{padded, write_ranges};

/// The known bits in the kernel's form and the whole's ranges; then the low half's ranges, if
/// they say more; then the run that is left out, if any.
///
/// ```
/// let minus_one_to_one = tnum::Register::from(tnum::Scalar::signed_range(u32::MAX, 1).unwrap());
/// assert_eq!(
///     minus_one_to_one.to_string(),
///     "(0x0; 0xffffffff) in 0..=4294967295, signed 0..=4294967295, \
///      low 0..=4294967295, low signed -1..=1"
/// );
/// ```
impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        padded(f, |out| {
            write!(out, "{} in ", self.tnum().kernel_form())?;
            write_ranges(out, "", self.whole().0)?;
            if self.low() != self.whole().cast() {
                out.write_str(", ")?;
                write_ranges(out, "low ", self.low().0)?;
            }
            let gap = self.0.gap;
            if gap.is_open() {
                write!(out, ", except {}..={}", gap.below + 1, gap.above - 1)?;
            }
            Ok(())
        })
    }
}

impl fmt::Debug for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
