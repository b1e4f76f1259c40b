//! Pointers, which are numbers of slots.
//!
//! The objects that a pointer may lead to are followed through the code in its order. That misses
//! what a later round of a loop brings back, so each use checks that the pointer leads to one of
//! them. The check also finds null pointers and steps out of an array.

use std::collections::BTreeSet;

use super::kind::Type;
use super::lowerer::{Lowerer, Result};
use super::value::{Place, Pointer, Scalar, Target, Value, number};
use crate::program::{Address, Binary, Comparison, Expression, FaultKind, Integer, Offset};

fn is_null_constant(expression: &Expression) -> bool {
    match expression {
        Expression::Resize { operand, .. } => is_null_constant(operand),
        _ => matches!(expression, Expression::Constant(0, _)),
    }
}

impl Pointer {
    fn position(&self) -> Scalar {
        self.word.clone().resized(Integer::U64)
    }
}

impl Lowerer<'_> {
    pub(super) fn address_of(&self, place: &Place) -> Pointer {
        self.pointer_into(place, &place.kind, 1)
    }

    /// A pointer to the first of the `length` elements that start at `place`.
    pub(super) fn pointer_into(&self, place: &Place, element: &Type, length: usize) -> Pointer {
        let mut position = number(place.address.slot + 1);
        if let Some(offset) = &place.address.offset {
            let offset = self.load(offset.held_in.into(), Integer::U64);
            position = self.arithmetic(Binary::Add, position, offset);
        }
        let targets = place.starts().map(|start| Target {
            start,
            length,
            element: element.clone(),
            is_constant: place.is_constant,
        });
        Pointer {
            word: self.pointer_word(position.clone(), position),
            pointee: element.clone(),
            targets: targets.collect(),
        }
    }

    fn pointer_word(&self, origin: Scalar, position: Scalar) -> Scalar {
        let half = Scalar::constant(64, Integer::POINTER);
        let high = self.arithmetic(Binary::ShiftLeft, origin.resized(Integer::POINTER), half);
        self.arithmetic(Binary::Or, high, position)
    }

    fn origin(&self, pointer: &Pointer) -> Scalar {
        let half = Scalar::constant(64, Integer::POINTER);
        (self.arithmetic(Binary::ShiftRight, pointer.word.clone(), half)).resized(Integer::U64)
    }

    /// A string may be passed around, and not read.
    pub(super) fn string(&mut self) -> Result<Pointer> {
        let mut place = self.temporary(Type::Integer(Integer::INT))?;
        (place.kind, place.is_constant) = (Type::Opaque("a string".into(), None), true);
        Ok(self.address_of(&place))
    }

    pub(super) fn expect_pointer(&self, value: Value) -> Result<Pointer> {
        match value {
            Value::Pointer(pointer) => Ok(pointer),
            Value::Scalar(scalar) if is_null_constant(&scalar.expression) => Ok(Pointer {
                word: Scalar::constant(0, Integer::POINTER),
                pointee: Type::Void,
                targets: Vec::new(),
            }),
            _ => self.not_modelled("a conversion between a pointer and an integer"),
        }
    }

    pub(super) fn load_pointer(&self, place: &Place, pointee: &Type) -> Pointer {
        Pointer {
            word: self.load(place.address.clone(), Integer::POINTER),
            pointee: pointee.clone(),
            targets: self.targets_at(place, 0),
        }
    }

    /// What the slot that lies `offset` slots into a place may point to.
    pub(super) fn targets_at(&self, place: &Place, offset: usize) -> Vec<Target> {
        let mut targets = Vec::new();
        for slot in place
            .starts()
            .filter_map(|start| self.slots.get(start + offset))
        {
            add_new(&mut targets, &slot.targets);
        }
        targets.retain(|target| {
            self.slots
                .get(target.start)
                .is_some_and(|slot| !slot.has_ended)
        });
        targets
    }

    pub(super) fn may_point_to(&mut self, place: &Place, offset: usize, targets: &[Target]) {
        for start in place.starts().filter(|_| !targets.is_empty()) {
            add_new(&mut self.slots[start + offset].targets, targets);
        }
    }

    /// The type that a pointer's use gives to its targets, which must be their own.
    fn element_type(&mut self, pointer: &Pointer) -> Result<Type> {
        let element = self.completed(&pointer.pointee)?;
        for target in &pointer.targets {
            match &target.element {
                Type::Opaque(what, _) => return self.not_modelled(what),
                own if own.can_be_read_as(&element) => {}
                _ => return self.not_modelled("using an object through a pointer of another type"),
            }
        }
        Ok(element)
    }

    fn held(&mut self, pointer: Pointer) -> Result<Pointer> {
        let word = self.hold(pointer.word)?;
        Ok(Pointer { word, ..pointer })
    }

    pub(super) fn dereference(&mut self, pointer: Pointer) -> Result<Place> {
        let kind = self.element_type(&pointer)?;
        if pointer.targets.is_empty() || kind.slots() == 0 {
            return self.not_modelled("a pointer that leads to no variable of the checked code");
        }
        let pointer = self.held(pointer)?;
        self.require(pointer.word.clone(), FaultKind::NullPointer);
        let never = || Scalar::constant(0, Integer::BOOL);
        let (mut is_tracked, mut is_inside, mut candidates) = (never(), never(), BTreeSet::new());
        let index = self.arithmetic(Binary::Subtract, pointer.position(), self.origin(&pointer));
        for target in &pointer.targets {
            let (start, length) = (number(target.start + 1), target.length * kind.slots());
            let is_it = self.compare(Comparison::Equal, self.origin(&pointer), start);
            let fits = self.compare(Comparison::Less, index.clone(), number(length));
            let is_inside_it = self.arithmetic(Binary::And, is_it.clone(), fits);
            is_tracked = self.hold(self.arithmetic(Binary::Or, is_tracked, is_it))?;
            is_inside = self.hold(self.arithmetic(Binary::Or, is_inside, is_inside_it))?;
            candidates.extend((0..target.length).map(|index| target.start + index * kind.slots()));
        }
        self.require(is_tracked, FaultKind::Untracked);
        self.require(is_inside, FaultKind::OutOfBounds);

        let address = match candidates.first() {
            Some(&only) if candidates.len() == 1 => only.into(),
            _ => {
                let held = self.temporary(Type::Integer(Integer::U64))?;
                let slot = self.arithmetic(Binary::Subtract, pointer.position(), number(1));
                self.store(&held, Value::Scalar(slot))?;
                let offset = Some(Offset {
                    held_in: held.address.slot,
                    candidates: candidates.into_iter().collect(),
                });
                Address { slot: 0, offset }
            }
        };
        Ok(Place {
            address,
            kind,
            is_constant: pointer.targets.iter().any(|target| target.is_constant),
        })
    }

    /// `pointer + count` or `pointer - count`. The bounds are checked where it is used.
    pub(super) fn stepped(
        &mut self,
        op: Binary,
        pointer: Pointer,
        count: Scalar,
    ) -> Result<Pointer> {
        let slots = self.element_type(&pointer)?.slots();
        if slots == 0 || !matches!(op, Binary::Add | Binary::Subtract) {
            return self.not_modelled("this arithmetic on a pointer");
        }
        let unsigned = Integer::unsigned(count.integer.bits.max(64));
        let (pointer, count) = (self.held(pointer)?, self.hold(count.resized(unsigned))?);
        // No array is so long, and a longer step could wrap around into one.
        let shifted = self.arithmetic(Binary::Add, count.clone(), number(1 << 31));
        let is_short = self.compare(Comparison::Less, shifted, number(1 << 32));
        self.require(is_short, FaultKind::OutOfBounds);
        let step = self.arithmetic(Binary::Multiply, count.resized(Integer::U64), number(slots));
        let position = self.arithmetic(op, pointer.position(), step);
        let word = self.pointer_word(self.origin(&pointer), position);
        Ok(Pointer { word, ..pointer })
    }

    /// The numbers by which two pointers are compared.
    pub(super) fn positions_to_compare(
        &mut self,
        operands: [Value; 2],
        is_order: bool,
    ) -> Result<[Scalar; 2]> {
        let [a, b] = operands.map(|operand| self.expect_pointer(operand));
        let (a, b) = (self.held(a?)?, self.held(b?)?);
        // Each use of a constant outside the function makes a copy of it.
        let may_be_copy =
            |pointer: &Pointer| pointer.targets.iter().any(|target| target.is_constant);
        if may_be_copy(&a) && may_be_copy(&b) {
            return self.not_modelled("a comparison of two pointers to constants");
        }
        if is_order {
            let is_same_array = self.compare(Comparison::Equal, self.origin(&a), self.origin(&b));
            self.require(is_same_array, FaultKind::Untracked);
        }
        Ok([a.position(), b.position()])
    }
}

fn add_new(targets: &mut Vec<Target>, more: &[Target]) {
    for target in more {
        if !targets.contains(target) {
            targets.push(target.clone());
        }
    }
}
