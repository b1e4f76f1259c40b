//! A C function reduced to what the machine runs.
//!
//! Calls are inlined, every conversion is explicit, and structures and arrays are taken apart into
//! *slots* that hold one integer or pointer each. Expressions have no side effects. Every jump
//! goes forward, except the one that repeats a loop.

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
    pub(crate) const POINTER: Self = Self::unsigned(128);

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
    pub(crate) calls: Vec<Call>,
}

/// A call that was inlined.
#[derive(Clone)]
pub(crate) struct Call {
    pub(crate) function: String,
    /// The first slot of each parameter.
    pub(crate) parameters: Vec<usize>,
    /// The first slot of the result.
    pub(crate) result: usize,
}

impl Program {
    /// The label at the head of each loop.
    pub(crate) fn loops(&self) -> impl Iterator<Item = Label> {
        self.code
            .iter()
            .filter_map(|instruction| match instruction {
                Instruction::EnterLoop(head) => Some(*head),
                _ => None,
            })
    }

    /// The numbers near which its behaviour may change: its larger constants, and the power of two
    /// for each constant shift. In ascending order.
    pub(crate) fn thresholds(&self) -> Vec<u64> {
        let mut pending: Vec<_> = (self.code.iter())
            .filter_map(|instruction| match instruction {
                Instruction::Store(_, value)
                | Instruction::Require(value, _)
                | Instruction::JumpIf(value, _) => Some(value),
                _ => None,
            })
            .collect();
        let mut found = Vec::new();
        while let Some(expression) = pending.pop() {
            match expression {
                Expression::Constant(bits, integer) if integer.bits <= 64 => {
                    found.push(*bits as u64)
                }
                Expression::Constant(..) | Expression::Load(..) => {}
                Expression::Resize { operand, .. } | Expression::Unary(_, operand) => {
                    pending.push(operand);
                }
                Expression::Binary(Binary::ShiftLeft | Binary::ShiftRight, _, operands, _) => {
                    pending.push(&operands[0]);
                    match operands[1] {
                        Expression::Constant(count @ ..64, _) => found.push(1 << count),
                        ref count => pending.push(count),
                    }
                }
                Expression::Binary(_, _, operands, _) | Expression::Compare(_, operands, _) => {
                    pending.extend(&**operands);
                }
            }
        }
        found.retain(|&number| number > 8);
        found.sort_unstable();
        found.dedup();
        found
    }
}

/// The slot that a pointer points to, or `None` for a null pointer.
///
/// A pointer has 128 bits. The low half is one more than that slot. The high half is the same for
/// the first slot of the variable or array from which the pointer was derived.
pub(crate) fn pointed_slot(pointer: u128) -> Option<usize> {
    (pointer as u64 as usize).checked_sub(1)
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
    /// Stand around the body of one of [`Program::calls`], while its parameters are alive.
    EnterCall(usize),
    LeaveCall(usize),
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
    NullPointer,
    /// The machine gave up on a loop.
    Unfinished,
    /// A pointer leads to none of the objects that lowering expected.
    Untracked,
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
            Self::NullPointer => f.write_str("a null pointer is used"),
            Self::Untracked => f.write_str(
                "a pointer leads to a variable that has ended, or that could not be tracked",
            ),
            Self::Unfinished => f.write_str("the loop runs for longer than can be followed"),
        }
    }
}
