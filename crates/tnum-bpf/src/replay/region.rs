//! The objects that pointers point into.

use super::stack::Stack;
use super::{Because, Halt, Machine, Type, Value};
use crate::bounds::Bounds;
use crate::graph::{Condition, Node, Origin};
use crate::isa::Op;
use crate::isa::STACK_SIZE;
use crate::isa::semantics::Domain;
use crate::log::{Kind, Start};
use crate::number::signed_range;

/// No object lies this near to either end of the address space, or to its middle.
const MARGIN: i64 = 1 << 40;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct RegionId(u32);

pub(crate) struct Region {
    pub(crate) kind: Kind,
    pub(crate) size: Option<Node>,
    /// The region that this one lies at a known distance from, and that distance. The metadata
    /// and the end of a packet are anchored to it, and any other region to itself.
    anchor: (RegionId, Node),
    address: Option<Node>,
    /// The bytes of a frame that the path has entered.
    pub(super) stack: Option<Stack>,
}

/// A load or a store outside the stack.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Transfer {
    pub(crate) position: usize,
    pub(crate) region: RegionId,
    pub(crate) offset: Node,
    pub(crate) size: u8,
    /// `None` where a call may have changed the whole region.
    pub(crate) value: Option<Node>,
    pub(crate) is_store: bool,
}

impl RegionId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Machine<'_> {
    pub(super) fn region(&self, id: RegionId) -> &Region {
        &self.record.regions[id.index()]
    }

    pub(super) fn region_mut(&mut self, id: RegionId) -> &mut Region {
        &mut self.record.regions[id.index()]
    }

    pub(super) fn new_region(&mut self, kind: Kind, size: Option<u64>) -> RegionId {
        let id = RegionId(self.record.regions.len() as u32);
        let size = (kind == Kind::Stack).then_some(STACK_SIZE as u64).or(size);
        let region = Region {
            kind,
            size: size.map(|size| self.graph().constant(size)),
            anchor: (id, self.graph().constant(0)),
            address: None,
            stack: None,
        };
        self.record.regions.push(region);
        id
    }

    /// Makes the regions of a packet, of its metadata and of its end, and gives its length.
    pub(super) fn new_packet(&mut self, origin: Origin) -> Node {
        let metadata_origin = match origin {
            Origin::PacketLength => Origin::MetadataLength,
            _ => origin,
        };
        let [length, metadata_length] = [origin, metadata_origin].map(|origin| {
            let input = self.input_here(origin, 32, None);
            self.graph().input(input, origin == Origin::Earlier)
        });
        let [packet, metadata, end] =
            [Kind::Packet, Kind::PacketMeta, Kind::PacketEnd].map(|k| self.new_region(k, None));
        let zero = self.graph().constant(0);
        let before = self.graph().apply(Op::Sub, zero, metadata_length);
        self.region_mut(packet).size = Some(length);
        self.region_mut(metadata).size = Some(metadata_length);
        self.region_mut(metadata).anchor = (packet, before);
        self.region_mut(end).anchor = (packet, length);
        self.packet = packet;
        length
    }

    /// The current packet's region of this kind, if it has one.
    pub(super) fn packet_region(&self, kind: Kind) -> Option<RegionId> {
        let kinds = [Kind::Packet, Kind::PacketMeta, Kind::PacketEnd];
        let index = kinds.iter().position(|&other| other == kind)?;
        Some(RegionId(self.packet.0 + index as u32))
    }

    pub(super) fn kind_of(&self, value: Value) -> Option<Kind> {
        match value.of {
            Type::Number => Some(Kind::Number),
            Type::Pointer(region) => Some(self.region(region).kind),
            Type::Untold(..) => None,
        }
    }

    /// Whether a store through the value could change some frame.
    pub(super) fn may_reach_stack(&self, value: Value) -> bool {
        match self.kind_of(value) {
            Some(Kind::Stack) => true,
            Some(Kind::Memory) => self.stack_is_lent,
            Some(_) => false,
            None => self.stack_is_lent || self.path.start != Start::Entry,
        }
    }

    /// A pointer's anchor and its distance from it.
    fn anchored(&mut self, value: Value) -> Option<(RegionId, Node)> {
        let Type::Pointer(region) = value.of else {
            return None;
        };
        let (anchor, distance) = self.region(region).anchor;
        Some((anchor, self.graph().apply(Op::Add, value.node, distance)))
    }

    /// The distances of two pointers from an anchor that they share.
    pub(super) fn distances(&mut self, lhs: Value, rhs: Value) -> Option<(Node, Node)> {
        let (lhs, rhs) = (self.anchored(lhs)?, self.anchored(rhs)?);
        (lhs.0 == rhs.0).then_some((lhs.1, rhs.1))
    }

    /// Whether adding this distance to an address never wraps it.
    pub(super) fn is_near(&self, distance: Node) -> bool {
        let (least, greatest) = signed_range(self.record.graph.known(distance));
        -MARGIN < least && greatest < MARGIN
    }

    /// The 64 bits that a register with this value holds.
    pub(super) fn bits_of(&mut self, value: Value) -> Result<Node, Halt> {
        let Some((anchor, distance)) = self.anchored(value) else {
            return Ok(value.node);
        };
        let address = match self.region(anchor).address {
            Some(address) => address,
            None => self.place(anchor)?,
        };
        Ok(self.graph().apply(Op::Add, address, distance))
    }

    fn place(&mut self, region: RegionId) -> Result<Node, Halt> {
        const LOWEST_IN_KERNEL: u64 = 0xffff_8000_0000_0000;
        let is_packet = self.region(region).kind == Kind::Packet;
        let origin = if is_packet {
            Origin::PacketAddress
        } else {
            Origin::Address
        };
        let input = self.input_here(origin, 64, None);
        let address = self.graph().input(input, false);
        self.region_mut(region).address = Some(address);
        if is_packet {
            let bounds = Bounds::unsigned(MARGIN as u64, -MARGIN as u64);
            self.trust(Condition::Within(address, bounds))?;
            let usual = Condition::Within(address, Bounds::unsigned(LOWEST_IN_KERNEL, u64::MAX));
            self.expect(usual, self.position, Because::AddressIsInKernel);
        }
        Ok(address)
    }

    pub(super) fn note_transfer(
        &mut self,
        at: Value,
        size: u8,
        value: Option<Node>,
        is_store: bool,
    ) {
        if let Type::Pointer(region) = at.of {
            self.record.transfers.push(Transfer {
                position: self.position,
                region,
                offset: at.node,
                size,
                value,
                is_store,
            });
        }
    }
}
