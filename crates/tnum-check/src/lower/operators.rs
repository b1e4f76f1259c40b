//! Unary and binary operators, with their promotions and conversions.

use lang_c::ast::{
    BinaryOperator as Op, BinaryOperatorExpression, UnaryOperator, UnaryOperatorExpression,
};

use super::expressions::Syntax;
use super::{Lowerer, Place, Result, Scalar, Type, Value, overlap};
use crate::program::{Binary, Comparison, Expression, Instruction, Integer, Unary};

impl Scalar {
    pub(super) fn map(self, op: Unary) -> Self {
        Self {
            expression: Expression::Unary(op, Box::new(self.expression)),
            integer: self.integer,
        }
    }

    /// Flips every bit, which for a `_Bool` is its negation.
    pub(super) fn complement(self) -> Self {
        self.map(Unary::Complement)
    }
}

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
        Scalar {
            expression,
            integer,
        }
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
        Scalar {
            expression: Expression::Compare(comparison, operands, self.comparisons - 1),
            integer: Integer::BOOL,
        }
    }

    /// Gives a `_Bool`.
    pub(super) fn is_nonzero(&mut self, scalar: Scalar) -> Scalar {
        let integer = Integer::BOOL;
        match scalar.expression {
            _ if scalar.integer == integer => scalar,
            Expression::Resize { operand, .. } if is_comparison(&operand) => Scalar {
                expression: *operand,
                integer,
            },
            _ => (self.compare(Comparison::Equal, scalar, Scalar::constant(0, Integer::INT)))
                .complement(),
        }
    }

    pub(super) fn unary(&mut self, syntax: &UnaryOperatorExpression) -> Result<Value> {
        let operand = &syntax.operand;
        let scalar = match syntax.operator.node {
            UnaryOperator::Address => return Ok(Value::Pointer(self.place(operand)?)),
            UnaryOperator::Indirection => return Ok(Value::Object(self.pointee(operand)?)),
            UnaryOperator::Plus => self.scalar(operand)?.promoted(),
            UnaryOperator::Complement => self.scalar(operand)?.promoted().complement(),
            UnaryOperator::Negate => self.condition(operand)?.complement().promoted(),
            UnaryOperator::Minus => {
                let operand = self.scalar(operand)?;
                self.arithmetic(Binary::Subtract, Scalar::constant(0, Integer::INT), operand)
            }
            UnaryOperator::PreIncrement => self.step(operand, Binary::Add)?.1,
            UnaryOperator::PreDecrement => self.step(operand, Binary::Subtract)?.1,
            UnaryOperator::PostIncrement => self.step(operand, Binary::Add)?.0,
            UnaryOperator::PostDecrement => self.step(operand, Binary::Subtract)?.0,
        };
        Ok(Value::Scalar(scalar))
    }

    /// Adds or subtracts 1, and gives the values before and after.
    fn step(&mut self, operand: &Syntax, op: Binary) -> Result<(Scalar, Scalar)> {
        let place = self.place(operand)?;
        let before = self.read_scalar(&place)?;
        let before = self.hold(before)?;
        let after = self.arithmetic(op, before.clone(), Scalar::constant(1, Integer::INT));
        self.note_access(&place, true)?;
        self.store(&place, Value::Scalar(after))?;
        Ok((before, self.read_scalar(&place)?))
    }

    fn read_scalar(&mut self, place: &Place) -> Result<Scalar> {
        let value = self.read(Value::Object(place.clone()))?;
        self.expect_scalar(value)
    }

    pub(super) fn binary(&mut self, syntax: &BinaryOperatorExpression) -> Result<Value> {
        let (op, sides) = (&syntax.operator.node, [&*syntax.lhs, &*syntax.rhs]);
        match (op, arithmetic_of(op)) {
            (Op::Assign, _) => return self.assignment(sides, None),
            (_, Some((op, true))) => return self.assignment(sides, Some(op)),
            (Op::LogicalAnd, _) => return self.short_circuit(sides, false),
            (Op::LogicalOr, _) => return self.short_circuit(sides, true),
            (Op::Index, _) => {
                let (array, index) = self.place_and_value(sides)?;
                let index = self.expect_scalar(index)?;
                return Ok(Value::Object(self.element(&array, index)?));
            }
            _ => {}
        }
        let operands = self.unsequenced(2, |this, side| this.scalar(sides[side]))?;
        let Ok([a, b]) = <[_; 2]>::try_from(operands) else {
            unreachable!("two operands were asked for")
        };
        self.move_to(syntax.operator.span);
        let truth = match (op, arithmetic_of(op)) {
            (_, Some((op, _))) => return Ok(Value::Scalar(self.arithmetic(op, a, b))),
            (Op::Equals, _) => self.compare(Comparison::Equal, a, b),
            (Op::NotEquals, _) => self.compare(Comparison::Equal, a, b).complement(),
            (Op::Less, _) => self.compare(Comparison::Less, a, b),
            (Op::Greater, _) => self.compare(Comparison::Less, b, a),
            (Op::LessOrEqual, _) => self.compare(Comparison::Less, b, a).complement(),
            (Op::GreaterOrEqual, _) => self.compare(Comparison::Less, a, b).complement(),
            _ => return self.not_modelled("this operator"),
        };
        Ok(Value::Scalar(truth.promoted()))
    }

    fn place_and_value(&mut self, [left, right]: [&Syntax; 2]) -> Result<(Place, Value)> {
        let operands = self.unsequenced(2, |this, side| match side {
            0 => this.place(left).map(Value::Object),
            _ => this.value(right),
        })?;
        match <[_; 2]>::try_from(operands) {
            Ok([Value::Object(place), value]) => Ok((place, value)),
            _ => unreachable!("a place and a value were asked for"),
        }
    }

    fn assignment(&mut self, sides: [&Syntax; 2], op: Option<Binary>) -> Result<Value> {
        let first_access = self.accesses.len();
        let (place, mut value) = self.place_and_value(sides)?;
        self.move_to(sides[0].span);
        let mut accesses = self.accesses[first_access..].iter();
        if accesses.any(|access| access.is_write && overlap(&access.slots, &place.extent())) {
            return self.refuse_unsequenced();
        }
        if let Some(op) = op {
            let (old, operand) = (self.read_scalar(&place)?, self.expect_scalar(value)?);
            value = Value::Scalar(self.arithmetic(op, old, operand));
        }
        self.note_access(&place, true)?;
        self.store(&place, value)?;
        self.read(Value::Object(place))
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
