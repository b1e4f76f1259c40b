//! Whether a value is what a contract asks for.

use super::access::{argument_is, claim, not_alive};
use super::facts::behind_context;
use super::field::starts;
use super::{Given, Scene};
use crate::assumed::Assumption;
use crate::btf::types::Shape;
use crate::contract::helpers::{BLOOM_FILTER, LAST_MAP_TYPE, PERF_EVENT_ARRAY, RINGBUF};
use crate::contract::{
    Backing, Buffer, Class, Contract, Effect, Gets, Gives, Needs, Size, State, Takes, Use, Wanted,
};
use crate::object::contents::Object;
use crate::object::special::Special;
use crate::pointer::{Null, Space, Trust, Type, Typed};
use crate::region::Region;
use crate::ruling::{Ruling, Trouble, fault, unmodelled};

/// Chooses among the forms that an argument can take. `partner` is what the contract ties it to.
pub(crate) fn refine(scene: Scene, takes: Takes, given: Region, partner: Region) -> Takes {
    let buffer = |size, is_written, null| Buffer::new(Size::Fixed(size), is_written, null);
    let map = match partner {
        Region::Map(map) => Some(scene.object.map(map)),
        _ => None,
    };
    match (takes, map) {
        (Takes::Key, Some(map)) => Takes::Buffer(buffer(map.key_size, false, Null::No)),
        (Takes::Value { null, .. }, Some(map)) if map.map_type.holds_sockets() => {
            Takes::Kernel(Wanted::named("sock_common", Needs::Plain, null))
        }
        (Takes::Value { is_written, null }, Some(map)) => {
            let is_written = is_written && map.map_type.0 != BLOOM_FILTER;
            Takes::Buffer(buffer(map.value_size, is_written, null))
        }
        // What is wrong then is the map.
        (Takes::Key | Takes::Value { .. }, None) => Takes::Anything,
        (Takes::ContextOr(names, wanted), _) => {
            let context = scene.entry.context().map(|it| it.name);
            // The structure behind the context will do in its place.
            let is_behind = |name| behind_context(name).map(Type::Named) == Some(wanted.to);
            match context {
                Some(name) if !names.contains(&name) => Takes::Kernel(wanted),
                _ if matches!(given, Region::Typed(_)) && context.is_none_or(is_behind) => {
                    Takes::Kernel(wanted)
                }
                _ => Takes::Context(names),
            }
        }
        (Takes::KernelOr(wanted, buffer), _) => match given {
            Region::Typed(pointer) if !pointer.is_own() => Takes::Kernel(wanted),
            Region::Argument(_) => Takes::Kernel(wanted),
            _ => Takes::Buffer(buffer),
        },
        _ => takes,
    }
}

/// Why a call may not be given a buffer in this region, however large.
pub(crate) fn forbids_buffer(
    contract: &Contract,
    moves_packet: bool,
    region: Region,
) -> Option<&'static str> {
    let keeps_it = Takes::State(State::Dynptr(Some(Backing::Memory)), Use::Created, Null::No);
    if moves_packet && region.moves_with_packet() {
        Some("is given a buffer inside the packet, which it may move before it uses the buffer")
    } else if contract.arguments.contains(&keeps_it) && !region.is_in_map() {
        Some("keeps its buffer, which therefore has to be in a map")
    } else {
        None
    }
}

/// Whether a token on the stack, or a pointer that has been lent, is state that a call can use.
pub(crate) fn is_state(object: &Object, wanted: State, usage: Use, held: Region) -> bool {
    match (wanted, held) {
        (State::Dynptr(None), Region::LentDynptr { .. }) => usage == Use::Used,
        (State::Dynptr(wanted), Region::Dynptr(held)) => wanted.is_none_or(|it| it == held),
        (State::Iterator(wanted, _), Region::Iterator(held)) => {
            wanted.of == held.of
                || object.structure_name(wanted.of) == object.structure_name(held.of)
        }
        _ => false,
    }
}

/// The token for state that a call sets up. `first` is that of the dynptr in r1, if there is one.
pub(crate) fn new_token(scene: Scene, state: State, first: Region) -> Result<Region, Trouble> {
    Ok(match (state, first) {
        (State::Iterator(iteration, _), _) if iteration.needs_rcu && !scene.in_rcu => {
            fault!("starts an iterator that needs an RCU section; call `bpf_rcu_read_lock` first")
        }
        (State::Iterator(iteration, _), _) => Region::Iterator(iteration),
        (State::Dynptr(Some(backing)), _) | (_, Region::Dynptr(backing)) => Region::Dynptr(backing),
        _ => unmodelled!("copies a dynptr that is not this function's own"),
    })
}

/// Whether new state lasts only as long as what r1 stands for: a dynptr, or a socket buffer.
pub(crate) fn ends_with_first(state: State, first: Region) -> bool {
    matches!(
        (state, first),
        (State::Dynptr(None), _) | (State::Dynptr(_), Region::Typed(_))
    )
}

/// Judges an argument that is no buffer and no state on the stack, and is live if it is a pointer.
/// A trouble's message has no subject.
pub(crate) fn admit(scene: Scene, takes: Takes, given: Given, partner: Given) -> Ruling {
    let (object, region) = (scene.object, given.region);
    let what = || region.describe(object);
    let start_of = |is_wanted: bool, wanted: &str| match given.offset {
        _ if !is_wanted => Err(mismatch(object, wanted, region)),
        Some(0) => Ok(Vec::new()),
        offset => Err(off_start(wanted, offset)),
    };
    match (takes, region) {
        (Takes::Anything | Takes::Lent, _) => Ok(Vec::new()),
        (Takes::Map(types), Region::Map(map)) => {
            let map = object.map(map);
            let assumed = start_of(true, "a map")?;
            // Loaders fall back on these for kernels that have no ring buffers.
            if map.map_type.0 == RINGBUF && types == [PERF_EVENT_ARRAY, RINGBUF] {
                let name = &map.name;
                return Ok(vec![Assumption::Stated(format!(
                    "the loader makes map `{name}` a perf event array where it is used as one"
                ))]);
            } else if !types.contains(&map.map_type.0) {
                // A loader gives a type to a map that has none, and later kernels have more.
                let is_settled = (1..=LAST_MAP_TYPE).contains(&map.map_type.0)
                    && (map.map_type.0, types) != (PERF_EVENT_ARRAY, &[RINGBUF]);
                let message = format!("is not meant for the type of {}", what());
                return Err(Trouble::new(is_settled, message));
            }
            Ok(assumed)
        }
        (Takes::Holder, Region::Map(map)) if partner.region != Region::MapValue(map) => {
            let message = format!(
                "is given {}, which does not hold its first argument",
                what()
            );
            // An inner map can be named in two ways.
            Err(Trouble::new(
                !is_inner(object, region) && !is_inner(object, partner.region),
                message,
            ))
        }
        (Takes::Map(_) | Takes::Holder, _) => start_of(matches!(region, Region::Map(_)), "a map"),
        (Takes::Context(names) | Takes::ContextOrNull(names), Region::Context(fields))
            if !names.is_empty() && !names.contains(&fields.0.name) =>
        {
            unmodelled!("is not meant for {}", what())
        }
        (Takes::Context(_) | Takes::ContextOrNull(_), _) => {
            start_of(matches!(region, Region::Context(_)), "the context")
        }
        (Takes::Callback(callback), Region::Function(function))
            if callback.parameters.contains(&Gets::Node) && changes_tree(object, function) =>
        {
            unmodelled!("is given a comparison that may change a tree or give up the lock")
        }
        (Takes::Callback(_), _) => start_of(matches!(region, Region::Function(_)), "a function"),
        (Takes::Record, _) => start_of(matches!(region, Region::Record(_)), "a ring-buffer record"),
        (Takes::SocketView, Region::Typed(_)) => {
            unmodelled!("takes only a `bpf_sock`, and gets {}", what())
        }
        (Takes::SocketView, _) => {
            let is_socket = matches!(region, Region::View(fields, _) if fields.socket().is_some());
            start_of(is_socket, "a socket")
        }
        (Takes::Kernel(wanted), _) => structure(scene, wanted, given),
        (Takes::Special(class), _) => special(scene, class, given).map(|_| Vec::new()),
        (Takes::PerCpu, Region::Typed(pointer)) => match (pointer.space, pointer.trust) {
            (Space::PerCpu, Trust::Stale | Trust::Loose) => {
                Err(not_alive(pointer, format!("is given {}", what())))
            }
            (Space::PerCpu | Space::Unknown, _) => start_of(true, "a per-CPU pointer"),
            // Only a kernel that clang has built marks its per-CPU fields.
            (_, Trust::Plain) => unmodelled!("is given {}, which is not marked as per-CPU", what()),
            _ => start_of(false, "a per-CPU pointer"),
        },
        (Takes::PerCpu, _) => start_of(false, "a per-CPU pointer"),
        (Takes::OwnType { is_per_cpu }, _) => own_type(object, given, is_per_cpu),
        (Takes::Dropped { is_per_cpu }, _) => {
            let pointer = allocated(object, region)?;
            if (pointer.space == Space::PerCpu) != is_per_cpu {
                fault!("does not free {}", what());
            }
            start_of(true, "an allocated object").and(is_owned(object, pointer))
        }
        (Takes::Counted, _) => {
            is_alive(object, allocated(object, region)?)?;
            if !(region.specials(object).iter()).any(|field| field.class == Class::Refcount) {
                fault!("is given {}, which has no `bpf_refcount`", what());
            }
            start_of(true, "an allocated object")
        }
        (Takes::Stored, _) => stored(scene, given, partner),
        (Takes::Node { is_new }, _) => node(scene, given, partner, is_new),
        _ => unreachable!("the caller checks buffers and state, and refines the rest"),
    }
}

fn changes_tree(object: &Object, function: u32) -> bool {
    let code = object.code_from(function).into_iter();
    code.filter_map(|pc| object.contract(object.slot(pc)))
        .any(|called| {
            called.effect == Effect::Unlocks
                || called.gives == Gives::Node(Trust::Owned)
                || called.arguments.contains(&Takes::Node { is_new: true })
        })
}

/// Whether a region is, or is in, a map that stands for all those in a map of maps.
pub(crate) fn is_inner(object: &Object, region: Region) -> bool {
    let (Region::Map(index) | Region::MapValue(index)) = region else {
        return false;
    };
    // Each outer map comes right after its inner one.
    (object.maps.get(index as usize + 1)).is_some_and(|outer| outer.inner == Some(index))
}

fn mismatch(object: &Object, wanted: &str, region: Region) -> Trouble {
    let (is_certain, what) = (
        !matches!(region, Region::Argument(_)),
        region.describe(object),
    );
    Trouble::new(
        is_certain,
        format!("needs {wanted}, and gets a pointer to {what}"),
    )
}

fn off_start(wanted: &str, offset: Option<u64>) -> Trouble {
    let offset = offset.unwrap_or(0) as i64;
    let message = format!("needs {wanted}, and gets a pointer {offset} bytes from its start");
    Trouble::new(true, message)
}

fn structure(scene: Scene, wanted: Wanted, given: Given) -> Ruling {
    let (object, region) = (scene.object, given.region);
    let to = object.resolve(wanted.to);
    let name = object.structure_name(to).unwrap_or_default();
    let needed = || match &*name {
        "sock_common" => "a socket".to_owned(),
        _ => format!("a `{}`", object.spell(to)),
    };
    let mut assumed = Vec::new();
    let pointer = match (region, region.as_typed(object)) {
        (Region::Argument(Some(index)), _) => {
            assumed.push(argument_is(scene.entry, index, &object.spell(to)));
            Typed::new(to, scene.entry.trust(index))
        }
        (Region::Map(_) | Region::View(..), Some(_)) if given.offset != Some(0) => {
            return Err(off_start(&needed(), given.offset));
        }
        (_, Some(pointer)) if matches!(pointer.space, Space::Kernel | Space::Unknown) => {
            let own_name = object.structure_name(pointer.to).unwrap_or_default();
            // What is given up must be the whole structure. Each kind of socket has one count.
            let must_be_whole = (wanted.needs == Needs::Reference && name != "sock_common")
                || own_name.ends_with("___init");
            let found = (given.offset)
                .filter(|&offset| {
                    !pointer.is_own() && (!must_be_whole || (offset, &own_name) == (0, &name))
                })
                .and_then(|offset| starts(scene, pointer, offset, &name));
            let Some(found) = found else {
                let is_known = |to| matches!(to, Type::Kernel(_) | Type::Named(_) | Type::Own(_));
                let is_certain =
                    is_known(pointer.to) && is_known(wanted.to) && !pointer.is_guessed();
                let mut gets = region.describe(object);
                if let Some(offset @ 1..) = given.offset {
                    gets = format!("byte {} of {gets}", offset as i64);
                }
                let message = format!("needs {}, and gets a pointer to {gets}", needed());
                return Err(Trouble::new(is_certain, message));
            };
            assumed.extend(found.into_iter().chain(claim(scene, pointer)));
            pointer
        }
        // If the kernel's structure holds only numbers too, any memory that is large enough will do.
        _ if matches!(to, Type::Declared(id) if object.btf.is_plain_data(id))
            && wanted.needs != Needs::Reference
            && (region.is_in_map() || matches!(region, Region::Stack(_))) =>
        {
            let (needed, what) = (needed(), region.describe(object));
            unmodelled!(
                "needs {needed}, which {what} may be too small for; name a kernel with --btf"
            )
        }
        _ => return Err(mismatch(object, &needed(), region)),
    };
    let is_given = || format!("is given {}", region.describe(object));
    match (pointer.trust, wanted.needs) {
        (_, Needs::Reference) if matches!(region, Region::Argument(_)) || pointer.is_guessed() => {
            unmodelled!("gives up a reference that the program is not known to hold")
        }
        (_, Needs::Reference) => is_owned(object, pointer).map(|_| assumed),
        (Trust::Owned | Trust::Trusted, _) | (Trust::Rcu, Needs::Plain | Needs::Rcu) => Ok(assumed),
        (Trust::Plain | Trust::Unsure, Needs::Plain) => {
            assumed.push(Assumption::Stated(format!(
                "each `{}` that it gives to a helper is alive and not NULL, which the kernel does not check",
                object.spell(to)
            )));
            Ok(assumed)
        }
        (Trust::Rcu, _) => unmodelled!("{}, and may need a reference to it", is_given()),
        _ => Err(not_alive(pointer, is_given())),
    }
}

fn is_owned(object: &Object, pointer: Typed) -> Ruling {
    let what = || Region::from(pointer).describe(object);
    match pointer.trust {
        Trust::Owned => Ok(Vec::new()),
        Trust::Unsure => unmodelled!("gives up {}, which the program is not known to own", what()),
        _ => fault!(
            "gives up {}, to which the program holds no reference",
            what()
        ),
    }
}

fn is_alive(object: &Object, pointer: Typed) -> Result<(), Trouble> {
    let is_given = || format!("is given {}", Region::from(pointer).describe(object));
    match pointer.space {
        Space::PerCpu => fault!("{}, and not one processor's copy of it", is_given()),
        _ if pointer.trust.is_guarded() => Err(not_alive(pointer, is_given())),
        _ => Ok(()),
    }
}

fn allocated(object: &Object, region: Region) -> Result<Typed, Trouble> {
    match region {
        Region::Typed(pointer) if pointer.is_own() => Ok(pointer),
        Region::Typed(Typed {
            to: Type::Declared(_),
            ..
        }) => unmodelled!(
            "is given {}, which this object does not allocate",
            region.describe(object)
        ),
        _ => Err(mismatch(object, "an allocated object", region)),
    }
}

fn own_type(object: &Object, given: Given, is_per_cpu: bool) -> Ruling {
    const MAX_PER_CPU_SIZE: u32 = 512;
    let id = given.offset.filter(|_| given.region == Region::Number);
    if matches!(id, None | Some(0)) {
        unmodelled!("is given no type ID, unless the loader sets one");
    }
    let id = id.and_then(|id| u32::try_from(id).ok()).unwrap_or(0);
    let Shape::Record {
        size,
        is_union: false,
        ..
    } = object.btf.get(id).shape
    else {
        fault!("needs the type ID of one of the program's structures")
    };
    match object.specials.get(&id) {
        None => unmodelled!("is given a type ID that has no CO-RE relocation"),
        Some(fields) if is_per_cpu && !fields.is_empty() => {
            fault!(
                "does not set up the {} in a per-CPU object",
                fields[0].class.name()
            )
        }
        Some(_) if is_per_cpu && size > MAX_PER_CPU_SIZE => {
            unmodelled!("is asked for more than {MAX_PER_CPU_SIZE} bytes")
        }
        Some(_) => Ok(Vec::new()),
    }
}

fn special(scene: Scene, class: Class, given: Given) -> Result<Special, Trouble> {
    let (object, region) = (scene.object, given.region);
    match region {
        Region::Typed(_) => is_alive(object, allocated(object, region)?)?,
        _ if region.is_in_map() => {}
        _ => return Err(mismatch(object, &format!("a {}", class.name()), region)),
    }
    let is_wanted = |field: &Special| {
        let is_inside = (region.extent(object))
            .is_some_and(|(_, size)| u64::from(field.offset) + u64::from(field.size) <= size);

        (field.class == class || (field.class, class) == (Class::PerCpuReference, Class::Reference))
            && is_inside
    };
    let (name, what) = (class.name(), || region.describe(object));
    let Some(field) = given.special(object).filter(is_wanted) else {
        let offset = given.offset.unwrap_or(0) as i64;
        fault!("needs a {name}, and {} has none at byte {offset}", what())
    };
    if region.is_read_only(object, scene.entry.program_type) {
        fault!("changes the {name} in {}, which is read-only", what());
    }
    Ok(field)
}

fn stored(scene: Scene, given: Given, slot: Given) -> Ruling {
    let object = scene.object;
    // What is wrong otherwise is the slot.
    let Ok(field) = special(scene, Class::Reference, slot) else {
        return Ok(Vec::new());
    };
    let to = object.pointee(field);
    if !matches!(to, Type::Own(_)) {
        // The kernel goes by the name in the map's BTF, so that is no guess.
        let (needs, null) = (Needs::Reference, Null::Yes);
        return structure(scene, Wanted { to, needs, null }, given);
    }
    let pointer = allocated(object, given.region)?;
    let is_per_cpu = field.class == Class::PerCpuReference;
    if pointer.to != to || (pointer.space == Space::PerCpu) != is_per_cpu {
        let kind = if is_per_cpu { "a per-CPU" } else { "a" };
        let wanted = format!("{kind} `{}` for this kptr", object.spell(to));
        return Err(mismatch(object, &wanted, given.region));
    } else if given.offset != Some(0) {
        return Err(off_start("an allocated object", given.offset));
    }
    is_owned(object, pointer)
}

fn node(scene: Scene, given: Given, head: Given, is_new: bool) -> Ruling {
    let (object, region) = (scene.object, given.region);
    // What is wrong otherwise is the list or the tree.
    let Some(head) = head.special(object) else {
        return Ok(Vec::new());
    };
    let (pointer, name) = (allocated(object, region)?, head.class.name());
    if head.target == 0 {
        unmodelled!("is given a {name} that does not say what it holds; add `__contains`");
    }
    let class = match head.class {
        Class::List => Class::ListNode,
        _ => Class::TreeNode,
    };
    if (pointer.to, given.offset) != (Type::Own(head.target), Some(head.node.into())) {
        let (node, wanted) = (head.node, object.btf.spell(head.target));
        let (offset, what) = (given.offset.unwrap_or(0) as i64, region.describe(object));
        fault!("needs the node at byte {node} of a `{wanted}`, and gets byte {offset} of {what}");
    }
    special(scene, class, given)?;
    let is_counted = || (region.specials(object).iter()).any(|it| it.class == Class::Refcount);
    match pointer.trust {
        _ if is_new => is_owned(object, pointer),
        // With another reference it can be in the tree, which later kernels allow for.
        Trust::Owned => Err(Trouble::new(
            !is_counted(),
            format!("is given a node that is not known to be in a {name}"),
        )),
        _ => Ok(Vec::new()),
    }
}
