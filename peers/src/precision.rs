//! Whether a peer ever knows more than we do.

use tnum::internal::Op;
use tnum::{DynWord, Tnum, Width};
use tnum_experiments::workload::Workload;

use crate::function::{Function, Raw};
use crate::peer::Peer;
use crate::shared::{Shape, Shared};

const SMALL_WIDTH: u32 = 6;
const PAIRS_PER_WORKLOAD: usize = 200_000;

/// One more than a count needs, so that some counts are out of range.
const COUNT_BITS: u32 = 7;

#[derive(Default)]
pub struct Score {
    pub inputs: u64,
    /// We know all that the peer knows, and more. Inputs without a result do not count.
    pub better: u64,
    /// The peer knows something that we do not.
    pub worse: u64,
    pub first_worse: Option<String>,
}

impl Score {
    /// All 6-bit operands. Linux takes them as 64-bit words.
    pub fn exhaustive(row: &Shared, peer: &Peer) -> Option<Self> {
        let mut widths = [SMALL_WIDTH, 64].into_iter();
        let (width, theirs) = widths.find_map(|w| Some((w, peer.function(row.op, w)?)))?;
        let all = |bits| Tnum::unknown().zero_extend(bits).subsets();
        let seconds = all(if row.op.arity() > 1 { SMALL_WIDTH } else { 0 });
        let thirds = all(u32::from(row.shape == Shape::Carry));
        let pairs = all(SMALL_WIDTH).flat_map(|a| seconds.clone().map(move |b| (a, b)));
        let inputs = pairs.flat_map(|(a, b)| thirds.clone().map(move |c| [a, b, c]));
        Some(Self::on(inputs, row, theirs, width))
    }

    /// A million 64-bit pairs from all workloads, exchanged and complemented in turn, so that
    /// constants stand on both sides and small negative numbers occur.
    pub fn sampled(row: &Shared, peer: &Peer) -> Option<Self> {
        let pairs = Workload::ALL.map(|workload| workload.pairs(1).take(PAIRS_PER_WORKLOAD));
        let inputs = (pairs.into_iter().flatten().enumerate()).map(|(index, (a, b))| {
            let vary = |tnum: Tnum, bit: usize| if index & bit == 0 { tnum } else { !tnum };
            let (a, b) = if index & 4 == 0 { (a, b) } else { (b, a) };
            [vary(a, 1), vary(b, 2), (a ^ b).extract(5, 1)]
        });
        Some(Self::on(inputs, row, peer.function(row.op, 64)?, 64))
    }

    fn on(
        inputs: impl Iterator<Item = [Tnum; 3]>,
        row: &Shared,
        theirs: Function,
        bits: u32,
    ) -> Self {
        let width = Width::new(bits).expect("a width that a peer has");
        let mut score = Self::default();
        for operands in inputs {
            let operands = row.shape.fit(operands, bits, COUNT_BITS);
            let [a, b, c] = operands.map(Raw::from);
            let operands = &operands.map(|tnum| tnum.resize(width))[..row.op.arity()];
            let ours = row.op.apply(operands);
            if bits == 64 {
                let timed = (row.function)(a, b, c).result(width);
                assert_eq!(timed, ours, "the timed function is not {}", row.op);
            }
            score.add(row.op, operands, ours, theirs(a, b, c).result(width));
        }
        score
    }

    fn add(&mut self, op: Op, operands: &[Dyn], ours: Option<Dyn>, theirs: Option<Dyn>) {
        self.inputs += 1;
        let Some(ours) = ours else { return };
        if theirs.is_some_and(|theirs| ours.is_subset(theirs)) {
            self.better += u64::from(theirs != Some(ours));
        } else {
            self.worse += 1;
            let example = || format!("{op}{operands:?} = {ours}, theirs {theirs:?}");
            self.first_worse.get_or_insert_with(example);
        }
    }
}

type Dyn = Tnum<DynWord>;

/// The share of all 8-bit pairs on which a multiplication is optimal, in percent. No bit of a
/// product depends on higher bits, so a 64-bit multiplication serves too.
pub fn optimal_share(mul: Function) -> f64 {
    let all: Vec<Tnum> = Tnum::<u8>::all().map(Tnum::cast).collect();
    let is_optimal = |a: Tnum, b: Tnum| {
        let product = mul(a.into(), b.into(), b.into()).operand();
        product.cast::<u8>() == a.cast::<u8>() * b.cast::<u8>()
    };
    let row = |&a: &Tnum| all.iter().filter(|&&b| is_optimal(a, b)).count();
    100.0 * all.iter().map(row).sum::<usize>() as f64 / all.len().pow(2) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weaker_operator_of_ours_would_be_caught() {
        extern "C" fn optimal(a: Raw, b: Raw, _: Raw) -> Raw {
            (a.operand() * b.operand()).zero_extend(4).into()
        }
        let weak = Shared {
            op: Op::OurMul,
            shape: Shape::Free,
            function: optimal,
            dynamic: |_| None,
        };
        let all = || Tnum::unknown().zero_extend(4).subsets();
        let inputs = all().flat_map(|a| all().map(move |b| [a, b, b]));
        let score = Score::on(inputs, &weak, optimal, 4);
        assert_eq!(
            (score.inputs, score.better, score.worse),
            (6561, 0, 6561 - 6262)
        );
    }
}
