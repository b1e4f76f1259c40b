//! What it means for a state to hold a number.

use std::ops::BitOr;

use crate::layout::{Layout, Meaning, View};
use crate::machine::Word;

/// Some of a state's views. In the middle of an instruction, they describe different numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Parts(u8);

impl Parts {
    pub(crate) const NONE: Self = Self(0);
    /// The low 32 bits of the tnum.
    const LOW_TNUM: Self = Self(1);
    pub(crate) const TNUM: Self = Self(3);
    /// The bounds on the whole number, and those on its low half.
    pub(crate) const WIDE: Self = Self(4);
    pub(crate) const NARROW: Self = Self(8);
    /// All that is about the low 32 bits.
    pub(crate) const LOW_HALF: Self = Self(9);
    pub(crate) const ALL: Self = Self(15);

    fn has(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    /// Each view among these parts, with its index and how many of its bits count.
    pub(crate) fn views(self, layout: &Layout) -> impl Iterator<Item = (usize, &View, u32)> {
        layout
            .views
            .iter()
            .enumerate()
            .filter_map(move |(index, view)| {
                let bits = match view.meaning {
                    Meaning::KnownBits(_) if self.has(Self::TNUM) => view.bits,
                    Meaning::KnownBits(_) => self.has(Self::LOW_TNUM).then_some(32)?,
                    _ if view.bits == layout.bits() => self.has(Self::WIDE).then_some(view.bits)?,
                    _ => self.has(Self::NARROW).then_some(view.bits)?,
                };
                Some((index, view, bits))
            })
    }
}

impl BitOr for Parts {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The two words of each view, at the view's width.
pub(crate) type State<W> = Vec<[W; 2]>;

/// One condition for a view to hold a number.
#[derive(Clone, Copy)]
pub(crate) enum Test<W: Word> {
    /// A solver does best to take this a bit at a time.
    IsZero(W),
    Holds(W::Bool),
}

impl<W: Word> Test<W> {
    pub(crate) fn condition(self) -> W::Bool {
        match self {
            Self::IsZero(word) => word.is_zero(),
            Self::Holds(condition) => condition,
        }
    }
}

/// Whether `a` is at most `b`.
pub(crate) fn is_ordered<W: Word>(a: W, b: W, is_signed: bool) -> W::Bool {
    !if is_signed {
        b.signed_less_than(a)
    } else {
        b.less_than(a)
    }
}

impl View {
    /// What it takes for the low `bits` of this view to allow a number.
    pub(crate) fn tests<W: Word>(&self, words: [W; 2], bits: u32, number: W) -> Vec<Test<W>> {
        let [first, second, number] =
            [words[0], words[1], number].map(|word| word.resize(bits, false));
        match self.meaning {
            // This also fails where the value and the mask overlap.
            Meaning::KnownBits(_) => vec![Test::IsZero((number & !second) ^ first)],
            Meaning::Unsigned | Meaning::Signed => [(first, number), (number, second)]
                .map(|(a, b)| Test::Holds(is_ordered(a, b, self.meaning == Meaning::Signed)))
                .into(),
            Meaning::Circular => {
                let is_empty = (!(first & second)).is_zero();
                vec![Test::Holds(
                    !is_empty & is_ordered(number.wrapping_sub(first), second, false),
                )]
            }
        }
    }

    pub(crate) fn holds<W: Word>(&self, words: [W; 2], bits: u32, number: W) -> W::Bool {
        let tests = self.tests(words, bits, number).into_iter();
        tests.fold(W::truth(true), |all, test| all & test.condition())
    }

    /// The words that allow any number.
    pub(crate) fn widest<W: Word>(&self) -> [W; 2] {
        let zero = W::from_bits(0, self.bits);
        match self.meaning {
            Meaning::Signed => [zero.sign_bit(), !zero.sign_bit()],
            _ => [zero, zero.ones()],
        }
    }

    /// `words`, changed to allow nothing but a number in their low `bits`.
    pub(crate) fn only<W: Word>(&self, words: [W; 2], bits: u32, number: W) -> [W; 2] {
        let number = number.resize(self.bits, false);
        match self.meaning {
            Meaning::KnownBits(_) => {
                let mask = words[1] & !number.low_bits(bits);
                [number & !mask, mask]
            }
            Meaning::Unsigned | Meaning::Signed => [number; 2],
            Meaning::Circular => [number, number.zero()],
        }
    }
}
