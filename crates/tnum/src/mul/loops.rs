//! The loops of the published multiplications, with each body apart so that the prover can do
//! induction over the code that ships.

use crate::Tnum;
use crate::word::{BitVector, Choice, Condition};

/// A multiplication as a loop: the implementing type is the loop's state.
pub trait MulLoop<W: BitVector>: Copy {
    /// The state before the first round.
    fn init(p: Tnum<W>, q: Tnum<W>) -> Self;
    /// Round `i`, which handles bit `i` of `p`.
    fn step(self, i: u32) -> Self;
    /// The product, from the state after the last round.
    fn finish(self) -> Tnum<W>;

    /// Whether the loop has a condition, and it has failed. A further round would not change
    /// the product, so terms can simply run them all.
    fn is_done(self) -> W::Bool {
        W::Bool::from_bool(false)
    }

    /// The whole multiplication.
    fn run(p: Tnum<W>, q: Tnum<W>) -> Tnum<W> {
        let (p, q) = p.paired(q);
        let mut state = Self::init(p, q);
        for i in 0..p.width() {
            if state.is_done().decided() == Some(true) {
                break;
            }
            state = state.step(i);
        }
        state.finish()
    }
}

/// The state of `our_mul_simplified`.
#[derive(Clone, Copy)]
pub struct OurMulSimplified<W> {
    /// The multiplier, shifted right each round.
    pub p: Tnum<W>,
    /// The multiplicand, shifted left each round.
    pub q: Tnum<W>,
    /// The sum of the partial products' known parts.
    pub acc_v: Tnum<W>,
    /// The sum of their unknown parts.
    pub acc_m: Tnum<W>,
}

impl<W: BitVector> MulLoop<W> for OurMulSimplified<W> {
    fn init(p: Tnum<W>, q: Tnum<W>) -> Self {
        let (acc_v, acc_m) = (zero(p), zero(p));
        Self { p, q, acc_v, acc_m }
    }

    fn step(self, _: u32) -> Self {
        let Self { p, q, acc_v, acc_m } = self;
        let (acc_v, acc_m) = by_trit(
            (p, 0),
            || {
                (
                    acc_v + Tnum::constant(q.value),
                    acc_m + Tnum::any_of(q.mask),
                )
            },
            || (acc_v, acc_m + Tnum::any_of(q.value | q.mask)),
            (acc_v, acc_m),
        );
        let (p, q) = advanced(p, q);
        Self { p, q, acc_v, acc_m }
    }

    fn finish(self) -> Tnum<W> {
        self.acc_v + self.acc_m
    }
}

/// The state of `our_mul`, in which `acc_v` is final from the start.
#[derive(Clone, Copy)]
pub struct OurMul<W>(pub OurMulSimplified<W>);

impl<W: BitVector> MulLoop<W> for OurMul<W> {
    fn init(p: Tnum<W>, q: Tnum<W>) -> Self {
        let (acc_v, acc_m) = (Tnum::constant(p.value.wrapping_mul(q.value)), zero(p));
        Self(OurMulSimplified { p, q, acc_v, acc_m })
    }

    fn is_done(self) -> W::Bool {
        is_spent(self.0.p)
    }

    fn step(self, _: u32) -> Self {
        let OurMulSimplified { p, q, acc_v, acc_m } = self.0;
        let acc_m = by_trit(
            (p, 0),
            || acc_m + Tnum::any_of(q.mask),
            || acc_m + Tnum::any_of(q.value | q.mask),
            acc_m,
        );
        let (p, q) = advanced(p, q);
        Self(OurMulSimplified { p, q, acc_v, acc_m })
    }

    fn finish(self) -> Tnum<W> {
        self.0.finish()
    }
}

/// The state of `bitwise_mul`, or with `NAIVE` of `bitwise_mul_naive`.
#[derive(Clone, Copy)]
pub struct Bitwise<W, const NAIVE: bool> {
    /// The multiplier, which does not change.
    pub p: Tnum<W>,
    /// The multiplicand, which does not change.
    pub q: Tnum<W>,
    /// The sum of the partial products so far.
    pub sum: Tnum<W>,
}

impl<W: BitVector, const NAIVE: bool> MulLoop<W> for Bitwise<W, NAIVE> {
    fn init(p: Tnum<W>, q: Tnum<W>) -> Self {
        let sum = zero(p);
        Self { p, q, sum }
    }

    fn step(self, i: u32) -> Self {
        let Self { p, q, sum } = self;
        let ones_made_unknown = || {
            if NAIVE {
                (0..q.width()).fold(q, |q, j| {
                    let killed = || Tnum::masked(q.value, q.mask | q.mask.single_bit(j));
                    by_trit((q, j), killed, || q, q)
                })
            } else {
                Tnum::any_of(q.value | q.mask)
            }
        };
        let product = by_trit((p, i), || q, ones_made_unknown, zero(p));
        let sum = sum + (product << i);
        Self { p, q, sum }
    }

    fn finish(self) -> Tnum<W> {
        self.sum
    }
}

/// The state of `union_mul`.
#[derive(Clone, Copy)]
pub struct Union<W> {
    /// The multiplier, shifted right each round.
    pub p: Tnum<W>,
    /// The multiplicand, shifted left each round.
    pub q: Tnum<W>,
    /// The sum of the partial products so far.
    pub acc: Tnum<W>,
}

impl<W: BitVector> MulLoop<W> for Union<W> {
    fn init(p: Tnum<W>, q: Tnum<W>) -> Self {
        let acc = zero(p);
        Self { p, q, acc }
    }

    fn is_done(self) -> W::Bool {
        is_spent(self.p)
    }

    fn step(self, _: u32) -> Self {
        let Self { p, q, acc } = self;
        let acc = by_trit((p, 0), || acc + q, || acc.join(acc + q), acc);
        let (p, q) = advanced(p, q);
        Self { p, q, acc }
    }

    fn finish(self) -> Tnum<W> {
        self.acc
    }
}

/// `kern_mul`'s half-multiply-and-add: adds the unknown bits `x`, shifted, for each bit of `y`.
pub(crate) fn hma<W: BitVector>(acc: Tnum<W>, x: W, y: W) -> Tnum<W> {
    let (acc, _, _) = y.repeat_while(
        (acc, x, y),
        |(_, _, y)| !y.is_zero(),
        |(acc, x, y)| {
            let acc = W::branch(y.has_bit(0), || acc + Tnum::any_of(x), || acc);
            (acc, x.shift_left(1), y.shift_right(1))
        },
    );
    acc
}

/// The three-way `if` on one trit that every listing has.
#[inline(always)]
fn by_trit<W: BitVector, T: Choice<W>>(
    (tnum, index): (Tnum<W>, u32),
    if_one: impl FnOnce() -> T,
    if_unknown: impl FnOnce() -> T,
    if_zero: T,
) -> T {
    W::branch(tnum.value.has_bit(index), if_one, || {
        W::branch(tnum.mask.has_bit(index), if_unknown, || if_zero)
    })
}

fn advanced<W: BitVector>(p: Tnum<W>, q: Tnum<W>) -> (Tnum<W>, Tnum<W>) {
    (
        p.map(|word| word.shift_right(1)),
        q.map(|word| word.shift_left(1)),
    )
}

fn is_spent<W: BitVector>(p: Tnum<W>) -> W::Bool {
    p.greatest().is_zero()
}

fn zero<W: BitVector>(like: Tnum<W>) -> Tnum<W> {
    Tnum::constant(like.value.zero())
}
