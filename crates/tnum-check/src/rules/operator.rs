//! An operator's contract, as a rule on states.

use std::sync::Arc;

use super::harness::{Harness, passing};
use super::rule::{Condition, Number, Returned, Rule, whole};
use super::usage::{Claim, Source, Summary, Usage, Variant};
use crate::contract::{Contract, Operand, Specification};
use crate::fields::Fields;
use crate::interface::Interface;
use crate::lower::{Entry, Signature};

/// The one tnum operator that the range logic cannot be proved with the body of.
pub(crate) const PRODUCT: &str = "tnum_mul";

/// Fails with the reason where the function's parameters or result do not suit the contract.
pub(crate) fn operator_usage(
    function: &str,
    signature: &Signature,
    contract: Contract,
    fields: &Fields,
) -> Result<(Usage, Entry), String> {
    let interface = Interface::new(signature, contract.arity(), fields)?;
    let specification = Arc::new(Specification::new(contract, &interface)?);
    let mut rule = Rule::default().when(Condition::Admitted(specification.clone()));
    let has_bounds = interface.layouts().any(|layout| !layout.is_tnum());
    match interface.result.layout() {
        Some(_) => rule.promised = vec![whole(0, Number::Result(specification.clone()))],
        None if has_bounds => {
            return Err(format!(
                "`{contract}` is defined for tnums only, and not for a `min` and a `max`"
            ));
        }
        None => rule.returned = Returned::Answer(specification.clone()),
    }
    let (mut harness, mut arguments) = (Harness::default(), Vec::new());
    for (index, parameter) in signature.parameters.iter().enumerate() {
        let (name, (passing, address)) = (&parameter.name, passing(index, parameter));
        let operand = harness.usage.inputs.len();
        let Some(layout) = &fields.layout(&parameter.kind) else {
            let source = Source::Member(operand, specification.bits);
            arguments.push(harness.number(name, passing, source));
            continue;
        };
        let variable = harness.variable(index, parameter);
        if interface.written != Some((index, false)) {
            harness.input(name, passing, layout, &variable);
            (rule.given).push(whole(rule.given.len(), Number::Member(operand)));
        }
        if interface.written.is_some_and(|it| it.0 == index) {
            harness.output("result", passing, layout, &variable);
        }
        harness.usage.has_unset_members |= parameter.kind.slots() > 2 * layout.views.len();
        arguments.push(format!("{address}{variable}"));
    }
    let call = format!("{function}({})", arguments.join(", "));
    let returned = fields.layout(&signature.result);
    let (mut usage, entry) = harness.call(&call, &signature.result, returned.as_ref());
    // The range logic has the kernel's tnums, and passes them by value.
    if function == PRODUCT
        && specification.is_product()
        && (signature.pointers(), usage.states().count()) == (0, 2)
        && !usage.has_unset_members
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
        (Some((index, values)), None) if has_bounds => {
            Vec::from_iter(values.iter().map(|&it| any.clone().pin(index, it)))
        }
        _ => vec![any],
    };
    usage.claims = vec![Claim::new(contract.to_string(), variants)];
    usage.on_tnums = (!has_bounds).then_some(specification);
    Ok((usage, entry))
}
