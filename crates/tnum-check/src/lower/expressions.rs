//! Expressions other than operators and calls.

use lang_c::ast::{
    self, BlockItem, CastExpression, ConditionalExpression, Constant, Expression, IntegerBase,
    IntegerSize, MemberOperator, Statement,
};
use lang_c::span::Node;

use super::frame::Binding;
use super::kind::Type;
use super::lowerer::{Lowerer, Result, Syntax};
use super::value::{Place, Pointer, Scalar, Value};
use crate::program::{Instruction, Integer};
use crate::syntax::OMITTED_OPERAND;

impl Lowerer<'_> {
    /// An expression's value, read from its place if it has one.
    pub(super) fn value(&mut self, syntax: &Syntax) -> Result<Value> {
        let operand = self.operand(syntax)?;
        self.read(operand)
    }

    pub(super) fn scalar(&mut self, syntax: &Syntax) -> Result<Scalar> {
        let value = self.value(syntax)?;
        self.expect_scalar(value)
    }

    /// Gives a `_Bool`.
    pub(super) fn condition(&mut self, syntax: &Syntax) -> Result<Scalar> {
        let value = self.value(syntax)?;
        self.truth_of(value)
    }

    pub(super) fn place(&mut self, syntax: &Syntax) -> Result<Place> {
        match self.operand(syntax)? {
            Value::Object(place) => Ok(place),
            _ => self.not_modelled("this use of a value as a variable"),
        }
    }

    pub(super) fn pointee(&mut self, syntax: &Syntax) -> Result<Place> {
        match self.value(syntax)? {
            Value::Pointer(pointer) => self.dereference(pointer),
            _ => self.not_modelled("this use of a pointer"),
        }
    }

    /// Evaluates an expression for its effects alone.
    pub(super) fn effects(&mut self, syntax: &Syntax) -> Result<()> {
        let value = self.value(syntax)?;
        self.discard(value);
        Ok(())
    }

    /// The type of an expression that is not evaluated.
    pub(super) fn type_of(&mut self, syntax: &Syntax) -> Result<Type> {
        if let Expression::StringLiteral(_) = syntax.node {
            return self.not_modelled("the type of a string");
        }
        let accesses = self.accesses.len();
        let (_, value) = self.aside(|this| this.operand(syntax))?;
        self.accesses.truncate(accesses);
        Ok(value.kind())
    }

    /// An expression as it stands: an lvalue is not read.
    pub(super) fn operand(&mut self, syntax: &Syntax) -> Result<Value> {
        self.move_to(syntax.span);
        self.nested(|this| match &syntax.node {
            Expression::Identifier(name) => this.identifier(&name.node.name),
            Expression::Constant(constant) => this.literal(&constant.node).map(Value::Scalar),
            Expression::UnaryOperator(unary) => this.unary(&unary.node),
            Expression::BinaryOperator(binary) => this.binary(&binary.node),
            Expression::Conditional(conditional) => this.conditional(&conditional.node),
            Expression::Cast(cast) => this.cast(&cast.node),
            Expression::Call(call) => this.call(&call.node),
            Expression::Statement(block) => this.statement_expression(&block.node),
            Expression::Member(member) => {
                let structure = match member.node.operator.node {
                    MemberOperator::Direct => this.place(&member.node.expression)?,
                    MemberOperator::Indirect => this.pointee(&member.node.expression)?,
                };
                this.member(&structure, &member.node.identifier.node.name)
                    .map(Value::Object)
            }
            Expression::CompoundLiteral(literal) => {
                let kind = this.type_name(&literal.node.type_name.node)?;
                this.storable_slots(&kind, 1)?;
                let place = this.temporary(kind)?;
                this.initialize_from_list(&place, &literal.node.initializer_list)?;
                Ok(Value::Object(place))
            }
            Expression::SizeOfTy(name) => {
                let kind = this.type_name(&name.node.0.node)?;
                this.size_of(&kind)
            }
            Expression::SizeOfVal(operand) => {
                let kind = this.type_of(&operand.node.0)?;
                this.size_of(&kind)
            }
            Expression::Comma(operands) => {
                operands.iter().try_fold(Value::Void, |earlier, next| {
                    this.discard(earlier);
                    this.value(next)
                })
            }
            Expression::StringLiteral(_) => this.string().map(Value::Pointer),
            Expression::GenericSelection(_) => this.not_modelled("`_Generic`"),
            Expression::AlignOf(_) => this.not_modelled("`_Alignof`"),
            Expression::OffsetOf(syntax) => this.offset_of(&syntax.node),
            Expression::VaArg(_) => this.not_modelled("`va_arg`"),
        })
    }

    fn identifier(&mut self, name: &str) -> Result<Value> {
        match self.local(name) {
            Some(Binding::Value(value)) => Ok(value),
            Some(Binding::Type(_)) => self.not_modelled(&format!("`{name}` as a value")),
            None => self.global(name),
        }
    }

    fn literal(&self, constant: &Constant) -> Result<Scalar> {
        let scalar = match constant {
            Constant::Float(_) => return self.not_modelled("floating point"),
            Constant::Integer(literal) => integer_literal(literal),
            Constant::Character(text) => match *text.as_bytes() {
                [b'\'', code @ ..=127, b'\''] => Some(Scalar::constant(code.into(), Integer::INT)),
                _ => None,
            },
        };
        scalar.map_or_else(|| self.not_modelled("this constant"), Ok)
    }

    fn cast(&mut self, cast: &CastExpression) -> Result<Value> {
        let kind = self.type_name(&cast.type_name.node)?;
        match (kind, self.value(&cast.expression)?) {
            (Type::Void, value) => {
                self.discard(value);
                Ok(Value::Void)
            }
            (Type::Integer(integer), Value::Scalar(scalar)) => {
                Ok(Value::Scalar(self.convert(scalar, integer)))
            }
            (Type::Structure(_), structure @ Value::Object(_)) => Ok(structure),
            (Type::Integer(Integer::BOOL), pointer) => self.truth_of(pointer).map(Value::Scalar),
            (Type::Pointer(pointee), value) => Ok(Value::Pointer(Pointer {
                pointee: (*pointee).clone(),
                ..self.expect_pointer(value)?
            })),
            _ => self.not_modelled("a conversion between a pointer and an integer"),
        }
    }

    fn conditional(&mut self, syntax: &ConditionalExpression) -> Result<Value> {
        let mut condition = self.value(&syntax.condition)?;
        let (then_code, then) = match &syntax.then_expression.node {
            Expression::Identifier(name) if name.node.name == OMITTED_OPERAND => {
                condition = self.saved(condition)?;
                (Vec::new(), condition.clone())
            }
            _ => self.aside(|this| this.value(&syntax.then_expression))?,
        };
        let (else_code, otherwise) = self.aside(|this| this.value(&syntax.else_expression))?;
        let result = self.temporary(match (then.kind(), otherwise.kind()) {
            (Type::Integer(a), Type::Integer(b)) => Type::Integer(a.common(b)),
            (Type::Void, _) | (_, Type::Void) => Type::Void,
            // A null pointer takes the type of the other arm.
            (_, kind @ Type::Pointer(_)) if !matches!(&then, Value::Pointer(to) if to.pointee != Type::Void) => kind,
            (kind, _) => kind,
        })?;
        let (is_false, end) = (self.new_label(), self.new_label());
        let condition = self.truth_of(condition)?;
        self.emit(Instruction::JumpIf(
            condition.complement().expression,
            is_false,
        ));
        self.code.extend(then_code);
        self.store(&result, then)?;
        self.code
            .extend([Instruction::Jump(end), Instruction::Label(is_false)]);
        self.code.extend(else_code);
        self.store(&result, otherwise)?;
        self.emit(Instruction::Label(end));
        self.read(Value::Object(result))
    }

    /// GNU C's `({ ...; value; })`.
    fn statement_expression(&mut self, block: &Statement) -> Result<Value> {
        let Statement::Compound(items) = block else {
            return self.not_modelled("this statement as an expression");
        };
        let (last, before) = match items.split_last() {
            Some((
                Node {
                    node: BlockItem::Statement(last),
                    ..
                },
                before,
            )) => match &last.node {
                Statement::Expression(Some(last)) => (Some(last), before),
                Statement::Labeled(_) => return self.not_modelled("a label on a block's value"),
                _ => (None, &items[..]),
            },
            _ => (None, &items[..]),
        };
        self.without_jumps_out(|this| {
            this.block_items(before)?;
            let value = last.map_or(Ok(Value::Void), |last| this.value(last))?;
            let result = this.temporary(value.kind())?;
            this.store(&result, value)?;
            Ok(result)
        })
        .and_then(|result| self.read(Value::Object(result)))
    }
}

/// A literal has the first type in C's list for its form that can hold it.
fn integer_literal(literal: &ast::Integer) -> Option<Scalar> {
    let radix = match literal.base {
        IntegerBase::Binary => 2,
        IntegerBase::Octal => 8,
        IntegerBase::Decimal => 10,
        IntegerBase::Hexadecimal => 16,
    };
    let suffix = &literal.suffix;
    let bits = u128::from_str_radix(&literal.number, radix)
        .ok()
        .filter(|_| !suffix.imaginary)?;
    let candidates = [
        Integer::INT,
        Integer::unsigned(32),
        Integer::signed(64),
        Integer::U64,
    ];
    let integer = candidates.into_iter().find(|integer| {
        let has_allowed_sign = match integer.is_signed {
            true => !suffix.unsigned,
            false => suffix.unsigned || radix != 10,
        };
        has_allowed_sign
            && (integer.bits == 64 || suffix.size == IntegerSize::Int)
            && bits <= integer.max()
    })?;
    Some(Scalar::constant(bits, integer))
}
