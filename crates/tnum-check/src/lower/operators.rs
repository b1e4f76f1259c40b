//! Unary and binary operators, with their promotions and conversions.

use lang_c::ast::{
    BinaryOperator as Op, BinaryOperatorExpression, UnaryOperator, UnaryOperatorExpression,
};

use super::kind::Type;
use super::lowerer::{Lowerer, Result, Syntax, overlap};
use super::value::{Place, Scalar, Value};
use crate::program::{Binary, Comparison, Expression, Instruction, Integer, Unary};
use lang_c::ast::Expression as Tree;

/// The arithmetic of an operator, and whether the operator also assigns.
fn arithmetic_of(op: &Op) -> Option<(Binary, bool)> {
    let table = [
        (Binary::Add, Op::Plus, Op::AssignPlus),
        (Binary::Subtract, Op::Minus, Op::AssignMinus),
        (Binary::Multiply, Op::Multiply, Op::AssignMultiply),
        (Binary::Divide, Op::Divide, Op::AssignDivide),
        (Binary::Remainder, Op::Modulo, Op::AssignModulo),
        (Binary::ShiftLeft, Op::ShiftLeft, Op::AssignShiftLeft),
        (Binary::ShiftRight, Op::ShiftRight, Op::AssignShiftRight),
        (Binary::And, Op::BitwiseAnd, Op::AssignBitwiseAnd),
        (Binary::Or, Op::BitwiseOr, Op::AssignBitwiseOr),
        (Binary::Xor, Op::BitwiseXor, Op::AssignBitwiseXor),
    ];
    let (binary, _, assigning) = table.into_iter().find(|row| row.1 == *op || row.2 == *op)?;
    Some((binary, assigning == *op))
}

impl Lowerer<'_> {
    pub(super) fn arithmetic(&self, op: Binary, a: Scalar, b: Scalar) -> Scalar {
        let (integer, right) = match op {
            Binary::ShiftLeft | Binary::ShiftRight => (a.integer.promoted(), b.integer.promoted()),
            _ => (a.integer.common(b.integer), a.integer.common(b.integer)),
        };
        let operands = Box::new([a.resized(integer).expression, b.resized(right).expression]);
        let expression = Expression::Binary(op, integer, operands, self.here.clone());
        Scalar::new(expression, integer)
    }

    /// Gives a `_Bool`. The operands' common type says whether `Less` is signed.
    pub(super) fn compare(&mut self, comparison: Comparison, a: Scalar, b: Scalar) -> Scalar {
        let common = a.integer.common(b.integer);
        let comparison = match comparison {
            Comparison::Less if common.is_signed => Comparison::SignedLess,
            _ => comparison,
        };
        let operands = Box::new([a, b].map(|operand| operand.resized(common).expression));
        self.comparisons += 1;
        Scalar::new(
            Expression::Compare(comparison, operands, self.comparisons - 1),
            Integer::BOOL,
        )
    }

    /// Gives a `_Bool`.
    pub(super) fn is_nonzero(&mut self, scalar: Scalar) -> Scalar {
        let integer = Integer::BOOL;
        match scalar.expression {
            _ if scalar.integer == integer => scalar,
            Expression::Resize { operand, .. } if is_comparison(&operand) => {
                Scalar::new(*operand, integer)
            }
            _ => (self.compare(Comparison::Equal, scalar, Scalar::constant(0, Integer::INT)))
                .complement(),
        }
    }

    pub(super) fn unary(&mut self, syntax: &UnaryOperatorExpression) -> Result<Value> {
        let operand = &syntax.operand;
        let scalar = match syntax.operator.node {
            UnaryOperator::Address => return self.address(operand),
            UnaryOperator::Indirection => return Ok(Value::Object(self.pointee(operand)?)),
            UnaryOperator::Plus => self.scalar(operand)?.promoted(),
            UnaryOperator::Complement => self.scalar(operand)?.promoted().complement(),
            UnaryOperator::Negate => self.condition(operand)?.complement().promoted(),
            UnaryOperator::Minus => {
                let operand = self.scalar(operand)?;
                self.arithmetic(Binary::Subtract, Scalar::constant(0, Integer::INT), operand)
            }
            UnaryOperator::PreIncrement => return Ok(self.step(operand, Binary::Add)?.1),
            UnaryOperator::PreDecrement => return Ok(self.step(operand, Binary::Subtract)?.1),
            UnaryOperator::PostIncrement => return Ok(self.step(operand, Binary::Add)?.0),
            UnaryOperator::PostDecrement => return Ok(self.step(operand, Binary::Subtract)?.0),
        };
        Ok(Value::Scalar(scalar))
    }

    /// `&a[i]` may be stepped through all of `a`, and may lie one past its end.
    fn address(&mut self, operand: &Syntax) -> Result<Value> {
        match &operand.node {
            Tree::BinaryOperator(index) if index.node.operator.node == Op::Index => {
                let [a, b] = self.values([&index.node.lhs, &index.node.rhs])?;
                self.calculate(Binary::Add, a, b)
            }
            Tree::UnaryOperator(inner)
                if inner.node.operator.node == UnaryOperator::Indirection =>
            {
                self.value(&inner.node.operand)
            }
            _ => {
                let place = self.place(operand)?;
                Ok(Value::Pointer(self.address_of(&place)))
            }
        }
    }

    /// Arithmetic on integers, or on a pointer and an integer.
    fn calculate(&mut self, op: Binary, a: Value, b: Value) -> Result<Value> {
        match (a, b) {
            (Value::Scalar(a), Value::Scalar(b)) => Ok(Value::Scalar(self.arithmetic(op, a, b))),
            (Value::Pointer(pointer), Value::Scalar(count))
            | (Value::Scalar(count), Value::Pointer(pointer)) => {
                self.stepped(op, pointer, count).map(Value::Pointer)
            }
            _ => self.not_modelled("the difference of two pointers"),
        }
    }

    /// Adds or subtracts 1, and gives the values before and after.
    fn step(&mut self, operand: &Syntax, op: Binary) -> Result<(Value, Value)> {
        let place = self.place(operand)?;
        let before = self.read(Value::Object(place.clone()))?;
        let before = self.saved(before)?;
        let one = Value::Scalar(Scalar::constant(1, Integer::INT));
        let after = self.calculate(op, before.clone(), one)?;
        self.note_access(&place, true)?;
        self.store(&place, after)?;
        Ok((before, self.read(Value::Object(place))?))
    }

    fn values(&mut self, sides: [&Syntax; 2]) -> Result<[Value; 2]> {
        self.both(|this, side| this.value(sides[side]))
    }

    /// Two operands that C may evaluate in either order.
    fn both(
        &mut self,
        operand: impl FnMut(&mut Self, usize) -> Result<Value>,
    ) -> Result<[Value; 2]> {
        let operands = self.unsequenced(2, operand)?.try_into();
        Ok(operands.unwrap_or_else(|_| unreachable!("two operands were asked for")))
    }

    fn index(&mut self, [left, right]: [&Syntax; 2]) -> Result<Place> {
        let operands =
            self.both(
                |this, side| match (side, this.operand([left, right][side])?) {
                    (
                        0,
                        array @ Value::Object(Place {
                            kind: Type::Array(..),
                            ..
                        }),
                    ) => Ok(array),
                    (_, operand) => this.read(operand),
                },
            )?;
        match operands {
            [Value::Object(array), Value::Scalar(index)] => self.element(&array, index),
            [a, b] => {
                let sum = self.calculate(Binary::Add, a, b)?;
                self.dereference(self.expect_pointer(sum)?)
            }
        }
    }

    pub(super) fn binary(&mut self, syntax: &BinaryOperatorExpression) -> Result<Value> {
        let (op, sides) = (&syntax.operator.node, [&*syntax.lhs, &*syntax.rhs]);
        match (op, arithmetic_of(op)) {
            (Op::Assign, _) => return self.assignment(sides, None),
            (_, Some((op, true))) => return self.assignment(sides, Some(op)),
            (Op::LogicalAnd, _) => return self.short_circuit(sides, false),
            (Op::LogicalOr, _) => return self.short_circuit(sides, true),
            (Op::Index, _) => return self.index(sides).map(Value::Object),
            _ => {}
        }
        let operands = self.values(sides)?;
        self.move_to(syntax.operator.span);
        let [a, b] = match (operands, arithmetic_of(op)) {
            ([a, b], Some((op, _))) => return self.calculate(op, a, b),
            ([Value::Scalar(a), Value::Scalar(b)], None) => [a, b],
            (pointers, None) => {
                self.positions_to_compare(pointers, !matches!(op, Op::Equals | Op::NotEquals))?
            }
        };
        let truth = match op {
            Op::Equals => self.compare(Comparison::Equal, a, b),
            Op::NotEquals => self.compare(Comparison::Equal, a, b).complement(),
            Op::Less => self.compare(Comparison::Less, a, b),
            Op::Greater => self.compare(Comparison::Less, b, a),
            Op::LessOrEqual => self.compare(Comparison::Less, b, a).complement(),
            Op::GreaterOrEqual => self.compare(Comparison::Less, a, b).complement(),
            _ => return self.not_modelled("this operator"),
        };
        Ok(Value::Scalar(truth.promoted()))
    }

    /// The places of `*p = *q = x` all get the same value, so it does not matter if they are one.
    fn assignment(&mut self, [left, mut right]: [&Syntax; 2], op: Option<Binary>) -> Result<Value> {
        let mut targets = vec![left];
        while let (Tree::BinaryOperator(inner), None) = (&right.node, op)
            && inner.node.operator.node == Op::Assign
        {
            targets.push(&inner.node.lhs);
            right = &inner.node.rhs;
        }
        let first_access = self.accesses.len();
        let mut operands =
            self.unsequenced(targets.len() + 1, |this, index| match targets.get(index) {
                Some(target) => this.place(target).map(Value::Object),
                None => this.value(right),
            })?;
        self.move_to(left.span);
        let (mut value, end) = (
            operands.pop().expect("the value comes last"),
            self.accesses.len(),
        );
        while let Some(Value::Object(place)) = operands.pop() {
            let mut accesses = self.accesses[first_access..end].iter();
            if accesses.any(|access| access.is_write && overlap(&access.slots, &place.extent())) {
                return self.refuse_unsequenced();
            }
            if let Some(op) = op {
                let old = self.read(Value::Object(place.clone()))?;
                value = self.calculate(op, old, value)?;
            }
            self.note_access(&place, true)?;
            self.store(&place, value)?;
            value = self.read(Value::Object(place))?;
        }
        Ok(value)
    }

    /// `&&` or `||`: the right side runs unless the left gives `decisive`.
    fn short_circuit(&mut self, [left, right]: [&Syntax; 2], decisive: bool) -> Result<Value> {
        let (result, end) = (
            self.temporary(Type::Integer(Integer::BOOL))?,
            self.new_label(),
        );
        let left = self.value(left)?;
        self.store(&result, left)?;
        let so_far = self.load(result.address.clone(), Integer::BOOL);
        let is_decided = if decisive {
            so_far.clone()
        } else {
            so_far.clone().complement()
        };
        let decided = self.new_label();
        self.emit(Instruction::JumpIf(is_decided.expression, decided));
        let right = self.value(right)?;
        self.store(&result, right)?;
        self.emit(Instruction::Jump(end));
        // A constant here lets the result fold where the right side does.
        self.emit(Instruction::Label(decided));
        self.store(
            &result,
            Value::Scalar(Scalar::constant(decisive.into(), Integer::BOOL)),
        )?;
        self.emit(Instruction::Label(end));
        Ok(Value::Scalar(so_far.promoted()))
    }
}

fn is_comparison(expression: &Expression) -> bool {
    match expression {
        Expression::Compare(..) => true,
        Expression::Unary(Unary::Complement, operand) => is_comparison(operand),
        _ => false,
    }
}
