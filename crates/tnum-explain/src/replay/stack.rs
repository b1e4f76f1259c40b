//! The stack, byte by byte. Only this program writes to it, so a load gives what was stored.

use std::ops::RangeInclusive;

use tnum::Relation;
use tnum_model::graph::Node;
use tnum_model::isa::semantics::Domain;
use tnum_model::isa::{Op, Reg, STACK_SIZE};
use tnum_model::number::signed_range;

use super::facts::{Condition, Origin};
use super::machine::{Byte, Machine};
use super::record::{Because, Halt};
use super::value::{RegionId, Type, Value};
use crate::log::{Kind, Start};

impl Machine<'_> {
    /// The depth of the frame that a pointer is known to point into.
    pub(super) fn frame_of(&self, pointer: Value) -> Option<usize> {
        match pointer.of {
            Type::Pointer(region) => self.frame_index(region),
            _ => None,
        }
    }

    pub(super) fn frame_index(&self, region: RegionId) -> Option<usize> {
        // Regions are numbered as they are made, so the frames are in order.
        self.frames
            .binary_search_by_key(&region, |frame| frame.region)
            .ok()
    }

    /// Notes that this step may have written anywhere in any frame, through a pointer of this kind.
    pub(super) fn disturb_stack(&mut self, through: Option<Kind>) {
        let here = Some(self.position as u32);
        self.stack_disturbed = here;
        if !self.step.instruction.is_call() {
            self.stray_store = here;
        }
        if through != Some(Kind::Stack) && self.stack_is_lent {
            self.unseen_write = here;
        }
    }

    fn byte(&self, frame: usize, offset: i64) -> Option<Byte> {
        self.frames[frame].bytes.get(&offset).copied()
    }

    fn put(&mut self, frame: usize, offset: i64, contents: Option<(Value, u8)>) {
        let written = self.position as u32;
        self.frames[frame]
            .bytes
            .insert(offset, Byte { contents, written });
    }

    fn put_value(&mut self, frame: usize, offset: i64, size: u8, value: Value) {
        for index in 0..size {
            self.put(frame, offset + i64::from(index), Some((value, index)));
        }
    }

    /// Where an access can start. The kernel has accepted it, so it lies inside the frame.
    fn starts(&self, offset: Node, size: u8) -> Result<RangeInclusive<i64>, Halt> {
        let (least, greatest) = signed_range(self.record.known(offset));
        let starts = least.max(-STACK_SIZE)..=greatest.min(-i64::from(size));
        (!starts.is_empty())
            .then_some(starts)
            .ok_or(self.contradiction())
    }

    pub(super) fn load_from_stack(
        &mut self,
        frame: usize,
        offset: Node,
        size: u8,
        into: Option<Reg>,
    ) -> Result<Value, Halt> {
        let starts = self.starts(offset, size)?;
        if starts.start() == starts.end() {
            return self.load_at(frame, *starts.start(), size, into);
        }
        let mut result = Node::ZERO;
        let possible = self.record.known(offset);
        for start in starts.filter(|&start| possible.contains(start as u64)) {
            let there = self.load_at(frame, start, size, None)?;
            let there = self.bits_of(there)?;
            let builder = self.builder();
            let is_there = builder.compare_to(offset, Relation::Eq, start as u64);
            result = builder.select(is_there, there, result);
        }
        Ok(Value::number(result))
    }

    fn load_at(
        &mut self,
        frame: usize,
        start: i64,
        size: u8,
        into: Option<Reg>,
    ) -> Result<Value, Halt> {
        let offsets = start..start + i64::from(size);
        let bytes: Vec<_> = offsets.clone().map(|at| self.byte(frame, at)).collect();
        if bytes.iter().flatten().all(|byte| byte.contents.is_none()) {
            let written = bytes.iter().flatten().map(|byte| byte.written).max();
            let origin = self.origin_of_unread(frame, written);
            return self.load_unknown(frame, start, size, into, origin);
        }
        let oldest = bytes.iter().flatten().map(|byte| byte.written).min();
        if let Some(call) = self.unseen_write.filter(|&call| oldest < Some(call)) {
            let origin = (Origin::UnseenWrite, call as usize);
            return self.load_unknown(frame, start, size, into, origin);
        }
        let mut parts = Vec::new();
        for (offset, byte) in offsets.zip(bytes) {
            parts.push(match byte.and_then(|byte| byte.contents) {
                Some(contents) => contents,
                None => (self.load_at(frame, offset, 1, None)?, 0),
            });
        }
        let stored = self.assemble(&parts)?;
        // The kernel stops calling a slot a spill once a call may have written to it.
        let is_current = frame + 1 == self.frames.len();
        let is_spill = || {
            size == 8
                && is_current
                && self.stray_store < oldest
                && self.step.after.shows_spill(start)
        };
        let disturbed = self.stack_disturbed.filter(|&at| oldest < Some(at));
        let Some(disturbed) = disturbed.filter(|_| !is_spill()) else {
            if into.is_some() {
                self.note_use(None, parts[0].0);
            }
            return Ok(stored);
        };
        let origin = (Origin::WrittenByCall, disturbed as usize);
        let value = self.load_unknown(frame, start, size, into, origin)?;
        if !matches!(value.of, Type::Pointer(_)) {
            let stored = self.bits_of(stored)?;
            let is_same = self.builder().compare(value.node, Relation::Eq, stored);
            let is_kept = Condition::Is(is_same, true);
            self.expect(is_kept, disturbed as usize, Because::StackIsKept);
        }
        Ok(value)
    }

    /// Fills the bytes with a new input, which comes from the step at `position`.
    fn load_unknown(
        &mut self,
        frame: usize,
        start: i64,
        size: u8,
        into: Option<Reg>,
        (origin, position): (Origin, usize),
    ) -> Result<Value, Halt> {
        let mut value = self.introduce_loaded(origin, position, size, into)?;
        value.of = if size < 8 { Type::Number } else { value.of };
        self.put_value(frame, start, size, value);
        Ok(value)
    }

    fn origin_of_unread(&self, frame: usize, written: Option<u32>) -> (Origin, usize) {
        let is_older_than_log = self.path.start != Start::Entry && frame == 0;
        if let Some(call) = self.unseen_write.filter(|&call| written < Some(call)) {
            return (Origin::UnseenWrite, call as usize);
        }
        match (written, self.stack_disturbed) {
            (None, _) if is_older_than_log => (Origin::Earlier, self.position),
            (Some(call), _) | (None, Some(call)) => (Origin::WrittenByCall, call as usize),
            (None, None) => (Origin::UnwrittenStack, self.position),
        }
    }

    /// The value that has these bytes, the lowest first.
    pub(super) fn assemble(&mut self, parts: &[(Value, u8)]) -> Result<Value, Halt> {
        let is_run = |a: &(Value, u8), b: &(Value, u8)| a.0 == b.0 && a.1 + 1 == b.1;
        let (mut result, mut shift) = (Node::ZERO, 0);
        for run in parts.chunk_by(is_run) {
            let (value, first) = run[0];
            if run.len() == 8 {
                return Ok(value);
            }
            let (whole, bits) = (self.bits_of(value)?, 8 * run.len() as u8);
            let builder = self.builder();
            let lowered = builder.apply_constant(Op::Lshr, whole, 8 * u64::from(first));
            let part = builder.truncate(lowered, bits);
            let part = builder.apply_constant(Op::Shl, part, shift);
            (result, shift) = (builder.apply(Op::Or, result, part), shift + u64::from(bits));
        }
        Ok(Value::number(result))
    }

    pub(super) fn store_to_stack(
        &mut self,
        frame: usize,
        offset: Node,
        size: u8,
        mut value: Value,
    ) -> Result<(), Halt> {
        let starts = self.starts(offset, size)?;
        value.written = Some(self.position as u32);
        if starts.start() == starts.end() {
            self.put_value(frame, *starts.start(), size, value);
            return Ok(());
        }
        let (bits, count) = (self.bits_of(value)?, self.builder().constant(size.into()));
        for at in *starts.start()..starts.end() + i64::from(size) {
            let builder = self.builder();
            let position = builder.constant(at as u64);
            let index = builder.apply(Op::Sub, position, offset);
            let shift = builder.apply_constant(Op::Shl, index, 3);
            let new = builder.apply(Op::Lshr, bits, shift);
            let is_hit = self.is_covered(at, offset, count);
            self.overwrite_if(is_hit, frame, at, new)?;
        }
        Ok(())
    }

    /// Lets a call write `count` bytes of its own choice.
    pub(super) fn fill_stack(
        &mut self,
        frame: usize,
        offset: Node,
        count: Node,
    ) -> Result<(), Halt> {
        let starts = self.starts(offset, 0)?;
        let most = self.record.builder.greatest(count).min(STACK_SIZE as u64) as i64;
        for at in *starts.start()..(starts.end() + most).min(0) {
            let is_hit = self.is_covered(at, offset, count);
            let is_certain = !self.record.known(is_hit).contains(0);
            let old = self.byte(frame, at);
            if is_certain || old.is_some_and(|byte| byte.contents.is_none()) {
                self.put(frame, at, None);
            } else {
                let new = self.fresh(Origin::WrittenByCall, 8, None);
                self.overwrite_if(is_hit, frame, at, new)?;
            }
        }
        Ok(())
    }

    fn overwrite_if(&mut self, is_hit: Node, frame: usize, at: i64, new: Node) -> Result<(), Halt> {
        if self.record.known(is_hit).contains(1) {
            let old = self.load_at(frame, at, 1, None)?;
            let byte = self.builder().select(is_hit, new, old.node);
            self.put(frame, at, Some((Value::number(byte), 0)));
        }
        Ok(())
    }
}
