//! What ends the life of an object, or changes what keeps it alive.

use tnum_model::helpers::Length;

use crate::contract::{Backing, Contract, Effect, Needs, Takes, Use, Wanted};
use crate::object::contents::Object;
use crate::pointer::{Space, Trust};
use crate::region::Region;
use crate::rules;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    // These happen to all that has one owner.
    Released,
    /// A kfunc that may release it is given a reference.
    MayBeReleased,
    /// A kptr takes over a reference, inside an RCU section.
    StoredInRcu,
    /// An iterator moves on from its object.
    Stepped,
    /// A list or a tree takes over a reference.
    Inserted,

    // These happen to all.
    /// Some allocated object is freed, which may be one that is linked.
    Freed,
    Unlocked,
    /// The outermost RCU section ends. It is not certain if the program is one as a whole.
    RcuEnded {
        is_certain: bool,
    },
    PacketMoved {
        is_certain: bool,
    },
}

#[derive(Clone, Copy)]
pub(crate) enum Fate {
    Becomes(Region),
    /// It is not certain where the kernel lets the program go on using the pointer.
    Dies {
        is_certain: bool,
    },
}

impl Event {
    /// `None` if the object is not touched.
    pub(crate) fn fate(self, region: Region) -> Option<Fate> {
        let dies = |is_certain| Some(Fate::Dies { is_certain });
        let Region::Typed(pointer) = region else {
            return match (self, region) {
                (_, Region::Number | Region::MapValue(_)) => None,
                (Self::Released | Self::StoredInRcu, _) => dies(true),
                (Self::MayBeReleased, _) => dies(false),
                (Self::RcuEnded { is_certain }, Region::Iterator(it)) if it.needs_rcu => {
                    dies(is_certain)
                }
                (Self::PacketMoved { is_certain }, _) if region.moves_with_packet() => {
                    dies(is_certain)
                }
                _ => None,
            };
        };
        let becomes = |trust| Some(Fate::Becomes(pointer.with(trust).into()));
        match (self, pointer.trust) {
            (Self::StoredInRcu, _) if pointer.is_own() && pointer.space == Space::PerCpu => {
                becomes(Trust::Rcu)
            }
            (Self::Released | Self::StoredInRcu, trust) => dies(trust == Trust::Owned),
            (Self::MayBeReleased | Self::Stepped, _) | (Self::Freed, Trust::Linked) => dies(false),
            (Self::Inserted, Trust::Owned) => becomes(Trust::Linked),
            (Self::Unlocked, Trust::Linked) => dies(true),
            (Self::RcuEnded { is_certain: true }, Trust::Rcu) => becomes(Trust::Stale),
            (Self::RcuEnded { is_certain: false }, Trust::Rcu) => becomes(Trust::Loose),
            _ => None,
        }
    }

    /// What a call does to the owner of an argument, which is in this region.
    pub(crate) fn of_argument(takes: Takes, region: Region, in_rcu: bool) -> Option<Self> {
        let needs = |wanted: Wanted| match (wanted.needs, region) {
            (Needs::Reference, _) => Some(Self::Released),
            (Needs::Unknown, Region::Typed(it)) if it.trust == Trust::Owned => {
                Some(Self::MayBeReleased)
            }
            _ => None,
        };
        match takes {
            Takes::Kernel(wanted) | Takes::KernelOr(wanted, _) | Takes::ContextOr(_, wanted) => {
                needs(wanted)
            }
            Takes::Stored if in_rcu => Some(Self::StoredInRcu),
            Takes::Record | Takes::Dropped { .. } | Takes::Stored => Some(Self::Released),
            Takes::State(_, Use::Released, _) => Some(Self::Released),
            Takes::Node { is_new: true } => Some(Self::Inserted),
            _ => None,
        }
    }

    /// What follows if a call leaves the program in no RCU section and with no lock.
    pub(crate) fn of_leaving(effect: Effect, may_sleep: bool) -> Option<Self> {
        match effect {
            // The verifier drops its trust even where the whole program is a section.
            Effect::LeavesSection { is_rcu } if is_rcu || may_sleep => Some(Self::RcuEnded {
                is_certain: is_rcu && may_sleep,
            }),
            Effect::Unlocks if may_sleep => Some(Self::RcuEnded { is_certain: false }),
            _ => None,
        }
    }
}

/// How a call moves the packet, and whether that is certain. `states` are its dynptrs.
pub(crate) fn packet_move(
    contract: &Contract,
    mut states: impl Iterator<Item = Region>,
) -> Option<(Length, bool)> {
    match contract.effect {
        Effect::MovesPacket(rule) => Some((rule, true)),
        Effect::MayMovePacket => Some((Length::Unknown, false)),
        Effect::WritesDynptr { is_certain } => states.find_map(|region| match region {
            Region::Dynptr(Backing::SocketBuffer) => Some((Length::NotShorter, is_certain)),
            Region::LentDynptr {
                may_be_packet: true,
            } => Some((Length::NotShorter, false)),
            _ => None,
        }),
        _ => None,
    }
}

/// If a call of a global function may move the packet, whether the kernel takes it to.
pub(crate) fn global_move(object: &Object, function: u32) -> Option<bool> {
    let moves = |pc| match object.contract(object.slot(pc)) {
        Some(contract) => match contract.effect {
            Effect::MovesPacket(_) | Effect::TailCall => Some(true),
            Effect::MayMovePacket | Effect::WritesDynptr { .. } => Some(false),
            _ => None,
        },
        None => rules::unmodelled(object, object.slot(pc)).map(|_| false),
    };
    object
        .code_from(function)
        .into_iter()
        .filter_map(moves)
        .max()
}
