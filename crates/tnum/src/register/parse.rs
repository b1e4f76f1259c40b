//! Reading a register.

use core::str::FromStr;

use super::set::Register;
use crate::scalar::parse::Text;
use crate::{ParseError, ParseErrorKind as Kind};

/// Reads what `Display` prints: the text of a [`Scalar`](crate::Scalar), whose ranges may also be
/// `low A..=B`, `low signed A..=B`, and one `except A..=B`.
///
/// ```
/// let r0: tnum::Register = "low 0..=9, except 5..=5".parse().unwrap();
/// assert!(r0.contains(1 << 32) && !r0.contains(5) && !r0.contains(10));
/// assert_eq!(r0.to_string().parse(), Ok(r0));
/// ```
impl FromStr for Register {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let text = Text(text);
        let (mut register, mut has_gap) = (Self::from(text.known_bits(0u64)?), false);
        for range in text.ranges() {
            let narrowed = if let Some(low) = range.strip_prefix("low") {
                register.meet_low(text.range(low.trim_start(), 0)?)
            } else if let Some(gap) = range.strip_prefix("except").filter(|_| !has_gap) {
                has_gap = true;
                let (first, last): (u64, u64) = text.ends(gap, false, 0)?;
                if last < first {
                    return Err(text.error(Kind::MalformedRange, range));
                }
                let rest = Self::wrapping_range(last.wrapping_add(1), first.wrapping_sub(1));
                register.meet(rest).filter(|_| last - first != u64::MAX)
            } else {
                register.meet(text.range(range, 0u64)?.into())
            };
            register = narrowed.ok_or(text.error(Kind::NoMembers, range))?;
        }
        Ok(register)
    }
}

/// The string that `Display` prints.
#[cfg(feature = "serde")]
impl serde::Serialize for Register {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Register {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(crate::text::TextVisitor(core::marker::PhantomData))
    }
}
