//! What the kernel keeps for a number: known bits, and ranges for the whole and for the low half.

use tnum::{Register, Tnum};
use tnum_model::number::Scalar;

/// Each range is its least and its greatest member. Read from a log, they may hold nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub(crate) value: u64,
    pub(crate) mask: u64,
    pub(crate) unsigned: (u64, u64),
    pub(crate) signed: (i64, i64),
    pub(crate) low_unsigned: (u32, u32),
    pub(crate) low_signed: (i32, i32),
}

impl Bounds {
    pub(crate) const ANY: Self = Self {
        value: 0,
        mask: u64::MAX,
        unsigned: (0, u64::MAX),
        signed: (i64::MIN, i64::MAX),
        low_unsigned: (0, u32::MAX),
        low_signed: (i32::MIN, i32::MAX),
    };

    pub(crate) fn constant(value: u64) -> Self {
        Self {
            value,
            mask: 0,
            ..Self::ANY
        }
    }

    /// `None` shows that there are no members.
    pub(crate) fn register(&self) -> Option<Register> {
        if *self == Self::constant(self.value) {
            return Some(Register::constant(self.value));
        }
        let bits = Scalar::from(Tnum::new(self.value, self.mask)?);
        let unsigned = Scalar::range(self.unsigned.0, self.unsigned.1)?;
        let signed = Scalar::signed_range(self.signed.0 as u64, self.signed.1 as u64)?;
        let low = tnum::Scalar::range(self.low_unsigned.0, self.low_unsigned.1)?;
        let low = low.signed_within(self.low_signed.0 as u32, self.low_signed.1 as u32)?;
        Register::from(bits.meet(unsigned)?.meet(signed)?).meet_low(low)
    }
}
