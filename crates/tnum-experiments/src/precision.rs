//! The paper's precision experiment: the multiplications on all pairs of one width.

use rayon::prelude::*;
use tnum::Tnum;
use tnum::published::{bitwise_mul, kern_mul, our_mul, union_mul};

use crate::compare::{Tally, nth_tnum};

/// The multiplications whose optimal answers are counted.
pub const RIVALS: [&str; 4] = ["kern_mul", "bitwise_mul", "our_mul", "union_mul"];

/// The figures of one width.
#[derive(Clone, Debug, Default)]
pub struct Precision {
    /// `our_mul` first, `kern_mul` second.
    pub against_kern_mul: Tally,
    /// `our_mul` first, `bitwise_mul` second.
    pub against_bitwise_mul: Tally,
    /// The optimal multiplication first, `our_mul` second.
    pub optimal_against_our_mul: Tally,
    /// The pairs on which each of [`RIVALS`] is optimal.
    pub optimal: [u64; 4],
    /// The pairs on which `our_mul` and `kern_mul` differ in both value and mask, which is what
    /// the paper's artifact counts as differing.
    pub differ_in_both_words: u64,
}

impl Precision {
    /// Runs on all cores, for a width of at most 16. `progress` gets each number of pairs done.
    pub fn measure(width: u32, progress: impl Fn(u64) + Sync) -> Self {
        let tnums: Vec<_> = (0..3u64.pow(width))
            .map(|index| nth_tnum(index, 0u16))
            .collect();
        let row = |&p: &Tnum<u16>| {
            let mut row = Self::default();
            tnums.iter().for_each(|&q| row.add(p, q, width));
            progress(tnums.len() as u64);
            row
        };
        tnums.par_iter().map(row).reduce(Self::default, Self::merge)
    }

    /// No bit of a product depends on higher bits, so a wider word serves.
    fn add(&mut self, p: Tnum<u16>, q: Tnum<u16>, width: u32) {
        let cut = |product: Tnum<u16>| product.zero_extend(width);
        let best = cut(p * q);
        let rivals = [
            kern_mul(p, q),
            bitwise_mul(p, q),
            our_mul(p, q),
            union_mul(p, q),
        ]
        .map(cut);
        let [kern, bitwise, our, _] = rivals;
        self.against_kern_mul.add(&[p, q], [Some(our), Some(kern)]);
        self.against_bitwise_mul
            .add(&[p, q], [Some(our), Some(bitwise)]);
        self.optimal_against_our_mul
            .add(&[p, q], [Some(best), Some(our)]);
        for (count, product) in self.optimal.iter_mut().zip(rivals) {
            *count += u64::from(product == best);
        }
        self.differ_in_both_words +=
            u64::from(our.value() != kern.value() && our.mask() != kern.mask());
    }

    fn merge(self, other: Self) -> Self {
        Self {
            against_kern_mul: self.against_kern_mul.merge(other.against_kern_mul),
            against_bitwise_mul: self.against_bitwise_mul.merge(other.against_bitwise_mul),
            optimal_against_our_mul: self
                .optimal_against_our_mul
                .merge(other.optimal_against_our_mul),
            optimal: std::array::from_fn(|rival| self.optimal[rival] + other.optimal[rival]),
            differ_in_both_words: self.differ_in_both_words + other.differ_in_both_words,
        }
    }
}
