//! What a function must do: its inputs, and which answers are sound and optimal for them.

mod case;
mod kernel;

use std::fmt;

use tnum::internal::{Claim, Op, oracle};
use tnum::{DynWord, Tnum};

pub(crate) use case::Case;
use kernel::Kernel;

use crate::machine::Word;
use crate::program::{Integer, Interface, Shape};

/// The rows of the table that the kernel has, as `tnum_` and the row's name.
const KERNEL_ROWS: [Op; 7] = [Op::Add, Op::Sub, Op::Neg, Op::Mul, Op::And, Op::Or, Op::Xor];

/// The oracle visits two to the power of this many combinations of members.
const MAX_ORACLE_BITS: u32 = 12;

/// An operator that a C function can be checked against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Contract(Source);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Source {
    Table(Op),
    Kernel(Kernel),
}

impl Contract {
    /// A row of the operator table, or one of the kernel's functions with or without `tnum_`.
    pub fn from_name(name: &str) -> Option<Self> {
        let name = match name.strip_prefix("tnum_").unwrap_or(name) {
            "join" => "union",
            "meet" => "intersect",
            name => name,
        };
        let kernel = kernel::NAMES.iter().find(|(known, _)| *known == name);
        let kernel = kernel.map(|&(_, kernel)| Source::Kernel(kernel));
        (kernel.or_else(|| Some(Source::Table(Op::from_name(name)?.canonical())))).map(Self)
    }

    /// Every name that [`from_name`](Self::from_name) takes, without `tnum_`.
    pub fn names() -> impl Iterator<Item = &'static str> {
        let rows = Op::ALL.iter().map(|op| op.name());
        rows.chain(kernel::NAMES.map(|(name, _)| name))
    }

    /// The contract of a function that has one of the kernel's names.
    pub(crate) fn of_function(name: &str) -> Option<Self> {
        let rest = name.strip_prefix("tnum_")?;
        let is_known = KERNEL_ROWS.iter().any(|op| op.name() == rest)
            || kernel::NAMES.iter().any(|(known, _)| *known == rest);
        Self::from_name(name).filter(|_| is_known)
    }
}

impl fmt::Display for Contract {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self.0 {
            Source::Table(op) => op.name(),
            Source::Kernel(kernel) => {
                let row = kernel::NAMES.iter().find(|(_, known)| *known == kernel);
                row.expect("every contract has a name").0
            }
        })
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Operand {
    Tnum,
    /// Any value of this type.
    Number(Integer),
    /// A count or a size.
    OneOf(Vec<u32>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Returns {
    Tnum,
    /// The cautious answer is sound for any input.
    Truth {
        cautious: bool,
    },
    /// The member that `tnum_step` finds. Only the exact one is sound.
    Number,
}

/// A returned value and mask, which may overlap. A truth value or a number has the mask 0.
pub(crate) type Answer<W = DynWord> = [W; 2];

/// A contract, fitted to one function.
pub(crate) struct Specification {
    source: Source,
    /// The width of the function's tnums.
    pub(crate) bits: u32,
    pub(crate) operands: Vec<Operand>,
    pub(crate) returns: Returns,
}

impl Specification {
    /// Fails with the reason where the function's parameters or result do not suit the contract.
    pub(crate) fn new(contract: Contract, function: &Interface) -> Result<Self, String> {
        let shapes: Vec<_> = function
            .parameters
            .iter()
            .map(|parameter| parameter.shape)
            .collect();
        let widths = shapes
            .iter()
            .chain([&function.result])
            .filter_map(|shape| match shape {
                Shape::Tnum(bits) => Some(*bits),
                Shape::Integer(_) => None,
            });
        let bits = widths.max().unwrap_or(64);
        let source = match contract.0 {
            Source::Kernel(Kernel::Arshift) if shapes.len() == 2 => {
                Source::Kernel(Kernel::Arshift64)
            }
            source => source,
        };
        let (operands, returns) = match source {
            Source::Kernel(kernel) if kernel.needs_64_bits() && bits != 64 => {
                return Err(format!("`{contract}` is defined for 64-bit tnums only"));
            }
            Source::Kernel(kernel) => (kernel.operands(bits), kernel.returns()),
            Source::Table(op) => (table_operands(op, &shapes, bits), Returns::Tnum),
        };
        let suits = |is_tnum, shape: &Shape| match shape {
            Shape::Tnum(own) => is_tnum && *own == bits,
            Shape::Integer(_) => !is_tnum,
        };
        let are_tnums = || operands.iter().map(|operand| *operand == Operand::Tnum);
        if operands.len() != shapes.len()
            || !are_tnums()
                .zip(&shapes)
                .all(|(is_tnum, shape)| suits(is_tnum, shape))
            || !suits(returns == Returns::Tnum, &function.result)
        {
            let noun = |is_tnum| if is_tnum { "tnum" } else { "integer" };
            let parameters = are_tnums().map(noun).collect::<Vec<_>>().join(", ");
            let result = noun(returns == Returns::Tnum);
            return Err(format!(
                "`{contract}` needs the type ({parameters}) -> {result}, at one width"
            ));
        }
        // The bits above the tnum's would go unchecked.
        if let (Returns::Number, Shape::Integer(result)) = (returns, function.result)
            && result.bits > bits
        {
            return Err(format!("`{contract}` needs a result of {bits} bits"));
        }
        Ok(Self {
            source,
            bits,
            operands,
            returns,
        })
    }

    /// Whether it multiplies or divides, which puts 64 bits out of a solver's reach.
    pub(crate) fn is_nonlinear(&self) -> bool {
        let Source::Table(op) = self.source else {
            return false;
        };
        ["mul", "square", "div", "rem"]
            .iter()
            .any(|part| op.name().contains(part))
    }

    /// Whether it is a product whose low bits are the same at any width.
    pub(crate) fn is_low_product(&self) -> bool {
        matches!(self.source, Source::Table(Op::Mul | Op::Square))
    }

    /// Whether a concrete result comes from one member of each operand.
    pub(crate) fn uses_all_members(&self) -> bool {
        !matches!(
            self.source,
            Source::Kernel(Kernel::Union | Kernel::Intersect)
        )
    }

    /// Whether a caller may pass these operands.
    pub(crate) fn allows<W: Word>(&self, case: &Case<W>) -> W::Bool {
        let mut allows = match self.source {
            Source::Kernel(kernel) => kernel.precondition(case.operands()),
            Source::Table(_) => W::truth(true),
        };
        for (operand, word) in self.operands.iter().zip(case.members) {
            allows = allows
                & match operand {
                    Operand::Tnum => continue,
                    Operand::Number(integer) => {
                        let passed = word.resize(integer.bits.min(self.bits), false);
                        passed.resize(self.bits, integer.is_signed).equals(word)
                    }
                    Operand::OneOf(values) => (values.iter())
                        .fold(W::truth(false), |any, &value| {
                            any | word.equals(word.literal(value.into()))
                        }),
                };
        }
        allows
    }

    /// The result for the members, and whether the operator is defined for them.
    pub(crate) fn concrete<W: Word>(&self, case: &Case<W>) -> (W, W::Bool) {
        match self.source {
            Source::Table(op) => op.concrete(&case.members[..op.arity()]),
            Source::Kernel(kernel) => (kernel.concrete(case), W::truth(true)),
        }
    }

    /// Whether the function owes a sound answer for this case.
    pub(crate) fn admits<W: Word>(&self, case: &Case<W>) -> W::Bool {
        self.allows(case) & self.concrete(case).1
    }

    /// Reads the 64-bit words that a call gave.
    pub(crate) fn answer<W: Word>(&self, results: [W; 2]) -> Answer<W> {
        let [first, second] = results.map(|word| word.resize(self.bits, false));
        match self.returns {
            Returns::Truth { .. } => [first.one_if(!results[0].is_zero()), second],
            Returns::Tnum | Returns::Number => [first, second],
        }
    }

    /// Whether an answer is right as far as this case's members go.
    pub(crate) fn is_sound<W: Word>(&self, case: &Case<W>, [value, mask]: Answer<W>) -> W::Bool {
        let is_exact = || {
            self.formula_for_best(case)
                .map_or(W::truth(false), |best| best.value().equals(value))
        };
        match self.returns {
            // This also fails where the value and the mask overlap.
            Returns::Tnum => (self.concrete(case).0 & !mask).equals(value),
            Returns::Truth { cautious } => {
                is_exact() | value.equals(value.literal(cautious.into()))
            }
            Returns::Number => kernel::is_next_member(case, value),
        }
    }

    /// The optimal answer to an admitted case, where a formula for it is known.
    pub(crate) fn formula_for_best<W: Word>(&self, case: &Case<W>) -> Option<Tnum<W>> {
        match self.source {
            Source::Kernel(kernel) => Some(kernel.best(case)),
            Source::Table(op) => (op.claim() == Claim::Optimal)
                .then(|| op.plain(&case.operands()[..op.arity()]).tnum()),
        }
    }

    /// The optimal answer, unless no members give a result or there are too many to try.
    pub(crate) fn best(&self, case: &Case) -> Option<Tnum<DynWord>> {
        let op = match self.source {
            Source::Kernel(kernel) => return Some(kernel.best(case)),
            Source::Table(op) => op,
        };
        if self.bits != 64 {
            return best_of_row(op, case);
        }
        // Machine words are several times faster.
        let best = best_of_row(op, &case.map(|word| word.get() as u64))?;
        let [value, mask] =
            [best.value(), best.mask()].map(|word| DynWord::from_bits(word.into(), 64));
        Some(Tnum::masked(value, mask))
    }
}

fn best_of_row<W: tnum::Word>(op: Op, case: &Case<W>) -> Option<Tnum<W>> {
    let operands = &case.operands()[..op.arity()];
    let unknown_bits: u32 = operands.iter().map(|operand| operand.unknown_bits()).sum();
    match op.claim() {
        Claim::Optimal => op.apply(operands),
        Claim::Sound if unknown_bits <= MAX_ORACLE_BITS => oracle::best(op, operands),
        Claim::Sound => None,
    }
}

/// A function may take any operand of a row as a plain integer.
fn table_operands(op: Op, shapes: &[Shape], bits: u32) -> Vec<Operand> {
    let operands = op.operands().iter().enumerate();
    operands
        .map(|(index, &name)| match (name, shapes.get(index)) {
            (_, None | Some(Shape::Tnum(_))) => Operand::Tnum,
            ("count", _) => Operand::OneOf((0..bits).collect()),
            ("bits", _) => Operand::OneOf((1..=bits).collect()),
            ("carry" | "borrow", _) => Operand::OneOf(vec![0, 1]),
            (_, Some(Shape::Integer(integer))) => Operand::Number(*integer),
        })
        .collect()
}
