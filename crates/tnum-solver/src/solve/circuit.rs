//! Boolean gates, folded and shared as they are made.

use std::ops::Not;

use rustc_hash::FxHashMap;

/// A gate's output or its negation, numbered as in DIMACS.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Bit(pub(super) i32);

impl Bit {
    pub(super) const TRUE: Self = Self(1);
    pub(super) const FALSE: Self = Self(-1);

    pub(super) fn gate(self) -> usize {
        self.0.unsigned_abs() as usize
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 < 0
    }

    pub(super) fn negated_if(self, negate: bool) -> Self {
        if negate { !self } else { self }
    }

    fn positive(self) -> Self {
        Self(self.0.abs())
    }
}

impl Not for Bit {
    type Output = Self;
    fn not(self) -> Self {
        Self(-self.0)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    True,
    Input,
    And(Bit, Bit),
    Xor(Bit, Bit),
    Select(Bit, Bit, Bit),
    Majority(Bit, Bit, Bit),
}

impl Gate {
    /// Calls `clause` with each of the clauses that make `out` this gate's output.
    pub(super) fn define(self, out: Bit, mut clause: impl FnMut(&[Bit])) {
        let clauses: &[&[Bit]] = match self {
            Self::True => &[&[out]],
            Self::Input => &[],
            Self::And(a, b) => &[&[!out, a], &[!out, b], &[out, !a, !b]],
            Self::Xor(a, b) => &[&[!out, a, b], &[!out, !a, !b], &[out, !a, b], &[out, a, !b]],
            // The last two are implied, and let the solver propagate where the arms agree.
            Self::Select(c, a, b) => &[
                &[!out, !c, a],
                &[!out, c, b],
                &[out, !c, !a],
                &[out, c, !b],
                &[!out, a, b],
                &[out, !a, !b],
            ],
            Self::Majority(a, b, c) => &[
                &[!out, a, b],
                &[!out, a, c],
                &[!out, b, c],
                &[out, !a, !b],
                &[out, !a, !c],
                &[out, !b, !c],
            ],
        };
        clauses.iter().for_each(|bits| clause(bits));
    }

    pub(super) fn inputs(self) -> impl Iterator<Item = Bit> {
        let inputs = match self {
            Self::True | Self::Input => [None; 3],
            Self::And(a, b) | Self::Xor(a, b) => [Some(a), Some(b), None],
            Self::Select(a, b, c) | Self::Majority(a, b, c) => [Some(a), Some(b), Some(c)],
        };
        inputs.into_iter().flatten()
    }
}

pub(super) struct Circuit {
    /// Indexed by [`Bit::gate`], so the first is unused.
    pub(super) gates: Vec<Gate>,
    outputs: FxHashMap<Gate, Bit>,
}

impl Circuit {
    pub(super) fn new() -> Self {
        Self {
            gates: vec![Gate::True; 2],
            outputs: FxHashMap::default(),
        }
    }

    pub(super) fn input(&mut self) -> Bit {
        self.gates.push(Gate::Input);
        Bit(self.gates.len() as i32 - 1)
    }

    fn shared(&mut self, gate: Gate) -> Bit {
        *self.outputs.entry(gate).or_insert_with(|| {
            self.gates.push(gate);
            Bit(self.gates.len() as i32 - 1)
        })
    }

    pub(super) fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match by_age([a, b]) {
            [Bit::FALSE, _] => Bit::FALSE,
            [Bit::TRUE, b] => b,
            _ if a == b => a,
            _ if a == !b => Bit::FALSE,
            [a, b] => (self.absorbed(a, b)).unwrap_or_else(|| self.shared(Gate::And(a, b))),
        }
    }

    /// `older & newer`, where a look one gate into `newer` settles it. Tnums are full of these,
    /// as in `value & mask` where `value` is `x & !mask`.
    fn absorbed(&self, older: Bit, newer: Bit) -> Option<Bit> {
        let Gate::And(x, y) = self.gates[newer.gate()] else {
            return None;
        };
        let (known, other) = match self.gates[older.gate()] {
            Gate::And(u, v) if !older.is_negated() => (u, v),
            _ => (older, older),
        };
        let is_implied = |bit| [older, known, other].contains(&bit);
        if is_implied(!x) || is_implied(!y) {
            Some(if newer.is_negated() {
                older
            } else {
                Bit::FALSE
            })
        } else if !newer.is_negated() && (x == older || y == older) {
            Some(newer)
        } else {
            None
        }
    }

    pub(super) fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub(super) fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        let output = match by_age([a.positive(), b.positive()]) {
            [a, b] if a == b => Bit::FALSE,
            [Bit::TRUE, b] => !b,
            [a, b] => self.shared(Gate::Xor(a, b)),
        };
        output.negated_if(a.is_negated() != b.is_negated())
    }

    pub(super) fn select(&mut self, condition: Bit, then: Bit, otherwise: Bit) -> Bit {
        match (condition, then, otherwise) {
            (c, a, b) if c.is_negated() => self.select(!c, b, a),
            (c, a, b) if c == Bit::TRUE || a == b => a,
            (c, a, b) if a == !b => self.xor(c, b),
            (c, a, b) if a == Bit::TRUE || a == c => self.or(c, b),
            (c, a, b) if a == Bit::FALSE || a == !c => self.and(!c, b),
            (c, a, b) if b == Bit::TRUE || b == !c => self.or(!c, a),
            (c, a, b) if b == Bit::FALSE || b == c => self.and(c, a),
            (c, a, b) if a.is_negated() => !self.shared(Gate::Select(c, !a, !b)),
            (c, a, b) => self.shared(Gate::Select(c, a, b)),
        }
    }

    pub(super) fn majority(&mut self, a: Bit, b: Bit, c: Bit) -> Bit {
        match by_age([a, b, c]) {
            [Bit::TRUE, b, c] => self.or(b, c),
            [Bit::FALSE, b, c] => self.and(b, c),
            [a, b, c] if a == b || b == c => b,
            [a, b, c] if a == !b => c,
            [a, b, c] if b == !c => a,
            [a, b, c] if a.is_negated() => !self.shared(Gate::Majority(!a, !b, !c)),
            [a, b, c] => self.shared(Gate::Majority(a, b, c)),
        }
    }
}

/// Puts constants first, and a bit next to its negation.
fn by_age<const N: usize>(mut bits: [Bit; N]) -> [Bit; N] {
    bits.sort_unstable_by_key(|bit| bit.gate());
    bits
}
