//! The contents of one stack frame.

use std::ops::Range;
use std::rc::Rc;

use tnum_model::graph::Node;
use tnum_model::isa::Op;
use tnum_model::isa::semantics::Domain;

use super::env::Env;
use super::value::{Case, Value};
use crate::contract::Iteration;
use crate::region::Region;

/// Bytes that were written together. They lie within one aligned 8-byte slot, and hold a number
/// that fits them unless they fill it.
#[derive(Clone)]
pub(super) struct Cell {
    pub(super) start: i64,
    pub(super) size: u8,
    pub(super) value: Value,
}

/// Cells in the order of their offsets. A byte that is in no cell may hold anything.
#[derive(Clone, Default)]
pub(super) struct Stack(pub(super) Rc<Vec<Cell>>);

impl Cell {
    pub(super) fn end(&self) -> i64 {
        self.start + i64::from(self.size)
    }

    /// Some of its bytes, as a cell of their own.
    fn piece(&self, env: &mut Env, bytes: Range<i64>) -> Self {
        let (number, size) = (env.number(&self.value), (bytes.end - bytes.start) as u8);
        let lowered =
            env.path
                .apply_constant(Op::Lshr, number, 8 * (bytes.start - self.start) as u64);
        Self {
            start: bytes.start,
            size,
            value: env.path.truncate(lowered, 8 * size).into(),
        }
    }
}

impl Stack {
    /// The indices of the cells that overlap some bytes.
    pub(super) fn overlapping(&self, bytes: &Range<i64>) -> Range<usize> {
        let first = self.0.partition_point(|cell| cell.end() <= bytes.start);
        first
            ..first
                + self.0[first..]
                    .iter()
                    .take_while(|cell| cell.start < bytes.end)
                    .count()
    }

    /// The token of the iterator that starts here, if one does.
    pub(super) fn iterator(&self, start: i64) -> Option<Case> {
        let cell = self.0[self.overlapping(&(start..start + 1))].first()?;
        (cell.value.single()).filter(|case| {
            cell.start == start && case.region == Region::Iterator(Iteration::NUMBERS)
        })
    }

    pub(super) fn load(&mut self, env: &mut Env, start: i64, size: u8) -> Value {
        let bytes = start..start + i64::from(size);
        self.fill_gaps(env, &bytes);
        let mut number = Node::ZERO;
        for cell in &self.0[self.overlapping(&bytes)] {
            if (cell.start, cell.size) == (start, size) {
                return cell.value.clone();
            }
            let piece = cell.piece(env, cell.start.max(bytes.start)..cell.end().min(bytes.end));
            let raised = env.path.apply_constant(
                Op::Shl,
                piece.value.number_case(),
                8 * (piece.start - start) as u64,
            );
            number = env.path.or(number, raised);
        }
        number.into()
    }

    /// Gives unknown bytes a name, so that a second load agrees with the first.
    fn fill_gaps(&mut self, env: &mut Env, bytes: &Range<i64>) {
        let mut at = bytes.start;
        while at < bytes.end {
            let next = self.0[self.overlapping(&(at..bytes.end))].first();
            let gap = at..next.map_or(bytes.end, |cell| cell.start);
            at = next.map_or(bytes.end, Cell::end);
            if !gap.is_empty() {
                let size = (gap.end - gap.start) as u8;
                let unknown = env.path.graph.bytes(size);
                self.store(env, gap.start, size, unknown.into());
            }
        }
    }

    pub(super) fn store(&mut self, env: &mut Env, start: i64, size: u8, value: Value) {
        let (end, slot_end) = (start + i64::from(size), (start | 7) + 1);
        let whole = Cell {
            start,
            size: 8,
            value,
        };
        let cells = match size {
            _ if end > slot_end => vec![
                whole.piece(env, start..slot_end),
                whole.piece(env, slot_end..end),
            ],
            8 => vec![whole],
            _ => vec![whole.piece(env, start..end)],
        };
        self.replace(env, start..end, cells);
    }

    /// Lets some bytes hold anything.
    pub(super) fn forget(&mut self, env: &mut Env, bytes: Range<i64>) {
        if !bytes.is_empty() {
            self.replace(env, bytes, Vec::new());
        }
    }

    fn replace(&mut self, env: &mut Env, bytes: Range<i64>, mut cells: Vec<Cell>) {
        let indices = self.overlapping(&bytes);
        let old = &self.0[indices.clone()];
        if let Some(first) = old.first().filter(|cell| cell.start < bytes.start) {
            cells.insert(0, first.piece(env, first.start..bytes.start));
        }
        if let Some(last) = old.last().filter(|cell| cell.end() > bytes.end) {
            cells.push(last.piece(env, bytes.end..last.end()));
        }
        Rc::make_mut(&mut self.0).splice(indices, cells);
    }
}
