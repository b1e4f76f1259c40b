//! What the shipped types stand for, by definition: none of this calls their own methods.

use std::cell::RefCell;

use tnum::Tnum;
use tnum::internal::BitVector;
use tnum::internal::ranges::{Arc, Gap, Half, Maybe, Parts, Ranges, State};
use tnum_solver::Term;

pub(super) type Scalar = Ranges<Term>;
pub(super) type Pair = Parts<Term, Term>;
pub(super) type Register = State<Term, Term>;

/// A value made of terms.
pub(super) trait Words: Copy {
    /// Replaces each term.
    fn map_words(self, change: &mut dyn FnMut(Term) -> Term) -> Self;

    fn words(self) -> Vec<Term> {
        let mut words = Vec::new();
        self.map_words(&mut |word| {
            words.push(word);
            word
        });
        words
    }
}

/// A value that stands for a set of numbers.
pub(super) trait Set: Words {
    /// What operators may assume of an operand, and must ensure of their result.
    fn is_valid(self, atoms: &Atoms) -> Term;
    fn has(self, member: Term, atoms: &Atoms) -> Term;
}

/// The conditions that a query may treat as plain truth values, each with its parts.
#[derive(Default)]
pub(super) struct Atoms(pub(super) RefCell<Vec<(Term, Vec<Term>)>>);

impl Atoms {
    fn all(&self, parts: impl Into<Vec<Term>>) -> Term {
        let parts = parts.into();
        let atom = Term::all(parts.iter().copied());
        self.0.borrow_mut().push((atom, parts));
        atom
    }
}

fn tnum_has(tnum: Tnum<Term>, x: Term) -> Term {
    (x & !tnum.mask()).equals(tnum.value())
}

pub(super) fn is_between(low: Term, x: Term, high: Term) -> Term {
    !x.less_than(low) & !high.less_than(x)
}

/// Whether counting up from `start` to `end`, wrapping if need be, meets `x`.
pub(super) fn is_along(start: Term, x: Term, end: Term) -> Term {
    let (is_late, is_early) = (!x.less_than(start), !end.less_than(x));
    Term::select(end.less_than(start), is_late | is_early, is_late & is_early)
}

pub(super) fn is_outside(gap: Gap<Term>, x: Term) -> Term {
    !gap.below.less_than(x) | !x.less_than(gap.above)
}

/// The low bits of `x`, as many as `like` has.
pub(super) fn cut(x: Term, like: Scalar) -> Term {
    x.zero_extend(like.least.width())
}

impl Set for Tnum<Term> {
    fn is_valid(self, atoms: &Atoms) -> Term {
        atoms.all([!self.value().intersects(self.mask())])
    }

    fn has(self, x: Term, atoms: &Atoms) -> Term {
        atoms.all([tnum_has(self, x)])
    }
}

pub(super) fn ranges_have(a: Scalar, x: Term) -> [Term; 5] {
    [
        tnum_has(a.tnum, x),
        !x.less_than(a.least),
        !a.greatest.less_than(x),
        !x.signed_less_than(a.signed_least),
        !a.signed_greatest.signed_less_than(x),
    ]
}

impl Set for Scalar {
    /// Each bound is a member. So there are members, and value and mask are disjoint.
    fn is_valid(self, atoms: &Atoms) -> Term {
        let bounds = [
            self.least,
            self.greatest,
            self.signed_least,
            self.signed_greatest,
        ];
        atoms.all(bounds.map(|bound| ranges_have(self, bound)).concat())
    }

    fn has(self, x: Term, atoms: &Atoms) -> Term {
        atoms.all(ranges_have(self, x))
    }
}

impl Set for Half<Term> {
    fn is_valid(self, atoms: &Atoms) -> Term {
        let Self { tnum, low, high } = self;
        atoms.all([
            tnum_has(tnum, low),
            tnum_has(tnum, high),
            !high.less_than(low),
            !(low ^ high).has_sign(),
        ])
    }

    fn has(self, x: Term, atoms: &Atoms) -> Term {
        atoms.all([
            tnum_has(self.tnum, x),
            !x.less_than(self.low),
            !self.high.less_than(x),
        ])
    }
}

impl Set for Pair {
    fn is_valid(self, atoms: &Atoms) -> Term {
        self.whole.is_valid(atoms) & self.low.is_valid(atoms)
    }

    fn has(self, x: Term, atoms: &Atoms) -> Term {
        self.whole.has(x, atoms) & self.low.has(cut(x, self.low), atoms)
    }
}

impl Set for Register {
    fn is_valid(self, atoms: &Atoms) -> Term {
        self.parts.is_valid(atoms)
    }

    fn has(self, x: Term, atoms: &Atoms) -> Term {
        self.parts.has(x, atoms) & is_outside(self.gap, x)
    }
}

impl Set for Arc<Term> {
    fn is_valid(self, _: &Atoms) -> Term {
        true.into()
    }

    fn has(self, x: Term, atoms: &Atoms) -> Term {
        atoms.all([!self.span.less_than(x.wrapping_sub(self.start))])
    }
}

impl<T: Set> Set for Maybe<Term, T> {
    fn is_valid(self, atoms: &Atoms) -> Term {
        self.exists.implies(self.value.is_valid(atoms))
    }

    fn has(self, x: Term, atoms: &Atoms) -> Term {
        self.exists & self.value.has(x, atoms)
    }
}

impl Words for Term {
    fn map_words(self, change: &mut dyn FnMut(Term) -> Term) -> Self {
        change(self)
    }
}

impl Words for Tnum<Term> {
    fn map_words(self, change: &mut dyn FnMut(Term) -> Term) -> Self {
        tnum::internal::ranges::unchecked_tnum(change(self.value()), change(self.mask()))
    }
}

macro_rules! words_of_fields {
    ($type:ty $(where $parameter:ident)?: $($field:ident),*) => {
        impl$(<$parameter: Words>)? Words for $type {
            fn map_words(self, change: &mut dyn FnMut(Term) -> Term) -> Self {
                Self { $($field: self.$field.map_words(change)),* }
            }
        }
    };
}

words_of_fields!(Scalar: tnum, least, greatest, signed_least, signed_greatest);
words_of_fields!(Half<Term>: tnum, low, high);
words_of_fields!(Pair: whole, low);
words_of_fields!(Gap<Term>: below, above);
words_of_fields!(Arc<Term>: start, span);
words_of_fields!(Register: parts, gap);
words_of_fields!(Maybe<Term, T> where T: exists, value);

macro_rules! words_of_tuple {
    ($($type:ident.$index:tt),*) => {
        impl<$($type: Words),*> Words for ($($type,)*) {
            fn map_words(self, change: &mut dyn FnMut(Term) -> Term) -> Self {
                ($(self.$index.map_words(change),)*)
            }
        }
    };
}

words_of_tuple!(A.0, B.1);
words_of_tuple!(A.0, B.1, C.2);
words_of_tuple!(A.0, B.1, C.2, D.3);

impl<const N: usize> Words for [Term; N] {
    fn map_words(self, change: &mut dyn FnMut(Term) -> Term) -> Self {
        self.map(change)
    }
}
