//! The kernel's functions on ranges, by name, and what each owes.

use tnum::internal::Op;

use super::bpf::{self, ARITHMETIC, JUMPS, Operation};
use super::cnum;
use crate::rules::{
    Claim, Condition, Number, Parts, Returned, Rule, Source, Summary, Variant, X, Y, holding, whole,
};
use crate::syntax::{uncommented, words};

/// The function that makes a register's views agree. What it leaves unchanged is *reduced*.
pub(crate) const REDUCTION: &str = "reg_bounds_sync";

/// A kind of function.
#[derive(Clone, Copy)]
pub(crate) struct Family(Kind);

#[derive(Clone, Copy)]
enum Kind {
    /// It derives some views from others, given that the first parts are valid.
    Sync(Parts),
    /// It only forgets.
    Widening,
    Constant(u32),
    /// What it is given, and what it promises.
    ZeroExtension(Parts, Parts),
    Truncation,
    SignExtension(u32),
    Arithmetic(&'static Operation, u32),
    Instruction,
    Decision,
    Refinement,
    /// It refines the registers of both sides of a jump. The second has its constant on the left.
    BothSides,
    BothSidesFlipped,
    /// The same for `==` and `!=` between two registers, and for one side of them.
    BothSidesOfEquality,
    Equality,
    Cnum,
}

/// The names of a function's parameters.
pub(super) struct Parameters<'a> {
    pub(super) states: Vec<&'a str>,
    pub(super) integers: Vec<&'a str>,
    /// Gives its preprocessed text, with that of all it uses.
    pub(super) code: &'a dyn Fn() -> String,
}

/// What a function owes, and where each of its integer parameters comes from.
pub(super) struct Duties {
    pub(super) integers: Vec<Source>,
    pub(super) claims: Vec<Claim>,
    pub(super) summary: Summary,
    /// Where the first two states may be one register, the flag that says so.
    pub(super) one_register: Option<Source>,
}

/// Whether a file's text, apart from its comments, has functions of the catalog.
pub(crate) fn is_range_logic(text: &str) -> bool {
    let code = || uncommented(text).flat_map(words);
    let has_registers = code().any(|word| word == "bpf_reg_state");
    let is_known = |family: Family| has_registers || matches!(family.0, Kind::Cnum);
    // The functions of `cnum.c` may all have their names pasted together by macros.
    code().any(|word| {
        ["cnum_defs", "cnum32", "cnum64"].contains(&word) || Family::of(word).is_some_and(is_known)
    })
}

/// Whether a function that is not in the catalog is named like those that are.
pub(crate) fn looks_like_range_logic(function: &str) -> bool {
    let is_arithmetic = [
        "scalar_min_max_",
        "scalar32_min_max_",
        "coerce_reg_",
        "coerce_subreg_",
    ];
    is_arithmetic
        .iter()
        .any(|start| function.starts_with(start))
        || cnum::split_name(function).is_some_and(|(_, name)| !name.ends_with("_overflow"))
}

impl Family {
    pub(crate) fn of(function: &str) -> Option<Self> {
        let arithmetic = |prefix, bits| {
            let name = function.strip_prefix(prefix)?;
            let found = ARITHMETIC
                .iter()
                .find(|known| known.name == name && known.op != Op::Neg)?;
            Some(Kind::Arithmetic(found, bits))
        };
        let is_step = ["__update_reg", "__reg_bound_offset", "deduce_bounds"]
            .iter()
            .any(|start| function.starts_with(start))
            || function.starts_with("__reg") && function.contains("_deduce_");
        Some(Self(match function {
            _ if is_step || function == REDUCTION => Kind::Sync(Parts::ALL),
            "__reg_combine_64_into_32" => Kind::Sync(Parts::TNUM | Parts::WIDE),
            "__reg_combine_32_into_64" => Kind::Sync(Parts::TNUM | Parts::NARROW),
            "__mark_reg_unbounded"
            | "__mark_reg32_unbounded"
            | "__mark_reg64_unbounded"
            | "reg_bounds_sanity_check" => Kind::Widening,
            "__mark_reg_known" | "___mark_reg_known" => Kind::Constant(64),
            "__mark_reg32_known" => Kind::Constant(32),
            "zext_32_to_64" => Kind::ZeroExtension(Parts::LOW_HALF, Parts::ALL),
            "__reg_assign_32_into_64" => {
                Kind::ZeroExtension(Parts::NARROW, Parts::WIDE | Parts::NARROW)
            }
            "coerce_reg_to_size" => Kind::Truncation,
            "coerce_reg_to_size_sx" => Kind::SignExtension(64),
            "coerce_subreg_to_size_sx" => Kind::SignExtension(32),
            "adjust_scalar_min_max_vals" => Kind::Instruction,
            "is_branch_taken"
            | "is_scalar_branch_taken"
            | "is_branch32_taken"
            | "is_branch64_taken" => Kind::Decision,
            "regs_refine_cond_op" => Kind::Refinement,
            "reg_set_min_max" => Kind::BothSides,
            "reg_set_min_max_inv" => Kind::BothSidesFlipped,
            "reg_combine_min_max" => Kind::BothSidesOfEquality,
            "__reg_combine_min_max" => Kind::Equality,
            _ => (arithmetic("scalar_min_max_", 64).or(arithmetic("scalar32_min_max_", 32)))
                .or_else(|| cnum::operation(function).map(|_| Kind::Cnum))?,
        }))
    }

    /// What the report's `op` column says of a function.
    pub(crate) fn label(self, function: &str) -> String {
        match self.0 {
            Kind::Arithmetic(arithmetic, bits) => return format!("{}{bits}", arithmetic.name),
            Kind::Cnum => cnum::split_name(function).map_or("", |(_, name)| name),
            Kind::Sync(_) => "sync",
            Kind::Widening => "widen",
            Kind::Constant(_) => "const",
            Kind::ZeroExtension(..) => "zext",
            Kind::Truncation => "truncate",
            Kind::SignExtension(_) => "sext",
            Kind::Instruction => "alu",
            Kind::Decision => "decide",
            _ => "refine",
        }
        .to_owned()
    }

    /// `None` where the parameters are not those that the kernel has had.
    pub(super) fn duties(self, function: &str, parameters: &Parameters) -> Option<Duties> {
        let single = |integers, rule: Rule| (1, integers, vec![rule.into()]);
        // The integer is a size in bytes.
        let sized = |sizes: &[u32], promised, result: fn(u32) -> Number| {
            let rule = |size: u32| Rule::change(Parts::ALL, promised, result(8 * size));
            let variants = sizes
                .iter()
                .map(|&size| Variant::new("", &[size.into()], rule(size)));
            (1, vec![Source::Variant(0)], variants.collect())
        };
        let keeps = |given| Rule::change(given, Parts::ALL, X);
        let (states, integers, variants) = match self.0 {
            Kind::Sync(given) => single(vec![], keeps(given)),
            Kind::Widening => single(
                vec![],
                keeps(Parts::ALL).returning(Returned::ErrorIfNegative),
            ),
            Kind::Constant(64) => single(vec![Source::Member(0, 64)], keeps(Parts::NONE)),
            Kind::Constant(_) => {
                let rule =
                    keeps(Parts::TNUM | Parts::WIDE).when(Condition::Compares(Op::Eq, 32, true));
                single(vec![Source::Member(1, 64)], rule)
            }
            Kind::ZeroExtension(given, promised) => single(
                vec![],
                Rule::change(given, promised, Number::ZeroExtended(32)),
            ),
            Kind::Truncation => sized(&[1, 2, 4], Parts::ALL, Number::ZeroExtended),
            Kind::SignExtension(64) => sized(&[1, 2, 4], Parts::ALL, |bits| {
                Number::SignExtended(bits, 64)
            }),
            Kind::SignExtension(_) => sized(&[1, 2], Parts::LOW_HALF, |bits| {
                Number::SignExtended(bits, 32)
            }),
            Kind::Arithmetic(arithmetic, bits) => (2, vec![], helper_variants(arithmetic.op, bits)),
            Kind::Instruction => (2, vec![], Vec::new()),
            Kind::Cnum => cnum::operation(function)?,
            _ => {
                let (integers, variants) = self.jump_variants(function, parameters)?;
                (parameters.states.len(), integers, variants)
            }
        };
        if (states, integers.len()) != (parameters.states.len(), parameters.integers.len()) {
            return None;
        }
        let has_one_register = variants.iter().any(|variant| variant.rule.is_one_register);
        Some(Duties {
            integers,
            claims: match self.0 {
                Kind::Instruction => instruction_claims(&(parameters.code)()),
                _ => vec![Claim::new(self.label(function), variants)],
            },
            summary: match self.0 {
                Kind::Sync(_) | Kind::Refinement | Kind::Equality => Summary::Always,
                // A union has a rule for each operand, and a summary takes one.
                Kind::Cnum if function.ends_with("union") => Summary::Never,
                Kind::Arithmetic(..) | Kind::ZeroExtension(..) | Kind::Cnum => Summary::IfSound,
                _ => Summary::Never,
            },
            one_register: has_one_register.then_some(Source::Variant(2)),
        })
    }

    /// A variant's numbers are the opcode, whether it compares 32 bits, and whether it compares a
    /// register with itself.
    fn jump_variants(
        self,
        function: &str,
        parameters: &Parameters,
    ) -> Option<(Vec<Source>, Vec<Variant>)> {
        let is_flipped = matches!(self.0, Kind::BothSidesFlipped);
        let integers: Vec<_> = (parameters.integers.iter())
            .map(|name| match *name {
                _ if name.contains("val") => Some(Source::Member(usize::from(!is_flipped), 64)),
                _ if name.contains("op") => Some(Source::Variant(0)),
                _ => name.contains("32").then_some(Source::Variant(1)),
            })
            .collect::<Option<_>>()?;
        let has_constant = integers
            .iter()
            .any(|source| matches!(source, Source::Member(..)));
        let operands = if has_constant { 1 } else { 2 };
        let widths: &[u32] = match integers.contains(&Source::Variant(1)) {
            true => &[64, 32],
            false if function.contains("32") => &[32],
            false => &[64],
        };
        let (jumps, sides): (Vec<&Operation>, &[bool]) = match self.0 {
            Kind::Refinement => (JUMPS.iter().chain([&bpf::NOT_JSET]).collect(), &[true]),
            Kind::Equality => (vec![&JUMPS[0]], &[true]),
            Kind::BothSidesOfEquality => (JUMPS[..2].iter().collect(), &[true, false]),
            _ => (JUMPS.iter().collect(), &[true, false]),
        };
        // The registers for a jump that is taken come first.
        let has_sides = !matches!(self.0, Kind::Decision | Kind::Refinement | Kind::Equality);
        let states = parameters.states.len();
        if states != operands * (1 + usize::from(has_sides))
            || has_sides
                && parameters.states[..operands]
                    .iter()
                    .any(|name| name.contains("false"))
        {
            return None;
        }
        let is_second = |state| is_flipped || state % operands == 1;
        let hold = |state| whole(state, if is_second(state) { Y } else { X });
        let sameness: &[bool] = if has_constant || has_sides {
            &[false]
        } else {
            &[false, true]
        };
        let mut variants = Vec::new();
        for (jump, &bits) in jumps
            .iter()
            .flat_map(|jump| widths.iter().map(move |bits| (jump, bits)))
        {
            for (&is_one_register, &holds) in sameness
                .iter()
                .flat_map(|same| sides.iter().map(move |side| (same, side)))
            {
                // A register compared with itself goes one way, unless its bits are tested.
                let is_reflexive = jump.op.concrete(&[1u64, 1]).0 == 1;
                if is_one_register
                    && holds != is_reflexive
                    && !matches!(jump.op, Op::AnyBit | Op::NoBit)
                {
                    continue;
                }
                let first = if has_sides && !holds { operands } else { 0 };
                let given = Vec::from_iter((0..states).map(hold));
                let mut rule = match self.0 {
                    Kind::Decision => Rule::new(&given, &[]).returning(Returned::Decision(holds)),
                    _ => Rule::new(&given, &given[first..][..operands])
                        .returning(Returned::ErrorIfNegative),
                };
                rule.condition = Condition::Compares(jump.op, bits, holds);
                rule.is_one_register = is_one_register;
                let (name, not) = (jump.name, if holds { "" } else { "not " });
                let mut label = format!("a {bits}-bit {name} that is {not}taken");
                label.extend(is_one_register.then_some(", with one register on both sides"));
                let numbers = [jump.code, (bits == 32).into(), is_one_register.into()];
                variants.push(Variant::new(label, &numbers, rule));
            }
        }
        Some((integers, variants))
    }
}

/// For `scalar_min_max_add` and its like, in the order in which the verifier calls them.
fn helper_variants(op: Op, bits: u32) -> Vec<Variant> {
    use Op::{Add, And, Ashr, Lshr, Mul, Or, Shl, Sub, Xor};
    if matches!(op, Add | Sub | Mul | And | Or | Xor) {
        // The 32-bit bounds are updated before the 64-bit ones. The tnum comes last or first.
        let result = Number::Computed(op, 64);
        let updated = |parts, is_updated: bool| {
            holding(0, parts, if is_updated { result.clone() } else { X })
        };
        let tnum = updated(Parts::TNUM, !matches!(op, Add | Sub));
        let (narrow, wide) = (
            |is| updated(Parts::NARROW, is),
            |is| updated(Parts::WIDE, is),
        );
        let given = [tnum.clone(), narrow(bits == 64), wide(false), whole(1, Y)];
        let rule = Rule::new(&given, &[narrow(true), wide(bits == 64), tnum]);
        let label = match (op, bits) {
            (Add | Sub, 32) => "",
            (Add | Sub, _) => "the destination's 32-bit bounds already describe the result",
            (_, 32) => "the destination's tnum already describes the result",
            _ => "the destination's tnum and 32-bit bounds already describe the result",
        };
        return vec![Variant::new(label, &[], rule)];
    }
    // The others are called for one width, with a constant source, and update the tnum too.
    let (constant, promised) = match bits {
        32 => (Parts::LOW_HALF, Parts::LOW_HALF),
        _ => (Parts::TNUM | Parts::WIDE, Parts::ALL),
    };
    let mut rule = Rule::change(Parts::ALL, promised, Number::Computed(op, bits));
    rule.given.push(whole(1, Y));
    rule.constant = Some(holding(1, constant, Y));
    if !matches!(op, Shl | Lshr | Ashr) {
        return vec![rule.when(Condition::NonzeroDivisor(bits)).into()];
    }
    let any = Variant::from(rule.when(Condition::CountBelow(bits)));
    (0..bits).map(|count| any.clone().pin(1, count)).collect()
}

/// A variant's numbers are the instruction's code and offset. The third member is its immediate.
fn instruction_claims(code: &str) -> Vec<Claim> {
    let mentions = |number: u64| words(code).any(|word| word == format!("{number:#04x}"));
    let rule = |result| {
        Rule::new(&[whole(0, X), whole(1, Y)], &[whole(0, result)])
            .returning(Returned::ErrorIfNegative)
    };
    // Otherwise an immediate is just a constant register.
    let tells_sources_apart =
        code.replace(' ', "").contains("->imm") || mentions(bpf::FROM_REGISTER);
    let mut claims = Vec::new();
    // Older kernels deal with negation and byte swaps elsewhere.
    let is_here = |it: &&Operation| it.op != Op::Neg || mentions(it.code);
    for it in ARITHMETIC.iter().filter(is_here) {
        for bits in [32, 64] {
            let numbers = |source| [it.code | source | bpf::alu_class(bits), bpf::offset(it.op)];
            let (mut rule, is_unary) = (rule(Number::Computed(it.op, bits)), it.op == Op::Neg);
            let source = if is_unary { 0 } else { bpf::FROM_REGISTER };
            let mut variants = vec![Variant::new("", &numbers(source), rule.clone()).pin(2, 0)];
            if tells_sources_apart && !is_unary {
                (rule.constant, rule.has_immediate) = (Some(whole(1, Y)), true);
                let label = "the source is an immediate";
                variants.push(Variant::new(label, &numbers(0), rule));
            }
            claims.push(Claim::new(format!("{}{bits}", it.name), variants));
        }
    }
    if mentions(bpf::BYTE_SWAP) {
        let forms = [
            ("le", bpf::alu_class(32)),
            ("be", bpf::alu_class(32) | bpf::FROM_REGISTER),
            ("bswap", bpf::alu_class(64)),
        ];
        let variants = forms.into_iter().flat_map(|(name, code)| {
            [16, 32, 64].map(|bits: u32| {
                let result = match name {
                    "le" => Number::ZeroExtended(bits),
                    _ => Number::Swapped(bits),
                };
                let numbers = [bpf::BYTE_SWAP | code, 0];
                Variant::new(format!("{name}{bits}"), &numbers, rule(result)).pin(2, bits)
            })
        });
        claims.push(Claim::new("bswap", variants.collect()));
    }
    claims
}
