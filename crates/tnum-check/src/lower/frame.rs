//! What is in force inside one call: its names, and where its jumps lead.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::kind::Type;
use super::value::{Place, Scalar, Value};
use crate::program::{Instruction, Label};
use crate::syntax::Origin;

/// What a name in a block stands for.
#[derive(Clone)]
pub(super) enum Binding {
    Value(Value),
    Type(Type),
}

pub(super) struct Scope {
    pub(super) names: HashMap<String, Binding>,
    /// The slots from here on end with the scope.
    pub(super) first_slot: usize,
}

/// One inlined call, or one declaration at the top level.
pub(super) struct Frame<'u> {
    pub(super) origin: &'u Origin,
    pub(super) scopes: Vec<Scope>,
    pub(super) targets: Targets,
}

impl<'u> Frame<'u> {
    pub(super) fn new(origin: &'u Origin, first_slot: usize) -> Self {
        let names = HashMap::new();
        Self {
            origin,
            scopes: vec![Scope { names, first_slot }],
            targets: Targets::default(),
        }
    }
}

/// Where the jumps in a function lead.
#[derive(Default)]
pub(super) struct Targets {
    /// The result and the end of the function. `None` inside an expression.
    pub(super) exit: Option<(Place, Label)>,
    pub(super) is_in_function: bool,
    pub(super) break_to: Option<Label>,
    pub(super) continue_to: Option<Label>,
    /// `None` where a loop is nearer than any `switch`.
    pub(super) switch: Option<Switch>,
    /// Those whose label is still to come.
    pub(super) gotos: HashMap<String, Vec<Goto>>,
    pub(super) labels_passed: HashSet<String>,
}

pub(super) struct Switch {
    pub(super) subject: Scalar,
    /// The jumps to the cases, which go before the body.
    pub(super) dispatch: Vec<Instruction>,
    pub(super) default: Option<Label>,
}

pub(super) struct Goto {
    pub(super) label: Label,
    /// How many of the blocks around it are still open.
    pub(super) open_scopes: usize,
    /// The slots of those that have closed since.
    pub(super) left_behind: Range<usize>,
}

impl Targets {
    pub(super) fn of_function(result: Place, end: Label) -> Self {
        Self {
            exit: Some((result, end)),
            is_in_function: true,
            ..Self::default()
        }
    }

    pub(super) fn may_skip_declarations(&self) -> bool {
        self.switch.is_some() || !self.gotos.is_empty()
    }
}
