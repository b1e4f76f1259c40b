//! A word that records what an operator does with it.

use std::cell::RefCell;
use std::ops::{BitAnd, BitOr, BitXor, Not};
use std::panic::Location;

use tnum::internal::{BitVector, Choice};
use tnum::{DynWord, Tnum};

#[derive(Default)]
pub struct Trace {
    /// Each `branch` in the order of the run: where it stands, and its condition.
    pub branches: Vec<(&'static Location<'static>, bool)>,
    pub multiplications: usize,
}

thread_local! {
    static TRACE: RefCell<Trace> = RefCell::default();
}

pub fn trace(
    p: Tnum<DynWord>,
    q: Tnum<DynWord>,
    operator: fn(Tnum<Traced>, Tnum<Traced>) -> Tnum<Traced>,
) -> Trace {
    let [p, q] = [p, q].map(|a| Tnum::masked(Traced(a.value()), Traced(a.mask())));
    operator(p, q);
    TRACE.take()
}

#[derive(Clone, Copy)]
pub struct Traced(DynWord);

macro_rules! as_on_dyn_word {
    ($($method:ident($($word:ident)?)),+) => {$(
        fn $method(self $(, $word: Self)?) -> Self {
            Self(self.0.$method($($word.0)?))
        }
    )+};
}

impl BitAnd for Traced {
    type Output = Self;
    as_on_dyn_word!(bitand(rhs));
}

impl BitOr for Traced {
    type Output = Self;
    as_on_dyn_word!(bitor(rhs));
}

impl BitXor for Traced {
    type Output = Self;
    as_on_dyn_word!(bitxor(rhs));
}

impl Not for Traced {
    type Output = Self;
    as_on_dyn_word!(not());
}

impl BitVector for Traced {
    type Bool = bool;

    as_on_dyn_word!(wrapping_add(rhs), wrapping_sub(rhs), mul_high(rhs));
    as_on_dyn_word!(reversed(), lowest_index());

    fn wrapping_mul(self, rhs: Self) -> Self {
        TRACE.with_borrow_mut(|trace| trace.multiplications += 1);
        Self(self.0.wrapping_mul(rhs.0))
    }

    #[track_caller]
    fn branch<T: Choice<Self>>(
        condition: bool,
        then: impl FnOnce() -> T,
        otherwise: impl FnOnce() -> T,
    ) -> T {
        let place = Location::caller();
        TRACE.with_borrow_mut(|trace| trace.branches.push((place, condition)));
        if condition { then() } else { otherwise() }
    }

    // The model shifts by any count, but the library's words differ past the width.
    fn shift_left_by(self, count: Self) -> Self {
        assert!(count.0.get() < self.bit_width().into());
        Self(self.0.shift_left_by(count.0))
    }

    fn shift_right_by(self, count: Self) -> Self {
        assert!(count.0.get() < self.bit_width().into());
        Self(self.0.shift_right_by(count.0))
    }

    fn bit_width(self) -> u32 {
        self.0.bit_width()
    }
    fn literal(self, bits: u128) -> Self {
        Self(self.0.literal(bits))
    }
    fn shift_left(self, count: u32) -> Self {
        Self(self.0.shift_left(count))
    }
    fn shift_right(self, count: u32) -> Self {
        Self(self.0.shift_right(count))
    }
    fn equals(self, rhs: Self) -> bool {
        self.0.equals(rhs.0)
    }
    fn less_than(self, rhs: Self) -> bool {
        self.0.less_than(rhs.0)
    }
    fn select(condition: bool, then: Self, otherwise: Self) -> Self {
        if condition { then } else { otherwise }
    }
}
