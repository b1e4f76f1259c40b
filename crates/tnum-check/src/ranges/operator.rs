//! The operators of the table, as rules on states.

use std::sync::Arc;

use tnum::internal::Op;

use super::rule::{Condition, Number, Rule, holding};
use super::state::Parts;
use super::subject::{Claim, Input, Passing, Port, Source, Summary, Usage, Variant};
use crate::contract::{Contract, Operand, Specification};
use crate::interface::{Interface, Shape};

/// The ports of an operator, and the given that each state holds its operand.
fn usage(interface: &Interface, bits: u32) -> Option<(Usage, Rule)> {
    let Shape::Set(result) = &interface.result else {
        return None;
    };
    let (mut inputs, mut rule) = (Vec::new(), Rule::default());
    for (index, (name, shape)) in interface.operands.iter().enumerate() {
        let kind = match shape {
            Shape::Integer(_) => Input::Number(Source::Member(index, bits)),
            Shape::Set(layout) => {
                rule.given
                    .push(holding(rule.given.len(), Parts::ALL, Number::Member(index)));
                Input::State(layout.clone())
            }
        };
        inputs.push(Port {
            name: name.clone(),
            passing: Passing::ByValue(index),
            kind,
        });
    }
    let usage = Usage {
        inputs,
        outputs: vec![Port {
            name: "result".to_owned(),
            passing: Passing::AsResult,
            kind: result.clone(),
        }],
        may_fork: false,
        claims: Vec::new(),
        summary: Summary::Never,
    };
    Some((usage, rule))
}

/// For a function whose layout has bounds. Each value of a count or a size is a variant.
pub(crate) fn operator_usage(
    contract: Contract,
    interface: &Interface,
    specification: Specification,
) -> Result<Usage, String> {
    let Some((mut usage, mut rule)) = usage(interface, specification.bits) else {
        return Err(format!(
            "`{contract}` is defined for tnums only, and not for a `min` and a `max`"
        ));
    };
    let specification = Arc::new(specification);
    rule.condition = Condition::Admitted(specification.clone());
    rule.promised = vec![holding(
        0,
        Parts::ALL,
        Number::Result(specification.clone()),
    )];
    let mut variants = vec![Variant::new("", &[], rule)];
    let counted = specification.operands.iter().enumerate();
    let mut counts = counted.filter_map(|(index, operand)| match operand {
        Operand::OneOf(values) => Some((index, values)),
        _ => None,
    });
    if let (Some((index, values)), None) = (counts.next(), counts.next()) {
        let pinned = |&value: &u32| Variant {
            pinned: vec![(index, value.into())],
            ..variants[0].clone()
        };
        variants = values.iter().map(pinned).collect();
    }
    usage.claims = vec![Claim::new(contract.to_string(), variants)];
    Ok(usage)
}

/// How the range logic may rely on a `tnum_mul` that takes two 64-bit tnums by value.
pub(crate) fn product_usage(interface: &Interface) -> Option<Usage> {
    let (usage, rule) = usage(interface, 64)?;
    let is_plain = interface.pointers == 0 && !interface.has_other_members;
    let fits = is_plain && usage.outputs[0].kind.is_plain_tnum() && usage.states().count() == 2;
    let rule = Rule {
        promised: vec![holding(0, Parts::ALL, Number::Computed(Op::Mul, 64))],
        ..rule
    };
    fits.then(|| Usage {
        claims: vec![Claim::single("mul", rule)],
        summary: Summary::Indispensable,
        ..usage
    })
}
