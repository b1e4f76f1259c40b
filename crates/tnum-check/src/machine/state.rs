//! The slots' contents, for the inputs that take some path.

use std::ops::Range;

use super::word::Word;

/// A slot's contents.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Cell<W: Word> {
    pub(super) word: W,
    pub(super) is_set: W::Bool,
}

impl<W: Word> Cell<W> {
    pub(super) fn set(word: W) -> Self {
        let is_set = W::truth(true);
        Self { word, is_set }
    }
}

/// The slots that some input has set, in ascending order. With all calls inlined, few of a
/// program's slots are alive at any time.
#[derive(Clone, PartialEq)]
pub(crate) struct Slots<W: Word>(Vec<(usize, Cell<W>)>);

impl<W: Word> Slots<W> {
    /// The first slots hold `words`.
    pub(crate) fn starting_with(words: &[W]) -> Self {
        Self(words.iter().copied().map(Cell::set).enumerate().collect())
    }

    /// What a slot holds, if every input has set it.
    pub(crate) fn word(&self, slot: usize) -> Option<W> {
        let cell = self.get(slot)?;
        (cell.is_set == W::truth(true)).then_some(cell.word)
    }

    /// Every slot that has a [`word`](Self::word).
    pub(crate) fn words(&self) -> impl Iterator<Item = (usize, W)> {
        let cells = self.0.iter();
        (cells.filter(|(_, cell)| cell.is_set == W::truth(true)))
            .map(|&(slot, cell)| (slot, cell.word))
    }

    pub(crate) fn store(&mut self, slot: usize, word: W) {
        self.put(slot, Some(Cell::set(word)));
    }

    fn position(&self, slot: usize) -> Result<usize, usize> {
        self.0.binary_search_by_key(&slot, |&(slot, _)| slot)
    }

    pub(super) fn get(&self, slot: usize) -> Option<Cell<W>> {
        Some(self.0[self.position(slot).ok()?].1)
    }

    pub(super) fn put(&mut self, slot: usize, cell: Option<Cell<W>>) {
        match (self.position(slot), cell) {
            (Ok(index), Some(cell)) => self.0[index].1 = cell,
            (Ok(index), None) => _ = self.0.remove(index),
            (Err(index), Some(cell)) => self.0.insert(index, (slot, cell)),
            (Err(_), None) => {}
        }
    }

    pub(super) fn forget(&mut self, slots: Range<usize>) {
        let index = |slot| self.position(slot).unwrap_or_else(|index| index);
        self.0.drain(index(slots.start)..index(slots.end));
    }

    fn choose(condition: W::Bool, then: Self, otherwise: Self) -> Self {
        let [mut then, mut otherwise] =
            [then, otherwise].map(|slots| slots.0.into_iter().peekable());
        let mut merged = Vec::new();
        while let Some(slot) = (then.peek().into_iter().chain(otherwise.peek()))
            .map(|next| next.0)
            .min()
        {
            let [a, b] = [&mut then, &mut otherwise]
                .map(|cells| cells.next_if(|next| next.0 == slot).map(|(_, cell)| cell));
            merged.extend(choose(condition, a, b).map(|cell| (slot, cell)));
        }
        Self(merged)
    }
}

/// `None` is a slot that no input has set.
pub(super) fn choose<W: Word>(
    condition: W::Bool,
    then: Option<Cell<W>>,
    otherwise: Option<Cell<W>>,
) -> Option<Cell<W>> {
    let only_if = |condition, cell: Cell<W>| Cell {
        is_set: cell.is_set & condition,
        ..cell
    };
    match (then, otherwise) {
        _ if then == otherwise => then,
        (Some(a), Some(b)) => Some(Cell {
            word: W::select(condition, a.word, b.word),
            is_set: W::select(
                condition,
                W::from_condition(a.is_set),
                W::from_condition(b.is_set),
            )
            .to_condition(),
        }),
        (Some(a), None) => Some(only_if(condition, a)),
        (None, _) => otherwise.map(|b| only_if(!condition, b)),
    }
}

#[derive(Clone)]
pub(super) struct State<W: Word> {
    /// The conditions that lead here, each with the conjunction up to and including it.
    path: Vec<[W::Bool; 2]>,
    pub(super) slots: Slots<W>,
}

impl<W: Word> State<W> {
    pub(super) fn new(slots: Slots<W>) -> Self {
        Self {
            path: Vec::new(),
            slots,
        }
    }

    /// The condition that an input gets here.
    pub(super) fn guard(&self) -> W::Bool {
        self.path.last().map_or(W::truth(true), |&[_, all]| all)
    }

    /// What it costs to copy.
    pub(super) fn size(&self) -> usize {
        self.path.len() + self.slots.0.len()
    }

    pub(super) fn assume(&mut self, condition: W::Bool) {
        if condition != W::truth(true) {
            self.path.push([condition, self.guard() & condition]);
        }
    }

    /// Joins two states that no input shares.
    ///
    /// Only the conditions on which they differ choose between them. So the two arms of an `if`
    /// give `select(c, a, b)`, and the path is again what it was before the `if`.
    pub(super) fn merge(mut self, other: Self) -> Self {
        let shared = (self.path.iter().zip(&other.path))
            .take_while(|(a, b)| a == b)
            .count();
        let [own, others] = [&self, &other].map(|state| {
            (state.path[shared..].iter())
                .fold(W::truth(true), |all, &[condition, _]| all & condition)
        });
        self.slots = Slots::choose(others, other.slots, self.slots);
        self.path.truncate(shared);
        self.assume(own | others);
        self
    }
}
