//! The rules for `cnum.c`, whose states are arcs on the circle of 32-bit or 64-bit numbers.

use tnum::internal::Op;

use crate::rules::{Condition, Number, Returned, Rule, Source, Variant, X, Y, whole};

/// The width and the rest of a name such as `cnum32_add`.
pub(super) fn split_name(function: &str) -> Option<(u32, &str)> {
    let (bits, rest) = function.strip_prefix("cnum")?.split_once('_')?;
    let bits = bits.parse().ok().filter(|bits| [32, 64].contains(bits))?;
    Some((bits, rest))
}

/// How many arcs a function takes, where its integers come from, and what it owes. Its outputs are
/// its inputs, and then its result.
pub(super) fn operation(function: &str) -> Option<(usize, Vec<Source>, Vec<Variant>)> {
    let (bits, name) = split_name(function)?;
    let is_signed = name.ends_with("srange") || name.starts_with('s');
    let between = Condition::Between { bits, is_signed };
    let (one, both) = (&[whole(0, X)], &[whole(0, X), whole(1, X)]);
    let tells = |returned| Rule::new(one, &[]).returning(returned);
    let (states, members, rule): (_, &[usize], _) = match name {
        "from_urange" | "from_srange" => (0, &[1, 2], Rule::new(&[], one).when(between)),
        "intersect_with_urange" | "intersect_with_srange" => {
            (1, &[1, 2], Rule::new(one, one).when(between))
        }
        "intersect_with" => (2, &[], Rule::new(both, one)),
        "intersect" | "cnum32_intersect" => (2, &[], Rule::new(both, &[whole(2, X)])),
        "union" => {
            let of_side = |side| Rule::new(&[whole(side, X)], &[whole(2, X)]).into();
            return Some((2, Vec::new(), vec![of_side(0), of_side(1)]));
        }
        "from_cnum64" | "normalize" => (1, &[], Rule::new(one, &[whole(1, X)])),
        "negate" => {
            let result = whole(1, Number::Computed(Op::Neg, bits));
            (1, &[], Rule::new(one, &[result]))
        }
        "add" | "sub" | "mul" => {
            let result = whole(2, Number::Computed(Op::from_name(name)?, bits));
            (2, &[], Rule::new(&[whole(0, X), whole(1, Y)], &[result]))
        }
        "umin" | "smin" => (1, &[], tells(Returned::LowerBound { bits, is_signed })),
        "umax" | "smax" => (1, &[], tells(Returned::UpperBound { bits, is_signed })),
        "contains" => (1, &[0], tells(Returned::Truth(true))),
        "is_empty" => (1, &[], tells(Returned::Truth(false))),
        "is_const" => {
            let rule = Rule::new(&[whole(0, X), whole(0, Y)], &[]);
            (1, &[], rule.returning(Returned::TrueOnlyIfEqual(bits)))
        }
        "is_subset" => {
            let rule = Rule::new(&[whole(1, X)], one);
            (2, &[], rule.returning(Returned::PromisesIfTrue))
        }
        _ => return None,
    };
    let integers = members.iter().map(|&index| Source::Member(index, bits));
    Some((states, integers.collect(), vec![rule.into()]))
}
