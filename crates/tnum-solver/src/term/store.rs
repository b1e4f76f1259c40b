//! Each thread's table of terms, in which equal nodes share one entry.
//!
//! Scopes nest like a stack, and leaving one drops the entries made in it. A handle and its entry
//! both carry the number of the scope that made them, and no number is used twice, so a handle
//! that outlives its entry never matches the entry that takes its place.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::handle::Term;
use super::node::Node;
use crate::deadline::Deadline;

/// What [`within_budget`] allows: under a gigabyte.
const MAX_TERMS: usize = 3_000_000;

#[derive(Default)]
struct Store {
    entries: Vec<(Node, Term)>,
    terms: FxHashMap<(Node, u8), Term>,
    names: Vec<Rc<str>>,
    name_indices: FxHashMap<Rc<str>, u32>,
    scope: u32,
    scopes_opened: u32,
    /// Set while [`within_budget`] runs.
    deadline: Option<Deadline>,
}

thread_local! {
    static STORE: RefCell<Store> = RefCell::default();
}

pub(super) fn intern(node: Node, width: u32) -> Term {
    assert!((1..=128).contains(&width), "a term of {width} bits");
    STORE.with_borrow_mut(|store| {
        if let Some(deadline) = store.deadline
            && store.entries.len().is_multiple_of(4096)
            && (store.entries.len() > MAX_TERMS || deadline.has_passed())
        {
            resume_unwind(Box::new(OverBudget));
        }
        *store.terms.entry((node, width as u8)).or_insert_with(|| {
            let term = Term::new(store.entries.len(), store.scope, width as u8);
            store.entries.push((node, term));
            term
        })
    })
}

pub(super) fn node(term: Term) -> Node {
    STORE.with_borrow(|store| match store.entries.get(term.index()) {
        Some(&(node, owner)) if owner == term => node,
        _ => panic!("a term was used after its scope ended"),
    })
}

/// The index of a name. Without `shared`, no other call gives the same index.
pub(super) fn name_index(name: &str, shared: bool) -> u32 {
    STORE.with_borrow_mut(|store| {
        if shared && let Some(&index) = store.name_indices.get(name) {
            return index;
        }
        let (name, index) = (Rc::<str>::from(name), store.names.len() as u32);
        if shared {
            store.name_indices.insert(name.clone(), index);
        }
        store.names.push(name);
        index
    })
}

pub(crate) fn variable_name(index: u32) -> Rc<str> {
    STORE.with_borrow(|store| store.names[index as usize].clone())
}

pub(super) fn size() -> usize {
    STORE.with_borrow(|store| store.entries.len())
}

struct OverBudget;

/// Runs `build`, unless its terms take too much time or room.
///
/// An operator has no way to return early, and at 128 bits some would make 10^8 terms, so it is
/// stopped by unwinding.
pub fn within_budget<T>(deadline: Deadline, build: impl FnOnce() -> T) -> Option<T> {
    let outer = STORE.with_borrow_mut(|store| store.deadline.replace(deadline));
    let built = catch_unwind(AssertUnwindSafe(build));
    STORE.with_borrow_mut(|store| store.deadline = outer);
    match built {
        Ok(value) => Some(value),
        Err(cause) if cause.is::<OverBudget>() => None,
        Err(cause) => resume_unwind(cause),
    }
}

/// Frees, when dropped, whatever was stored since it was opened.
pub(super) struct Scope {
    outer: u32,
    entries: usize,
    names: usize,
}

impl Scope {
    pub(super) fn open() -> Self {
        STORE.with_borrow_mut(|store| {
            store.scopes_opened = (store.scopes_opened.checked_add(1)).expect("a scope number");
            Self {
                outer: std::mem::replace(&mut store.scope, store.scopes_opened),
                entries: store.entries.len(),
                names: store.names.len(),
            }
        })
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        STORE.with_borrow_mut(|store| {
            store.scope = self.outer;
            if self.entries == 0 {
                (store.entries, store.terms) = Default::default();
            }
            for (node, term) in store.entries.drain(self.entries..) {
                store.terms.remove(&(node, term.width() as u8));
            }
            for (name, index) in store.names.drain(self.names..).zip(self.names as u32..) {
                if store.name_indices.get(&name) == Some(&index) {
                    store.name_indices.remove(&name);
                }
            }
        });
    }
}
