//! The ways to make a term.

use tnum::internal::BitVector;

use super::handle::Term;
use super::node::{Binary, Node, all_ones};
use super::{simplify, store};

impl Term {
    /// Runs `job`, then frees the terms that it made. Scopes nest, and older terms stay valid.
    pub fn scope<T>(job: impl FnOnce() -> T) -> T {
        let _scope = store::Scope::open();
        job()
    }

    /// How many terms this thread holds. Each takes about 200 bytes.
    pub fn store_size() -> usize {
        store::size()
    }

    /// The variable of this name and width. The name may be any text.
    pub fn variable(name: &str, width: u32) -> Self {
        store::intern(Node::Variable(store::name_index(name, true)), width)
    }

    /// A variable that differs from all others, whatever its name.
    pub fn fresh(name: &str, width: u32) -> Self {
        store::intern(Node::Variable(store::name_index(name, false)), width)
    }

    /// The low `width` bits of `bits`.
    pub fn constant(bits: u128, width: u32) -> Self {
        let bits = bits & all_ones(width.clamp(1, 128));
        store::intern(Node::Constant(bits), width)
    }

    /// Whether every condition holds.
    pub fn all(conditions: impl IntoIterator<Item = Self>) -> Self {
        conditions.into_iter().fold(true.into(), |a, b| a & b)
    }

    /// Whether some condition holds.
    pub fn any(conditions: impl IntoIterator<Item = Self>) -> Self {
        conditions.into_iter().fold(false.into(), |a, b| a | b)
    }

    /// The value, where the term has folded to a constant.
    pub fn as_constant(self) -> Option<u128> {
        match self.node() {
            Node::Constant(bits) => Some(bits),
            _ => None,
        }
    }

    /// Bits `high` down to `low`, both included.
    pub fn extract(self, high: u32, low: u32) -> Self {
        assert!(low <= high && high < self.width(), "bits outside a term");
        simplify::make(Node::Extract(self, low), high - low + 1)
    }

    /// One bit, which is also the condition that it is set.
    pub fn bit(self, index: u32) -> Self {
        self.extract(index, index)
    }

    /// The bits of `self` above those of `low`.
    pub fn concat(self, low: Self) -> Self {
        let width = self.width() + low.width();
        simplify::make(Node::Binary(Binary::Concat, self, low), width)
    }

    /// Zero-extends to `width` bits in all, or cuts to that many.
    pub fn zero_extend(self, width: u32) -> Self {
        if width > self.width() {
            Self::constant(0, width - self.width()).concat(self)
        } else {
            self.extract(width.wrapping_sub(1), 0)
        }
    }

    /// Sign-extends to `width` bits in all, or cuts to that many.
    pub fn sign_extend(self, width: u32) -> Self {
        if width > self.width() {
            simplify::make(Node::SignExtend(self), width)
        } else {
            self.zero_extend(width)
        }
    }

    /// Shifts left. A count of the width or more gives 0.
    pub fn unbounded_shl(self, count: Self) -> Self {
        self.binary(Binary::Shl, count)
    }

    /// Shifts right, filling with zeros. A count of the width or more gives 0.
    pub fn unbounded_lshr(self, count: Self) -> Self {
        self.binary(Binary::Lshr, count)
    }

    /// Shifts right, filling with the sign. A count of the width or more leaves only the sign.
    pub fn unbounded_ashr(self, count: Self) -> Self {
        self.binary(Binary::Ashr, count)
    }

    /// The unsigned quotient; 0 for a divisor of 0.
    pub fn udiv(self, divisor: Self) -> Self {
        (self.binary(Binary::Udiv, divisor)).only_if(!divisor.is_zero())
    }

    /// The unsigned remainder; `self` for a divisor of 0.
    pub fn urem(self, divisor: Self) -> Self {
        self.binary(Binary::Urem, divisor)
    }

    /// The signed quotient, rounded towards 0; 0 for a divisor of 0, and `MIN` for `MIN / -1`.
    pub fn sdiv(self, divisor: Self) -> Self {
        let quotient = self.magnitude().udiv(divisor.magnitude());
        quotient.negated_if(self.has_sign() ^ divisor.has_sign())
    }

    /// The signed remainder, with the sign of `self`; `self` for a divisor of 0.
    pub fn srem(self, divisor: Self) -> Self {
        let remainder = self.magnitude().urem(divisor.magnitude());
        remainder.negated_if(self.has_sign())
    }

    /// The condition that `consequence` holds wherever `self` does.
    pub fn implies(self, consequence: Self) -> Self {
        !self | consequence
    }

    fn magnitude(self) -> Self {
        self.negated_if(self.has_sign())
    }

    pub(super) fn binary(self, op: Binary, rhs: Self) -> Self {
        assert_eq!(self.width(), rhs.width(), "the widths of {op:?}'s operands");
        let width = match op {
            Binary::Equal | Binary::Less => 1,
            _ => self.width(),
        };
        simplify::make(Node::Binary(op, self, rhs), width)
    }

    pub(super) fn choose(self, then: Self, otherwise: Self) -> Self {
        assert_eq!(self.width(), 1, "the width of a condition");
        assert_eq!(then.width(), otherwise.width(), "the widths of two arms");
        simplify::make(Node::Select(self, then, otherwise), then.width())
    }

    pub(crate) fn node(self) -> Node {
        store::node(self)
    }
}

impl From<bool> for Term {
    fn from(value: bool) -> Self {
        Self::constant(value.into(), 1)
    }
}
