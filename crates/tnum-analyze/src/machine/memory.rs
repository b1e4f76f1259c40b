//! The machine's values and objects.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::kernel::Given;
use crate::object::contents::Pc;
use crate::region::Region;

/// What a register holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Word {
    pub(crate) region: Region,
    /// An index into the machine's objects. The first two have the address 0, and stand for none.
    pub(super) object: usize,
    pub(crate) offset: u64,
}

impl Word {
    /// A null pointer. It is the number 0, but no sum with it is a kernel pointer.
    pub(super) const NULL: Self = Self::start(Region::Number, 1);

    pub(super) const fn start(region: Region, object: usize) -> Self {
        let offset = 0;
        Self {
            region,
            object,
            offset,
        }
    }

    pub(super) fn new(region: Region, offset: u64) -> Self {
        let object = 0;
        Self {
            region,
            object,
            offset,
        }
    }

    pub(super) fn moved(self, by: u64) -> Self {
        Self {
            region: if by == 0 {
                self.region
            } else {
                self.region.moved()
            },
            offset: self.offset.wrapping_add(by),
            ..self
        }
    }

    pub(super) fn given(self) -> Given {
        let (region, offset) = (self.region, Some(self.offset));
        Given { region, offset }
    }

    pub(super) fn is_null(self) -> bool {
        (self.region, self.offset) == (Region::Number, 0)
    }
}

impl From<u64> for Word {
    fn from(number: u64) -> Self {
        Self::new(Region::Number, number)
    }
}

/// A byte of the value that some question to the world was about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Origin {
    pub(crate) asked: usize,
    pub(crate) byte: u8,
}

/// The instruction that ended an object's life.
#[derive(Clone, Copy)]
pub(super) struct Death {
    pub(super) pc: Pc,
    /// False if the instruction only may have.
    pub(super) is_certain: bool,
}

pub(super) struct Allocation {
    /// What keeps an object alive can change, so this counts and not the region in a word.
    pub(super) region: Region,
    pub(super) address: u64,
    pub(super) size: u64,
    /// The object whose release ends this one. 0 if there is none.
    pub(super) owner: usize,
    pub(super) death: Option<Death>,
    /// The bytes that have been seen. The world chooses each other one when it is first loaded.
    pub(super) bytes: BTreeMap<i64, (u8, Origin)>,
    /// The pointers that aligned 8-byte slots of a stack frame hold.
    pub(super) spills: BTreeMap<i64, Word>,
}

impl Allocation {
    pub(super) fn forget(&mut self, bytes: Range<i64>) {
        if !bytes.is_empty() {
            remove(&mut self.spills, bytes.start - 7..bytes.end);
            remove(&mut self.bytes, bytes);
        }
    }
}

fn remove<T>(map: &mut BTreeMap<i64, T>, keys: Range<i64>) {
    while let Some((&key, _)) = map.range(keys.clone()).next() {
        map.remove(&key);
    }
}
