//! Where the offset of a field leads, and what a load of a field gives.

use tnum_model::contexts::{Holds, Layout};

use super::access::{is_variable, rests_on};
use super::facts::{self, FREED_BY_RCU};
use super::{Given, Scene};
use crate::assumed::Assumption;
use crate::btf::types::{Btf, Shape, TypeId};
use crate::contract::Class;
use crate::object::contents::{Link, Object, Pc};
use crate::pointer::{Claim, Null, Space, Trust, Type, Typed};
use crate::region::{Fields, Region, Source};

const OTHER_STRUCTURE: &str = "it uses a kernel pointer as another structure than it is known to be; name a kernel with --btf, or use `bpf_core_cast` or `BPF_CORE_READ`";
const OWN_MEMORY: &str = "it uses the program's own memory with the layout of a kernel's structure, which may be larger than the object declares; name a kernel with --btf";
const NO_STRUCTURE: &str = "the pointer comes from a field that points to no structure, so Linux 6.12 does not guard a load through it; use `bpf_probe_read_kernel`";
const FROM_VARIABLE: &str = "the pointer comes from a variable of the kernel, so a load through it is not guarded; use `bpf_core_cast` or `bpf_probe_read_kernel`";

/// What adding a field's offset, from a CO-RE relocation, does to a value.
pub(crate) enum Step {
    /// It is a number like any other.
    Adds,
    /// It adds the offset that the compiler saw.
    AsCompiled(Assumption),
    /// The value is taken for the start of this, and the offset is added.
    Retypes(Region, Vec<Assumption>),
    /// The sum is the start of this.
    Enters(Region, Vec<Assumption>),
}

/// The relocation is that of the instruction at `pc`.
pub(crate) fn step(scene: Scene, base: Given, pc: Pc) -> Step {
    let Scene { object, entry, .. } = scene;
    let (relocation, found) = match object.slot(pc).link {
        Link::Relocated(relocation) => (relocation, None),
        Link::Resolved(relocation, root) => (relocation, Some(root)),
        _ => return Step::Adds,
    };
    let root = object.btf.bare(relocation.root);
    let name = || object.btf.structure_name(root).unwrap_or_default();
    let (pointer, offset) = match base.region {
        Region::Argument(Some(index)) => {
            let pointer = Typed {
                claim: Some(Claim::Argument(index, root)),
                ..Typed::new(Type::Declared(root), entry.trust(index))
            };
            (pointer, Some(0))
        }
        Region::Typed(Typed { to, .. }) if matches!(to, Type::Kernel(_)) && found.is_some() => {
            return Step::Adds;
        }
        Region::Typed(pointer) if !pointer.is_own() => (pointer, base.offset),
        region if found.is_some() || region.is_number_like() => return Step::Adds,
        Region::Map(_) => (
            Typed::new(Type::Named("bpf_map"), Trust::Trusted),
            base.offset,
        ),
        // The kernel or the network lays these out, whatever the program declares.
        region
            if region.is_in_packet()
                || matches!(region, Region::Context(_) | Region::View(..))
                || facts::has_fixed_layout(&name()) =>
        {
            return Step::AsCompiled(Assumption::Layout(object.btf.spell(root)));
        }
        // A sum can be checked before it is used, but an offset in a load or a store cannot.
        _ if object.slot(pc).instruction.address().is_none() => return Step::Adds,
        _ => return Step::Enters(Region::Unmodelled(OWN_MEMORY), Vec::new()),
    };
    let assumed = match pointer.to {
        Type::Void => Some(Vec::new()),
        _ => offset.and_then(|offset| starts(scene, pointer, offset, &name())),
    };
    let with = |to| Region::Typed(Typed { to, ..pointer });
    match (
        assumed.filter(|_| relocation.stays_in_root(&object.btf)),
        found,
    ) {
        (Some(assumed), Some(root)) => Step::Retypes(with(Type::Kernel(root)), assumed),
        (Some(assumed), None) => Step::Enters(with(Type::Field(pc)), assumed),
        (None, _) => Step::Enters(Region::Unmodelled(OTHER_STRUCTURE), Vec::new()),
    }
}

/// If a pointer is to the start of a structure with this name, what that rests on beyond its claim.
pub(super) fn starts(
    scene: Scene,
    pointer: Typed,
    offset: u64,
    name: &str,
) -> Option<Vec<Assumption>> {
    let object = scene.object;
    let is_named = |outer: Option<String>| {
        let outer = outer.unwrap_or_default();
        let mut inner = std::iter::successors(Some(&*outer), |it| facts::first_member(it));
        !name.is_empty() && inner.any(|each| each == name)
    };
    if offset == 0 && is_named(object.structure_name(pointer.to)) {
        return Some(Vec::new());
    }
    let (btf, id) = object.definition(pointer.to)?;
    (offset < object.size_of(pointer.to)?).then_some(())?;
    let mut parts = btf.parts(id, offset).into_iter();
    let part = parts.find(|it| it.start == offset && is_named(btf.structure_name(it.type_id)))?;
    let end = offset + u64::from(btf.size(part.type_id).unwrap_or(1));
    let claim = None;
    Some(rests_on(scene, Typed { claim, ..pointer }.into(), end))
}

/// What a safe load of a field of a context or a view gives, with the greatest value of a number.
pub(crate) fn of_layout(scene: Scene, layout: &Layout, offset: i64, size: u8) -> (Source, u64) {
    let holds = layout.load(offset, size.into());
    let source = match holds.expect("the load has been checked") {
        Holds::Number { max } => return (Region::Number.into(), max),
        Holds::Pointer { to, may_be_null } => {
            Region::View(Fields(to.layout()), false).or_null(may_be_null)
        }
        Holds::PacketStart => Region::Packet.into(),
        Holds::PacketEnd => Region::PacketEnd.into(),
        Holds::MetadataStart => Region::Metadata.into(),
        Holds::KernelTyped => {
            let argument = scene.entry.argument(offset as usize / 8);
            argument.map_or(Region::Number.into(), |argument| argument.source)
        }
        Holds::AttachedBuffer => Region::Attached { is_writable: true }.into(),
    };
    (source, u64::MAX)
}

/// Whether a load of 8 bytes from a region can give anything but a number.
pub(crate) fn has_pointers(object: &Object, region: Region) -> bool {
    matches!(region, Region::Typed(_) | Region::Map(_)) || !region.specials(object).is_empty()
}

/// What a safe load of 8 bytes gives, unless that is a number. A trusted pointer lives as long as the
/// structure that it comes from.
pub(crate) fn pointer_at(scene: Scene, region: Region, offset: u64) -> Option<Source> {
    let object = scene.object;
    let outer = region.as_typed(object);
    if let Some(outer) = outer.filter(|outer| !outer.is_own()) {
        return in_structure(scene, outer, offset);
    }
    let field = Given {
        region,
        offset: Some(offset),
    }
    .special(object)?;
    let to = object.pointee(field);
    let is_freed_by_rcu = matches!(to, Type::Own(_))
        || (object.structure_name(to)).is_some_and(|name| FREED_BY_RCU.contains(&&*name));
    let is_protected = scene.in_rcu && outer.is_none_or(|outer| !outer.trust.is_guarded());
    let (trust, space) = match field.class {
        Class::UserPointer => {
            return Some(Region::memory(object.btf.size(field.target)?, true).or_null(true));
        }
        Class::Reference if is_protected && is_freed_by_rcu => (Trust::Rcu, Space::Kernel),
        Class::Reference if is_protected => (Trust::Loose, Space::Kernel),
        Class::Reference | Class::Untrusted => (Trust::Stale, Space::Kernel),
        Class::PerCpuReference if is_protected => (Trust::Rcu, Space::PerCpu),
        Class::PerCpuReference => (Trust::Stale, Space::PerCpu),
        _ => return None,
    };
    let pointer = Typed::new(to, trust);
    Some(Region::from(Typed { space, ..pointer }).or_null(true))
}

fn in_structure(scene: Scene, outer: Typed, offset: u64) -> Option<Source> {
    let object = scene.object;
    let (btf, id) = object.definition(outer.to)?;
    let part = btf
        .parts(id, offset)
        .pop()
        .filter(|it| it.start == offset)?;
    let (id, is_exact) = (
        btf.pointee(part.type_id)?,
        matches!(outer.to, Type::Kernel(_)),
    );
    // Only the kernel's own tags can allow more.
    let space = Some(space_of(btf, id)).filter(|&space| is_exact || space == Space::User);
    let space = space.unwrap_or(Space::Kernel);
    let is_structure = match btf.shape(id) {
        Shape::Forward { .. } => !is_exact,
        shape => matches!(shape, Shape::Record { .. }),
    };
    if is_variable(object, outer.to) {
        return Some(Region::Unmodelled(FROM_VARIABLE).into());
    } else if !is_structure && space == Space::Kernel {
        return Some(Region::Unmodelled(NO_STRUCTURE).into());
    }
    let vouched = facts::vouched_field(&(object.path_of(outer.to) + &part.path));
    let vouched =
        vouched.or((is_exact && btf.has_tag(id, "rcu")).then_some((Trust::Rcu, Null::Unknown)));
    let unvouched = if part.is_in_union {
        Trust::Loose
    } else {
        Trust::Plain
    };
    let (trust, null) = match (outer.trust, vouched) {
        (Trust::Stale | Trust::Loose, _) => (outer.trust, Null::No),
        (Trust::Plain | Trust::Unsure, _) => (unvouched, Null::No),
        (Trust::Rcu, Some((Trust::Trusted, null))) => (Trust::Rcu, null),
        (_, Some((Trust::Trusted, null))) => (Trust::Trusted, null),
        _ if !scene.in_rcu => (Trust::Loose, Null::No),
        (_, Some(vouched)) => vouched,
        _ => (unvouched, Null::No),
    };
    let pointer = Typed {
        to: match is_exact {
            true => Type::Kernel(btf.bare(id)),
            false => object.resolve(Type::Declared(btf.bare(id))),
        },
        trust,
        space,
        claim: match outer.to {
            Type::Field(pc) => Some(Claim::Field(pc)),
            _ => None,
        },
    };
    Some(Region::from(pointer).or_null(null))
}

/// Where a pointer to this type leads. Only kernels that clang has built say so.
pub(super) fn space_of(btf: &Btf, pointee: TypeId) -> Space {
    let tags = [("user", Space::User), ("percpu", Space::PerCpu)];
    let found = tags.into_iter().find(|(tag, _)| btf.has_tag(pointee, tag));
    found.map_or(Space::Kernel, |(_, space)| space)
}
