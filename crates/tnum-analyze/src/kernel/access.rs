//! What an access needs, beyond a live pointer and room in its object.

use tnum_model::contexts::{Holds, Layout, ProgramType};

use super::{Given, Scene, facts};
use crate::assumed::Assumption;
use crate::btf::types::Shape;
use crate::contract::Class;
use crate::entry::Entry;
use crate::object::contents::Object;
use crate::object::special::Special;
use crate::pointer::{Claim, Null, Space, Trust, Type, Typed};
use crate::region::Region;
use crate::ruling::{Ruling, Trouble, fault, unmodelled};

pub(crate) const UNNAMED: &str = "the object does not say which kernel structure this reads; use CO-RE or `bpf_probe_read_kernel`, or name a kernel with --btf";

#[derive(Clone, Copy)]
pub(crate) struct Access {
    pub(crate) at: Given,
    /// Where it ends at most.
    pub(crate) end: u64,
    pub(crate) is_write: bool,
    /// Whether a helper makes it. The kernel guards only the program's own loads.
    pub(crate) is_by_call: bool,
}

/// A trouble's message says what the access does, with no subject.
pub(crate) fn permit(scene: Scene, access: Access) -> Ruling {
    let (object, region) = (scene.object, access.at.region);
    let verb = if access.is_write { "writes" } else { "reads" };
    let what = || region.describe(object);
    let pointer = match region {
        Region::Typed(pointer) => pointer,
        Region::Map(_) if access.is_write || access.is_by_call || object.kernel.is_none() => {
            let message = format!(
                "{verb} {} itself, and not a value; look one up first",
                what()
            );
            return Err(Trouble::new(access.is_write, message));
        }
        _ => return Ok(rests_on(scene, region, access.end)),
    };
    match pointer.space {
        Space::User => fault!("{verb} {} directly; use `bpf_probe_read_user`", what()),
        Space::PerCpu => {
            fault!(
                "{verb} {} directly; get a copy with `bpf_this_cpu_ptr`",
                what()
            )
        }
        Space::Kernel | Space::Unknown => {}
    }
    if object.size_of(pointer.to).is_none() {
        unmodelled!("{verb} {}, and {UNNAMED}", what());
    }
    if access.is_write && !pointer.is_own() {
        may_write(scene, pointer, access)?;
    }
    if pointer.trust.is_guarded() && (access.is_write || access.is_by_call) {
        return Err(not_alive(pointer, format!("{verb} {}", what())));
    }
    Ok(rests_on(scene, region, access.end))
}

/// Finishes a sentence about something that is not known to be alive.
pub(super) fn not_alive(pointer: Typed, start: String) -> Trouble {
    let is_certain = pointer.trust == Trust::Stale;
    let verb = if is_certain {
        "keeps"
    } else {
        "is known to keep"
    };
    let cure = "hold a reference, or stay in the RCU section";
    Trouble::new(
        is_certain,
        format!("{start}, which nothing {verb} alive here; {cure}"),
    )
}

fn may_write(scene: Scene, pointer: Typed, access: Access) -> Result<(), Trouble> {
    let Scene { object, entry, .. } = scene;
    let what = || access.at.region.describe(object);
    let table = entry.hook.as_ref().and_then(|hook| hook.table.as_deref());
    let is_variable = is_variable(object, pointer.to);
    let writable = match (entry.program_type, table) {
        // It may be the program's own type, which a kptr does not show.
        _ if matches!(pointer.to, Type::Declared(_)) && !is_variable && table.is_none() => &[],
        _ if access.is_by_call || is_variable => fault!("writes to {}, which is read-only", what()),
        (_, Some(table)) => facts::writable_fields(table),
        (Some(ProgramType::SchedCls | ProgramType::SchedAct | ProgramType::Xdp), _) => {
            facts::WRITABLE_IN_NETWORK
        }
        (None | Some(ProgramType::Ext), _) => &[],
        _ => fault!("writes to {}, which is read-only", what()),
    };
    let is_writable = || {
        let ((btf, id), outer) = (object.definition(pointer.to)?, object.path_of(pointer.to));
        let mut parts = btf.parts(id, access.at.offset?).into_iter();
        parts.find(|part| {
            let path = format!("{outer}{}", part.path);
            let (path, size) = (path.split('[').next(), btf.size(part.type_id));
            let is_listed = |end: &&str| path.is_some_and(|path| path.ends_with(end));
            writable.iter().any(is_listed)
                && access.end <= part.start + u64::from(size.unwrap_or(0))
        })
    };
    if is_writable().is_none() {
        unmodelled!(
            "writes to {}, where Linux 6.12 does not let this program write",
            what()
        );
    }
    Ok(())
}

/// Whether it is a variable of the kernel that is no structure, and so is plain memory.
pub(super) fn is_variable(object: &Object, to: Type) -> bool {
    matches!(to, Type::Kernel(_) | Type::Declared(_)) && object.structure_name(to).is_none()
}

/// The fields that a store must leave alone. Only guarded loads go through an untrusted kptr.
pub(crate) fn protected(object: &Object, region: Region) -> impl Iterator<Item = &Special> {
    (region.specials(object).iter()).filter(|field| field.class != Class::Untrusted)
}

/// Whether the kernel follows an access only at a constant offset, as it has to translate or guard it.
pub(crate) fn needs_fixed_offset(object: &Object, region: Region) -> bool {
    match region {
        Region::Typed(Typed { to: Type::Void, .. }) => false,
        Region::Typed(pointer) if is_variable(object, pointer.to) => false,
        Region::Context(_) | Region::View(..) => true,
        _ => matches!(
            region,
            Region::Typed(_) | Region::Map(_) | Region::Attached { .. }
        ),
    }
}

/// Whether an access outside the known bytes of a region surely leaves the object.
pub(crate) fn leaves_object(object: &Object, region: Region, start: i64) -> bool {
    match region {
        Region::Typed(Typed {
            to: Type::Own(_), ..
        }) => true,
        Region::Typed(Typed {
            to: to @ Type::Kernel(_),
            ..
        }) => {
            start < 0
                || object
                    .definition(to)
                    .is_some_and(|(btf, id)| btf.endless_element(id).is_none())
        }
        Region::Typed(_) => false,
        // Each type of map has a larger structure of its own.
        Region::Map(_) => start < 0,
        _ => true,
    }
}

/// Judges an access to a context or a view, whose fields the kernel translates.
pub(crate) fn permit_field(scene: Scene, region: Region, layout: &Layout, at: Field) -> Ruling {
    let Scene { object, entry, .. } = scene;
    let (
        Field {
            offset,
            size,
            is_write,
        },
        what,
    ) = (at, || region.describe(object));
    let end = offset.saturating_add(size.into());
    if offset < 0 || end > layout.size.into() {
        let wider = entry.program_type.and_then(ProgramType::context_on_arm64);
        let may_fit = offset >= 0 && wider.is_some_and(|wider| end <= wider.size.into());
        if may_fit && matches!(region, Region::Context(_)) && object.is_for_arm64().is_none() {
            unmodelled!(
                "{}, which has them only on arm64; name a kernel with --btf",
                what()
            );
        }
        fault!("{}, which has {} bytes", what(), layout.size);
    }
    let is_allowed = match is_write {
        true => layout.may_store(offset, size.into()),
        false => layout.load(offset, size.into()).is_some(),
    };
    let field = layout.field_at(offset, size.into());
    if !is_allowed {
        if is_write {
            let message = format!("{}, which are read-only in this type of program", what());
            // What a replacement may write depends on where its target is attached.
            return Err(Trouble::new(!entry.is_replacement, message));
        }
        unmodelled!(
            "{}, which Linux 6.12 does not allow in this type of program",
            what()
        );
    }
    if let Some(hook) = (entry.hook.as_ref())
        .filter(|_| field.is_some_and(|field| field.holds == Holds::KernelTyped))
        && offset as usize / 8 >= hook.arguments.len()
    {
        // Programs often choose between the prototypes of several kernels by their versions.
        let (name, count) = (&hook.name, hook.arguments.len());
        unmodelled!(
            "{}, but {name} gives only {count} in this kernel; if that depends on the version, pass --set LINUX_KERNEL_VERSION=N",
            what()
        );
    }
    Ok(rests_on(scene, region, end as u64))
}

#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub(crate) offset: i64,
    pub(crate) size: u8,
    pub(crate) is_write: bool,
}

/// What must be so for the first `end` bytes of a region to be what they are taken for.
pub(super) fn rests_on(scene: Scene, region: Region, end: u64) -> Vec<Assumption> {
    let Scene { object, entry, .. } = scene;
    let stated = |sentence: String| vec![Assumption::Stated(sentence)];
    match (region, &entry.hook) {
        (Region::Typed(pointer), _) => {
            let mut assumed = Vec::from_iter(claim(scene, pointer));
            assumed.extend(layout(object, pointer.to, end));
            assumed
        }
        (Region::Attached { .. }, _) => stated(
            "its buffer is as large as what it uses, which the kernel checks when it is attached"
                .to_owned(),
        ),
        (Region::Context(_), Some(hook)) if hook.is_exact => Vec::new(),
        (Region::Context(_), Some(hook)) => stated(format!(
            "{} has the arguments that the program reads, which the kernel checks",
            hook.name
        )),
        // Such a layout has a description for a name, since the attach point decides its fields.
        (Region::Context(fields), _) if fields.0.name.contains(' ') => stated(
            "the program is attached to something with the arguments or fields that it reads, which the kernel checks".to_owned(),
        ),
        (Region::Context(_), _) if is_only_on_arm64(entry, end) && object.kernel.is_none() => {
            stated("the machine is arm64".to_owned())
        }
        _ => Vec::new(),
    }
}

fn is_only_on_arm64(entry: &Entry, end: u64) -> bool {
    entry.context().is_some_and(|usual| end > usual.size.into())
}

/// What is taken for granted of a pointer itself.
pub(super) fn claim(scene: Scene, pointer: Typed) -> Option<Assumption> {
    let object = scene.object;
    Some(match pointer.claim? {
        Claim::Argument(index, to) => argument_is(scene.entry, index, &object.btf.spell(to)),
        Claim::Present(index) => {
            let name = scene.entry.hook_name();
            Assumption::Stated(format!("argument {} of {name} is not NULL", index + 1))
        }
        Claim::Field(pc) => Assumption::Field(
            object.path_of(Type::Field(pc)),
            object.spell(Type::Field(pc)),
        ),
        Claim::Symbol(index) => {
            let external = &object.externals[index as usize];
            let (name, spelled) = (&external.name, object.btf.spell(external.declared));
            Assumption::Stated(match pointer.space {
                Space::Unknown => {
                    format!("the kernel's `{name}` has type `{spelled}`, and is not per-CPU")
                }
                _ => format!("the kernel's `{name}` is a per-CPU `{spelled}`"),
            })
        }
    })
}

pub(super) fn argument_is(entry: &Entry, index: u8, spelled: &str) -> Assumption {
    let name = entry.hook_name();
    let is_unchecked = (entry.argument(index.into()))
        .is_some_and(|it| it.source.null == Null::No && !it.trust.is_guarded());
    let rest = if is_unchecked { ", and not NULL" } else { "" };
    let number = index + 1;
    Assumption::Stated(format!(
        "argument {number} of {name} is a `{spelled} *`{rest}"
    ))
}

/// That the kernel's type is like the object's, as far as a loader does not see to that.
fn layout(object: &Object, to: Type, end: u64) -> Option<Assumption> {
    let (btf, id) = object.definition(to)?;
    let is_past_end = end > btf.size(id).unwrap_or(0).into();
    match (to, btf.shape(id)) {
        (Type::Own(_), _) => None,
        _ if is_past_end && btf.endless_element(id).is_some() => Some(Assumption::Stated(format!(
            "the array at the end of `{}` has the elements that the program reads",
            object.path_of(to)
        ))),
        (Type::Kernel(_), _) => None,
        (_, Shape::Record { .. }) => Some(Assumption::Layout(btf.spell(id))),
        (Type::Field(_), Shape::Array { .. }) => {
            Some(Assumption::Field(object.path_of(to), btf.spell(id)))
        }
        (Type::Field(_), _) if is_past_end => Some(Assumption::Stated(format!(
            "the structure that has `{}` has 8 bytes there",
            object.path_of(to)
        ))),
        _ => None,
    }
}
