//! The functions that the compiler provides.

use super::kind::Type;
use super::lowerer::{Lowerer, Result, Syntax};
use super::value::{Scalar, Value};
use crate::program::{Binary, Comparison, FaultKind, Integer, Unary};

impl Lowerer<'_> {
    pub(super) fn builtin(&mut self, name: &str, arguments: &[Syntax]) -> Result<Value> {
        match (name.trim_start_matches("__builtin_"), arguments.try_into()) {
            ("memset", Ok(arguments)) => return self.memset(arguments),
            ("memcpy", Ok(arguments)) => return self.memcpy(arguments),
            _ => {}
        }
        let scalar = match (name.strip_prefix("__builtin_"), arguments) {
            (Some("trap" | "unreachable" | "abort"), _) => return Ok(self.trap()),
            (None, _) if matches!(name, "abort" | "__assert_fail" | "__assert_rtn") => {
                return Ok(self.trap());
            }
            (Some("choose_expr"), [condition, then, otherwise]) => {
                let is_first = self.constant(condition)? != 0;
                return self.operand(if is_first { then } else { otherwise });
            }
            (Some("expect"), [value, expected]) => {
                self.constant(expected)?;
                Some(self.scalar(value)?.resized(Integer::signed(64)))
            }
            (Some("add_overflow"), [_, _, _]) => Some(self.overflow(Binary::Add, arguments)?),
            (Some("sub_overflow"), [_, _, _]) => Some(self.overflow(Binary::Subtract, arguments)?),
            (Some("mul_overflow"), [_, _, _]) => Some(self.overflow(Binary::Multiply, arguments)?),
            (Some(function), [operand]) => self.bit_function(function, operand)?,
            _ => None,
        };
        match scalar {
            Some(scalar) => Ok(Value::Scalar(scalar)),
            None => self.refuse(format!(
                "it calls `{name}`, which is not defined in this file"
            )),
        }
    }

    fn trap(&mut self) -> Value {
        self.require(Scalar::constant(0, Integer::BOOL), FaultKind::Trap);
        Value::Void
    }

    fn bit_function(&mut self, name: &str, operand: &Syntax) -> Result<Option<Scalar>> {
        let (function, bits) = match name {
            "bswap16" => ("bswap", 16),
            "bswap32" => ("bswap", 32),
            "bswap64" => ("bswap", 64),
            _ if name.ends_with('l') => (name.trim_end_matches('l'), 64),
            _ => (name, 32),
        };
        let op = match function {
            "bswap" => Unary::SwapBytes,
            "clz" => Unary::LeadingZeros,
            "ctz" | "ffs" => Unary::TrailingZeros,
            "popcount" | "parity" => Unary::Population,
            _ => return Ok(None),
        };
        let operand = self.scalar(operand)?.resized(Integer::unsigned(bits));
        let operand = self.hold(operand)?;
        let result = operand.clone().map(op);
        let count = result.clone().resized(Integer::INT);
        let one = Scalar::constant(1, Integer::INT);
        Ok(Some(match function {
            "bswap" => result,
            "popcount" => count,
            "parity" => self.arithmetic(Binary::And, count, one),
            "ffs" => {
                let is_nonzero = self.is_nonzero(operand);
                self.arithmetic(
                    Binary::Multiply,
                    self.arithmetic(Binary::Add, count, one),
                    is_nonzero,
                )
            }
            _ => {
                self.require(operand, FaultKind::CountOfZero);
                count
            }
        }))
    }

    /// Computes in 128 bits, where different results for 64-bit operands stay different.
    fn overflow(&mut self, op: Binary, arguments: &[Syntax]) -> Result<Scalar> {
        let operands = self.unsequenced(3, |this, index| this.value(&arguments[index]))?;
        let Ok([Value::Scalar(a), Value::Scalar(b), Value::Pointer(pointer)]) =
            <[_; 3]>::try_from(operands)
        else {
            return self.not_modelled("this use of a pointer");
        };
        let place = self.dereference(pointer)?;
        let integer = match place.kind {
            Type::Integer(integer)
                if integer.bits.max(a.integer.bits).max(b.integer.bits) <= 64 =>
            {
                integer
            }
            _ => return self.not_modelled("an overflow check of over 64 bits"),
        };
        let wide = Integer::unsigned(128);
        let exact = self.hold(self.arithmetic(op, a.resized(wide), b.resized(wide)))?;
        self.note_access(&place, true)?;
        self.store(&place, Value::Scalar(exact.clone()))?;
        let stored = exact.clone().resized(integer).resized(wide);
        Ok(self.compare(Comparison::Equal, exact, stored).complement())
    }
}
