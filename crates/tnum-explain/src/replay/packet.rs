//! The packet, and what calls do to it.

use tnum::Relation;
use tnum_model::call::{self, Move};
use tnum_model::graph::Node;
use tnum_model::helpers::{Argument, Helper, Length, PacketEffect};
use tnum_model::isa::semantics::{self, Domain};
use tnum_model::isa::{Alu, Instruction, Op, Reg, Width};
use tnum_model::memory::PACKET_LENGTHS;
use tnum_model::number::signed_between;

use super::facts::{Condition, Origin};
use super::machine::{Machine, Registers};
use super::record::{Because, Halt};
use super::value::{RegionId, Type, Value};
use crate::log::Kind;

/// A packet's regions are made together, in this order. The last is what legacy loads read.
const PARTS: [Kind; 4] = [Kind::Packet, Kind::PacketMeta, Kind::PacketEnd, Kind::Other];

impl Machine<'_> {
    /// Makes the regions of a packet.
    pub(super) fn new_packet(&mut self, origin: Origin) -> Result<(), Halt> {
        let is_earlier = origin == Origin::Earlier;
        let metadata_origin = match origin {
            Origin::Earlier => origin,
            _ => Origin::MetadataLength,
        };
        let [length, metadata_length] =
            [(origin, 32), (metadata_origin, 64)].map(|(origin, bits)| {
                let input = self.input_here(origin, bits, None);
                self.record.input(input, is_earlier)
            });
        for (node, [least, greatest]) in [length, metadata_length].into_iter().zip(PACKET_LENGTHS) {
            self.trust(Condition::Within(node, signed_between(least, greatest)))?;
        }
        let [packet, metadata, end, _] = PARTS.map(|kind| self.new_region(kind, None));
        let builder = self.builder();
        let zero = Node::ZERO;
        let before = builder.apply(Op::Sub, zero, metadata_length);
        let is_absent = builder.compare(metadata_length, Relation::Slt, zero);
        let metadata_size = builder.apply(Op::Add, metadata_length, is_absent);
        self.region_mut(packet).size = Some(length);
        self.region_mut(metadata).size = Some(metadata_size);
        self.region_mut(metadata).anchor = (packet, before);
        self.region_mut(end).anchor = (packet, length);
        (self.packet, self.lengths) = (packet, [length, metadata_length]);
        Ok(())
    }

    /// The current packet's region of this kind, if it has one.
    pub(super) fn packet_region(&self, kind: Kind) -> Option<RegionId> {
        let index = PARTS
            .iter()
            .position(|&part| part == kind && kind.is_of_packet())?;
        Some(RegionId(self.packet.0 + index as u32))
    }

    /// Replays a legacy load, which gives the bytes in network order.
    pub(super) fn load_packet(
        &mut self,
        size: u8,
        index: Option<Reg>,
        offset: i32,
    ) -> Result<(), Halt> {
        let index = match index {
            Some(register) => self.bits_of(self.get(register)?)?,
            None => Node::ZERO,
        };
        self.receive_result(Origin::Load, 8 * size)?;
        let (result, builder) = (self.get(0)?.node, self.builder());
        let place = builder.apply_constant(Op::Add, index, offset as u64);
        let place = builder.truncate(place, 32);
        let bytes = semantics::alu(builder, Alu::Swap(8 * size), Width::W64, result, result);
        let region = RegionId(self.packet.0 + PARTS.len() as u32 - 1);
        let at = Value::new(place, Type::Pointer(region));
        self.note_transfer(at, size, Some(bytes), false);
        Ok(())
    }

    /// Learns from a pointer into an earlier packet, which the kernel still treats as one.
    pub(super) fn note_packet_is_kept(&mut self, region: RegionId) {
        let (packet, _) = self.region(region).anchor;
        while let Some((position, _)) = self.doubtful_moves.pop_if(|(_, before)| *before >= packet)
        {
            self.lessons.keep_packet.insert(position);
        }
    }

    pub(super) fn affect_packet(
        &mut self,
        arguments: &Registers,
        result: Node,
    ) -> Result<(), Halt> {
        let may_lead_to_packet = |value: &Value| {
            let kinds = [Kind::Context, Kind::Stack, Kind::Other];
            self.kind_of(*value)
                .is_none_or(|kind| kinds.contains(&kind))
        };
        // What the call promises of the new length, and whether the kernel would show a move.
        let (promise, is_doubtful) = match self.step.helper {
            Some(helper) => {
                let lent = call::lent_register(helper)
                    .and_then(|register| arguments[usize::from(register)]);
                match helper.packet {
                    PacketEffect::Moves(length) => (Some(length), call::may_keep_packet(helper)),
                    PacketEffect::Writes => return self.rewrite_packet(),
                    PacketEffect::None if lent.is_some_and(|lent| may_lead_to_packet(&lent)) => {
                        (None, false)
                    }
                    PacketEffect::None => return Ok(()),
                }
            }
            // Linux 6.12 does not notice that a global function moves the packet.
            None if self.has_hidden_arguments
                || arguments[1..=5].iter().flatten().any(may_lead_to_packet) =>
            {
                (None, self.step.instruction == Instruction::CallKernel)
            }
            None => return Ok(()),
        };
        if is_doubtful && self.lessons.keep_packet.contains(&self.position) {
            return self.rewrite_packet();
        } else if is_doubtful {
            self.doubtful_moves.push((self.position, self.packet));
        }
        let before = self.lengths;
        self.new_packet(Origin::PacketLength)?;
        let Some(rule) = promise else {
            let length = self.lengths[0];
            let is_not_shorter = self.builder().compare(before[0], Relation::Ule, length);
            self.expect_of_length(is_not_shorter);
            return Ok(());
        };
        let mut call = Move {
            rule,
            before,
            arguments: [Node::ZERO; 5],
            has_fragments: true,
        };
        for (register, argument) in self.step.helper.into_iter().flat_map(Helper::registers) {
            if matches!(argument, Argument::Number | Argument::Size(_)) {
                call.arguments[usize::from(register) - 1] =
                    self.argument_bits(arguments, register)?;
            }
        }
        let certain = call.leaves(&mut self.record.builder, result, self.lengths);
        // A log does not say whether the packet is in fragments, and a witness needs none.
        call.has_fragments = false;
        let usual = call.leaves(&mut self.record.builder, result, self.lengths);
        for (certain, usual) in certain.into_iter().zip(usual) {
            self.trust(Condition::Is(certain, true))?;
            if rule == Length::TailMoved {
                self.expect_of_length(usual);
            }
        }
        Ok(())
    }

    fn rewrite_packet(&mut self) -> Result<(), Halt> {
        let packet = Value::new(Node::ZERO, Type::Pointer(self.packet));
        self.note_transfer(packet, 0, None, true);
        Ok(())
    }

    fn expect_of_length(&mut self, holds: Node) {
        let condition = Condition::Is(holds, true);
        self.expect(condition, self.position, Because::PacketKeepsLength);
    }
}
