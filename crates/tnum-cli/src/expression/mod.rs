//! The expression language of `tnum eval`, evaluated as it is parsed.

mod functions;
mod lexer;

use std::ops::Range;

use tnum::ParseErrorKind;
use tnum::Tnum;
use tnum::internal::{BitVector, Op, WideWord};

use functions::{Function, shortened};
pub use functions::{Value, signatures};
use lexer::{Kind, Lexer, Token};

/// Parentheses, calls and unary operators inside one another.
pub const MAX_NESTING: usize = 256;

/// What is wrong with an expression, and at which bytes.
#[derive(Debug, PartialEq, Eq)]
pub struct Error {
    pub span: Range<usize>,
    pub message: String,
}

impl Error {
    fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { span, message }
    }
}

/// Whether a line holds only space and a comment.
pub fn is_blank(text: &str) -> bool {
    Lexer::new(text).next().kind == Kind::End
}

/// Evaluates at the width of `zero`.
pub fn evaluate(text: &str, zero: WideWord) -> Result<Value, Error> {
    let mut lexer = Lexer::new(text);
    let mut parser = Parser {
        token: lexer.next(),
        lexer,
        zero,
        nesting: 0,
    };
    let value = parser.binary(0)?;
    match parser.token.kind {
        Kind::End => Ok(value),
        _ => Err(parser.unexpected("an operator")),
    }
}

/// The operator and its binding strength, as in C.
fn infix(symbol: &str) -> Option<(Op, u8)> {
    Some(match symbol {
        "|" => (Op::Or, 1),
        "^" => (Op::Xor, 2),
        "&" => (Op::And, 3),
        "<<" => (Op::Shl, 4),
        ">>" => (Op::Lshr, 4),
        "+" => (Op::Add, 5),
        "-" => (Op::Sub, 5),
        "*" => (Op::Mul, 6),
        "/" => (Op::Udiv, 6),
        "%" => (Op::Urem, 6),
        _ => return None,
    })
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    token: Token<'a>,
    zero: WideWord,
    nesting: usize,
}

impl<'a> Parser<'a> {
    fn advance(&mut self) -> Token<'a> {
        std::mem::replace(&mut self.token, self.lexer.next())
    }

    fn accept(&mut self, symbol: &str) -> Option<Token<'a>> {
        (self.token.text == symbol).then(|| self.advance())
    }

    /// A chain of the operators that bind more strongly than `floor`.
    fn binary(&mut self, floor: u8) -> Result<Value, Error> {
        let mut left = self.operand()?;
        while let Some((op, strength)) =
            infix(self.token.text).filter(|&(_, strength)| strength > floor)
        {
            self.advance();
            left = functions::apply(op, &[left, self.binary(strength)?]);
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Value, Error> {
        match (self.token.kind, self.token.text) {
            (Kind::Literal, _) => {
                let token = self.advance();
                self.literal(token.text, token.span())
            }
            (Kind::Name, "empty") => {
                self.advance();
                Ok(None)
            }
            (Kind::Name, _) => self.nested(Self::call),
            (_, "-") => self.nested(Self::negation),
            (_, "~") => {
                self.nested(|parser, _| Ok(functions::apply(Op::Not, &[parser.operand()?])))
            }
            (_, "(") => self.nested(|parser, _| {
                let inner = parser.binary(0)?;
                parser
                    .accept(")")
                    .map(|_| inner)
                    .ok_or_else(|| parser.unexpected("an operator or `)`"))
            }),
            _ => Err(self.unexpected("a value")),
        }
    }

    /// Takes the opening token, and has `parse` read the rest one level deeper.
    fn nested(
        &mut self,
        parse: fn(&mut Self, Token<'a>) -> Result<Value, Error>,
    ) -> Result<Value, Error> {
        let opening = self.advance();
        if self.nesting == MAX_NESTING {
            let message = format!("nested more than {MAX_NESTING} deep");
            return Err(Error::new(opening.span(), message));
        }
        self.nesting += 1;
        let value = parse(self, opening);
        self.nesting -= 1;
        value
    }

    fn negation(&mut self, minus: Token<'a>) -> Result<Value, Error> {
        // A negative decimal is one literal, so that -200 is no more an 8-bit number than 300 is.
        let is_decimal = self.token.kind == Kind::Literal
            && self
                .token
                .text
                .bytes()
                .all(|byte| byte.is_ascii_digit() || byte == b'_');
        if is_decimal && self.token.start == minus.span().end {
            let digits = self.advance();
            return self.literal(&format!("-{}", digits.text), minus.start..digits.span().end);
        }
        Ok(functions::apply(Op::Neg, &[self.operand()?]))
    }

    fn call(&mut self, name: Token<'a>) -> Result<Value, Error> {
        let function =
            Function::named(name.text).map_err(|message| Error::new(name.span(), message))?;
        self.accept("(").ok_or_else(|| self.unexpected("`(`"))?;
        let mut arguments = Vec::new();
        while self.token.text != ")" {
            if !arguments.is_empty() {
                self.accept(",")
                    .ok_or_else(|| self.unexpected("an operator, `,` or `)`"))?;
            }
            arguments.push(self.binary(0)?);
        }
        let span = name.start..self.advance().span().end;
        function
            .call(&arguments)
            .map_err(|message| Error::new(span, message))
    }

    fn literal(&self, text: &str, span: Range<usize>) -> Result<Value, Error> {
        Tnum::parse_like(text, self.zero)
            .map(Some)
            .map_err(|error| {
                let start = span.start + error.offset();
                match error.kind() {
                    ParseErrorKind::InvalidDigit => {
                        let digit = text[error.offset()..]
                            .chars()
                            .next()
                            .map_or(0, char::len_utf8);
                        Error::new(start..start + digit, error.kind().to_string())
                    }
                    ParseErrorKind::TooWide => {
                        let width = self.zero.bit_width();
                        let advice = if width < WideWord::MAX_WIDTH {
                            "; write fewer, or give a greater --width"
                        } else {
                            ""
                        };
                        Error::new(
                            start..span.end,
                            format!("the number has more than {width} bits{advice}"),
                        )
                    }
                    kind => Error::new(start..span.end, kind.to_string()),
                }
            })
    }

    fn unexpected(&self, expected: &str) -> Error {
        let found = match (self.token.kind, self.token.text.chars().next()) {
            (Kind::End, _) => "the end".to_owned(),
            (Kind::Symbol, Some(odd)) if !odd.is_ascii_graphic() => {
                format!("the character U+{:04X}", u32::from(odd))
            }
            _ => format!("`{}`", shortened(self.token.text)),
        };
        let advice = match self.token.text {
            "<" | ">" | "=" | "!" => {
                "; compare with eq, ne, ult, ule, slt or sle, and invert with ~"
            }
            "," | ";" => "; the kernel's form is (value; mask), of two plain numbers",
            _ => "",
        };
        Error::new(
            self.token.span(),
            format!("expected {expected}, found {found}{advice}"),
        )
    }
}
