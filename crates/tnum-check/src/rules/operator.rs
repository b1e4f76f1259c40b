//! An operator's contract, as a rule on states.

use std::sync::Arc;

use super::rule::{Condition, Number, Returned, Rule, whole};
use super::usage::{Claim, Input, Passing, Port, Source, Summary, Usage, Variant};
use crate::contract::{Contract, Operand, Specification};
use crate::interface::{Interface, Shape};

/// The one tnum operator that the range logic cannot be proved with the body of.
pub(crate) const PRODUCT: &str = "tnum_mul";

/// Fails with the reason where the function's parameters or result do not suit the contract.
pub(crate) fn operator_usage(
    function: &str,
    contract: Contract,
    interface: &Interface,
) -> Result<Usage, String> {
    let specification = Arc::new(Specification::new(contract, interface)?);
    let (mut usage, mut rule) = (Usage::default(), Rule::default());
    rule.condition = Condition::Admitted(specification.clone());
    for (index, (name, shape)) in interface.operands.iter().enumerate() {
        let kind = match shape {
            Shape::Integer(_) => Input::Number(Source::Member(index, specification.bits)),
            Shape::Set(layout) => {
                (rule.given).push(whole(rule.given.len(), Number::Member(index)));
                Input::State(layout.clone())
            }
        };
        (usage.inputs).push(Port::new(name, Passing::ByValue(index), kind));
    }
    match &interface.result {
        Shape::Set(layout) => {
            usage.outputs = vec![Port::new("result", Passing::AsResult, layout.clone())];
            rule.promised = vec![whole(0, Number::Result(specification.clone()))];
        }
        Shape::Integer(_) if interface.has_bounds() => {
            return Err(format!(
                "`{contract}` is defined for tnums only, and not for a `min` and a `max`"
            ));
        }
        Shape::Integer(_) => rule.returned = Returned::Answer(specification.clone()),
    }
    // A summary finds its operands only where they are the kernel's tnums, passed by value.
    if function == PRODUCT
        && specification.is_product()
        && (interface.pointers, interface.has_other_members) == (0, false)
        && usage.states().count() == 2
        && usage.outputs[0].kind.is_plain_tnum()
    {
        usage.summary = Summary::Indispensable;
    }
    let counted = specification.operands.iter().enumerate();
    let mut counts = counted.filter_map(|(index, operand)| match operand {
        Operand::OneOf(values) => Some((index, values)),
        _ => None,
    });
    let any = Variant::from(rule);
    // For bounds, each value of a count or a size is proved by itself.
    let variants = match (counts.next(), counts.next()) {
        (Some((index, values)), None) if interface.has_bounds() => {
            Vec::from_iter(values.iter().map(|&it| any.clone().pin(index, it)))
        }
        _ => vec![any],
    };
    usage.claims = vec![Claim::new(contract.to_string(), variants)];
    usage.has_unset_members = interface.has_other_members;
    usage.on_tnums = (!interface.has_bounds()).then_some(specification);
    Ok(usage)
}
