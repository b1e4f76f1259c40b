//! The contract of a kfunc, from its prototype by the kernel's conventions (`Documentation/bpf/kfuncs.rst`).

use tnum_model::helpers::Length;
use tnum_model::isa::Reg;

use super::builtin;
use super::helpers::{SKB, XDP};
use super::table::{self, Row};
use super::terms::*;
use crate::assumed::Assumption;
use crate::btf::kernel::Index;
use crate::btf::types::{Btf, Name, Shape, TypeId};
use crate::pointer::{Null, Trust, Type};

/// The prototype of a kfunc, and where it comes from.
#[derive(Clone, Copy)]
pub(crate) struct Prototype<'a> {
    pub(crate) btf: &'a Btf,
    pub(crate) function: TypeId,
    /// Whether it is the object's, and not the kernel's own.
    pub(crate) is_declared: bool,
    pub(crate) kernel: Option<&'a Index>,
}

struct Reader<'a> {
    name: &'a str,
    from: Prototype<'a>,
    parameters: &'a [(Name, TypeId)],
    row: Option<Row>,
}

pub(crate) fn is_listed(name: &str) -> bool {
    table::row(name).is_some() || builtin::contract(name).is_some()
}

/// The error says what is not modelled.
pub(crate) fn contract(name: &str, from: Prototype) -> Result<Contract, String> {
    if let Some(mut contract) = builtin::contract(name) {
        // Later kernels hand these the context.
        let has_parameter =
            || (from.btf.prototype(from.function)).is_some_and(|it| !it.1.is_empty());
        if name.starts_with("bpf_session_") && has_parameter() {
            contract.arguments.push(Takes::Context(&[]));
        }
        return Ok(contract);
    }
    let (result, parameters) = (from.btf.prototype(from.function))
        .filter(|(_, parameters)| parameters.len() <= 5)
        .ok_or("the object has no prototype for it; compile with `-g`")?;
    let reader = Reader {
        name,
        from,
        parameters,
        row: table::row(name),
    };
    let (mut arguments, mut assumed) = (Vec::new(), Vec::new());
    for (register, &(_, id)) in (1..).zip(parameters) {
        let is_first = !(arguments.iter()).any(|each| matches!(each, Takes::Kernel(_)));
        let takes = reader.takes(register, id, is_first).ok_or_else(|| {
            let spelled = from.btf.spell(id);
            format!("its parameter {register}, a `{spelled}`, is not modelled")
        })?;
        assumed.extend(reader.assumes(takes, id));
        arguments.push(takes);
    }
    let gives = (reader.gives(result)).ok_or("what it returns is not modelled")?;
    let takes = |is_wanted: fn(&Takes) -> bool| arguments.iter().any(is_wanted);
    let effect = if reader.has("moves") {
        Effect::MovesPacket(Length::Unknown)
    } else if reader.has("enters") {
        Effect::EntersSection
    } else if reader.has("leaves") {
        Effect::LeavesSection { is_rcu: false }
    } else if reader.row.is_none() && takes(|each| matches!(each, Takes::ContextOr(..))) {
        Effect::MayMovePacket
    } else if takes(|each| matches!(each, Takes::State(State::Dynptr(_), ..))) {
        Effect::WritesDynptr { is_certain: false }
    } else {
        Effect::None
    };
    let has_pointers = takes(|&each| each != Takes::Anything);
    let returns_pointer = !matches!(gives, Gives::Nothing | Gives::Number(_));
    // A loader compares the kinds of the parameters, so numbers cannot be mistaken.
    let is_declared = from.is_declared && (has_pointers || returns_pointer);
    let is_unlisted = reader.row.is_none() && has_pointers;
    assumed.extend(is_declared.then(|| Assumption::Prototype(name.to_owned())));
    assumed.extend(is_unlisted.then(|| Assumption::Unlisted(name.to_owned())));
    Ok(Contract {
        is_guessed: is_declared && is_unlisted,
        assumed,
        ..Contract::new(name, &arguments, gives, effect)
    })
}

impl Reader<'_> {
    fn has(&self, flag: &str) -> bool {
        self.row.is_some_and(|row| row.has(flag))
    }

    fn is_named(&self, register: Reg, suffix: &str) -> bool {
        let Some(&(name, _)) = self.parameters.get(usize::from(register) - 1) else {
            return false;
        };
        match self.from.is_declared {
            true => (self.row).is_some_and(|row| row.suffix(register).contains(suffix)),
            false => self.from.btf.text(name).contains(suffix),
        }
    }

    /// The structure that the parameter in a register points to, or the result for 0.
    fn structure(&self, register: Reg, id: TypeId) -> Type {
        let id = self.from.btf.bare(id);
        match self.row.and_then(|row| row.structure(register)) {
            _ if !self.from.is_declared => Type::Kernel(id),
            Some(name) => Type::Named(name),
            None => Type::Declared(id),
        }
    }

    /// The size of a structure that holds only numbers, which may therefore be in the program's memory.
    fn size_of_plain(&self, id: TypeId, name: &str) -> Option<u32> {
        let Prototype { btf, kernel, .. } = self.from;
        let known = kernel.and_then(|kernel| Some((&kernel.btf, kernel.structure(name)?)));
        // An object may declare any structure with only some numbers in it.
        let endings = [
            "_args", "_attrs", "_encap", "_info", "_lookup", "_opts", "_addr",
        ];
        let is_for_programs = endings.iter().any(|ending| name.ends_with(ending));
        let (btf, id) =
            known.or((!self.from.is_declared || is_for_programs).then_some((btf, id)))?;
        btf.size(id).filter(|_| btf.is_plain_data(id))
    }

    fn takes(&self, register: Reg, id: TypeId, is_first_structure: bool) -> Option<Takes> {
        let btf = self.from.btf;
        let is_named = |suffixes: &[&str]| suffixes.iter().any(|it| self.is_named(register, it));
        if btf.is_number(id) || is_named(&["__ign", "__arena", "__prog"]) {
            return Some(Takes::Anything);
        }
        let to = btf.pointee(id)?;
        let null = Null::from(is_named(&["__nullable", "__opt"]));
        let needs = match self.row {
            None => Needs::Unknown,
            Some(row) if row.has("release") && is_first_structure => Needs::Reference,
            Some(row) if row.has("release") || row.has("trusted") => Needs::Trusted,
            Some(_) => Needs::Rcu,
        };
        // Linux 6.12 lets null through for memory, unless the kfunc asks for trusted arguments.
        let is_checked = null == Null::Yes || self.has("trusted") || self.has("rcu");
        let null_memory = if is_checked { null } else { Null::Unknown };
        let buffer =
            |size| Buffer::new(size, !btf.is_const(to) && size != Size::String, null_memory);
        if is_named(&["__map", "__const_map"]) {
            return Some(Takes::Kernel(Wanted::named("bpf_map", needs, null)));
        } else if is_named(&["__str"]) {
            return Some(Takes::Buffer(buffer(Size::String)));
        } else if self.is_named(register + 1, "__sz") {
            let (bits, may_be_zero) = (64, true);
            return Some(Takes::Buffer(buffer(Size::Next { bits, may_be_zero })));
        }
        let Some(name) = btf.structure_name(to) else {
            let size = btf.size(to).filter(|_| btf.is_plain_data(to))?;
            return Some(Takes::Buffer(buffer(Size::Fixed(size))));
        };
        let wanted = Wanted {
            to: self.structure(register, to),
            needs,
            null,
        };
        let named = |name| Wanted::named(name, needs, null);
        let is_iterator = (name.strip_prefix("bpf_iter_"))
            .is_some_and(|kind| kind != "meta" && !kind.starts_with('_'));
        Some(match (&*name, Class::of_structure(&name)) {
            (_, Some(class @ (Class::Timer | Class::WorkQueue))) => Takes::Special(class),
            (_, Some(_)) => return None,
            ("bpf_prog_aux", _) => Takes::Anything,
            ("bpf_dynptr" | "bpf_dynptr_kern", _) if is_named(&["__uninit"]) => return None,
            ("bpf_dynptr" | "bpf_dynptr_kern", _) => {
                Takes::State(State::Dynptr(None), Use::Used, null)
            }
            _ if is_iterator => self.iterator(&name, wanted.to, to)?,
            _ if needs == Needs::Reference => Takes::Kernel(wanted),
            ("__sk_buff" | "sk_buff", _) => Takes::ContextOr(&[SKB], named("sk_buff")),
            ("xdp_md" | "xdp_buff", _) => Takes::ContextOr(&[XDP], named("xdp_buff")),
            // A reference is to a real object, whatever the verifier takes.
            _ if self.has("acquire") => Takes::Kernel(wanted),
            _ => match self.size_of_plain(to, &name) {
                Some(size) => Takes::KernelOr(wanted, buffer(Size::Fixed(size))),
                // The kernel's structure may hold only numbers too.
                None if self.from.is_declared && btf.is_plain_data(to) => Takes::Kernel(Wanted {
                    null: null_memory,
                    ..wanted
                }),
                None => Takes::Kernel(wanted),
            },
        })
    }

    /// What a buffer of the size that its parameter shows is enough for.
    fn assumes(&self, takes: Takes, id: TypeId) -> Option<Assumption> {
        let (btf, to) = (self.from.btf, self.from.btf.pointee(id)?);
        match takes {
            Takes::KernelOr(..) if self.from.is_declared => {
                Some(Assumption::Layout(btf.spell(btf.bare(to))))
            }
            Takes::Buffer(Buffer {
                size: Size::Fixed(1),
                ..
            }) if btf.name(btf.bare(to)) == "char" => {
                let name = self.name;
                Some(Assumption::Stated(format!(
                    "the text for `{name}` ends with a zero byte"
                )))
            }
            _ => None,
        }
    }

    /// The kernel insists that the functions of an iterator are named after its structure.
    fn iterator(&self, name: &str, of: Type, id: TypeId) -> Option<Takes> {
        let size = (self.from.btf.size(id)).filter(|&size| size > 0 && size % 8 == 0)?;
        let usage = match self.name.strip_prefix(name) {
            Some("_new") => Use::Created,
            Some("_destroy") => Use::Released,
            _ => Use::Used,
        };
        let needs_rcu = self.has("protected");
        let state = State::Iterator(Iteration { of, needs_rcu }, size);
        Some(Takes::State(state, usage, Null::No))
    }

    fn gives(&self, id: TypeId) -> Option<Gives> {
        let btf = self.from.btf;
        let to = match *btf.shape(id) {
            Shape::Void => return Some(Gives::Nothing),
            Shape::Integer { .. } | Shape::Enum { .. } => {
                // A prototype does not say which numbers occur.
                return Some(Gives::Number(match btf.size(id) {
                    Some(1) => Numbers::TRUTH,
                    _ if self.has("positive") => {
                        match (1..=5).find(|&it| self.is_named(it, "__sz")) {
                            None => Numbers::of_kfunc(&[[2, 2]]),
                            // A length, or `EFAULT`.
                            real_limit => Numbers {
                                real_limit,
                                ..Numbers::of_kfunc(&[[2, i32::MAX as i64], [-14, -14]])
                            },
                        }
                    }
                    _ => Numbers::of_kfunc(&[[0, 0]]),
                }));
            }
            Shape::Pointer(to) => to,
            _ => return None,
        };
        let is_next = self.name.starts_with("bpf_iter_") && self.name.ends_with("_next");
        let null = match self.row {
            None if !is_next => Null::Unknown,
            _ => Null::from(is_next || self.has("null")),
        };
        if matches!(btf.shape(to), Shape::Void) {
            // Such as an address in an arena, which has to be cast before it is used.
            return Some(Gives::Number(Numbers::of_kfunc(&[[0, 0]])));
        }
        if btf.structure_name(to).is_none() {
            let sized_by = |suffix| (1..=5).find(|&register| self.is_named(register, suffix));
            let writable = sized_by("rdwr_buf_size");
            let size = match writable.or(sized_by("rdonly_buf_size")) {
                Some(register) => Measure::Argument(register),
                // The object does not show whether a parameter gives the size.
                None if self.row.is_none() && self.from.is_declared && !is_next => return None,
                None => Measure::Bytes(btf.size(to)?),
            };
            return Some(Gives::Memory {
                size,
                is_writable: writable.is_some(),
                null,
            });
        }
        let trust = match self.row {
            None => Trust::Unsure,
            Some(_) if is_next => return Some(Gives::Next(self.structure(0, to))),
            Some(row) if row.has("acquire") => Trust::Owned,
            Some(row) if row.has("protected") => Trust::Rcu,
            Some(_) => Trust::Plain,
        };
        Some(Gives::Kernel(self.structure(0, to), trust, null))
    }
}
