//! A C function reduced to what the machine runs.
//!
//! Calls are inlined, every conversion is explicit, and structures and arrays are taken apart into
//! *slots* that hold one integer each. Expressions have no side effects. Every jump goes forward,
//! except the one that repeats a loop.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::error::Location;

/// An integer type. `_Bool` is the one with a single bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Integer {
    pub(crate) bits: u32,
    pub(crate) is_signed: bool,
}

impl Integer {
    pub(crate) const BOOL: Self = Self::unsigned(1);
    pub(crate) const INT: Self = Self::signed(32);
    pub(crate) const U64: Self = Self::unsigned(64);

    pub(crate) const fn signed(bits: u32) -> Self {
        let is_signed = true;
        Self { bits, is_signed }
    }

    pub(crate) const fn unsigned(bits: u32) -> Self {
        let is_signed = false;
        Self { bits, is_signed }
    }

    /// C's integer promotion.
    pub(crate) fn promoted(self) -> Self {
        if self.bits < 32 { Self::INT } else { self }
    }

    /// C's usual arithmetic conversions. `long` and `long long` need not be told apart, since
    /// they give the same width and sign.
    pub(crate) fn common(self, other: Self) -> Self {
        let rank = |integer: &Self| (integer.bits, !integer.is_signed);
        std::cmp::max_by_key(self.promoted(), other.promoted(), rank)
    }

    pub(crate) fn max(self) -> u128 {
        u128::MAX >> (128 - self.bits + u32::from(self.is_signed))
    }
}

/// What a checked function may take or return.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Integer(Integer),
    /// A structure of a `value` and a `mask` with this many bits.
    Tnum(u32),
}

impl Shape {
    /// How many 64-bit words carry it into or out of a call.
    pub(crate) fn words(self) -> usize {
        match self {
            Self::Integer(_) => 1,
            Self::Tnum(_) => 2,
        }
    }
}

pub(crate) struct Parameter {
    pub(crate) name: String,
    pub(crate) type_name: String,
    pub(crate) shape: Shape,
}

/// How a function is called.
pub(crate) struct Interface {
    pub(crate) name: String,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) result: Shape,
}

/// A function from 64-bit words to 64-bit words, converted as a call in C converts them.
#[derive(Default)]
pub(crate) struct Program {
    pub(crate) code: Vec<Instruction>,
    /// Where each label stands in the code.
    pub(crate) labels: Vec<usize>,
    /// What to call each slot in a message. The first slots hold the inputs.
    pub(crate) slots: Vec<Arc<str>>,
    /// The slots that end up holding the results.
    pub(crate) results: Range<usize>,
    /// How many comparisons the code has.
    pub(crate) comparisons: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Label(pub(crate) usize);

pub(crate) enum Instruction {
    Store(Address, Expression),
    /// Copies to the first address from the second. A slot that is not set stays so.
    Copy(Address, Address),
    /// Evaluates for the sake of any undefined behaviour.
    Discard(Expression),
    /// Ends the lifetime of slots.
    Forget(Range<usize>),
    /// Faults unless the condition holds.
    Require(Expression, Fault),
    Label(Label),
    Jump(Label),
    JumpIf(Expression, Label),
    /// Comes just before the label at the head of a loop.
    EnterLoop(Label),
    Repeat(Label, Location),
}

#[derive(Clone)]
pub(crate) struct Address {
    pub(crate) slot: usize,
    pub(crate) offset: Option<Offset>,
}

impl From<usize> for Address {
    fn from(slot: usize) -> Self {
        Self { slot, offset: None }
    }
}

/// A number of slots that is known only at run time.
#[derive(Clone)]
pub(crate) struct Offset {
    /// The slot that holds it, in 64 bits.
    pub(crate) held_in: usize,
    /// The values that it has where the indices are in bounds.
    pub(crate) candidates: Arc<[usize]>,
}

#[derive(Clone)]
pub(crate) enum Expression {
    Constant(u128, Integer),
    Load(Address, Integer, Location),
    /// Cuts or extends to `bits`.
    Resize {
        operand: Box<Self>,
        bits: u32,
        extends_sign: bool,
    },
    Unary(Unary, Box<Self>),
    /// Both operands have the given type, except for the count of a shift.
    Binary(Binary, Integer, Box<[Self; 2]>, Location),
    /// Gives one bit. The number tells this comparison from the program's others.
    Compare(Comparison, Box<[Self; 2]>, usize),
}

/// Total functions that keep their operand's width.
#[derive(Clone, Copy)]
pub(crate) enum Unary {
    Complement,
    LeadingZeros,
    TrailingZeros,
    Population,
    SwapBytes,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy)]
pub(crate) enum Comparison {
    Equal,
    Less,
    SignedLess,
}

/// A way for a call to give no result that C defines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub(crate) kind: FaultKind,
    pub(crate) location: Location,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum FaultKind {
    /// Holds the width of what is shifted.
    ShiftCount(u32),
    SignedShift,
    SignedOverflow,
    DivisionByZero,
    OutOfBounds,
    CountOfZero,
    Unset(Arc<str>),
    Trap,
    /// A loop came back to a state that it had been in.
    Endless,
    /// The machine gave up, so this one is no fault of the program.
    Unfinished,
}

impl fmt::Display for FaultKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ShiftCount(bits) => {
                write!(
                    f,
                    "a {bits}-bit value is shifted by a count outside 0 to {}",
                    bits - 1
                )
            }
            Self::SignedShift => {
                f.write_str("a signed left shift overflows or shifts a negative value")
            }
            Self::SignedOverflow => f.write_str("signed arithmetic overflows"),
            Self::DivisionByZero => f.write_str("a division by zero"),
            Self::OutOfBounds => f.write_str("an index is outside its array"),
            Self::CountOfZero => f.write_str("the leading or trailing zeros of 0 are counted"),
            Self::Unset(name) => write!(f, "{name} is used without having been set"),
            Self::Trap => f.write_str("an assertion fails, or code marked unreachable is reached"),
            Self::Endless => f.write_str("the loop never ends"),
            Self::Unfinished => f.write_str("the loop runs for longer than can be followed"),
        }
    }
}
