//! `break`, `continue`, `return`, `switch` and `goto`.
//!
//! A jump may pass a declaration, and the variable must then count as not set. So every way out of
//! a block forgets the block's slots.

use std::collections::HashMap;

use lang_c::ast::{self, SwitchStatement};

use super::frame::{Goto, Scope, Switch, Targets};
use super::lowerer::{Lowerer, Result, Syntax};
use super::value::{Place, Scalar};
use crate::program::{Binary, Comparison, Instruction, Label};

impl Lowerer<'_> {
    pub(super) fn close_scope(&mut self) {
        let scope = self.frame.scopes.pop().expect("a scope is open");
        let open = self.frame.scopes.len();
        for goto in self.frame.targets.gotos.values_mut().flatten() {
            if goto.open_scopes > open {
                (goto.open_scopes, goto.left_behind.start) = (open, scope.first_slot);
            }
        }
    }

    pub(super) fn in_loop(
        &mut self,
        next: Label,
        end: Label,
        body: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let targets = &mut self.frame.targets;
        let outer = (
            targets.continue_to.replace(next),
            targets.break_to.replace(end),
            targets.switch.take(),
        );
        body(self)?;
        let targets = &mut self.frame.targets;
        (targets.continue_to, targets.break_to, targets.switch) = outer;
        Ok(())
    }

    /// A block inside an expression, which gives its result in the slots that it allocates last.
    /// Leaving it by a jump would expose the order of the expression's operands.
    pub(super) fn without_jumps_out(
        &mut self,
        block: impl FnOnce(&mut Self) -> Result<Place>,
    ) -> Result<Place> {
        let inner = Targets {
            is_in_function: true,
            ..Targets::default()
        };
        let outer = std::mem::replace(&mut self.frame.targets, inner);
        let (names, first_slot) = (HashMap::new(), self.slots.len());
        self.frame.scopes.push(Scope { names, first_slot });
        let result = block(self)?;
        self.close_scope();
        self.end_lifetimes(first_slot..result.address.slot);
        if !std::mem::replace(&mut self.frame.targets, outer)
            .gotos
            .is_empty()
        {
            return self.jump_to(None).map(|()| result);
        }
        Ok(result)
    }

    fn jump_to(&mut self, label: Option<Label>) -> Result<()> {
        let Some(label) = label else {
            return self.not_modelled("a jump out of an expression");
        };
        self.emit(Instruction::Jump(label));
        Ok(())
    }

    pub(super) fn break_statement(&mut self) -> Result<()> {
        self.jump_to(self.frame.targets.break_to)
    }

    pub(super) fn continue_statement(&mut self) -> Result<()> {
        self.jump_to(self.frame.targets.continue_to)
    }

    pub(super) fn return_statement(&mut self, value: Option<&Syntax>) -> Result<()> {
        let exit = self.frame.targets.exit.clone();
        if let (Some(value), Some((result, _))) = (value, &exit) {
            let value = self.value(value)?;
            self.store(result, value)?;
        }
        self.jump_to(exit.map(|(_, end)| end))
    }

    pub(super) fn switch(&mut self, syntax: &SwitchStatement) -> Result<()> {
        let subject = self.scalar(&syntax.expression)?.promoted();
        let switch = Switch {
            subject: self.hold(subject)?,
            dispatch: Vec::new(),
            default: None,
        };
        let end = self.new_label();
        let targets = &mut self.frame.targets;
        let (outer_break, outer_switch) = (
            targets.break_to.replace(end),
            targets.switch.replace(switch),
        );
        let (body, ()) = self.aside(|this| this.substatement(&syntax.statement))?;
        let targets = &mut self.frame.targets;
        targets.break_to = outer_break;
        let switch = std::mem::replace(&mut targets.switch, outer_switch).expect("it was just set");
        self.code.extend(switch.dispatch);
        self.emit(Instruction::Jump(switch.default.unwrap_or(end)));
        self.code.extend(body);
        self.emit(Instruction::Label(end));
        Ok(())
    }

    pub(super) fn label(&mut self, syntax: &ast::Label) -> Result<()> {
        let bounds = match syntax {
            ast::Label::Identifier(name) => return self.goto_label(&name.node.name),
            ast::Label::Default => None,
            ast::Label::Case(value) => Some([self.constant(value)?; 2]),
            ast::Label::CaseRange(range) => Some([
                self.constant(&range.node.low)?,
                self.constant(&range.node.high)?,
            ]),
        };
        let Some(mut switch) = self.frame.targets.switch.take() else {
            return self.not_modelled("a `case` inside a loop");
        };
        let label = self.new_label();
        if let Some(bounds) = bounds {
            let subject = &switch.subject;
            let [low, high] =
                bounds.map(|bound| Scalar::constant(bound.cast_unsigned(), subject.integer));
            let matches = if bounds[0] == bounds[1] {
                self.compare(Comparison::Equal, subject.clone(), low)
            } else {
                let is_below = self.compare(Comparison::Less, subject.clone(), low);
                let is_above = self.compare(Comparison::Less, high, subject.clone());
                self.is_nonzero(self.arithmetic(Binary::Or, is_below, is_above))
                    .complement()
            };
            switch
                .dispatch
                .push(Instruction::JumpIf(matches.expression, label));
        } else {
            switch.default = Some(label);
        }
        self.frame.targets.switch = Some(switch);
        self.emit(Instruction::Label(label));
        Ok(())
    }

    pub(super) fn goto(&mut self, name: &str) -> Result<()> {
        if self.frame.targets.labels_passed.contains(name) {
            return self.not_modelled("a `goto` backwards");
        }
        let goto = Goto {
            label: self.new_label(),
            open_scopes: self.frame.scopes.len(),
            left_behind: self.slots.len()..self.slots.len(),
        };
        self.emit(Instruction::Jump(goto.label));
        self.frame
            .targets
            .gotos
            .entry(name.to_owned())
            .or_default()
            .push(goto);
        Ok(())
    }

    fn goto_label(&mut self, name: &str) -> Result<()> {
        self.frame.targets.labels_passed.insert(name.to_owned());
        let label = self.new_label();
        for goto in self.frame.targets.gotos.remove(name).unwrap_or_default() {
            if goto.open_scopes != self.frame.scopes.len() {
                return self.not_modelled("a `goto` into a block");
            }
            self.code
                .extend([Instruction::Jump(label), Instruction::Label(goto.label)]);
            self.forget(goto.left_behind);
        }
        self.emit(Instruction::Label(label));
        Ok(())
    }

    pub(super) fn has_open_goto(&self) -> bool {
        !self.frame.targets.gotos.is_empty()
    }
}
