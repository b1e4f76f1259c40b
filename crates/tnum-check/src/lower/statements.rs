//! Blocks, `if` and loops.

use lang_c::ast::{BlockItem, ForInitializer, ForStatement, IfStatement, Statement};
use lang_c::span::Node;

use super::lowerer::{Lowerer, Result, Syntax};
use crate::program::{Instruction, Label};

impl Lowerer<'_> {
    pub(super) fn block_items(&mut self, items: &[Node<BlockItem>]) -> Result<()> {
        items.iter().try_for_each(|item| match &item.node {
            BlockItem::Declaration(declaration) => self.declaration(declaration),
            BlockItem::Statement(statement) => self.statement(statement),
            BlockItem::StaticAssert(_) => Ok(()),
        })
    }

    pub(super) fn statement(&mut self, syntax: &Node<Statement>) -> Result<()> {
        self.move_to(syntax.span);
        self.nested(|this| match &syntax.node {
            Statement::Compound(items) => this.in_scope(|this| this.block_items(items)),
            Statement::Expression(expression) => {
                expression.iter().try_for_each(|inner| this.effects(inner))
            }
            Statement::If(inner) => this.in_scope(|this| this.if_statement(&inner.node)),
            Statement::For(inner) => this.in_scope(|this| this.for_loop(&inner.node)),
            Statement::While(Node { node, .. }) => {
                this.any_loop(Some(&node.expression), &node.statement, None, None)
            }
            Statement::DoWhile(Node { node, .. }) => {
                this.any_loop(None, &node.statement, None, Some(&node.expression))
            }
            Statement::Switch(inner) => this.in_scope(|this| this.switch(&inner.node)),
            Statement::Labeled(inner) => {
                this.label(&inner.node.label.node)?;
                this.statement(&inner.node.statement)
            }
            Statement::Goto(label) => this.goto(&label.node.name),
            Statement::Break => this.break_statement(),
            Statement::Continue => this.continue_statement(),
            Statement::Return(value) => this.return_statement(value.as_deref()),
            Statement::Asm(_) => this.not_modelled("assembly"),
        })
    }

    /// The body of an `if` or a loop is a block, with or without braces.
    pub(super) fn substatement(&mut self, syntax: &Node<Statement>) -> Result<()> {
        match syntax.node {
            Statement::Compound(_) => self.statement(syntax),
            _ => self.in_scope(|this| this.statement(syntax)),
        }
    }

    fn jump_unless(&mut self, condition: &Syntax, label: Label) -> Result<()> {
        let is_false = self.condition(condition)?.complement();
        self.emit(Instruction::JumpIf(is_false.expression, label));
        Ok(())
    }

    fn if_statement(&mut self, syntax: &IfStatement) -> Result<()> {
        let (otherwise, end) = (self.new_label(), self.new_label());
        self.jump_unless(&syntax.condition, otherwise)?;
        self.substatement(&syntax.then_statement)?;
        self.code
            .extend([Instruction::Jump(end), Instruction::Label(otherwise)]);
        if let Some(statement) = &syntax.else_statement {
            self.substatement(statement)?;
        }
        self.emit(Instruction::Label(end));
        Ok(())
    }

    fn for_loop(&mut self, syntax: &ForStatement) -> Result<()> {
        match &syntax.initializer.node {
            ForInitializer::Declaration(declaration) => self.declaration(declaration)?,
            ForInitializer::Expression(expression) => self.effects(expression)?,
            ForInitializer::Empty | ForInitializer::StaticAssert(_) => {}
        }
        let (test, step) = (syntax.condition.as_deref(), syntax.step.as_deref());
        self.any_loop(test, &syntax.statement, step, None)
    }

    /// The parts that the three kinds of loop may have, in the order in which they run.
    fn any_loop(
        &mut self,
        test_before: Option<&Syntax>,
        body: &Node<Statement>,
        step: Option<&Syntax>,
        test_after: Option<&Syntax>,
    ) -> Result<()> {
        let location = self.here.clone();
        let [head, next, end] = [(); 3].map(|()| self.new_label());
        self.in_scope(|this| {
            (this.code).extend([Instruction::EnterLoop(head), Instruction::Label(head)]);
            test_before.map_or(Ok(()), |test| this.jump_unless(test, end))?;
            let first_slot = this.slots.len();
            this.in_loop(next, end, |this| this.substatement(body))?;
            this.emit(Instruction::Label(next));
            this.forget(first_slot..this.slots.len());
            step.map_or(Ok(()), |step| this.effects(step))?;
            test_after.map_or(Ok(()), |test| this.jump_unless(test, end))?;
            (this.code).extend([Instruction::Repeat(head, location), Instruction::Label(end)]);
            Ok(())
        })
    }
}
