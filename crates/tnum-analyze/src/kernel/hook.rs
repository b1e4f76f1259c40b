//! The arguments of tracing, LSM, iterator and `struct_ops` programs.

use tnum_model::contexts::ProgramType;

use super::facts::{self, is_listed};
use super::field::space_of;
use crate::btf::kernel::Index;
use crate::btf::types::{Btf, Name, Shape, TypeId};
use crate::entry::{Argument, Hook};
use crate::object::contents::{Function, Object};
use crate::pointer::{Claim, Null, Space, Trust, Type, Typed};
use crate::region::Region;

/// A context has room for no more.
const MOST_ARGUMENTS: usize = 12;

const NO_STRUCTURE: &str = "this argument points to no structure, so the kernel does not guard a load through it, and it may be in user memory; use `bpf_probe_read_user` or `bpf_probe_read_kernel`";
const MAY_BE_NUMBER: &str =
    "this argument may be a small number in place of a pointer; use `bpf_probe_read_kernel`";

/// Where a program is attached.
enum Target<'a> {
    /// With whether the function's result follows its arguments.
    Function(&'a str, bool),
    Lsm(&'a str),
    Tracepoint(&'a str),
    Iterator(&'a str),
    /// The table, and its member.
    Operation(String, String),
    Netfilter,
    Unknown,
}

/// The type of a parameter, and its name where the kernel has one.
type Parameter = (TypeId, String);

pub(super) fn of_program(object: &Object, program: &Function, program_type: ProgramType) -> Hook {
    let target = Target::new(object, program, program_type);
    let kernel = object.kernel.as_deref();
    let exact = kernel.and_then(|kernel| Some((&kernel.btf, target.parameters(kernel)?)));
    let is_in_module = kernel.is_some_and(|kernel| exact.is_none() || target.is_in_module(kernel));
    let argument = |index: usize, region: Region, name: &str| {
        let (mut trust, mut null) = target.promise(index, is_in_module);
        if name.ends_with("__nullable") {
            null = Null::Yes;
        } else if name.ends_with("__ref") {
            trust = Trust::Unsure;
        }
        let region = match (target.exception(index), region) {
            (Some(region), _) => region,
            // Congestion control is given TCP sockets, whatever its prototypes say.
            (_, Region::Typed(pointer))
                if matches!(&target, Target::Operation(table, _) if table == "tcp_congestion_ops")
                    && object.structure_name(pointer.to).as_deref() == Some("sock") =>
            {
                Typed::new(object.resolve(Type::Named("tcp_sock")), trust).into()
            }
            (_, Region::Typed(pointer)) => {
                // The kernel does not guard a load through it, and lists only some that may be null.
                let is_unchecked = null == Null::No && !trust.is_guarded();
                let claim = (pointer.claim).or(is_unchecked.then_some(Claim::Present(index as u8)));
                Typed {
                    claim,
                    trust,
                    ..pointer
                }
                .into()
            }
            _ if name.contains("__arena") => Region::Number,
            _ => region,
        };
        let is_pointer = !matches!(region, Region::Number | Region::Unmodelled(_));
        let source = region.or_null(if is_pointer { null } else { Null::No });
        Argument { source, trust }
    };
    let arguments = match (&target, &exact) {
        (Target::Netfilter, _) => (["nf_hook_state", "sk_buff"].iter().enumerate())
            .map(|(index, name)| argument(index, pointer(object.resolve(Type::Named(name))), ""))
            .collect(),
        (_, Some((btf, parameters))) => (parameters.iter())
            .flat_map(|(id, name)| {
                // A structure that is passed by value takes as many places as it needs.
                let places = btf.size(*id).map_or(1, |size| size.div_ceil(8).max(1));
                std::iter::repeat_n((from_kernel(btf, *id), name), places as usize)
            })
            .take(MOST_ARGUMENTS)
            .enumerate()
            .map(|(index, (region, name))| argument(index, region, name))
            .collect(),
        _ => (0..MOST_ARGUMENTS)
            .map(|index| argument(index, from_object(object, program, index as u8), ""))
            .collect(),
    };
    Hook {
        name: target.name(),
        arguments,
        is_exact: exact.is_some() || matches!(target, Target::Netfilter),
        table: match target {
            Target::Operation(table, _) => Some(table),
            _ => None,
        },
    }
}

fn tracepoint(kernel: &Index, name: &str) -> Option<TypeId> {
    kernel.find(&format!("btf_trace_{name}"), |shape| {
        matches!(shape, Shape::Typedef(_))
    })
}

fn pointer(to: Type) -> Region {
    Typed::new(to, Trust::Plain).into()
}

fn from_kernel(btf: &Btf, id: TypeId) -> Region {
    let Some(to) = btf.pointee(id) else {
        return Region::Number;
    };
    let pointer = Typed {
        space: space_of(btf, to),
        ..Typed::new(Type::Kernel(btf.bare(to)), Trust::Plain)
    };
    match matches!(btf.shape(to), Shape::Record { .. }) || pointer.space != Space::Kernel {
        true => pointer.into(),
        false => Region::Unmodelled(NO_STRUCTURE),
    }
}

/// An argument as the object declares it: in its operation, or in the type of the context.
fn from_object(object: &Object, program: &Function, index: u8) -> Region {
    let (btf, offset) = (&object.btf, 8 * u64::from(index));
    let in_operation = || {
        let (_, parameters) = btf.prototype(program.operation?.1.type_id)?;
        let are_words = parameters.iter().all(|&(_, id)| btf.size(id) <= Some(8));
        Some(parameters.get(usize::from(index)).filter(|_| are_words)?.1)
    };
    let in_context = || {
        let context = btf.pointee(btf.prototype(program.type_id)?.1.first()?.1)?;
        let part = btf.parts(context, offset).pop()?;
        (part.start == offset && !btf.members(context).is_empty()).then_some(part.type_id)
    };
    let declared = in_operation().or_else(in_context);
    match declared.and_then(|id| btf.pointee(id)) {
        Some(to) if btf.structure_name(to).is_some() => {
            let to = btf.bare(to);
            Region::Typed(Typed {
                claim: Some(Claim::Argument(index, to)),
                ..Typed::new(object.resolve(Type::Declared(to)), Trust::Plain)
            })
        }
        _ => Region::Argument(Some(index)),
    }
}

impl<'a> Target<'a> {
    fn new(object: &Object, program: &'a Function, program_type: ProgramType) -> Self {
        let section = program.section.trim_start_matches('?');
        let (kind, name) = section.split_once('/').unwrap_or((section, ""));
        // BTF does not name its modules, so `module:function` is never found there.
        let name = name.strip_prefix("vmlinux:").unwrap_or(name);
        match (program_type, kind.trim_end_matches(".s"), program.operation) {
            (ProgramType::Netfilter, ..) => Self::Netfilter,
            (ProgramType::StructOps, _, Some((table, member))) => Self::Operation(
                object.btf.structure_name(table).unwrap_or_default(),
                object.btf.text(member.name).into_owned(),
            ),
            (ProgramType::StructOps, ..) => Self::Operation(String::new(), String::new()),
            (ProgramType::Lsm, "lsm" | "lsm_cgroup", _) => Self::Lsm(name),
            (ProgramType::Tracing, "tp_btf", _) => Self::Tracepoint(name),
            (ProgramType::Tracing, "iter", _) => Self::Iterator(name),
            (ProgramType::Tracing, "fentry", _) => Self::Function(name, false),
            (ProgramType::Tracing, "fexit" | "fmod_ret", _) => Self::Function(name, true),
            _ => Self::Unknown,
        }
    }

    fn name(&self) -> String {
        match self {
            Self::Operation(table, member) if !table.is_empty() => format!("`{table}.{member}`"),
            Self::Iterator(name) if !name.is_empty() => format!("iterator `{name}`"),
            Self::Function(name, _) | Self::Lsm(name) | Self::Tracepoint(name)
                if !name.is_empty() =>
            {
                format!("`{name}`")
            }
            _ => "what the program is attached to".to_owned(),
        }
    }

    fn is_in_module(&self, kernel: &Index) -> bool {
        matches!(self, Self::Tracepoint(name) if tracepoint(kernel, name).is_some_and(|id| kernel.btf.is_from_module(id)))
    }

    /// `None` if the kernel's BTF does not have it.
    fn parameters(&self, kernel: &Index) -> Option<Vec<Parameter>> {
        let btf = &kernel.btf;
        let named = |&(name, id): &(Name, TypeId)| (id, btf.text(name).into_owned());
        let of = |id: TypeId, has_result: bool| {
            let (result, parameters) = btf.prototype(id)?;
            let is_void = matches!(btf.shape(result), Shape::Void);
            let result = (has_result && !is_void).then(|| (result, String::new()));
            Some(
                parameters
                    .iter()
                    .map(named)
                    .chain(result)
                    .collect::<Vec<_>>(),
            )
        };
        let function = |name: &str, has_result| of(kernel.only_function(name)?, has_result);
        match self {
            Self::Function(name, has_result) => function(name, *has_result),
            Self::Lsm(name) => function(&format!("bpf_lsm_{name}"), true),
            Self::Iterator(name) => function(&format!("bpf_iter_{name}"), false),
            Self::Tracepoint(name) => {
                let typedef = tracepoint(kernel, name)?;
                // The typedef has no names, and the first parameter is the kernel's own.
                let all = function(&format!("__probestub_{name}"), false).or(of(typedef, false))?;
                Some(all.get(1..)?.to_vec())
            }
            Self::Operation(table, member) => {
                let id = kernel.structure(table)?;
                let found = (btf.members(id).iter()).find(|it| btf.text(it.name) == *member)?;
                let mut all = of(found.type_id, false)?;
                let stub = function(&format!("{table}__{member}"), false).unwrap_or_default();
                for (parameter, (_, name)) in all.iter_mut().zip(stub) {
                    parameter.1 = name;
                }
                Some(all)
            }
            Self::Netfilter | Self::Unknown => None,
        }
    }

    /// What the kernel promises of an argument that points to a structure.
    fn promise(&self, index: usize, is_in_module: bool) -> (Trust, Null) {
        match *self {
            Self::Function(..) | Self::Unknown => (Trust::Plain, Null::No),
            Self::Lsm(name) if is_listed(facts::UNTRUSTED_LSM_HOOKS, name) => {
                (Trust::Plain, Null::No)
            }
            Self::Lsm(name) if facts::NULL_AT_LSM_HOOKS.contains(&(name, index)) => {
                (Trust::Trusted, Null::Yes)
            }
            Self::Lsm(_) | Self::Netfilter => (Trust::Trusted, Null::No),
            Self::Tracepoint(name) => match facts::NULL_AT_TRACEPOINTS.get(index) {
                Some(names) if is_listed(names, name) => (Trust::Trusted, Null::Yes),
                _ if is_in_module => (Trust::Trusted, Null::Unknown),
                _ => (Trust::Trusted, Null::No),
            },
            // The last call of an iterator has no object.
            Self::Iterator(name) => match (index, name) {
                (0, _) | (1, "bpf_map_elem" | "sockmap" | "bpf_sk_storage_map") => {
                    (Trust::Trusted, Null::No)
                }
                (_, "task" | "cgroup" | "bpf_map" | "tcp" | "udp") => (Trust::Trusted, Null::Yes),
                _ => (Trust::Plain, Null::Yes),
            },
            Self::Operation(ref table, ref member) => {
                let may_be_null = matches!(
                    (&**table, &**member, index),
                    (
                        "sched_ext_ops" | "sched_ext_ops_cid",
                        "dispatch" | "yield",
                        1
                    ) | ("bpf_dummy_ops", "test_1", 0)
                );
                (Trust::Trusted, may_be_null.into())
            }
        }
    }

    /// What an argument is, where that is not what its type says.
    fn exception(&self, index: usize) -> Option<Region> {
        let buffer = |is_writable| Some(Region::Attached { is_writable });
        match (self, index) {
            (Self::Iterator("bpf_map_elem" | "sockmap"), 2) => buffer(false),
            (Self::Iterator("bpf_map_elem" | "bpf_sk_storage_map"), 3) => buffer(true),
            (Self::Lsm("task_kill"), 1) => Some(Region::Unmodelled(MAY_BE_NUMBER)),
            (Self::Tracepoint(name), _) => {
                let names = facts::NUMBER_AT_TRACEPOINTS.get(index)?;
                (!name.is_empty() && is_listed(names, name))
                    .then_some(Region::Unmodelled(MAY_BE_NUMBER))
            }
            _ => None,
        }
    }
}
