//! The objects that pointers point into.

use tnum_model::graph::Node;
use tnum_model::isa::semantics::Domain;
use tnum_model::isa::{Op, STACK_SIZE};
use tnum_model::memory;
use tnum_model::number::between;

use super::facts::{Condition, Origin};
use super::machine::Machine;
use super::record::{Because, Halt, Nullness, Region, Transfer};
use super::value::{RegionId, Type, Value};
use crate::log::{Kind, Start};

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
            size: size.map(|size| self.builder().constant(size)),
            anchor: (id, Node::ZERO),
            address: None,
            nullness: match kind {
                Kind::Stack | Kind::Context => Nullness::NeverNull,
                _ if kind.is_of_packet() => Nullness::NeverNull,
                _ => Nullness::Unknown,
            },
            is_null: None,
            is_private: false,
            key_size: None,
            value_size: None,
        };
        self.record.regions.push(region);
        id
    }

    pub(super) fn kind_of(&self, value: Value) -> Option<Kind> {
        match value.of {
            Type::Number => Some(Kind::Number),
            Type::Pointer(region) => Some(self.region(region).kind),
            Type::Unknown(..) => None,
        }
    }

    /// Whether a store through the value could change some frame.
    pub(super) fn may_reach_stack(&self, value: Value) -> bool {
        match self.kind_of(value) {
            Some(Kind::Stack) => true,
            Some(Kind::Memory) => self.stack_is_lent,
            Some(_) => false,
            None => {
                self.stack_is_lent
                    || self.stack_disturbed.or(self.unseen_write).is_some()
                    || self.path.start != Start::Entry
            }
        }
    }

    /// A pointer's anchor and its distance from it.
    fn anchored(&mut self, value: Value) -> Option<(RegionId, Node)> {
        let Type::Pointer(region) = value.of else {
            return None;
        };
        let (anchor, distance) = self.region(region).anchor;
        Some((anchor, self.builder().apply(Op::Add, value.node, distance)))
    }

    /// The distances of two pointers from an anchor that they share, and that anchor.
    pub(super) fn distances(&mut self, lhs: Value, rhs: Value) -> Option<([Node; 2], RegionId)> {
        let (lhs, rhs) = (self.anchored(lhs)?, self.anchored(rhs)?);
        (lhs.0 == rhs.0).then_some(([lhs.1, rhs.1], lhs.0))
    }

    pub(super) fn margin(&self, region: RegionId) -> u64 {
        match self.region(region).kind {
            kind if kind.is_of_packet() => memory::PACKET_MARGIN,
            Kind::MapValue => memory::VALUE_MARGIN,
            _ => memory::MARGIN,
        }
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
        Ok(self.builder().apply(Op::Add, address, distance))
    }

    fn place(&mut self, region: RegionId) -> Result<Node, Halt> {
        // Where x86-64 allocates objects.
        let usual = between(0xffff_8000_0000_0000, 0xffff_fe00_0000_0000);
        let origin = match self.region(region).kind {
            Kind::Packet => Origin::PacketAddress,
            _ => Origin::Address,
        };
        let address = self.fresh(origin, 64, None);
        self.region_mut(region).address = Some(address);
        if self.region(region).nullness == Nullness::NeverNull {
            let bounds = memory::addresses(self.margin(region));
            self.trust(Condition::Within(address, bounds))?;
            let usual = Condition::Within(address, usual);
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
