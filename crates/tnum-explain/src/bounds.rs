//! What the kernel keeps for a number: known bits, and ranges for the whole and for the low half.

use tnum::internal::BitVector;
use tnum::{Register, Tnum};
use tnum_model::number::{Scalar, signed_range};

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

    pub(crate) fn unsigned(least: u64, greatest: u64) -> Self {
        Self {
            unsigned: (least, greatest),
            ..Self::ANY
        }
    }

    pub(crate) fn signed(least: i64, greatest: i64) -> Self {
        Self {
            signed: (least, greatest),
            ..Self::ANY
        }
    }

    pub(crate) fn of(scalar: Scalar) -> Self {
        Self {
            value: scalar.tnum().value(),
            mask: scalar.tnum().mask(),
            unsigned: (scalar.least(), scalar.greatest()),
            signed: signed_range(scalar),
            ..Self::ANY
        }
    }

    /// A scalar with all the members. `None` shows that there are none.
    pub(crate) fn scalar(&self) -> Option<Scalar> {
        self.register().map(Register::whole)
    }

    /// The same, with what is known of the low half.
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

    pub(crate) fn contains<W: BitVector>(&self, word: W) -> W::Bool {
        let literal = |value: u64| word.literal(value.into());
        let between = |word: W, least: u64, greatest: u64| {
            !word.less_than(literal(least)) & !literal(greatest).less_than(word)
        };
        // Flipping the sign bit turns the signed order into the unsigned one.
        let flip = |value: i64| value as u64 ^ (1 << 63);
        let flip_low = |value: i32| u64::from(value as u32 ^ (1 << 31));
        let low = word & literal(u32::MAX.into());
        let (least_low, greatest_low) = (flip_low(self.low_signed.0), flip_low(self.low_signed.1));
        (word & literal(!self.mask)).equals(literal(self.value))
            & between(word, self.unsigned.0, self.unsigned.1)
            & between(
                word ^ literal(1 << 63),
                flip(self.signed.0),
                flip(self.signed.1),
            )
            & between(low, self.low_unsigned.0.into(), self.low_unsigned.1.into())
            & between(low ^ literal(1 << 31), least_low, greatest_low)
    }

    /// True only where every member of the register is within these bounds.
    pub(crate) fn covers(&self, register: Register) -> bool {
        fn includes<T: PartialOrd>(outer: (T, T), inner: (T, T)) -> bool {
            outer.0 <= inner.0 && inner.1 <= outer.1
        }
        let (inner, low) = (Self::of(register.whole()), register.low());
        let low_signed = (low.signed_least() as i32, low.signed_greatest() as i32);
        (inner.mask | (inner.value ^ self.value)) & !self.mask == 0
            && includes(self.unsigned, inner.unsigned)
            && includes(self.signed, inner.signed)
            && includes(self.low_unsigned, (low.least(), low.greatest()))
            && includes(self.low_signed, low_signed)
    }
}
