//! Weighs what the kernel prints against what the replay has.
//!
//! The kernel's word is a fact where nothing else tells of a value: for the result of a load or
//! a call, and for whatever was computed before the log begins. Elsewhere it is a cross-check,
//! so that a stale or damaged state cannot complete a proof.

use tnum::{Register, Relation};
use tnum_model::graph::Node;
use tnum_model::isa::semantics::Domain;
use tnum_model::isa::{Instruction, Op};

use super::facts::{Condition, Input, Origin};
use super::machine::Machine;
use super::record::{Because, Halt, Nullness};
use super::value::{Added, Hint, RegionId, Source, Type, Value};
use crate::log::{Description, Kind, Start, State};

impl<'a> Machine<'a> {
    /// Makes a value that the path does not compute. `shown` is what the log says of it at once.
    pub(super) fn introduce(
        &mut self,
        source: Source,
        input: Input,
        shown: Option<Description<'a>>,
    ) -> Result<Value, Halt> {
        let hint = self.hint(source, shown);
        if let Some(hint) = hint.filter(|hint| hint.description.kind != Kind::Number) {
            return self.new_pointer(input, hint);
        }
        // The kernel's word on what a callback leaves holds only for the rounds that it counted.
        let is_only_source = input.origin != Origin::UnseenWrite;
        let is_open = is_only_source && (shown.is_none() || input.origin == Origin::Earlier);
        // A constant, as from `.rodata`, lets the graph simplify what is computed from it.
        let constant = shown
            .and_then(|shown| shown.scalar()?.as_constant())
            .filter(|_| is_only_source && input.origin != Origin::Call);
        let node = match constant {
            Some(value) => self
                .builder()
                .constant(value & u64::MAX >> (64 - input.bits)),
            None => self.record.input(input, is_open),
        };
        if let Some(shown) = shown {
            // A sign-extending load is described after its extension.
            let described = match (source, self.step.instruction) {
                (Source::Step(_), Instruction::Load { signed: true, .. }) => {
                    self.builder().sign_extend(node, input.bits)
                }
                _ => node,
            };
            self.learn_bounds(described, &shown, is_only_source)?;
        }
        Ok(self.number_or_unknown(source, node, hint.is_some()))
    }

    pub(super) fn hint(&self, source: Source, shown: Option<Description<'a>>) -> Option<Hint<'a>> {
        let at_once = shown.map(|description| Hint {
            description,
            added: Some(0),
            fixed_offset: None,
            is_immediate: true,
        });
        at_once.or_else(|| self.lessons.types.get(&source).copied())
    }

    pub(super) fn number_or_unknown(
        &mut self,
        source: Source,
        node: Node,
        is_number: bool,
    ) -> Value {
        let added = Added {
            total: Node::ZERO,
            immediates: 0,
            registers: 0,
        };
        match is_number {
            true => Value::number(node),
            false => Value::new(node, Type::Unknown(source, added)),
        }
    }

    fn new_object(&mut self, hint: Hint) -> RegionId {
        let description = hint.description;
        let id = self.new_region(description.kind, description.size());
        let region = self.region_mut(id);
        (region.key_size, region.value_size) = (description.key_size, description.value_size);
        // The kernel lets a pointer to one of its own structures be null without saying so.
        let is_ours = description.kind != Kind::Other || description.key_size.is_some();
        if description.nullable {
            region.nullness = Nullness::Checked;
        } else if hint.is_immediate && is_ours {
            region.nullness = Nullness::NeverNull;
        }
        id
    }

    pub(super) fn new_pointer(&mut self, input: Input, hint: Hint) -> Result<Value, Halt> {
        let (description, added) = (hint.description, hint.added);
        let is_first_frame = !description.in_callee && self.frames.len() == 1;
        let region = match self.packet_region(description.kind) {
            Some(region) => region,
            None if description.kind == Kind::Stack && is_first_frame => self.frames[0].region,
            // This may be the stack of any frame, and so has no bytes of its own.
            None => self.new_object(hint),
        };
        let shown_offset = description.scalar().and_then(|offset| offset.as_constant());
        // A new pointer has offset 0, unless the kernel shows a range that the path did not add.
        let shows_movement = added.is_some() && !description.text.is_empty();
        let offset = match (shown_offset.zip(added), input.origin) {
            (Some((offset, added)), _) => self.builder().constant(offset.wrapping_sub(added)),
            (None, Origin::Load | Origin::Call | Origin::Argument) if !shows_movement => Node::ZERO,
            (None, Origin::Address) if hint.fixed_offset.is_some() => {
                self.builder().constant(hint.fixed_offset.unwrap_or(0))
            }
            (None, Origin::Earlier) => self.record.input(Input { bits: 64, ..input }, true),
            (None, _) => {
                let input = self.input_here(Origin::Address, 64, input.register);
                self.record.input(input, true)
            }
        };
        // No branch narrows the bounds of a pointer, so they held from the start.
        if let Some(added) = added.filter(|_| self.record.is_open(offset)) {
            let shift = added.wrapping_sub(description.fixed as u64);
            let variable = self.builder().apply_constant(Op::Add, offset, shift);
            self.learn_bounds(variable, &description, true)?;
        }
        Ok(Value::new(offset, Type::Pointer(region)))
    }

    pub(super) fn observe(&mut self, state: &'a State) -> Result<(), Halt> {
        for (register, description) in state.registers() {
            let value = self.get(register)?;
            match (value.of, description.kind) {
                (Type::Unknown(source, added), _) => self.take_hint(source, added, description),
                (Type::Number, Kind::Number) => {
                    self.learn_bounds(value.node, &description, false)?;
                    self.link(value.node, &description)?;
                }
                // The kernel forgets a pointer whose object may have moved or been released.
                (Type::Pointer(_), Kind::Number) => {
                    let input = self.input_here(Origin::Address, 64, Some(register));
                    let number = Value::number(self.record.input(input, true));
                    self.registers[usize::from(register)] = Some(number);
                }
                (Type::Pointer(region), kind) if kind == self.region(region).kind => {
                    self.observe_pointer(region, value.node, &description)?;
                }
                // A lookup in a map of maps or of sockets shows as a map value until it is tested,
                // and a pointer under RCU protection loses its type when that ends.
                (Type::Pointer(id), Kind::Other)
                    if matches!(self.region(id).kind, Kind::MapValue | Kind::Memory) =>
                {
                    let region = self.region_mut(id);
                    (region.kind, region.size) = (Kind::Other, None);
                    (region.key_size, region.value_size) =
                        (description.key_size, description.value_size);
                }
                _ => self.disagree()?,
            }
        }
        Ok(())
    }

    /// Notes that a value is used as the kernel lets no pointer be used.
    pub(super) fn hint_number(&mut self, value: Value) {
        if let Type::Unknown(source, added) = value.of {
            self.take_hint(source, added, Description::of_kind(Kind::Number));
        }
    }

    pub(super) fn take_hint(&mut self, source: Source, added: Added, description: Description<'a>) {
        // The kernel adds constants to the fixed part, so a variable part is the one register's.
        let is_split =
            description.shows_fixed && description.variable.mask != 0 && added.registers == 1;
        let hint = Hint {
            description,
            added: self.record.graph.as_constant(added.total),
            fixed_offset: is_split
                .then(|| description.fixed.wrapping_sub(added.immediates.into()) as u64),
            is_immediate: false,
        };
        let kept = self.lessons.types.entry(source).or_insert(hint);
        if kept.added.is_none() && hint.added.is_some() {
            *kept = hint;
        }
    }

    fn observe_pointer(
        &mut self,
        region: RegionId,
        offset: Node,
        description: &Description,
    ) -> Result<(), Halt> {
        let kind = description.kind;
        if kind.is_of_packet() {
            self.note_packet_is_kept(region);
        }
        if matches!(kind, Kind::Other | Kind::Context | Kind::PacketEnd) {
            return Ok(());
        }
        self.settle_size(region, description.size())?;
        let fixed = description.fixed as u64;
        let variable = self.builder().apply_constant(Op::Sub, offset, fixed);
        self.learn_bounds(variable, description, false)?;
        let (Kind::Packet | Kind::PacketMeta, Some(length)) = (kind, self.region(region).size)
        else {
            return Ok(());
        };
        let Some(bounds) = description.variable.register() else {
            return self.disagree();
        };
        let greatest = bounds.whole().greatest();
        // Pointers with one id differ by as much as their greatest offsets do.
        let shared = self.builder().apply_constant(Op::Sub, variable, greatest);
        self.link(shared, description)?;
        let margin = self.margin(region) as i64;
        if description.checked == 0 || !self.record.builder.is_within(variable, margin - 1) {
            return Ok(());
        }
        // The newest kernels count the range from the greatest offset, which claims less.
        let from = match (description.variable.mask, description.shows_fixed) {
            (0, _) => Node::ZERO,
            (_, true) => variable,
            (_, false) => shared,
        };
        let builder = self.builder();
        let reach = builder.apply_constant(Op::Add, from, description.checked);
        let is_checked = builder.compare(reach, Relation::Sle, length);
        self.learn(is_checked, Register::constant(1), false)
    }

    /// Records the size of a region, which must be the one that it has had so far.
    pub(super) fn settle_size(&mut self, region: RegionId, size: Option<u64>) -> Result<(), Halt> {
        let Some(size) = size.map(|size| self.builder().constant(size)) else {
            return Ok(());
        };
        let is_same = *self.region_mut(region).size.get_or_insert(size) == size;
        is_same.then_some(()).ok_or(self.contradiction())
    }

    fn learn_bounds(
        &mut self,
        node: Node,
        shown: &Description,
        is_only_source: bool,
    ) -> Result<(), Halt> {
        match shown.variable.register() {
            Some(bounds) => self.learn(node, bounds, is_only_source),
            None => self.disagree(),
        }
    }

    /// Takes in the kernel's bounds for a node. They are a fact where `is_only_source`.
    pub(super) fn learn(
        &mut self,
        node: Node,
        bounds: Register,
        is_only_source: bool,
    ) -> Result<(), Halt> {
        let known = self.record.builder.known(node);
        if known.is_subset(bounds) || self.noted.insert(node, bounds) == Some(bounds) {
            return Ok(());
        }
        if bounds.meet(known).is_none() || known.as_constant().is_some() {
            return self.disagree();
        }
        let condition = Condition::Within(node, bounds);
        if is_only_source || self.record.is_open(node) {
            return self.trust(condition);
        }
        self.expect(condition, self.position, Because::PrintedByKernel);
        Ok(())
    }

    /// Equates values from before the log begins that the kernel gives one id.
    fn link(&mut self, node: Node, description: &Description) -> Result<(), Halt> {
        let is_from_before = self.path.start != Start::Entry && self.record.is_open(node);
        let Some(id) = description.id.filter(|_| is_from_before) else {
            return Ok(());
        };
        let first = *self.ids.entry((description.kind, id)).or_insert(node);
        if first == node {
            return Ok(());
        }
        let are_equal = self.builder().compare(first, Relation::Eq, node);
        self.learn(are_equal, Register::constant(1), true)
    }
}
