//! What counts in bytes: `sizeof`, `offsetof`, and `memset` and `memcpy` on whole members.

use std::ops::Range;

use lang_c::ast::{BinaryOperator, Expression, OffsetOfExpression};

use super::kind::Type;
use super::lowerer::{Lowerer, Result, Syntax};
use super::value::{Place, Value, number};

impl Lowerer<'_> {
    fn bytes(&self, kind: &Type) -> Result<usize> {
        let mut innermost = kind;
        while let Type::Array(element, _) = innermost {
            innermost = element;
        }
        if !matches!(innermost, Type::Integer(_) | Type::Pointer(_)) {
            self.expect_usual_layout()?;
        }
        let bytes = kind.size().map(|size| size.bytes);
        bytes.map_or_else(|| self.not_modelled("the size of this type"), Ok)
    }

    fn expect_usual_layout(&self) -> Result<()> {
        match self.has_met_alignment || self.unit.has_packing() {
            true => {
                self.not_modelled("the layout of a structure that is aligned or packed by hand")
            }
            false => Ok(()),
        }
    }

    pub(super) fn size_of(&self, kind: &Type) -> Result<Value> {
        Ok(Value::Scalar(number(self.bytes(kind)?)))
    }

    pub(super) fn offset_of(&mut self, syntax: &OffsetOfExpression) -> Result<Value> {
        let (kind, member) = (
            self.type_name(&syntax.type_name.node)?,
            &syntax.designator.node,
        );
        self.expect_usual_layout()?;
        if let Type::Structure(structure) = kind
            && member.members.is_empty()
            && let Some(field) = structure.field(&member.base.node.name)
            && let Some((start, _)) = field.bits
        {
            return Ok(Value::Scalar(number(start / 8)));
        }
        self.not_modelled("this `offsetof`")
    }

    /// `memset(object, 0, size)`, where `object` may also be `(char *)pointer + offset`.
    pub(super) fn memset(&mut self, [object, fill, size]: &[Syntax; 3]) -> Result<Value> {
        let (pointer, start) = match &object.node {
            Expression::BinaryOperator(sum)
                if sum.node.operator.node == BinaryOperator::Plus
                    && matches!(self.type_of(&sum.node.lhs)?, Type::Pointer(to) if to.size().is_some_and(|size| size.bytes == 1)) =>
            {
                (&*sum.node.lhs, self.constant(&sum.node.rhs)?)
            }
            _ => (object, 0),
        };
        let place = self.whole_object(pointer)?;
        let end = start + self.constant(size)?;
        if self.constant(fill)? != 0
            || start < 0
            || end < start
            || end > self.bytes(&place.kind)? as i128
        {
            return self.not_modelled("this `memset`");
        }
        self.note_access(&place, true)?;
        self.clear_bits(
            &place,
            0..8 * self.bytes(&place.kind)?,
            &(8 * start as usize..8 * end as usize),
        )?;
        Ok(Value::Void)
    }

    /// `memcpy` of one whole object to another of its type.
    pub(super) fn memcpy(&mut self, [to, from, size]: &[Syntax; 3]) -> Result<Value> {
        let places = self.unsequenced(2, |this, side| this.whole_object([to, from][side]))?;
        let (to, from) = (&places[0], &places[1]);
        if to.kind != from.kind || self.constant(size)? != self.bytes(&to.kind)? as i128 {
            return self.not_modelled("this `memcpy`");
        }
        self.note_access(from, false)?;
        self.note_access(to, true)?;
        self.copy_slots(to, from);
        Ok(Value::Void)
    }

    /// The variable, member or array that a pointer leads to, whatever it was cast to.
    fn whole_object(&mut self, syntax: &Syntax) -> Result<Place> {
        match (&syntax.node, self.type_of(syntax)?) {
            (Expression::Cast(cast), Type::Pointer(_)) => self.whole_object(&cast.node.expression),
            (_, Type::Array(..)) => self.place(syntax),
            _ => self.pointee(syntax),
        }
    }

    /// Clears what lies inside `cleared` of an object that takes up the bits `own`.
    fn clear_bits(
        &mut self,
        place: &Place,
        own: Range<usize>,
        cleared: &Range<usize>,
    ) -> Result<()> {
        if own.end <= cleared.start || cleared.end <= own.start || place.kind.slots() == 0 {
            return Ok(());
        }
        if cleared.start <= own.start && own.end <= cleared.end {
            return self.clear(place);
        }
        let Type::Structure(structure) = &place.kind else {
            return self.not_modelled("a `memset` of part of an integer or array");
        };
        for field in &structure.fields {
            let (start, length) = field.bits.expect("a structure with a size has a layout");
            let start = own.start + start;
            self.clear_bits(
                &place.part(field.offset, &field.kind),
                start..start + length,
                cleared,
            )?;
        }
        Ok(())
    }
}
