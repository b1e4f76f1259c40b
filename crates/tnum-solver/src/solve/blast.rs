//! Turns a term into gates, one output a bit, lowest first.

use super::circuit::{Bit, Circuit};
use crate::term::{Binary, Node, Term};

impl Circuit {
    /// The bits of `term`, given those of its operands.
    pub(super) fn blast<'a>(&mut self, term: Term, bits: impl Fn(Term) -> &'a [Bit]) -> Vec<Bit> {
        let width = term.width() as usize;
        match term.node() {
            Node::Constant(value) => (0..width)
                .map(|index| Bit::FALSE.negated_if(value >> index & 1 == 1))
                .collect(),
            Node::Variable(_) => (0..width).map(|_| self.input()).collect(),
            Node::Not(a) => complement(bits(a)),
            Node::Binary(op, a, b) => self.binary(op, bits(a), bits(b)),
            Node::Select(condition, a, b) => self.choose(bits(condition)[0], bits(a), bits(b)),
            Node::Extract(a, low) => bits(a)[low as usize..][..width].to_vec(),
            Node::SignExtend(a) => {
                let mut extended = bits(a).to_vec();
                extended.resize(width, extended[extended.len() - 1]);
                extended
            }
        }
    }

    fn binary(&mut self, op: Binary, a: &[Bit], b: &[Bit]) -> Vec<Bit> {
        match op {
            Binary::And => self.zip(a, b, Self::and),
            Binary::Or => self.zip(a, b, Self::or),
            Binary::Xor => self.zip(a, b, Self::xor),
            Binary::Add => self.add(a, b, Bit::FALSE).0,
            Binary::Sub => self.add(a, &complement(b), Bit::TRUE).0,
            Binary::Mul => self.multiply(a, b),
            Binary::Udiv => self.divide(a, b).0,
            Binary::Urem => self.divide(a, b).1,
            Binary::Shl => reversed(&self.shift_right(&reversed(a), b, Bit::FALSE)),
            Binary::Lshr => self.shift_right(a, b, Bit::FALSE),
            Binary::Ashr => self.shift_right(a, b, a[a.len() - 1]),
            Binary::Equal => {
                let differences = self.zip(a, b, Self::xor);
                vec![!self.any(&differences)]
            }
            Binary::Less => {
                let pairs = a.iter().zip(b);
                vec![pairs.fold(Bit::FALSE, |less, (&a, &b)| self.majority(!a, b, less))]
            }
            Binary::Concat => [b, a].concat(),
        }
    }

    fn zip(&mut self, a: &[Bit], b: &[Bit], gate: impl Fn(&mut Self, Bit, Bit) -> Bit) -> Vec<Bit> {
        a.iter().zip(b).map(|(&a, &b)| gate(self, a, b)).collect()
    }

    fn any(&mut self, bits: &[Bit]) -> Bit {
        bits.iter().fold(Bit::FALSE, |any, &bit| self.or(any, bit))
    }

    fn choose(&mut self, condition: Bit, then: &[Bit], otherwise: &[Bit]) -> Vec<Bit> {
        self.zip(then, otherwise, |gates, a, b| gates.select(condition, a, b))
    }

    /// The sum, as long as the shorter operand, and the carry out of it.
    fn add(&mut self, a: &[Bit], b: &[Bit], mut carry: Bit) -> (Vec<Bit>, Bit) {
        let sum = a.iter().zip(b).map(|(&a, &b)| {
            let half = self.xor(a, b);
            let bit = self.xor(half, carry);
            carry = self.majority(a, b, carry);
            bit
        });
        (sum.collect(), carry)
    }

    /// Long multiplication, with a row for each bit of the operand that has more zeros.
    fn multiply(&mut self, a: &[Bit], b: &[Bit]) -> Vec<Bit> {
        let zeros = |bits: &[Bit]| bits.iter().filter(|&&bit| bit == Bit::FALSE).count();
        let (a, b) = if zeros(b) > zeros(a) { (b, a) } else { (a, b) };
        let mut product = vec![Bit::FALSE; a.len()];
        for (index, &digit) in a.iter().enumerate() {
            let row = b[..a.len() - index].iter().map(|&bit| self.and(digit, bit));
            let row: Vec<_> = row.collect();
            let (sum, _) = self.add(&product[index..], &row, Bit::FALSE);
            product[index..].copy_from_slice(&sum);
        }
        product
    }

    /// Long division, which gives the quotient and the remainder.
    fn divide(&mut self, a: &[Bit], b: &[Bit]) -> (Vec<Bit>, Vec<Bit>) {
        let mut quotient = vec![Bit::FALSE; a.len()];
        let mut rest = a.to_vec();
        for index in (0..a.len()).rev() {
            let (difference, no_borrow) = self.add(&rest[index..], &complement(b), Bit::TRUE);
            let too_large = self.any(&reversed(&b[a.len() - index..]));
            quotient[index] = self.and(no_borrow, !too_large);
            let kept = self.choose(quotient[index], &difference, &rest[index..]);
            rest[index..].copy_from_slice(&kept);
        }
        (quotient, rest)
    }

    fn shift_right(&mut self, word: &[Bit], count: &[Bit], fill: Bit) -> Vec<Bit> {
        let levels = word.len().next_power_of_two().ilog2() as usize;
        let mut word = word.to_vec();
        for (level, &bit) in count[..levels].iter().enumerate() {
            let mut shifted = word[1 << level..].to_vec();
            shifted.resize(word.len(), fill);
            word = self.choose(bit, &shifted, &word);
        }
        let too_far = self.any(&count[levels..]);
        self.choose(too_far, &vec![fill; word.len()], &word)
    }
}

fn complement(bits: &[Bit]) -> Vec<Bit> {
    bits.iter().map(|&bit| !bit).collect()
}

fn reversed(bits: &[Bit]) -> Vec<Bit> {
    bits.iter().rev().copied().collect()
}
