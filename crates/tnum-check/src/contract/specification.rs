//! A contract, fitted to one function.

use tnum::internal::{BitVector, Claim, Op, oracle};
use tnum::{DynWord, Tnum};
use tnum_solver::Term;

use super::case::{Case, Operand, Returns};
use super::kernel::{self, Kernel};
use super::names::{Contract, Source};
use crate::interface::{Interface, Shape};
use crate::layout::Layout;
use crate::machine::Word;
use crate::program::Integer;

/// The oracle visits two to the power of this many combinations of members.
const MAX_ORACLE_BITS: u32 = 12;

/// The names of the operators that treat negative numbers apart have one of these in them.
const SIGNED_MARKS: &str = "abds abs arshift ashr ceils floors mulhs nsw sadd scast sdiv sext sge \
    sgt sle slt smax smin smul srem sshl ssub";

/// A returned value and mask, which may overlap. A truth value or a number has the mask 0.
pub(crate) type Answer<W = DynWord> = [W; 2];

pub(crate) struct Specification {
    source: Source,
    /// The width of the function's tnums.
    pub(crate) bits: u32,
    pub(crate) operands: Vec<Operand>,
    pub(crate) returns: Returns,
    /// Where a last operand such as `bool alu32` chooses the width, its value for 32 bits.
    half_flag: Option<bool>,
}

impl Specification {
    /// Fails with the reason where the function's parameters or result do not suit the contract.
    pub(crate) fn new(contract: Contract, function: &Interface) -> Result<Self, String> {
        let shapes: Vec<_> = function.operands.iter().map(|(_, shape)| shape).collect();
        let bits = function.layouts().map(Layout::bits).max().unwrap_or(64);
        let half_flag = match (contract.0, function.operands.last()) {
            (Source::Table(op), Some((name, Shape::Integer(Integer::BOOL))))
                if bits == 64 && shapes.len() == op.arity() + 1 && op.arity() < 3 =>
            {
                Some(value_for_32_bits(name)?)
            }
            _ => None,
        };
        let source = match contract.0 {
            Source::Kernel(Kernel::Arshift) if shapes.len() == 2 => {
                Source::Kernel(Kernel::Arshift64)
            }
            source => source,
        };
        let (mut operands, returns) = match source {
            Source::Kernel(kernel) if kernel.needs_64_bits() && bits != 64 => {
                return Err(format!("`{contract}` is defined for 64-bit tnums only"));
            }
            Source::Kernel(kernel) => (kernel.operands(bits), kernel.returns()),
            Source::Table(op) => (table_operands(op, &shapes, bits), Returns::Tnum),
        };
        operands.extend(half_flag.map(|_| Operand::OneOf(vec![0, 1])));
        let suits =
            |is_tnum: bool, it: &Shape| it.layout().map(Layout::bits) == is_tnum.then_some(bits);
        let are_tnums = || operands.iter().map(|operand| *operand == Operand::Tnum);
        if operands.len() != shapes.len()
            || !are_tnums().zip(&shapes).all(|(is, shape)| suits(is, shape))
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
        if let (Returns::Number | Returns::AtMost, Shape::Integer(result)) =
            (returns, &function.result)
            && result.bits > bits
        {
            return Err(format!("`{contract}` needs a result of {bits} bits"));
        }
        Ok(Self {
            source,
            bits,
            operands,
            returns,
            half_flag,
        })
    }

    /// Whether negative operands are a case of their own.
    pub(crate) fn is_signed(&self) -> bool {
        let name = Contract(self.source).to_string();
        SIGNED_MARKS.split(' ').any(|mark| name.contains(mark))
    }

    /// Whether it is the product at one width.
    pub(crate) fn is_product(&self) -> bool {
        self.source == Source::Table(Op::Mul) && self.half_flag.is_none()
    }

    /// Where an operand can ask for 32 bits: whether it does, and the low halves of the case.
    fn as_half<W: Word>(&self, case: &Case<W>) -> Option<(W::Bool, Case<W>)> {
        let (value, flag) = (self.half_flag?, case.members[self.operands.len() - 1]);
        Some((
            flag.equals(flag.literal(value.into())),
            case.map(|word| word.resize(32, false)),
        ))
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
        if let (Source::Table(op), Some((is_half, _))) = (self.source, self.as_half(case)) {
            for ((&name, operand), word) in
                op.operands().iter().zip(&self.operands).zip(case.members)
            {
                if matches!(operand, Operand::OneOf(_)) {
                    let end = word.literal(if name == "bits" { 33 } else { 32 });
                    allows = allows & (!is_half | word.less_than(end));
                }
            }
        }
        allows
    }

    /// The result for the members, and whether the operator is defined for them.
    pub(crate) fn concrete<W: Word>(&self, case: &Case<W>) -> (W, W::Bool) {
        match self.source {
            Source::Table(op) => {
                let whole = op.concrete(&case.members[..op.arity()]);
                self.as_half(case).map_or(whole, |(is_half, halves)| {
                    let half = op.concrete(&halves.members[..op.arity()]);
                    let is_defined = (is_half & half.1) | (!is_half & whole.1);
                    (
                        W::select(is_half, half.0.resize(64, false), whole.0),
                        is_defined,
                    )
                })
            }
            Source::Kernel(kernel) => (kernel.concrete(case), W::truth(true)),
        }
    }

    /// Whether the function owes a sound answer for this case.
    pub(crate) fn admits<W: Word>(&self, case: &Case<W>) -> W::Bool {
        self.allows(case) & self.concrete(case).1
    }

    /// Reads the 64-bit words that a call gave.
    pub(crate) fn answer<W: Word>(&self, results: &[W]) -> Answer<W> {
        let first = results[0].resize(self.bits, false);
        match self.returns {
            Returns::Tnum => [first, results[1].resize(self.bits, false)],
            Returns::Truth { .. } => [first.one_if(!results[0].is_zero()), first.zero()],
            Returns::Number | Returns::AtMost => [first, first.zero()],
        }
    }

    /// Whether an answer is right as far as this case's members go.
    pub(crate) fn is_sound<W: Word>(&self, case: &Case<W>, [value, mask]: Answer<W>) -> W::Bool {
        match (self.returns, self.source) {
            (Returns::Truth { cautious }, Source::Kernel(kernel)) => {
                let is_cautious = value.equals(value.literal(cautious.into()));
                kernel.best(case).value().equals(value) | is_cautious
            }
            (Returns::AtMost, Source::Kernel(kernel)) => {
                !kernel.best(case).value().less_than(value)
            }
            (Returns::Number, _) => kernel::is_next_member(case, value),
            // This also fails where the value and the mask overlap.
            _ => (self.concrete(case).0 & !mask).equals(value),
        }
    }

    /// The optimal answer to an admitted case, where a formula for it is known.
    pub(crate) fn formula_for_best(&self, case: &Case<Term>) -> Option<Answer<Term>> {
        let op = match self.source {
            Source::Kernel(kernel) => return Some(words(kernel.best(case))),
            Source::Table(op) => (op.claim() == Claim::Optimal).then_some(op)?,
        };
        let best = |case: &Case<Term>| words(op.plain(&case.operands()[..op.arity()]).tnum());
        let whole = best(case);
        Some(self.as_half(case).map_or(whole, |(is_half, halves)| {
            let half = widened(best(&halves));
            [0, 1].map(|word| Term::select(is_half, half[word], whole[word]))
        }))
    }

    /// The optimal answer, unless no members give a result or there are too many to try.
    pub(crate) fn best(&self, case: &Case) -> Option<Answer> {
        match (self.source, self.as_half(case)) {
            (Source::Kernel(kernel), _) => Some(words(kernel.best(case))),
            (Source::Table(op), Some((true, halves))) => best_of_row(op, &halves).map(widened),
            (Source::Table(op), _) if self.bits != 64 => best_of_row(op, case),
            // Machine words are several times faster.
            (Source::Table(op), _) => {
                let best = best_of_row(op, &case.map(|word| word.get() as u64))?;
                Some(best.map(|word| DynWord::from_bits(word.into(), 64)))
            }
        }
    }

    /// Makes a case from a member and a mask for each operand that there is.
    pub(crate) fn case<W: Word>(
        &self,
        mut operand: impl FnMut(&Operand) -> [W; 2],
        choice: W,
    ) -> Case<W> {
        let mut case = Case {
            members: [choice.zero(); 3],
            masks: [choice.zero(); 3],
            choice,
        };
        for (index, kind) in self.operands.iter().enumerate() {
            let [member, mask] = operand(kind);
            case.members[index] = member;
            if *kind == Operand::Tnum {
                case.masks[index] = mask;
            }
        }
        case
    }
}

fn words<W: Word>(tnum: Tnum<W>) -> Answer<W> {
    [tnum.value(), tnum.mask()]
}

fn widened<W: Word>(half: Answer<W>) -> Answer<W> {
    half.map(|word| word.resize(64, false))
}

/// The name of a parameter that chooses the width says which way it goes.
fn value_for_32_bits(name: &str) -> Result<bool, String> {
    match name.contains("32") || name.contains("subreg") {
        is_32 if is_32 != name.contains("64") => Ok(is_32),
        _ => Err(format!(
            "if the parameter `{name}` chooses the width, put 32 or 64 in its name, as in `alu32` or `is_64`"
        )),
    }
}

fn best_of_row<W: tnum::Word>(op: Op, case: &Case<W>) -> Option<Answer<W>> {
    let operands = &case.operands()[..op.arity()];
    let unknown_bits: u32 = operands.iter().map(|operand| operand.unknown_bits()).sum();
    let best = match op.claim() {
        Claim::Optimal => op.apply(operands)?,
        Claim::Sound if unknown_bits <= MAX_ORACLE_BITS => oracle::best(op, operands)?,
        Claim::Sound => return None,
    };
    Some([best.value(), best.mask()])
}

/// A function may take any operand of a row as a plain integer.
fn table_operands(op: Op, shapes: &[&Shape], bits: u32) -> Vec<Operand> {
    let operands = op.operands().iter().enumerate();
    operands
        .map(|(index, &name)| match (name, shapes.get(index)) {
            (_, None | Some(Shape::Set(_))) => Operand::Tnum,
            ("count", _) => Operand::OneOf((0..bits).collect()),
            ("bits", _) => Operand::OneOf((1..=bits).collect()),
            ("carry" | "borrow", _) => Operand::OneOf(vec![0, 1]),
            (_, Some(Shape::Integer(integer))) => Operand::Number(*integer),
        })
        .collect()
}
