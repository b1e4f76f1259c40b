//! A word that, like a solver's term, hides its conditions and has only the trait's own methods.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use tnum::Tnum;
use tnum::internal::{BitVector, Condition, Op};

use crate::effort::repeats;
use crate::support::Random;

#[derive(Clone, Copy)]
struct Hidden<T>(T);

macro_rules! bitwise {
    ($($trait:ident $method:ident),+) => {$(
        impl<T: $trait<Output = T>> $trait for Hidden<T> {
            type Output = Self;
            fn $method(self, rhs: Self) -> Self {
                Self(self.0.$method(rhs.0))
            }
        }
    )+};
}

bitwise!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl<T: Not<Output = T>> Not for Hidden<T> {
    type Output = Self;
    fn not(self) -> Self {
        Self(!self.0)
    }
}

impl Condition for Hidden<bool> {
    fn from_bool(value: bool) -> Self {
        Self(value)
    }
    fn decided(self) -> Option<bool> {
        None
    }
}

impl BitVector for Hidden<u8> {
    type Bool = Hidden<bool>;

    fn bit_width(self) -> u32 {
        8
    }
    fn literal(self, bits: u128) -> Self {
        Self(bits as u8)
    }
    fn wrapping_add(self, rhs: Self) -> Self {
        Self(self.0.wrapping_add(rhs.0))
    }
    fn wrapping_sub(self, rhs: Self) -> Self {
        Self(self.0.wrapping_sub(rhs.0))
    }
    fn wrapping_mul(self, rhs: Self) -> Self {
        Self(self.0.wrapping_mul(rhs.0))
    }
    fn shift_left(self, count: u32) -> Self {
        Self(self.0.unbounded_shl(count))
    }
    fn shift_right(self, count: u32) -> Self {
        Self(self.0.unbounded_shr(count))
    }
    fn equals(self, rhs: Self) -> Self::Bool {
        Hidden(self.0 == rhs.0)
    }
    fn less_than(self, rhs: Self) -> Self::Bool {
        Hidden(self.0 < rhs.0)
    }
    fn select(condition: Self::Bool, then: Self, otherwise: Self) -> Self {
        if condition.0 { then } else { otherwise }
    }
}

#[test]
fn the_plain_definitions_compute_what_the_machine_does() {
    let mut random = Random::new(9);
    for op in Op::ALL {
        for _ in 0..20 {
            let members = &[(); 3].map(|()| random.word(0u8))[..op.arity()];
            let hidden: Vec<_> = members.iter().copied().map(Hidden).collect();
            let (Hidden(result), Hidden(defined)) = op.concrete(&hidden);
            assert_eq!((result, defined), op.concrete(members), "{op}{members:?}");
        }
        for _ in 0..repeats(100) {
            let tnums = &[(); 3].map(|()| random.tnum(0u8))[..op.arity()];
            let hide = |tnum: &Tnum<u8>| Tnum::masked(Hidden(tnum.value()), Hidden(tnum.mask()));
            let result = op.plain(&tnums.iter().map(hide).collect::<Vec<_>>());
            let shown = Tnum::masked(result.tnum().value().0, result.tnum().mask().0);
            assert_eq!(
                result.exists().0.then_some(shown),
                op.apply(tnums),
                "{op}{tnums:?}"
            );
        }
    }
}

#[test]
fn a_loop_is_unrolled_once_for_each_bit() {
    let zero = Hidden(0u8);
    let rounds = zero.repeat_while(
        (zero, zero),
        |_| Hidden(true),
        |(count, _)| (count.wrapping_add(count.one()), zero),
    );
    assert_eq!(rounds.0.0, 8);
}
