//! The functions of the expression language: the operator table, and a few beside it.

use tnum::Tnum;
use tnum::internal::{BitVector, Op, WideWord, concrete};

/// `None` has no members.
pub type Value = Option<Tnum<WideWord>>;

#[derive(Clone, Copy)]
pub enum Function {
    Table(Op),
    Join,
    Range,
    Extract,
}

impl Function {
    fn all() -> impl Iterator<Item = Self> {
        // The table's join has a third operand, and no place for an empty one.
        let table = Op::ALL.iter().copied().filter(|&op| op != Op::Join);
        [Self::Join, Self::Range, Self::Extract]
            .into_iter()
            .chain(table.map(Self::Table))
    }

    fn name(self) -> &'static str {
        self.declaration().0
    }

    fn declaration(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Table(op) => (op.name(), op.operands()),
            Self::Join => ("join", &["a", "b"]),
            Self::Range => ("range", &["low", "high"]),
            Self::Extract => ("extract", &["a", "from", "bits"]),
        }
    }

    fn signature(self) -> String {
        let (name, operands) = self.declaration();
        format!("{name}({})", operands.join(","))
    }

    pub fn named(name: &str) -> Result<Self, String> {
        Self::all()
            .find(|function| function.name() == name)
            .ok_or_else(|| {
                let name = shortened(name);
                let advice = crate::names::suggestion(&name, Self::all().map(Self::name));
                format!("no function is called `{name}`; {advice}")
            })
    }

    pub fn call(self, arguments: &[Value]) -> Result<Value, String> {
        let constant = |operand: Tnum<WideWord>| {
            let message = || {
                format!(
                    "{} needs constants for its bounds, not {operand:#b}",
                    self.signature()
                )
            };
            operand.as_constant().ok_or_else(message)
        };
        let position = |operand| {
            constant(operand)
                .map(|word| WideWord::low_u64(word.lesser(concrete::width(word))) as u32)
        };
        let expected = self.declaration().1.len();
        if arguments.len() != expected {
            let noun = if expected == 1 {
                "argument"
            } else {
                "arguments"
            };
            return Err(format!(
                "{} takes {expected} {noun}, not {}",
                self.signature(),
                arguments.len()
            ));
        }
        Ok(match (self, arguments) {
            (Self::Table(op), _) => apply(op, arguments),
            (Self::Join, _) => arguments.iter().flatten().copied().reduce(Tnum::join),
            (Self::Range, &[Some(low), Some(high)]) => Tnum::range(constant(low)?, constant(high)?),
            (Self::Extract, &[Some(a), Some(from), Some(bits)]) => {
                Some(a.extract(position(from)?, position(bits)?))
            }
            _ => None,
        })
    }
}

/// An empty operand gives an empty result.
pub fn apply(op: Op, operands: &[Value]) -> Value {
    op.apply(&operands.iter().copied().collect::<Option<Vec<_>>>()?)
}

/// Every function with its operands, for the help.
pub fn signatures() -> Vec<String> {
    Function::all().map(Function::signature).collect()
}

/// A user's word, cut to fit in a message.
pub fn shortened(text: &str) -> String {
    match text.char_indices().nth(32) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
