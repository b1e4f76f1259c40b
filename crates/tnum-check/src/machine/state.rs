//! The slots' contents, for the inputs that take some path.

use super::Word;

/// A slot's contents.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Cell<W: Word> {
    pub(super) word: W,
    pub(super) is_set: W::Bool,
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
    pub(super) slots: Vec<Option<Cell<W>>>,
}

impl<W: Word> State<W> {
    pub(super) fn new(slots: usize) -> Self {
        Self {
            path: Vec::new(),
            slots: vec![None; slots],
        }
    }

    /// The condition that an input gets here.
    pub(super) fn guard(&self) -> W::Bool {
        self.path.last().map_or(W::truth(true), |&[_, all]| all)
    }

    /// What it costs to copy.
    pub(super) fn size(&self) -> usize {
        self.path.len() + self.slots.len()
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
        for (slot, other) in self.slots.iter_mut().zip(other.slots) {
            *slot = choose(others, other, *slot);
        }
        self.path.truncate(shared);
        self.assume(own | others);
        self
    }
}
