//! Memory outside the stack that only this run writes, such as a reserved ring-buffer record.
//! A load from it gives what was stored.

use tnum_model::graph::Node;

use super::machine::Machine;
use super::record::{Halt, Region};
use super::value::{RegionId, Type, Value};
use crate::log::Kind;

impl Machine<'_> {
    fn private_place(&self, pointer: Value) -> Option<(RegionId, u64)> {
        match pointer.of {
            Type::Pointer(region) if self.region(region).is_private => {
                Some((region, self.record.graph.as_constant(pointer.node)?))
            }
            _ => None,
        }
    }

    /// Forgets whatever a write through this pointer may change.
    pub(super) fn forget_private(&mut self, pointer: Value) {
        self.forget_counters(pointer);
        if matches!(self.kind_of(pointer), None | Some(Kind::Memory)) {
            self.private.clear();
        }
    }

    /// An iterator goes on from whatever is written to its counter, which has 4 bytes.
    fn forget_counters(&mut self, pointer: Value) {
        if let Type::Pointer(region) = pointer.of
            && let Region { kind, size, .. } = *self.region(region)
            && (kind != Kind::Memory
                || size.and_then(|size| self.record.graph.as_constant(size)) > Some(4))
        {
            return;
        }
        self.iterators.clear();
    }

    pub(super) fn store_outside_stack(&mut self, pointer: Value, size: u8, bits: Node) {
        match self.keep_private(pointer, size, bits) {
            true => self.forget_counters(pointer),
            false => self.forget_private(pointer),
        }
        self.note_transfer(pointer, size, Some(bits), true);
    }

    /// Notes that the memory holds these bits, and says whether it is private.
    pub(super) fn keep_private(&mut self, pointer: Value, size: u8, bits: Node) -> bool {
        let Some((region, offset)) = self.private_place(pointer) else {
            return false;
        };
        for index in 0..size {
            let place = (region, offset.wrapping_add(index.into()));
            self.private.insert(place, (Value::number(bits), index));
        }
        true
    }

    /// The value in private memory, if all its bytes are known.
    pub(super) fn load_private(&mut self, pointer: Value, size: u8) -> Result<Option<Value>, Halt> {
        let parts = self.private_place(pointer).and_then(|(region, offset)| {
            let places = (0..size.into()).map(|index| (region, offset.wrapping_add(index)));
            let bytes = places.map(|place| self.private.get(&place).copied());
            bytes.collect::<Option<Vec<_>>>()
        });
        parts.map(|parts| self.assemble(&parts)).transpose()
    }
}
