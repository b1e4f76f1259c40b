//! The rules for `cnum.c`, whose states are arcs on the circle of 32-bit or 64-bit numbers.

use tnum::internal::Op;

use super::rule::{Condition, Number, Returned, Rule, X, Y, holding};
use super::state::Parts;
use super::subject::{Source, Variant};

/// What a function takes, and what it owes. Its outputs are its inputs, and then its result.
pub(super) struct Operation {
    pub(super) states: usize,
    pub(super) integers: Vec<Source>,
    pub(super) variants: Vec<Variant>,
}

/// The width and the rest of a name such as `cnum32_add`.
pub(super) fn split_name(function: &str) -> Option<(u32, &str)> {
    let (bits, rest) = function.strip_prefix("cnum")?.split_once('_')?;
    Some((
        bits.parse().ok().filter(|bits| [32, 64].contains(bits))?,
        rest,
    ))
}

pub(super) fn operation(function: &str) -> Option<Operation> {
    let (bits, name) = split_name(function)?;
    let all = |state, number| holding(state, Parts::ALL, number);
    let moves = |given, promised| Rule {
        given,
        promised: vec![promised],
        ..Rule::default()
    };
    let tells = |given, returned| Rule {
        given,
        returned,
        ..Rule::default()
    };
    let is_signed = name.ends_with("srange") || name.starts_with('s');
    let in_range = |rule| Rule {
        condition: Condition::Between { bits, is_signed },
        ..rule
    };
    let (one, both) = (vec![all(0, X)], vec![all(0, X), all(1, X)]);
    let (states, members, rules): (_, &[usize], _) = match name {
        "from_urange" | "from_srange" => (0, &[1, 2], vec![in_range(moves(vec![], all(0, X)))]),
        "intersect_with_urange" | "intersect_with_srange" => {
            (1, &[1, 2], vec![in_range(moves(one, all(0, X)))])
        }
        "intersect_with" => (2, &[], vec![moves(both, all(0, X))]),
        "intersect" | "cnum32_intersect" => (2, &[], vec![moves(both, all(2, X))]),
        "union" => (
            2,
            &[],
            [0, 1]
                .map(|side| moves(vec![all(side, X)], all(2, X)))
                .into(),
        ),
        "from_cnum64" | "normalize" => (1, &[], vec![moves(one, all(1, X))]),
        "negate" => (
            1,
            &[],
            vec![moves(one, all(1, Number::Computed(Op::Neg, bits)))],
        ),
        "add" | "sub" | "mul" => {
            let result = Number::Computed(Op::from_name(name)?, bits);
            (
                2,
                &[],
                vec![moves(vec![all(0, X), all(1, Y)], all(2, result))],
            )
        }
        "umin" | "umax" | "smin" | "smax" => {
            let is_upper = name.ends_with("max");
            (
                1,
                &[],
                vec![tells(
                    one,
                    Returned::Bound {
                        bits,
                        is_signed,
                        is_upper,
                    },
                )],
            )
        }
        "contains" => (1, &[0], vec![tells(one, Returned::Truth(true))]),
        "is_empty" => (1, &[], vec![tells(one, Returned::Truth(false))]),
        "is_const" => (
            1,
            &[],
            vec![tells(
                vec![all(0, X), all(0, Y)],
                Returned::TrueOnlyIfEqual(bits),
            )],
        ),
        "is_subset" => {
            let rule = moves(vec![all(1, X)], all(0, X));
            (
                2,
                &[],
                vec![Rule {
                    returned: Returned::PromisesIfTrue,
                    ..rule
                }],
            )
        }
        _ => return None,
    };
    Some(Operation {
        states,
        integers: members
            .iter()
            .map(|&index| Source::Member(index, bits))
            .collect(),
        variants: rules
            .into_iter()
            .map(|rule| Variant::new("", &[], rule))
            .collect(),
    })
}
