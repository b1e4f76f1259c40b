//! Where objects lie, and how long a packet can be.
//!
//! This holds on x86-64, and on arm64 with 4 KiB pages or at least 47 bits of address. The tightest
//! of those is arm64 with 39 bits.

use tnum::{Register, Relation};

use crate::graph::{Node, Path};
use crate::number::between;

/// The least and the greatest length of a packet, and of its metadata. A driver with no room for
/// metadata gives it the length -1.
pub const PACKET_LENGTHS: [[i64; 2]; 2] = [[0, (1 << 31) - 1], [-1, 0xffff]];

/// No object starts nearer than this to either end of the address space, or to its middle. A stack
/// can be part of the kernel's image.
pub const MARGIN: u64 = 1 << 24;
/// The same for a map's value, which may lie at the top of the vmalloc area.
pub const VALUE_MARGIN: u64 = 5 << 30;
/// The same for a packet, which is in the direct map.
pub const PACKET_MARGIN: u64 = 1 << 38;

/// Where an object with this margin can start.
pub fn addresses(margin: u64) -> Register {
    between(margin, margin.wrapping_neg())
}

/// The comparison of two offsets into one object that goes as `relation` does on their addresses.
/// `None` if an address may wrap. `may_be_null` says whether the object may lie at address 0.
pub fn on_offsets(
    path: &Path,
    relation: Relation,
    offsets: [Node; 2],
    margin: u64,
    may_be_null: bool,
) -> Option<Relation> {
    use Relation::*;
    let reach = margin as i64 - 1;
    let cannot_wrap = offsets.into_iter().all(|offset| {
        let (least, greatest) = path.signed_range(offset);
        least >= if may_be_null { 0 } else { -reach } && greatest <= reach
    });
    match relation {
        Eq | Ne => Some(relation),
        Ult | Slt if cannot_wrap => Some(Slt),
        Ule | Sle if cannot_wrap => Some(Sle),
        Ugt | Sgt if cannot_wrap => Some(Sgt),
        Uge | Sge if cannot_wrap => Some(Sge),
        _ => None,
    }
}
