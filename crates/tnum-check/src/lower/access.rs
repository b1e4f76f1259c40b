//! How values are converted, read and stored.

use super::kind::Type;
use super::lowerer::{Access, Lowerer, Result};
use super::value::{Place, Scalar, Value, number};
use crate::program::{
    Address, Binary, Comparison, Expression, Fault, FaultKind, Instruction, Integer, Offset,
};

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
        if !matches!(place.kind, Type::Array(..)) {
            self.note_access(&place, false)?;
        }
        match &place.kind {
            Type::Void => Ok(Value::Void),
            &Type::Integer(integer) => Ok(Value::Scalar(self.load(place.address, integer))),
            Type::Structure(_) => Ok(Value::Object(place)),
            Type::Array(element, length) => {
                Ok(Value::Pointer(self.pointer_into(&place, element, *length)))
            }
            Type::Pointer(pointee) => Ok(Value::Pointer(self.load_pointer(&place, pointee))),
            Type::Incomplete(tag) => self.not_modelled(&format!("the type `struct {tag}`")),
            Type::Opaque(what, _) => self.not_modelled(what),
        }
    }

    pub(super) fn load(&self, address: Address, integer: Integer) -> Scalar {
        let expression = Expression::Load(address, integer, self.here.clone());
        Scalar::new(expression, integer)
    }

    pub(super) fn expect_scalar(&self, value: Value) -> Result<Scalar> {
        match value {
            Value::Scalar(scalar) => Ok(scalar),
            _ => self.not_modelled("this use of a pointer"),
        }
    }

    /// Gives a `_Bool`.
    pub(super) fn truth_of(&mut self, value: Value) -> Result<Scalar> {
        let scalar = match value {
            Value::Pointer(pointer) => pointer.word,
            value => self.expect_scalar(value)?,
        };
        Ok(self.is_nonzero(scalar))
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
            (&Type::Integer(Integer::BOOL), pointer @ Value::Pointer(_)) => {
                let truth = self.truth_of(pointer)?;
                self.store(place, Value::Scalar(truth))?;
            }
            (Type::Pointer(_), value) => {
                let pointer = self.expect_pointer(value)?;
                self.may_point_to(place, 0, &pointer.targets);
                self.emit(Instruction::Store(
                    place.address.clone(),
                    pointer.word.expression,
                ));
            }
            (Type::Opaque(what, _), _) => return self.not_modelled(what),
            (Type::Structure(_), Value::Object(source))
                if source.kind.slots() == place.kind.slots() =>
            {
                self.copy_slots(place, &source);
            }
            _ => return self.not_modelled("this conversion"),
        }
        Ok(())
    }

    pub(super) fn copy_slots(&mut self, to: &Place, from: &Place) {
        for offset in 0..to.kind.slots() {
            self.may_point_to(to, offset, &self.targets_at(from, offset));
            self.emit(Instruction::Copy(to.slot(offset), from.slot(offset)));
        }
    }

    /// Computes an integer now, so that it can be used later or twice.
    pub(super) fn hold(&mut self, scalar: Scalar) -> Result<Scalar> {
        let integer = scalar.integer;
        let address = self.temporary(Type::Integer(integer))?.address;
        self.emit(Instruction::Store(address.clone(), scalar.expression));
        Ok(self.load(address, integer))
    }

    /// The same for a value of any type.
    pub(super) fn saved(&mut self, value: Value) -> Result<Value> {
        let place = self.temporary(value.kind())?;
        self.store(&place, value)?;
        self.read(Value::Object(place))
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
            && let Some(field) = layout.field(name)
        {
            return match &field.kind {
                Type::Opaque(what, _) => self.not_modelled(what),
                kind => Ok(structure.part(field.offset, kind)),
            };
        }
        self.not_modelled(&format!("the member `{name}`"))
    }

    pub(super) fn element(&mut self, array: &Place, index: Scalar) -> Result<Place> {
        let Type::Array(element, length) = &array.kind else {
            return self.not_modelled("this use of an index");
        };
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
