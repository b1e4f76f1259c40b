//! The long multiplication of two members, which runs beside a C loop in a proof by induction.
//!
//! Row `k` of `x * y` is `y << k` if bit `k` of `x` is set, and 0 if not. The same row of the
//! product of the two tnums' values has only bits that it has. So each row is the sum of that
//! *known* part and the *unknown* rest.

use tnum::Tnum;
use tnum::internal::BitVector;

use crate::contract::Case;

#[derive(Clone, Copy)]
pub(super) enum Rows {
    Whole,
    Known,
    Unknown,
}

/// A running sum that one of the loop's tnums may hold.
#[derive(Clone, Copy)]
pub(super) struct Sum {
    pub(super) rows: Rows,
    /// Whether it starts from the product of the values, and not from 0.
    pub(super) starts_with_values: bool,
}

/// A way to make up the product.
pub(super) struct Scheme {
    pub(super) sums: &'static [Sum],
    /// Whether the product of the values is added at the end.
    pub(super) adds_values: bool,
}

const fn from_zero(rows: Rows) -> Sum {
    Sum {
        rows,
        starts_with_values: false,
    }
}

pub(super) const SCHEMES: [Scheme; 4] = [
    // Linux since August 2025.
    Scheme {
        sums: &[from_zero(Rows::Whole)],
        adds_values: false,
    },
    // Linux from 2021 until then.
    Scheme {
        sums: &[from_zero(Rows::Unknown)],
        adds_values: true,
    },
    Scheme {
        sums: &[Sum {
            rows: Rows::Unknown,
            starts_with_values: true,
        }],
        adds_values: false,
    },
    Scheme {
        sums: &[from_zero(Rows::Unknown), from_zero(Rows::Known)],
        adds_values: false,
    },
];

/// The words of one operand, all shifted alike.
#[derive(Clone, Copy)]
pub(super) struct Factor<W> {
    pub(super) member: W,
    pub(super) value: W,
    pub(super) mask: W,
    pub(super) greatest: W,
}

impl<W: BitVector> Factor<W> {
    pub(super) fn new(member: W, mask: W) -> Self {
        let value = Tnum::masked(member, mask).value();
        Self {
            member,
            value,
            mask,
            greatest: value | mask,
        }
    }

    pub(super) fn words(self) -> [W; 4] {
        [self.member, self.value, self.mask, self.greatest]
    }

    fn map(self, shift: impl Fn(W) -> W) -> Self {
        let [member, value, mask, greatest] = self.words().map(shift);
        Self {
            member,
            value,
            mask,
            greatest,
        }
    }
}

/// The operands at the start of a round. The multiplier's lowest bit picks the row.
#[derive(Clone, Copy)]
pub(super) struct Round<W> {
    pub(super) multiplier: Factor<W>,
    pub(super) multiplicand: Factor<W>,
}

impl<W: BitVector> Round<W> {
    /// `multiplier` is the index of an operand.
    pub(super) fn first(case: &Case<W>, multiplier: usize) -> Self {
        let factor = |index: usize| Factor::new(case.members[index], case.masks[index]);
        Self {
            multiplier: factor(multiplier),
            multiplicand: factor(1 - multiplier),
        }
    }

    pub(super) fn next(self) -> Self {
        Self {
            multiplier: self.multiplier.map(|word| word.shift_right(1)),
            multiplicand: self.multiplicand.map(|word| word.shift_left(1)),
        }
    }

    pub(super) fn product_of_values(self) -> W {
        self.multiplier.value.wrapping_mul(self.multiplicand.value)
    }

    pub(super) fn row(self, rows: Rows) -> W {
        let whole = (self.multiplicand.member).only_if(self.multiplier.member.has_bit(0));
        let known = (self.multiplicand.value).only_if(self.multiplier.value.has_bit(0));
        match rows {
            Rows::Whole => whole,
            Rows::Known => known,
            Rows::Unknown => whole & !known,
        }
    }

    /// The condition that every later row is 0.
    pub(super) fn is_last(self) -> W::Bool {
        self.multiplier.member.shift_right(1).is_zero()
            | self.multiplicand.member.shift_left(1).is_zero()
    }
}

impl Sum {
    pub(super) fn start<W: BitVector>(self, values: W) -> W {
        if self.starts_with_values {
            values
        } else {
            values.zero()
        }
    }
}

impl Scheme {
    /// The product, from the sums after the last round and the product of the values.
    pub(super) fn total<W: BitVector>(&self, sums: &[W], values: W) -> W {
        let start = if self.adds_values {
            values
        } else {
            values.zero()
        };
        sums.iter()
            .fold(start, |total, &sum| total.wrapping_add(sum))
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::random::edge_word;

    /// The proofs take this for granted.
    #[test]
    fn every_scheme_has_the_product_after_any_last_round() {
        let mut rng = Rng::with_seed(0);
        for (scheme, _) in SCHEMES.iter().cycle().zip(0..20_000) {
            let [members, masks] = [(); 2].map(|()| [(); 3].map(|()| edge_word(&mut rng, 64)));
            let mut round = Round::first(
                &Case {
                    members,
                    masks,
                    choice: 0,
                },
                rng.usize(..2),
            );
            let values = round.product_of_values();
            let mut sums: Vec<_> = scheme.sums.iter().map(|sum| sum.start(values)).collect();
            for index in 0..66 {
                for (total, sum) in sums.iter_mut().zip(scheme.sums) {
                    *total = total.wrapping_add(round.row(sum.rows));
                }
                assert!(round.is_last() || index < 63);
                if round.is_last() {
                    assert_eq!(
                        scheme.total(&sums, values),
                        members[0].wrapping_mul(members[1])
                    );
                }
                round = round.next();
            }
        }
    }
}
