//! What an expression gives, and how that is converted, read and stored.

use std::ops::Range;

use super::{Access, Lowerer, Result, Type};
use crate::program::{
    Address, Binary, Comparison, Expression, Fault, FaultKind, Instruction, Integer, Offset,
};

#[derive(Clone)]
pub(super) enum Value {
    Void,
    Scalar(Scalar),
    /// An lvalue, or a structure in a temporary.
    Object(Place),
    /// Pointers cannot be stored, so it is always known what they point to.
    Pointer(Place),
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

impl Scalar {
    pub(super) fn constant(bits: u128, integer: Integer) -> Self {
        let expression = Expression::Constant(bits, integer);
        Self {
            expression,
            integer,
        }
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
        Self {
            expression,
            integer,
        }
    }

    pub(super) fn promoted(self) -> Self {
        let integer = self.integer.promoted();
        self.resized(integer)
    }
}

impl Value {
    pub(super) fn kind(&self) -> Type {
        match self {
            Self::Void => Type::Void,
            Self::Scalar(scalar) => Type::Integer(scalar.integer),
            Self::Object(place) => place.kind.clone(),
            Self::Pointer(place) => Type::Pointer(place.kind.clone().into()),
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

    fn slot(&self, offset: usize) -> Address {
        Address {
            slot: self.address.slot + offset,
            offset: self.address.offset.clone(),
        }
    }

    /// The slots that it may cover.
    pub(super) fn extent(&self) -> Range<usize> {
        let offsets = self
            .address
            .offset
            .iter()
            .flat_map(|offset| offset.candidates.last());
        self.address.slot..self.address.slot + offsets.sum::<usize>() + self.kind.slots()
    }
}

impl Lowerer<'_> {
    pub(super) fn note_access(&mut self, place: &Place, is_write: bool) -> Result<()> {
        if is_write && place.is_constant {
            return self.not_modelled("a change to a constant");
        }
        let slots = place.extent();
        self.accesses.push(Access { slots, is_write });
        Ok(())
    }

    /// C's lvalue conversion.
    pub(super) fn read(&mut self, value: Value) -> Result<Value> {
        let Value::Object(place) = value else {
            return Ok(value);
        };
        self.note_access(&place, false)?;
        match place.kind {
            Type::Void => Ok(Value::Void),
            Type::Integer(integer) => Ok(Value::Scalar(self.load(place.address, integer))),
            Type::Structure(_) => Ok(Value::Object(place)),
            _ => self.not_modelled("an array as a pointer"),
        }
    }

    pub(super) fn load(&self, address: Address, integer: Integer) -> Scalar {
        let expression = Expression::Load(address, integer, self.here.clone());
        Scalar {
            expression,
            integer,
        }
    }

    pub(super) fn expect_scalar(&self, value: Value) -> Result<Scalar> {
        match value {
            Value::Scalar(scalar) => Ok(scalar),
            _ => self.not_modelled("this use of a pointer"),
        }
    }

    pub(super) fn convert(&mut self, scalar: Scalar, integer: Integer) -> Scalar {
        match integer {
            Integer::BOOL => self.is_nonzero(scalar),
            _ => scalar.resized(integer),
        }
    }

    /// Converts a value that has been read, and stores it.
    pub(super) fn store(&mut self, place: &Place, value: Value) -> Result<()> {
        match (&place.kind, value) {
            (Type::Void, value) => self.discard(value),
            (&Type::Integer(integer), Value::Scalar(scalar)) => {
                let value = self.convert(scalar, integer).expression;
                self.emit(Instruction::Store(place.address.clone(), value));
            }
            (Type::Structure(_), Value::Object(source))
                if source.kind.slots() == place.kind.slots() =>
            {
                for offset in 0..place.kind.slots() {
                    self.emit(Instruction::Copy(place.slot(offset), source.slot(offset)));
                }
            }
            _ => return self.not_modelled("this conversion"),
        }
        Ok(())
    }

    /// Computes an integer now, so that it can be used later or twice.
    pub(super) fn hold(&mut self, scalar: Scalar) -> Result<Scalar> {
        let integer = scalar.integer;
        let address = self.temporary(Type::Integer(integer))?.address;
        self.emit(Instruction::Store(address.clone(), scalar.expression));
        Ok(self.load(address, integer))
    }

    pub(super) fn discard(&mut self, value: Value) {
        // `(void)x` and a call whose result is ignored do not need a value.
        if let Value::Scalar(Scalar { expression, .. }) = value
            && !matches!(expression, Expression::Load(..) | Expression::Constant(..))
        {
            self.emit(Instruction::Discard(expression));
        }
    }

    pub(super) fn require(&mut self, condition: Scalar, kind: FaultKind) {
        let location = self.here.clone();
        let condition = self.is_nonzero(condition).expression;
        self.emit(Instruction::Require(condition, Fault { kind, location }));
    }

    pub(super) fn member(&self, structure: &Place, name: &str) -> Result<Place> {
        if let Type::Structure(layout) = &structure.kind
            && let Some(field) = layout.fields.iter().find(|field| field.name == name)
        {
            return Ok(structure.part(field.offset, &field.kind));
        }
        self.not_modelled(&format!("the member `{name}`"))
    }

    pub(super) fn element(&mut self, array: &Place, index: Scalar) -> Result<Place> {
        let Type::Array(element, length) = &array.kind else {
            return self.not_modelled("this use of an index");
        };
        let number = |number: usize| Scalar::constant(number as u128, Integer::U64);
        // A negative index is a large one when read as unsigned.
        let unsigned = Integer::unsigned(index.integer.bits.max(64));
        let index = self.hold(index.resized(unsigned))?;
        let is_inside = self.compare(Comparison::Less, index.clone(), number(*length));
        self.require(is_inside, FaultKind::OutOfBounds);

        let mut offset = self.arithmetic(Binary::Multiply, index, number(element.slots()));
        let mut starts = &[0][..];
        if let Some(outer) = &array.address.offset {
            offset = self.arithmetic(
                Binary::Add,
                offset,
                self.load(outer.held_in.into(), Integer::U64),
            );
            starts = &outer.candidates;
        }
        let held = self.temporary(Type::Integer(Integer::U64))?;
        self.store(&held, Value::Scalar(offset))?;
        let elements = |&start| (0..*length).map(move |index| start + index * element.slots());
        let mut place = array.part(0, element);
        place.address.offset = Some(Offset {
            held_in: held.address.slot,
            candidates: starts.iter().flat_map(elements).collect(),
        });
        Ok(place)
    }
}
