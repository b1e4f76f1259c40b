//! The state of a lowering, and the steps that every construct needs.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use lang_c::ast::Expression;
use lang_c::span::{Node, Span};
use tnum::DynWord;

use super::frame::{Binding, Frame, Scope};
use super::kind::Type;
use super::value::{Place, Scalar, Target, Value};
use crate::error::{Location, Unsupported};
use crate::machine::{self, Settings};
use crate::program::{self, Call, Instruction, Integer, Label, Program};
use crate::syntax::{Origin, STAND_IN, Unit};

/// Limits on a function with all its calls inlined.
const MAX_DEPTH: usize = 1000;
const MAX_NODES: usize = 500_000;
const MAX_SLOTS: usize = 200_000;

pub(super) type Result<T> = std::result::Result<T, Unsupported>;
pub(super) type Syntax = Node<Expression>;

/// A read or a write of some slots, kept to find those whose order C leaves open.
pub(super) struct Access {
    pub(super) slots: Range<usize>,
    pub(super) is_write: bool,
}

#[derive(Clone)]
pub(super) struct Slot {
    /// What to call it in a message.
    name: Arc<str>,
    /// What the pointers that were stored in it may point to.
    pub(super) targets: Vec<Target>,
    pub(super) has_ended: bool,
}

pub(super) struct Lowerer<'u> {
    pub(super) unit: &'u Unit,
    pub(super) frame: Frame<'u>,
    pub(super) code: Vec<Instruction>,
    pub(super) slots: Vec<Slot>,
    pub(super) calls: Vec<Call>,
    labels: usize,
    pub(super) comparisons: usize,
    pub(super) accesses: Vec<Access>,
    /// The calls being inlined, outermost first.
    pub(super) callers: Vec<String>,
    pub(super) called: HashSet<String>,
    /// The latest line that is not in a stand-in header.
    pub(super) here: Location,
    /// The structures and enumerators of the top level that have been worked out.
    pub(super) known: HashMap<String, Binding>,
    /// Whether a declaration that was read asks for an alignment, which is not modelled.
    pub(super) has_met_alignment: bool,
    depth: usize,
    nodes: usize,
}

impl<'u> Lowerer<'u> {
    pub(super) fn new(unit: &'u Unit, origin: &'u Origin, here: Location) -> Self {
        Self {
            unit,
            frame: Frame::new(origin, 0),
            code: Vec::new(),
            slots: Vec::new(),
            calls: Vec::new(),
            labels: 0,
            comparisons: 0,
            accesses: Vec::new(),
            callers: Vec::new(),
            called: HashSet::new(),
            here,
            known: HashMap::new(),
            has_met_alignment: false,
            depth: 0,
            nodes: 0,
        }
    }

    pub(super) fn refuse<T>(&self, reason: impl Into<String>) -> Result<T> {
        Err(Unsupported::new(self.here.clone(), reason))
    }

    pub(super) fn not_modelled<T>(&self, construct: &str) -> Result<T> {
        self.refuse(format!("{construct} is not modelled"))
    }

    pub(super) fn move_to(&mut self, span: Span) {
        let location = self.frame.origin.locate(span.start);
        if &*location.file != STAND_IN {
            self.here = location.clone();
        }
    }

    /// Goes one level down the syntax tree, within the limits.
    pub(super) fn nested<T>(&mut self, job: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.nodes += 1;
        if self.depth == MAX_DEPTH {
            return self.refuse(format!("it nests over {MAX_DEPTH} deep"));
        }
        if self.nodes > MAX_NODES || self.code.len() > MAX_NODES {
            return self.refuse(format!(
                "it has over {MAX_NODES} operations with its calls inlined"
            ));
        }
        self.depth += 1;
        let result = job(self);
        self.depth -= 1;
        result
    }

    /// Reads another part of the file, where the current blocks' names are not visible.
    pub(super) fn in_frame<T>(
        &mut self,
        origin: &'u Origin,
        job: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let frame = std::mem::replace(&mut self.frame, Frame::new(origin, self.slots.len()));
        self.has_met_alignment |= origin.sets_alignment;
        let here = self.here.clone();
        let result = self.nested(job);
        (self.frame, self.here) = (frame, here);
        result
    }

    pub(super) fn in_scope<T>(&mut self, job: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (names, first_slot) = (HashMap::new(), self.slots.len());
        self.frame.scopes.push(Scope { names, first_slot });
        let result = job(self)?;
        self.close_scope();
        self.end_lifetimes(first_slot..self.slots.len());
        Ok(result)
    }

    /// Returns the job's code instead of emitting it.
    pub(super) fn aside<T>(
        &mut self,
        job: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(Vec<Instruction>, T)> {
        let outer = std::mem::take(&mut self.code);
        let result = job(self);
        Ok((std::mem::replace(&mut self.code, outer), result?))
    }

    pub(super) fn bind(&mut self, name: &str, binding: Binding) {
        let scope = self.frame.scopes.last_mut().expect("a frame has a scope");
        scope.names.insert(name.to_owned(), binding);
    }

    pub(super) fn local(&self, name: &str) -> Option<Binding> {
        let mut scopes = self.frame.scopes.iter().rev();
        scopes.find_map(|scope| scope.names.get(name)).cloned()
    }

    pub(super) fn emit(&mut self, instruction: Instruction) {
        self.code.push(instruction);
    }

    pub(super) fn forget(&mut self, slots: Range<usize>) {
        if !slots.is_empty() {
            self.emit(Instruction::Forget(slots));
        }
    }

    pub(super) fn end_lifetimes(&mut self, slots: Range<usize>) {
        self.slots[slots.clone()]
            .iter_mut()
            .for_each(|slot| slot.has_ended = true);
        self.forget(slots);
    }

    pub(super) fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub(super) fn allocate(&mut self, name: &str, kind: Type) -> Result<Place> {
        let first = self.slots.len();
        if first + kind.slots() > MAX_SLOTS {
            return self.refuse(format!(
                "it has over {MAX_SLOTS} variables with its calls inlined"
            ));
        }
        let slot = Slot {
            name: name.into(),
            targets: Vec::new(),
            has_ended: false,
        };
        self.slots.resize(first + kind.slots(), slot);
        Ok(Place::whole(first, kind))
    }

    pub(super) fn temporary(&mut self, kind: Type) -> Result<Place> {
        self.allocate("a value", kind)
    }

    /// Lowers operands that C may evaluate in any order, and refuses them where the order matters.
    pub(super) fn unsequenced<T>(
        &mut self,
        count: usize,
        mut operand: impl FnMut(&mut Self, usize) -> Result<T>,
    ) -> Result<Vec<T>> {
        let (first_private, first_access) = (self.slots.len(), self.accesses.len());
        let mut operands = Vec::new();
        for index in 0..count {
            let start = self.accesses.len();
            operands.push(operand(self, index)?);
            self.drop_accesses(start, first_private);
            let (earlier, own) = self.accesses[first_access..].split_at(start - first_access);
            let disturbs = |writes: &[Access], others: &[Access]| {
                let mut writes = writes.iter().filter(|access| access.is_write);
                writes.any(|write| {
                    others
                        .iter()
                        .any(|other| overlap(&write.slots, &other.slots))
                })
            };
            if !own.is_empty() && (disturbs(own, earlier) || disturbs(earlier, own)) {
                return self.refuse_unsequenced();
            }
        }
        Ok(operands)
    }

    pub(super) fn refuse_unsequenced<T>(&self) -> Result<T> {
        self.refuse("a variable is both changed and used in an order that C may leave open")
    }

    /// Among the accesses from `start` on, drops repeats and those to slots that are now private.
    pub(super) fn drop_accesses(&mut self, start: usize, first_private: usize) {
        let mut seen = HashSet::new();
        let mut latest = self.accesses.split_off(start);
        latest.retain(|access| {
            access.slots.start < first_private
                && seen.insert((access.slots.clone(), access.is_write))
        });
        self.accesses.extend(latest);
    }

    /// The value of an integer constant expression, by running it.
    pub(super) fn constant(&mut self, expression: &Syntax) -> Result<i128> {
        if let Expression::Constant(_) = expression.node
            && let Scalar {
                expression: program::Expression::Constant(bits, _),
                ..
            } = self.scalar(expression)?
        {
            return Ok(bits.cast_signed());
        }
        let (first_private, first_access) = (self.slots.len(), self.accesses.len());
        let (code, (slot, integer)) = self.aside(|this| {
            let value = this.scalar(expression)?;
            let integer = value.integer;
            let result = this.temporary(Type::Integer(Integer::U64))?;
            this.store(&result, Value::Scalar(value))?;
            Ok((result.address.slot, integer))
        })?;
        self.drop_accesses(first_access, first_private);
        let settings = Settings::new(true, 0);
        self.nodes += self.slots.len() / 64;
        let outcome = machine::run::<DynWord>(&self.program(code, slot..slot + 1), &[], settings);
        self.slots.truncate(first_private);
        if self.accesses.len() > first_access || !outcome.faults.is_empty() || integer.bits > 64 {
            return self.not_modelled("a size, label or enumerator that is no plain constant");
        }
        Ok(match integer.is_signed {
            true => outcome.results[0].get_signed(),
            false => outcome.results[0].get().cast_signed(),
        })
    }

    pub(super) fn program(&self, code: Vec<Instruction>, results: Range<usize>) -> Program {
        let mut labels = vec![usize::MAX; self.labels];
        for (position, instruction) in code.iter().enumerate() {
            if let Instruction::Label(label) = instruction {
                labels[label.0] = position;
            }
        }
        Program {
            code,
            labels,
            slots: self.slots.iter().map(|slot| slot.name.clone()).collect(),
            calls: self.calls.clone(),
            results,
            comparisons: self.comparisons,
        }
    }
}

pub(super) fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start < b.end && b.start < a.end
}
