//! What a program or a global function starts with, and what the kernel's symbols are.

use std::sync::Arc;

use tnum_model::contexts::{Holds, Layout, ProgramType};

use super::hook;
use crate::assumed::Assumption;
use crate::btf::types::Shape;
use crate::contract::{Buffer, Contract, Effect, Gives, Needs, Size, State, Takes, Use, Wanted};
use crate::entry::Entry;
use crate::object::contents::{Function, Object, Parameter};
use crate::object::symbols::Found;
use crate::pointer::{Claim, Null, Space, Trust, Type, Typed};
use crate::region::{Fields, Region, Source};

const NO_TYPE: &str =
    "the section's name does not say what the program's context is; name its type with --type";

/// The entry of a program, and what was assumed to find it.
pub(crate) fn program(
    object: &Object,
    function: u32,
    given_type: Option<ProgramType>,
) -> (Entry, Vec<Assumption>) {
    let program = object.function(function);
    let (section, mut assumed) = (&program.section, Vec::new());
    let own_type = ProgramType::of_section(section);
    let mut program_type = given_type.or(own_type);
    if program_type == Some(ProgramType::Ext)
        && let Some(replaced) = type_of_replaced(object, program)
    {
        let name = replaced.name();
        let sentence = format!("the function that it replaces is in a `{name}` program");
        program_type = Some(replaced);
        assumed.push(Assumption::Stated(sentence));
    }
    let layout = program_type.and_then(|each| match each.context_on_arm64() {
        Some(wider) if object.is_for_arm64() == Some(true) => Some(wider),
        _ => each.context_in(section),
    });
    let context = layout.map_or(Region::Unmodelled(NO_TYPE), |it| {
        Region::Context(Fields(it))
    });
    // A replacement takes the arguments of the global function that it replaces.
    let is_replacement = own_type == Some(ProgramType::Ext);
    let signature = program.signature.as_ref().filter(|_| is_replacement);
    let argument = |&parameter| {
        let is_context = layout.is_some_and(|layout| names_context(object, parameter, layout));
        let is_context = is_context || parameter == Parameter::Context;
        parameter_source(object, parameter, is_context.then_some(context))
    };
    let is_typed = |layout: &Layout| layout.fields().any(|it| it.holds == Holds::KernelTyped);
    let kind = section.split('/').next().unwrap_or_default();
    let entry = Entry {
        function,
        arguments: signature.map_or(vec![context.into()], |all| {
            all.iter().map(argument).collect()
        }),
        program_type,
        is_replacement,
        has_fragments: section.contains("frags"),
        may_sleep: kind.ends_with(".s") || program_type == Some(ProgramType::Syscall),
        hook: (program_type.filter(|_| layout.is_some_and(is_typed)))
            .map(|each| Arc::new(hook::of_program(object, program, each))),
    };
    if (entry.arguments.iter()).any(|it| matches!(it.region, Region::Memory(_) | Region::Typed(_)))
    {
        let sentence =
            "the function that it replaces has parameters of the same types, sizes and tags";
        assumed.push(Assumption::Stated(sentence.to_owned()));
    }
    (entry, assumed)
}

fn names_context(object: &Object, parameter: Parameter, context: &Layout) -> bool {
    let Parameter::Memory { to, .. } = parameter else {
        return false;
    };
    let name = object.btf.structure_name(to).unwrap_or_default();
    name == context.name
        || matches!(
            (context.name, &*name),
            ("pt_regs", "user_pt_regs" | "bpf_user_pt_regs_t")
                | ("__sk_buff", "sk_buff")
                | ("xdp_md", "xdp_buff")
                | ("tracepoint arguments", "bpf_raw_tracepoint_args")
        )
}

/// The type that a replacement's parameters suggest. Most that take a `__sk_buff` are for tc.
fn type_of_replaced(object: &Object, program: &Function) -> Option<ProgramType> {
    let mut types = [ProgramType::SchedCls]
        .into_iter()
        .chain(ProgramType::all());
    let signature = program.signature.as_ref()?;
    types.find(|each| {
        let is_named = |layout| {
            signature
                .iter()
                .any(|&it| names_context(object, it, layout))
        };
        each.context().is_some_and(is_named)
    })
}

/// What a global function is judged with, for a parameter that a caller passes `given` for.
pub(crate) fn parameter_source(
    object: &Object,
    parameter: Parameter,
    given: Option<Region>,
) -> Source {
    let typed = |to, trust| Region::from(Typed::new(object.resolve(Type::Declared(to)), trust));
    match (parameter, given) {
        (Parameter::Number, _) => Region::Number.into(),
        (Parameter::Context, Some(given @ Region::Context(_)))
        | (Parameter::Context | Parameter::Memory { .. }, Some(given @ Region::Unmodelled(_))) => {
            given.into()
        }
        (_, Some(given @ Region::Context(fields)))
            if names_context(object, parameter, fields.0) =>
        {
            given.into()
        }
        (Parameter::Memory { .. }, Some(given @ Region::Context(_))) if given.extent(object).is_none() => {
            Region::Unmodelled("this function is given the context, but its parameter has another type; tag it with `__arg_ctx`").into()
        }
        (Parameter::Context, _) => {
            Region::Unmodelled("this function's callers do not pass it the context").into()
        }
        (Parameter::Trusted { to, may_be_null }, _) => {
            typed(to, Trust::Trusted).or_null(may_be_null)
        }
        (Parameter::Untrusted(to), _) => match object.btf.structure_name(to) {
            Some(_) => typed(to, Trust::Stale).into(),
            None => Region::from(Typed::new(Type::Void, Trust::Stale)).into(),
        },
        (Parameter::Dynptr, _) => Region::LentDynptr {
            may_be_packet: true,
        }
        .into(),
        (
            Parameter::Memory {
                size, may_be_null, ..
            },
            _,
        ) => Region::memory(size, true).or_null(may_be_null),
    }
}

/// What a caller must pass, so that a global function gets these.
pub(crate) fn contract(sources: &[Source]) -> Contract {
    let arguments: Vec<_> = sources.iter().copied().map(takes).collect();
    Contract::new("", &arguments, Gives::Nothing, Effect::None)
}

fn takes(source: Source) -> Takes {
    let null = source.null;
    match source.region {
        Region::Number => Takes::Anything,
        Region::Typed(pointer) if pointer.trust == Trust::Stale => Takes::Anything,
        // The caller's RCU section lasts for all of the call.
        Region::Typed(Typed { to, .. }) => Takes::Kernel(Wanted {
            to,
            needs: Needs::Rcu,
            null,
        }),
        Region::Memory(bytes) => Takes::Buffer(Buffer::new(Size::Fixed(bytes.size), true, null)),
        Region::LentDynptr { .. } => Takes::State(State::Dynptr(None), Use::Used, null),
        Region::Context(Fields(layout)) => Takes::Context(std::slice::from_ref(&layout.name)),
        _ => Takes::Context(&[]),
    }
}

/// What the address of a symbol of the kernel is. That of a function, or of a variable with no type,
/// is only a number. `None` if the kernel lacks it.
pub(crate) fn symbol(object: &Object, index: u32) -> Option<Source> {
    let external = &object.externals[index as usize];
    let null = Null::from(external.is_weak && external.found == Found::Perhaps);
    let (btf, id, mut pointer) = match (external.found, object.kernel.as_deref()) {
        (Found::Yes(id), Some(kernel)) => {
            let space = match kernel.is_per_cpu(id) {
                true => Space::PerCpu,
                false => Space::Kernel,
            };
            let pointer = Typed::new(Type::Kernel(kernel.btf.bare(id)), Trust::Trusted);
            (&kernel.btf, id, Typed { space, ..pointer })
        }
        (Found::No, _) => return None,
        (Found::Refused, _) => {
            return Some(
                Region::Unmodelled("this kernel has no symbol of that name and type").into(),
            );
        }
        _ => {
            let to = object.resolve(Type::Declared(object.btf.bare(external.declared)));
            let pointer = Typed {
                space: Space::Unknown,
                claim: Some(Claim::Symbol(index)),
                ..Typed::new(to, Trust::Trusted)
            };
            (&object.btf, external.declared, pointer)
        }
    };
    match btf.shape(id) {
        Shape::Void => return Some(Region::Number.or_null(true)),
        Shape::Function { .. } => return Some(Region::Number.or_null(null)),
        Shape::Record { .. } | Shape::Forward { .. } => pointer.trust = Trust::Plain,
        _ => {}
    }
    Some(Region::from(pointer).or_null(null))
}
