//! The entry for a function of the kernel's: its registers, instruction and environment.

use super::catalog::{Family, Parameters};
use crate::layout::{Encoding, Layout, Meaning, Member, View};
use crate::lower::{Entry, Parameter, Signature, Structure, Type, structure_named};
use crate::rules::{Input, Passing, Port, Source, Summary, Usage};
use crate::syntax::{Function, Outline, Unit};

/// The members of trimmed structures that an entry sets, as code that uses them.
pub(crate) const MEMBERS_USED: &str =
    "struct bpf_func_state; struct bpf_verifier_state; .frame .curframe .regs .__tnum_forks";

/// Cuts the verifier's large structures down to the members in use. The environment gains those
/// that the stand-in for `push_stack` needs.
pub(crate) fn trim_structures(outline: &mut Outline) {
    let fork = "struct bpf_verifier_state *__tnum_fork; int __tnum_forks; unsigned __tnum_fork_at;";
    outline.trim("bpf_verifier_env", fork);
    outline.trim("bpf_verifier_state", "");
    outline.trim("bpf_func_state", "");
}

const BOUNDS: [[&str; 2]; 4] = [
    ["umin_value", "umax_value"],
    ["smin_value", "smax_value"],
    ["u32_min_value", "u32_max_value"],
    ["s32_min_value", "s32_max_value"],
];
const CNUMS: [[&str; 2]; 2] = [["r64.base", "r64.size"], ["r32.base", "r32.size"]];
/// A scalar, and in kernels that track `base + step * k` one of which that says nothing.
const FIXED: [(&str, u64); 3] = [("type", 1), ("base", 0), ("step", 1)];

/// The members of a register that are known to say nothing about a scalar's value.
const BOOKKEEPING: &str = "delta frameno id live off parent_id precise ref_obj_id subreg_def type";

fn register_layout(structure: &Structure) -> Option<Layout> {
    let tnum = Meaning::KnownBits(Encoding::ValueAndMask);
    let mut layout = Layout::new(vec![View::find(
        structure,
        tnum,
        ["var_off.value", "var_off.mask"],
    )?]);
    // A bound that is there under its name, but of another type, must not go unchecked.
    for paths in BOUNDS
        .into_iter()
        .filter(|paths| paths.iter().any(|path| structure.field(path).is_some()))
    {
        let meaning = if paths[0].starts_with('s') {
            Meaning::Signed
        } else {
            Meaning::Unsigned
        };
        layout.views.push(View::find(structure, meaning, paths)?);
    }
    layout.views.extend(
        CNUMS
            .into_iter()
            .filter_map(|paths| View::find(structure, Meaning::Circular, paths)),
    );
    let viewed: Vec<_> = layout.views.iter().flat_map(|view| &view.members).collect();
    let is_viewed = |name: &str| {
        viewed
            .iter()
            .any(|member| member.path.split('.').next() == Some(name))
    };
    let others = structure
        .fields
        .iter()
        .filter(|field| !is_viewed(&field.name));
    let ignored = others.clone().filter(|field| {
        matches!(
            field.kind,
            Type::Integer(_) | Type::Structure(_) | Type::Array(..)
        ) && !BOOKKEEPING.split(' ').any(|name| name == field.name)
    });
    let ignored: Vec<_> = ignored.map(|field| field.name.clone()).collect();
    let others: Vec<_> = others
        .filter_map(|field| Member::find(structure, &field.name))
        .collect();
    // Bounds under other names would go unchecked in every function.
    if ignored
        .iter()
        .any(|name| name.contains("min") || name.contains("max"))
    {
        return None;
    }
    layout.ignored = ignored;
    for member in others {
        match FIXED.iter().find(|(name, _)| *name == member.path) {
            Some(&(_, value)) => layout.fixed.push((member, value)),
            None => layout.free.push(member),
        }
    }
    (layout.views.len() > 1 && layout.bits() == 64).then_some(layout)
}

fn layout_of(kind: &Type) -> Option<Layout> {
    let Type::Structure(structure) = kind else {
        return None;
    };
    let cnum = View::find(structure, Meaning::Circular, ["base", "size"]);
    register_layout(structure).or_else(|| Some(Layout::new(vec![cnum?])))
}

struct Harness {
    entry: Entry,
    inputs: Vec<Port<Input>>,
}

impl Harness {
    fn number(&mut self, name: &str, passing: Passing, source: Source) -> String {
        (self.inputs).push(Port::new(name, passing, Input::Number(source)));
        self.entry.input()
    }

    /// Gives the environment any flags and counters, and the copies of `registers` that newer
    /// kernels keep in it for the two sides of a jump.
    fn environment(&mut self, structure: &Structure, registers: &[String]) {
        self.entry.statement("struct bpf_verifier_env __tnum_env");
        for field in structure
            .fields
            .iter()
            .filter(|field| !field.name.starts_with("__tnum"))
        {
            let name = format!("env->{}", field.name);
            let operand = ["_reg1", "_reg2"]
                .iter()
                .position(|end| field.name.ends_with(end));
            let value = match (&field.kind, operand.and_then(|index| registers.get(index))) {
                (Type::Integer(_), _) => self.number(&name, Passing::Indirectly, Source::Free),
                (Type::Structure(_), Some(register)) => register.clone(),
                _ => continue,
            };
            self.entry
                .statement(format!("__tnum_env.{} = {value}", field.name));
        }
    }

    /// Makes `member` of the environment point to a state with one frame, which must be declared.
    fn attach_frame(&mut self, member: &str, frame: &str) {
        self.entry.statement(format!(
            "struct bpf_verifier_state {frame}_state; {frame}_state.curframe = 0; \
             {frame}_state.frame[0] = &{frame}; __tnum_env.{member} = &{frame}_state"
        ));
    }
}

/// Fails with the reason where the function's parameters are not those that the kernel has had.
pub(crate) fn kernel_usage(
    (unit, outline): (&Unit, &Outline),
    function: &Function,
    signature: &Signature,
    family: Family,
) -> Result<(Usage, Entry), String> {
    let (name, parameters) = (&function.name, &signature.parameters);
    let unexpected = || {
        "its parameters or its `struct bpf_reg_state` are not those of any kernel that is known here".to_owned()
    };
    let is_integer =
        |parameter: &Parameter| matches!(parameter.kind, Type::Integer(_)) && !parameter.is_pointer;
    let names = |is_wanted: &dyn Fn(&Parameter) -> bool| {
        parameters
            .iter()
            .filter(|parameter| is_wanted(parameter))
            .map(|parameter| &*parameter.name)
            .collect()
    };
    let described = Parameters {
        states: names(&|parameter| layout_of(&parameter.kind).is_some()),
        integers: names(&is_integer),
        code: &|| outline.excerpt_for(&format!("{name}()")).text,
    };
    let duties = family.duties(name, &described).ok_or_else(unexpected)?;
    let takes = |tag: &str| {
        parameters
            .iter()
            .any(|parameter| parameter.type_name.ends_with(tag))
    };
    let environment =
        structure_named(unit, function, "bpf_verifier_env").filter(|_| takes("bpf_verifier_env"));
    let has_member = |member| {
        environment
            .as_ref()
            .is_some_and(|structure| structure.field(member).is_some())
    };
    // An instruction's registers are also reached by way of the environment.
    let has_frame = takes("bpf_insn") && has_member("cur_state");
    let may_fork = has_frame && has_member("__tnum_fork") && has_member("insn_idx");

    let mut harness = Harness {
        entry: Entry::default(),
        inputs: Vec::new(),
    };
    if has_frame {
        harness
            .entry
            .statement("struct bpf_func_state __tnum_frame, __tnum_forked");
    }
    let (mut arguments, mut variables, mut outputs) = (Vec::new(), Vec::new(), Vec::new());
    let mut integers = duties.integers.iter();
    for (index, parameter) in parameters.iter().enumerate() {
        let Parameter {
            name,
            type_name,
            is_pointer,
            ..
        } = parameter;
        let argument = if let Some(layout) = layout_of(&parameter.kind) {
            let mut variable = format!("__tnum_frame.regs[{}]", variables.len());
            if !has_frame {
                variable = format!("__tnum_state{index}");
                harness.entry.statement(format!("{type_name} {variable}"));
            }
            layout.fill(&mut harness.entry, &variable);
            let passing = if *is_pointer {
                Passing::ByPointer(index)
            } else {
                Passing::ByValue(index)
            };
            outputs.push(Port::new(name, passing, layout.clone()));
            (harness.inputs).push(Port::new(name, passing, Input::State(layout)));
            if let (Some(source), [first], true) = (duties.one_register, &variables[..], is_pointer)
            {
                let is_same = harness.number("", Passing::Indirectly, source);
                variable = format!("(*({is_same} ? &{first} : &{variable}))");
            }
            variables.push(variable.clone());
            if *is_pointer {
                format!("&{variable}")
            } else {
                variable
            }
        } else if is_integer(parameter) {
            harness.number(
                name,
                Passing::ByValue(index),
                *integers.next().ok_or_else(unexpected)?,
            )
        } else if type_name.ends_with("bpf_verifier_env") {
            if environment.is_some() {
                "&__tnum_env"
            } else {
                "0"
            }
            .to_owned()
        } else if type_name.ends_with("bpf_insn") && duties.claims[0].variants[0].numbers.len() == 2
        {
            harness
                .entry
                .statement("struct bpf_insn __tnum_insn = { 0 }; __tnum_insn.src_reg = 1");
            let sources = [
                Source::Variant(0),
                Source::Variant(1),
                Source::Member(2, 32),
            ];
            for (member, source) in ["code", "off", "imm"].into_iter().zip(sources) {
                let value =
                    harness.number(&format!("{name}->{member}"), Passing::Indirectly, source);
                harness
                    .entry
                    .statement(format!("__tnum_insn.{member} = {value}"));
            }
            "&__tnum_insn".to_owned()
        } else if type_name == "char" {
            "\"\"".to_owned()
        } else {
            return Err(unexpected());
        };
        arguments.push(argument);
    }
    if let Some(structure) = &environment {
        harness.environment(structure, &variables);
    }
    if has_frame {
        harness.attach_frame("cur_state", "__tnum_frame");
    }
    if may_fork {
        harness.attach_frame("__tnum_fork", "__tnum_forked");
        harness.entry.statement(
            "__tnum_env.__tnum_forks = 0; __tnum_forked = __tnum_frame; \
             unsigned __tnum_here = __tnum_env.__tnum_fork_at = __tnum_env.insn_idx",
        );
        variables.push("__tnum_forked.regs[0]".to_owned());
        let layout = outputs[0].kind.clone();
        outputs.push(Port::new("fork", Passing::Indirectly, layout));
    }

    let Harness { mut entry, inputs } = harness;
    let call = format!("{name}({})", arguments.join(", "));
    entry.statement(match signature.result {
        Type::Void => format!("int __tnum_result = 0; {call}"),
        _ => format!("__auto_type __tnum_result = {call}"),
    });
    let result_layout = layout_of(&signature.result);
    if let Some(layout) = &result_layout {
        variables.push("__tnum_result".to_owned());
        outputs.push(Port::new("result", Passing::AsResult, layout.clone()));
    }
    for (port, variable) in outputs.iter().zip(&variables) {
        port.kind.read(&mut entry, variable);
    }
    if result_layout.is_none() {
        entry.output("__tnum_result");
    }
    if may_fork {
        entry.output(
            "!__tnum_env.__tnum_forks ? 0 : __tnum_env.__tnum_fork_at == __tnum_here ? 1 \
             : __tnum_env.__tnum_fork_at == __tnum_here + 1 ? 2 : 0",
        );
    }
    let mut promises = duties
        .claims
        .iter()
        .flat_map(|claim| &claim.variants)
        .flat_map(|variant| &variant.rule.promised);
    if promises.any(|promise| promise.state >= outputs.len()) {
        return Err(unexpected());
    }
    // A summary leaves a returned integer alone, and so could not tell an error from a promise.
    let summary = if signature.result == Type::Void || result_layout.is_some() {
        duties.summary
    } else {
        Summary::Never
    };
    let usage = Usage {
        inputs,
        outputs,
        may_fork,
        claims: duties.claims,
        summary,
        ..Usage::default()
    };
    Ok((usage, entry))
}
