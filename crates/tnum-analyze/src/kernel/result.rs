//! The pointer that a call returns, or hands to its callback.

use tnum_model::helpers::Found;
use tnum_model::isa::Reg;

use super::{Given, Scene, facts};
use crate::contract::{Backing, Class, Contract, Gets, Gives, Measure, Takes};
use crate::pointer::{Null, Space, Trust, Type, Typed};
use crate::region::{Bytes, Fields, Region, Source};

pub(crate) const AFTER_FAULT: Region =
    Region::Unmodelled("it comes from a call whose arguments are wrong");
const UNKNOWN_MAP: Region =
    Region::Unmodelled("it is not known which map this callback is called for");

/// A pointer to a new object.
#[derive(Clone, Copy)]
pub(crate) struct Made {
    pub(crate) source: Source,
    pub(crate) offset: u32,
    pub(crate) life: Life,
}

/// What has to end for an object to die.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Life {
    /// Nothing, or what its region says.
    Run,
    /// Itself.
    Own,
    /// What r1 holds, or the state that it points to.
    First,
    /// The map in r1. No map ends, but a timer has to be tied to the one that it is in.
    Map,
}

/// The number that a result depends on, beside r1.
#[derive(Clone, Copy)]
pub(crate) enum Operand {
    /// With the bits that count. Of many values, the analysis takes the least.
    Size(Reg, u8),
    TypeId(Reg),
}

pub(crate) fn operand(gives: Gives) -> Option<Operand> {
    Some(match gives {
        Gives::Record => Operand::Size(2, 64),
        Gives::Slice { size, .. }
        | Gives::Memory {
            size: Measure::Argument(size),
            ..
        } => Operand::Size(size, 32),
        Gives::Reinterpreted => Operand::TypeId(2),
        _ => return None,
    })
}

/// Whether a result depends on where r1 points, and not only on its region.
pub(crate) fn needs_offset(gives: Gives) -> bool {
    matches!(gives, Gives::New { .. } | Gives::Exchanged | Gives::Node(_))
}

/// Whether a result may be the buffer in r3, with a copy of the bytes that were asked for.
pub(crate) fn may_be_copy(gives: Gives, made: Region) -> bool {
    matches!(gives, Gives::Slice { size: 4, .. }) && made.moves_with_packet()
}

impl Made {
    fn new(region: impl Into<Region>, null: impl Into<Null>, life: Life) -> Self {
        let (source, offset) = (region.into().or_null(null), 0);
        Self {
            source,
            offset,
            life,
        }
    }

    fn typed(pointer: Typed, null: impl Into<Null>) -> Self {
        let is_owned = pointer.trust == Trust::Owned;
        Self::new(pointer, null, if is_owned { Life::Own } else { Life::Run })
    }

    fn value(scene: Scene, map: u32, null: Null) -> Self {
        let is_tied = (scene.object.map(map).specials.iter())
            .any(|field| matches!(field.class, Class::Timer | Class::WorkQueue));
        let life = if is_tied { Life::Map } else { Life::Run };
        Self::new(Region::MapValue(map), null, life)
    }

    fn node(scene: Scene, head: Given, trust: Trust, null: bool) -> Option<Self> {
        let head = head.special(scene.object).filter(|head| head.target != 0)?;
        Some(Self {
            offset: head.node,
            ..Self::typed(Typed::new(Type::Own(head.target), trust), null)
        })
    }
}

/// `first` is r1, or the token of the state that it points to. `None` if that is of the wrong kind.
pub(crate) fn made(
    scene: Scene,
    contract: &Contract,
    first: Given,
    operand: Given,
) -> Option<Made> {
    let object = scene.object;
    let size = || u32::try_from(operand.offset.unwrap_or(0)).unwrap_or(u32::MAX);
    let named = |name, trust| Typed::new(object.resolve(Type::Named(name)), trust);
    Some(match (contract.gives, first.region) {
        (Gives::Element, Region::Map(map)) => element(scene, map),
        (Gives::Value(null), Region::Map(map)) => Made::value(scene, map, null),
        (Gives::Record, _) => Made::new(Region::Record(size()), true, Life::Own),
        (Gives::Slice { is_writable, .. }, region) => {
            let is_packet = match region {
                Region::Dynptr(backing) => {
                    matches!(backing, Backing::SocketBuffer | Backing::Frame)
                }
                Region::LentDynptr { may_be_packet } => may_be_packet,
                _ => return None,
            };
            let bytes = Bytes {
                size: size(),
                is_writable,
                is_packet,
            };
            Made::new(Region::Memory(bytes), true, Life::First)
        }
        (
            Gives::Memory {
                size: measure,
                is_writable,
                null,
            },
            _,
        ) => {
            let size = match measure {
                Measure::Bytes(bytes) => bytes,
                Measure::Argument(_) => size(),
            };
            let life = match contract.arguments[..] {
                [] => Life::Run,
                _ => Life::First,
            };
            Made::new(Region::memory(size, is_writable), null, life)
        }
        (Gives::Socket(layout), _) => {
            Made::new(Region::View(Fields(layout), true), true, Life::Own)
        }
        (Gives::View { layout, is_other }, Region::View(_, is_owned)) => match is_other {
            true => Made::new(Region::View(Fields(layout), false), true, Life::Run),
            false => Made::new(Region::View(Fields(layout), is_owned), true, Life::First),
        },
        (Gives::Cast(name), region) => {
            let is_owned = region
                .as_typed(object)
                .is_some_and(|it| it.trust == Trust::Owned);
            let trust = if is_owned { Trust::Owned } else { Trust::Plain };
            Made::new(named(name, trust), true, Life::First)
        }
        (Gives::Kernel(to, trust, null), _) => {
            let is_unprotected = trust == Trust::Rcu && !scene.in_rcu;
            let trust = if is_unprotected { Trust::Stale } else { trust };
            let pointer = Typed::new(object.resolve(to), trust);
            match (trust, contract.arguments.first()) {
                // It may be a part of that argument, and later kernels do not guard a load through it.
                (Trust::Plain | Trust::Unsure, Some(Takes::Kernel(_))) => {
                    Made::new(pointer, null, Life::First)
                }
                _ => Made::typed(pointer, null),
            }
        }
        (Gives::Next(to), Region::Iterator(iteration)) => match iteration.needs_rcu {
            true => Made::typed(Typed::new(object.resolve(to), Trust::Rcu), true),
            false => Made::new(
                Typed::new(object.resolve(to), Trust::Trusted),
                true,
                Life::First,
            ),
        },
        (Gives::PerCpuCopy(null), Region::Typed(pointer)) => {
            let is_owned = pointer.trust == Trust::Owned;
            let copy = Typed {
                space: Space::Kernel,
                ..pointer.with(if is_owned {
                    Trust::Trusted
                } else {
                    pointer.trust
                })
            };
            Made::new(copy, null, Life::First)
        }
        (Gives::New { is_per_cpu }, Region::Number) => {
            let id = u32::try_from(first.offset?).ok()?;
            object.specials.get(&id)?;
            Made::typed(owned(Type::Own(id), is_per_cpu), true)
        }
        (Gives::Counted, Region::Typed(pointer)) => {
            Made::typed(pointer.with(Trust::Owned), pointer.trust != Trust::Owned)
        }
        (Gives::Exchanged, _) => {
            let field = first.special(object)?;
            let is_per_cpu = field.class == Class::PerCpuReference;
            (is_per_cpu || field.class == Class::Reference).then_some(())?;
            Made::typed(owned(object.pointee(field), is_per_cpu), true)
        }
        (Gives::Node(trust), _) => Made::node(scene, first, trust, true)?,
        (Gives::KernelContext, Region::Context(fields)) => {
            match facts::behind_context(fields.0.name) {
                Some(name) => Made::typed(named(name, Trust::Trusted), false),
                None => Made::new(
                    Region::Unmodelled("this context has no structure"),
                    false,
                    Life::Run,
                ),
            }
        }
        (Gives::Reinterpreted, _) => {
            let unknown = Region::Unmodelled("it is cast to a type that is not known");
            let typed = |to| Typed::new(to, Trust::Stale).into();
            Made::new(
                type_with_id(scene, operand).map_or(unknown, typed),
                false,
                Life::Run,
            )
        }
        _ => return None,
    })
}

fn owned(to: Type, is_per_cpu: bool) -> Typed {
    let space = if is_per_cpu {
        Space::PerCpu
    } else {
        Space::Kernel
    };
    Typed {
        space,
        ..Typed::new(to, Trust::Owned)
    }
}

fn element(scene: Scene, index: u32) -> Made {
    const NO_INNER: &str = "the object does not describe the inner maps of this map of maps; declare them with `__array(values, ...)`";
    let map = scene.object.map(index);
    let other = |region| Made::new(region, true, Life::Run);
    match map.map_type.lookup() {
        Some(Found::Value | Found::ReadOnlyValue) => Made::value(scene, index, Null::Yes),
        Some(Found::View {
            layout,
            is_acquired,
        }) => {
            let life = if is_acquired { Life::Own } else { Life::Run };
            Made::new(Region::View(Fields(layout), is_acquired), true, life)
        }
        Some(Found::Map) => other(map.inner.map_or(Region::Unmodelled(NO_INNER), Region::Map)),
        None => other(Region::Unmodelled(
            "a lookup in this type of map is not modelled",
        )),
    }
}

/// The kernel's structure that a number stands for.
fn type_with_id(scene: Scene, id: Given) -> Option<Type> {
    let object = scene.object;
    let to = match (id.region, id.offset) {
        (Region::Answer(pc), _) if object.slot(pc).awaits_answer() => {
            Type::Declared(object.btf.bare(object.slot(pc).relocation()?.root))
        }
        (Region::Number | Region::Answer(_), Some(0)) => return Some(Type::Void),
        (Region::Number | Region::Answer(_), Some(id)) => {
            Type::Kernel(object.kernel.as_ref()?.btf.bare(id.try_into().ok()?))
        }
        _ => return None,
    };
    object.structure_name(to).map(|_| to)
}

/// What a callback gets, where that is neither a number nor an argument of the call.
pub(crate) fn for_callback(scene: Scene, gets: Gets, first: Given) -> Made {
    let plain = |region| Made::new(region, false, Life::Run);
    // These are on the stack of the helper, so they end with the round.
    let borrowed = |region| Made::new(region, false, Life::Own);
    match (gets, first.region) {
        (Gets::Index | Gets::Argument(_), _) => plain(Region::Number),
        (Gets::Dynptr, _) => borrowed(Region::LentDynptr {
            may_be_packet: false,
        }),
        (Gets::Kernel(name), _) => {
            let to = scene.object.resolve(Type::Named(name));
            plain(Typed::new(to, Trust::Plain).into())
        }
        (Gets::Node, _) => {
            Made::node(scene, first, Trust::Linked, false).unwrap_or(plain(AFTER_FAULT))
        }
        (Gets::Map, Region::Map(map) | Region::MapValue(map)) => plain(Region::Map(map)),
        (Gets::Key, Region::Map(map) | Region::MapValue(map)) => borrowed(Region::MapKey(map)),
        (Gets::Value, Region::Map(map) | Region::MapValue(map)) => {
            Made::value(scene, map, Null::No)
        }
        (Gets::Value, Region::Data(_)) => plain(first.region),
        _ => plain(UNKNOWN_MAP),
    }
}
