//! `Option`, for values whose presence may be symbolic.

use crate::word::{BitVector, Choice, Condition};

/// A set of numbers that can be merged with another.
pub trait Join<W: BitVector>: Choice<W> + Copy {
    /// The least set of this kind that holds both.
    #[must_use]
    fn join(self, other: Self) -> Self;

    /// Joins `other` where the condition holds.
    #[must_use]
    #[inline(always)]
    fn join_if(self, condition: W::Bool, other: impl FnOnce() -> Self) -> Self {
        W::branch(
            condition,
            #[inline(always)]
            || self.join(other()),
            || self,
        )
    }
}

/// A value, or none.
#[derive(Clone, Copy)]
pub struct Maybe<W: BitVector, T> {
    /// Whether there is a value.
    pub exists: W::Bool,
    /// Means nothing unless it exists.
    pub value: T,
}

impl<W: BitVector, T> Maybe<W, T> {
    /// A value that exists.
    #[inline(always)]
    pub fn some(value: T) -> Self {
        let exists = W::Bool::from_bool(true);
        Self { exists, value }
    }

    /// No value; `filler` is never read.
    #[inline(always)]
    pub fn none(filler: T) -> Self {
        Self::some(filler).only_if(W::Bool::from_bool(false))
    }

    /// None unless the condition holds.
    #[must_use]
    #[inline(always)]
    pub fn only_if(self, condition: W::Bool) -> Self {
        let exists = self.exists & condition;
        Self { exists, ..self }
    }

    /// `change` also runs on a value that does not exist, and must not mind.
    #[inline(always)]
    pub fn map<V: BitVector<Bool = W::Bool>, U>(self, change: impl FnOnce(T) -> U) -> Maybe<V, U> {
        self.and_then(
            #[inline(always)]
            |value| Maybe::some(change(value)),
        )
    }

    /// `next` also runs on a value that does not exist, and must not mind.
    #[inline(always)]
    pub fn and_then<V: BitVector<Bool = W::Bool>, U>(
        self,
        next: impl FnOnce(T) -> Maybe<V, U>,
    ) -> Maybe<V, U> {
        next(self.value).only_if(self.exists)
    }

    /// The value, or else `fallback`.
    #[inline(always)]
    pub fn unwrap_or(self, fallback: T) -> T
    where
        T: Choice<W>,
    {
        W::branch(self.exists, || self.value, || fallback)
    }

    /// Writes the value, and says whether it exists. That spares a copy of a large value.
    #[inline(always)]
    pub fn store(self, place: &mut T) -> W::Bool
    where
        T: Choice<W> + Copy,
    {
        *place = word_by_word(self.value);
        self.exists
    }
}

impl<W: BitVector<Bool = bool>, T> Maybe<W, T> {
    /// The same as an `Option`.
    #[inline(always)]
    pub fn into_option(self) -> Option<T> {
        self.exists.then_some(self.value)
    }
}

impl<W: BitVector, T: Choice<W>> Choice<W> for Maybe<W, T> {
    #[inline(always)]
    fn choose(condition: W::Bool, then: Self, otherwise: Self) -> Self {
        Self {
            exists: (condition & then.exists) | (!condition & otherwise.exists),
            value: T::choose(condition, then.value, otherwise.value),
        }
    }
}

impl<W: BitVector, T: Join<W>> Join<W> for Maybe<W, T> {
    #[inline(always)]
    fn join(self, other: Self) -> Self {
        W::branch(
            self.exists,
            #[inline(always)]
            || Self::some(self.value.join_if(other.exists, || other.value)),
            || other,
        )
    }
}

/// A copy. Left to itself the compiler copies in larger blocks, and a processor that reads such a
/// block must wait until the words just written to it have reached the cache.
#[inline(always)]
pub(crate) fn word_by_word<W: BitVector, T: Choice<W> + Copy>(value: T) -> T {
    T::choose(W::Bool::from_bool(true), value, value)
}
