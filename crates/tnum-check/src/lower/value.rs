//! What an expression gives.

use std::ops::Range;

use super::kind::Type;
use crate::program::{Address, Expression, Integer, Unary};

#[derive(Clone)]
pub(super) enum Value {
    Void,
    Scalar(Scalar),
    /// An lvalue, or a structure in a temporary.
    Object(Place),
    Pointer(Pointer),
}

#[derive(Clone)]
pub(super) struct Pointer {
    /// As [`pointed_slot`](crate::program::pointed_slot) describes it.
    pub(super) word: Scalar,
    /// What its type says that it points to.
    pub(super) pointee: Type,
    /// What it may point into, going by the code before it. Each use checks that it does.
    pub(super) targets: Vec<Target>,
}

/// An array, or a variable or member that counts as an array of one.
#[derive(Clone, PartialEq)]
pub(super) struct Target {
    pub(super) start: usize,
    pub(super) length: usize,
    pub(super) element: Type,
    pub(super) is_constant: bool,
}

/// An integer that is computed when the next instruction needs it.
#[derive(Clone)]
pub(super) struct Scalar {
    pub(super) expression: Expression,
    pub(super) integer: Integer,
}

#[derive(Clone)]
pub(super) struct Place {
    pub(super) address: Address,
    pub(super) kind: Type,
    pub(super) is_constant: bool,
}

/// A size, or a count of slots.
pub(super) fn number(number: usize) -> Scalar {
    Scalar::constant(number as u128, Integer::U64)
}

impl Scalar {
    pub(super) fn new(expression: Expression, integer: Integer) -> Self {
        Self {
            expression,
            integer,
        }
    }

    pub(super) fn constant(bits: u128, integer: Integer) -> Self {
        Self::new(Expression::Constant(bits, integer), integer)
    }

    /// Converts by cutting or extending, which is right for any type but `_Bool`.
    pub(super) fn resized(self, integer: Integer) -> Self {
        let expression = match self.integer.bits == integer.bits {
            true => self.expression,
            false => Expression::Resize {
                operand: Box::new(self.expression),
                bits: integer.bits,
                extends_sign: self.integer.is_signed,
            },
        };
        Self::new(expression, integer)
    }

    pub(super) fn promoted(self) -> Self {
        let integer = self.integer.promoted();
        self.resized(integer)
    }

    pub(super) fn map(self, op: Unary) -> Self {
        Self::new(
            Expression::Unary(op, Box::new(self.expression)),
            self.integer,
        )
    }

    /// Flips every bit, which for a `_Bool` is its negation.
    pub(super) fn complement(self) -> Self {
        self.map(Unary::Complement)
    }
}

impl Value {
    pub(super) fn kind(&self) -> Type {
        match self {
            Self::Void => Type::Void,
            Self::Scalar(scalar) => Type::Integer(scalar.integer),
            Self::Object(place) => place.kind.clone(),
            Self::Pointer(pointer) => Type::Pointer(pointer.pointee.clone().into()),
        }
    }
}

impl Place {
    pub(super) fn whole(slot: usize, kind: Type) -> Self {
        Self {
            address: slot.into(),
            kind,
            is_constant: false,
        }
    }

    /// The member or element that starts `offset` slots in.
    pub(super) fn part(&self, offset: usize, kind: &Type) -> Self {
        Self {
            address: self.slot(offset),
            kind: kind.clone(),
            is_constant: self.is_constant,
        }
    }

    pub(super) fn slot(&self, offset: usize) -> Address {
        Address {
            slot: self.address.slot + offset,
            offset: self.address.offset.clone(),
        }
    }

    /// The slots at which it may start, in ascending order.
    pub(super) fn starts(&self) -> impl Iterator<Item = usize> {
        let offsets = (self.address.offset.as_ref()).map_or(&[0][..], |offset| &offset.candidates);
        offsets.iter().map(|offset| self.address.slot + offset)
    }

    /// The slots that it may cover.
    pub(super) fn extent(&self) -> Range<usize> {
        let (first, last) = (self.starts().next(), self.starts().last());
        first.unwrap_or(0)..last.map_or(0, |last| last + self.kind.slots())
    }
}
