//! The entry for a function of the kernel's: its registers, instruction and environment.

use super::catalog::{Family, Parameters};
use crate::layout::{Encoding, Layout, Meaning, Member, View};
use crate::lower::{Entry, Field, Parameter, Signature, Structure, Type, structure_named};
use crate::rules::{Harness, Holding, Passing, Source, Usage, passing};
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

const BOUNDS: [(Meaning, [&str; 2]); 4] = [
    (Meaning::Unsigned, ["umin_value", "umax_value"]),
    (Meaning::Signed, ["smin_value", "smax_value"]),
    (Meaning::Unsigned, ["u32_min_value", "u32_max_value"]),
    (Meaning::Signed, ["s32_min_value", "s32_max_value"]),
];
const CNUMS: [[&str; 2]; 2] = [["r64.base", "r64.size"], ["r32.base", "r32.size"]];
/// A scalar, and in kernels that track `base + step * k` one of which that says nothing.
const FIXED: [(&str, u64); 3] = [("type", 1), ("base", 0), ("step", 1)];

/// The members of a register that are known to say nothing about a scalar's value.
const BOOKKEEPING: &str = "delta frameno id live off parent_id precise ref_obj_id subreg_def type";

fn register_layout(structure: &Structure) -> Option<Layout> {
    let tnum = Meaning::KnownBits(Encoding::ValueAndMask);
    let tnum = View::find(structure, tnum, ["var_off.value", "var_off.mask"])?;
    let mut layout = Layout::new(vec![tnum]);
    for (meaning, paths) in BOUNDS {
        // A bound that is there under its name, but of another type, must not go unchecked.
        if paths.iter().any(|path| structure.field(path).is_some()) {
            layout.views.push(View::find(structure, meaning, paths)?);
        }
    }
    let arcs = CNUMS.map(|paths| View::find(structure, Meaning::Circular, paths));
    layout.views.extend(arcs.into_iter().flatten());
    for Field { name, kind, .. } in &structure.fields {
        let mut viewed = layout.views.iter().flat_map(|view| &view.members);
        if viewed.any(|member| member.path.split('.').next() == Some(name)) {
            continue;
        }
        let has_numbers = matches!(
            kind,
            Type::Integer(_) | Type::Structure(_) | Type::Array(..)
        );
        if has_numbers && !BOOKKEEPING.split(' ').any(|known| known == name) {
            // Bounds under other names would go unchecked in every function.
            if name.contains("min") || name.contains("max") {
                return None;
            }
            layout.ignored.push(name.clone());
        }
        let member = Member::find(structure, name);
        match FIXED.iter().find(|(fixed, _)| fixed == name) {
            Some(&(_, value)) => layout.fixed.extend(member.map(|member| (member, value))),
            None => layout.free.extend(member),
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

impl Harness {
    /// Gives the environment any flags and counters, and the copies of `registers` that newer
    /// kernels keep in it for the two sides of a jump.
    fn environment(&mut self, structure: &Structure, registers: &[String]) {
        self.entry.statement("struct bpf_verifier_env __tnum_env");
        let is_own = |field: &&Field| !field.name.starts_with("__tnum");
        for Field { name, kind, .. } in structure.fields.iter().filter(is_own) {
            let operand = ["_reg1", "_reg2"]
                .iter()
                .position(|end| name.ends_with(end));
            let value = match (kind, operand.and_then(|index| registers.get(index))) {
                (Type::Integer(_), _) => {
                    self.number(&format!("env->{name}"), Passing::Indirectly, Source::Free)
                }
                (Type::Structure(_), Some(register)) => register.clone(),
                _ => continue,
            };
            self.entry.statement(format!("__tnum_env.{name} = {value}"));
        }
    }

    /// An instruction on the first two registers of the frame.
    fn instruction(&mut self, name: &str) -> String {
        let mut text = "struct bpf_insn __tnum_insn = { 0 }; __tnum_insn.src_reg = 1".to_owned();
        let (code, offset, immediate) = (
            Source::Variant(0),
            Source::Variant(1),
            Source::Member(2, 32),
        );
        for (member, source) in [("code", code), ("off", offset), ("imm", immediate)] {
            let value = self.number(&format!("{name}->{member}"), Passing::Indirectly, source);
            text += &format!("; __tnum_insn.{member} = {value}");
        }
        self.entry.statement(text);
        "&__tnum_insn".to_owned()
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
        let wanted = parameters.iter().filter(|parameter| is_wanted(parameter));
        wanted.map(|parameter| &*parameter.name).collect()
    };
    let described = Parameters {
        states: names(&|parameter| layout_of(&parameter.kind).is_some()),
        integers: names(&is_integer),
        code: &|| outline.excerpt_for(&format!("{name}()")).text,
    };
    let duties = family.duties(name, &described).ok_or_else(unexpected)?;
    let takes = |tag: &str| parameters.iter().any(|it| it.type_name.ends_with(tag));
    let environment =
        structure_named(unit, function, "bpf_verifier_env").filter(|_| takes("bpf_verifier_env"));
    let has_member = |member| environment.iter().any(|it| it.field(member).is_some());
    // An instruction's registers are also reached by way of the environment.
    let has_frame = takes("bpf_insn") && has_member("cur_state");
    let may_fork = has_frame && has_member("__tnum_fork") && has_member("insn_idx");

    let (mut harness, mut arguments) = (Harness::default(), Vec::new());
    if has_frame {
        (harness.entry).statement("struct bpf_func_state __tnum_frame, __tnum_forked");
    }
    let mut integers = duties.integers.iter();
    for (index, parameter) in parameters.iter().enumerate() {
        let (name, type_name) = (&parameter.name, &parameter.type_name);
        let (passing, address) = passing(index, parameter);
        arguments.push(if let Some(layout) = &layout_of(&parameter.kind) {
            let mut variable = match has_frame {
                true => format!("__tnum_frame.regs[{}]", harness.variables.len()),
                false => harness.variable(index, parameter),
            };
            harness.input(name, passing, layout, &variable);
            if let (Some(source), 1) = (duties.one_register, harness.variables.len())
                && parameter.is_pointer
            {
                let is_same = harness.number("", Passing::Indirectly, source);
                variable = format!("(*({is_same} ? &{} : &{variable}))", harness.variables[0]);
            }
            harness.output(name, passing, layout, &variable);
            format!("{address}{variable}")
        } else if is_integer(parameter) {
            harness.number(name, passing, *integers.next().ok_or_else(unexpected)?)
        } else if type_name.ends_with("bpf_verifier_env") {
            (environment.as_ref().map_or("0", |_| "&__tnum_env")).to_owned()
        } else if type_name.ends_with("bpf_insn") && duties.claims[0].variants[0].numbers.len() == 2
        {
            harness.instruction(name)
        } else if type_name == "char" {
            "\"\"".to_owned()
        } else {
            return Err(unexpected());
        });
    }
    if let Some(structure) = &environment {
        harness.environment(structure, &harness.variables.clone());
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
        let layout = &harness.usage.outputs[0].kind.clone();
        harness.output("fork", Passing::Indirectly, layout, "__tnum_forked.regs[0]");
    }

    let call = format!("{name}({})", arguments.join(", "));
    let returned = layout_of(&signature.result);
    let (mut usage, mut entry) = harness.call(&call, &signature.result, returned.as_ref());
    if may_fork {
        entry.output(
            "!__tnum_env.__tnum_forks ? 0 : __tnum_env.__tnum_fork_at == __tnum_here ? 1 \
             : __tnum_env.__tnum_fork_at == __tnum_here + 1 ? 2 : 0",
        );
    }
    (usage.claims, usage.may_fork) = (duties.claims, may_fork);
    let lacks_output = |it: &Holding| it.state >= usage.outputs.len();
    if usage
        .variants()
        .flat_map(|it| &it.rule.promised)
        .any(lacks_output)
    {
        return Err(unexpected());
    }
    // A summary leaves a returned integer alone, and so could not tell an error from a promise.
    if signature.result == Type::Void || returned.is_some() {
        usage.summary = duties.summary;
    }
    Ok((usage, entry))
}
