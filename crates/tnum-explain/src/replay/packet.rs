//! The packet, and what calls do to it.

use tnum::Relation;
use tnum_model::helpers::{Argument, Length, PacketEffect};
use tnum_model::isa::semantics::{self, Domain};
use tnum_model::isa::{Alu, Instruction, Op, Reg, Width};

use super::machine::{Machine, Registers};
use super::record::{Because, Halt};
use super::value::{RegionId, Type, Value};
use crate::bounds::Bounds;
use crate::evidence::Kind;
use crate::graph::{Condition, Node, Origin};

/// A packet's regions are made together, in this order. The last is what legacy loads read.
const PARTS: [Kind; 4] = [Kind::Packet, Kind::PacketMeta, Kind::PacketEnd, Kind::Other];

impl Machine<'_> {
    /// Makes the regions of a packet, and gives its length.
    pub(super) fn new_packet(&mut self, origin: Origin) -> Result<Node, Halt> {
        let is_earlier = origin == Origin::Earlier;
        let metadata_origin = if is_earlier {
            origin
        } else {
            Origin::MetadataLength
        };
        let [length, metadata_length] =
            [(origin, 32), (metadata_origin, 64)].map(|(origin, bits)| {
                let input = self.input_here(origin, bits, None);
                self.graph().input(input, is_earlier)
            });
        // A driver without room for metadata puts its start one byte after the packet's.
        self.trust(Condition::Within(
            metadata_length,
            Bounds::signed(-1, u32::MAX.into()),
        ))?;
        let [packet, metadata, end, _] = PARTS.map(|kind| self.new_region(kind, None));
        let graph = self.graph();
        let zero = graph.constant(0);
        let before = graph.apply(Op::Sub, zero, metadata_length);
        let is_absent = graph.test(Relation::Slt, metadata_length, zero);
        let metadata_size = graph.apply(Op::Add, metadata_length, is_absent);
        self.region_mut(packet).size = Some(length);
        self.region_mut(metadata).size = Some(metadata_size);
        self.region_mut(metadata).anchor = (packet, before);
        self.region_mut(end).anchor = (packet, length);
        self.packet = packet;
        Ok(length)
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
            None => self.graph().constant(0),
        };
        self.receive_result(Origin::Load, 8 * size)?;
        let (result, graph) = (self.get(0)?.node, self.graph());
        let place = graph.apply_constant(Op::Add, index, offset as u64);
        let place = graph.truncate(place, 32);
        let bytes = semantics::alu(graph, Alu::Swap(8 * size), Width::W64, result, result);
        let region = RegionId(self.packet.0 + PARTS.len() as u32 - 1);
        self.note_transfer(
            Value::new(place, Type::Pointer(region)),
            size,
            Some(bytes),
            false,
        );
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
                let takes = |test: fn(&Argument) -> bool| helper.registers().find(|(_, a)| test(a));
                let lent = takes(|argument| *argument == Argument::Lent)
                    .and_then(|(register, _)| arguments[usize::from(register)]);
                match helper.packet {
                    PacketEffect::Moves(length) => (
                        Some(length),
                        takes(|argument| matches!(argument, Argument::Opaque(..))).is_some(),
                    ),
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
        let old = self.region(self.packet).size.ok_or(self.contradiction())?;
        let new = self.new_packet(Origin::PacketLength)?;
        match promise {
            Some(promise) => self.bound_length(promise, [old, new], arguments, result),
            None => {
                let is_not_shorter = self.graph().test(Relation::Ule, old, new);
                self.expect_of_length(is_not_shorter);
                Ok(())
            }
        }
    }

    fn rewrite_packet(&mut self) -> Result<(), Halt> {
        let packet = Value::new(self.graph().constant(0), Type::Pointer(self.packet));
        self.note_transfer(packet, 0, None, true);
        Ok(())
    }

    fn expect_of_length(&mut self, holds: Node) {
        self.expect(
            Condition::Is(holds, true),
            self.position,
            Because::PacketKeepsLength,
        );
    }

    fn bound_length(
        &mut self,
        promise: Length,
        [old, new]: [Node; 2],
        arguments: &Registers,
        result: Node,
    ) -> Result<(), Halt> {
        let graph = self.graph();
        let (anything, succeeds) = (
            graph.constant(1),
            graph.test_constant(Relation::Eq, result, 0),
        );
        let (is_same, is_not_shorter) = (
            graph.test(Relation::Eq, old, new),
            graph.test(Relation::Ule, old, new),
        );
        let (on_success, on_failure) = match promise {
            Length::Unknown => return Ok(()),
            Length::NotShorter => (is_not_shorter, is_not_shorter),
            Length::MetadataMoved => (is_same, is_same),
            Length::AtLeast(registers) => {
                let mut sum = self.graph().constant(0);
                for &register in registers {
                    let part = self.low_half(arguments, register)?;
                    sum = self.graph().apply(Op::Add, sum, part);
                }
                let is_enough = self.graph().test(Relation::Ule, sum, new);
                (
                    self.graph().apply(Op::And, is_enough, is_not_shorter),
                    is_not_shorter,
                )
            }
            Length::SetToR2 => {
                let length = self.low_half(arguments, 2)?;
                (self.graph().test(Relation::Eq, new, length), anything)
            }
            Length::SetToR3MinusR2 => {
                let (start, end) = (self.low_half(arguments, 2)?, self.low_half(arguments, 3)?);
                let length = self.graph().apply(Op::Sub, end, start);
                (self.graph().test(Relation::Eq, new, length), anything)
            }
            Length::HeadMoved => {
                const ETHERNET_HEADER: u64 = 14;
                let is_exact = self.is_moved(Op::Sub, [old, new], arguments)?.0;
                let is_enough = self
                    .graph()
                    .test_constant(Relation::Uge, new, ETHERNET_HEADER);
                (self.graph().apply(Op::And, is_exact, is_enough), is_same)
            }
            Length::TailMoved => {
                let (is_exact, moved) = self.is_moved(Op::Add, [old, new], arguments)?;
                let graph = self.graph();
                let is_usual = graph.select(succeeds, is_exact, anything);
                let (above_old, above_moved) = (
                    graph.test(Relation::Slt, old, new),
                    graph.test(Relation::Slt, moved, new),
                );
                let (below_old, below_moved) = (
                    graph.test(Relation::Slt, new, old),
                    graph.test(Relation::Slt, new, moved),
                );
                let (is_above, is_below) = (
                    graph.apply(Op::And, above_old, above_moved),
                    graph.apply(Op::And, below_old, below_moved),
                );
                let is_between = graph.test(Relation::Eq, is_above, is_below);
                // Only a packet in fragments ends up in between.
                self.expect_of_length(is_usual);
                (is_between, is_same)
            }
        };
        let holds = self.graph().select(succeeds, on_success, on_failure);
        self.trust(Condition::Is(holds, true))
    }

    /// Whether the new length is the old one moved by the signed r2, and that length.
    fn is_moved(
        &mut self,
        op: Op,
        [old, new]: [Node; 2],
        arguments: &Registers,
    ) -> Result<(Node, Node), Halt> {
        let (delta, graph) = (self.low_half(arguments, 2)?, self.graph());
        let delta = graph.sign_extend(delta, 32);
        let moved = graph.apply(op, old, delta);
        Ok((graph.test(Relation::Eq, new, moved), moved))
    }
}
