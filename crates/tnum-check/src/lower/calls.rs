//! Calls, which are inlined.

use lang_c::ast::{
    CallExpression, DeclaratorKind, DerivedDeclarator, Ellipsis, Expression, FunctionDefinition,
    ParameterDeclaration,
};
use lang_c::span::Node;

use super::frame::{Binding, Targets};
use super::kind::Type;
use super::lowerer::{Lowerer, Result};
use super::value::{Place, Value};
use crate::program::{Call, Instruction};
use crate::syntax::{Definition, Entry, Origin, declared_name, type_specifiers};

/// A function that is defined in the file, with its types worked out.
pub(super) struct Callee<'u> {
    name: &'u str,
    pub(super) origin: &'u Origin,
    definition: &'u FunctionDefinition,
    pub(super) parameters: Vec<(&'u ParameterDeclaration, Type)>,
    pub(super) result: Type,
}

pub(super) fn parameter_name(parameter: &ParameterDeclaration) -> &str {
    parameter
        .declarator
        .as_ref()
        .map_or("", |declarator| declared_name(&declarator.node))
}

impl<'u> Lowerer<'u> {
    pub(super) fn call(&mut self, call: &CallExpression) -> Result<Value> {
        let name = match &call.callee.node {
            Expression::Identifier(name) if self.local(&name.node.name).is_none() => {
                &name.node.name
            }
            _ => return self.not_modelled("a call through a pointer"),
        };
        let Some(callee) = self.callee(name)? else {
            return self.builtin(name, &call.arguments);
        };
        if self.unit.lacks_prototype(name) && !call.arguments.is_empty() {
            return self.refuse(format!(
                "`{name}` is called or declared without a prototype"
            ));
        }
        let arguments = self.unsequenced(call.arguments.len(), |this, index| {
            this.value(&call.arguments[index])
        })?;
        self.move_to(call.callee.span);
        let result = self.inline(&callee, arguments)?;
        self.read(Value::Object(result))
    }

    pub(super) fn callee(&mut self, name: &str) -> Result<Option<Callee<'u>>> {
        let Some(Entry {
            origin,
            definition: Definition::Function(definition),
        }) = self.unit.find(name)?
        else {
            return Ok(None);
        };
        self.in_frame(origin, |this| this.signature(origin, definition))
            .map(Some)
    }

    fn signature(
        &mut self,
        origin: &'u Origin,
        definition: &'u FunctionDefinition,
    ) -> Result<Callee<'u>> {
        self.move_to(definition.declarator.span);
        let declarator = &definition.declarator.node;
        let declarations = match (&declarator.kind.node, &declarator.derived[..]) {
            (DeclaratorKind::Identifier(_), [.., Node { node, .. }]) => match node {
                DerivedDeclarator::Function(list) if list.node.ellipsis == Ellipsis::None => {
                    &list.node.parameters[..]
                }
                DerivedDeclarator::KRFunction(names) if names.is_empty() => &[],
                _ => return self.not_modelled("a variable or old-style list of parameters"),
            },
            _ => return self.not_modelled("a function's name in parentheses"),
        };
        let result = self.base_type(type_specifiers(&definition.specifiers))?;
        let stars = &declarator.derived[..declarator.derived.len() - 1];
        let result = self.derived_type(result, stars, None)?;
        let mut parameters = Vec::new();
        for Node {
            node: parameter, ..
        } in declarations
        {
            let mut kind = self.base_type(type_specifiers(&parameter.specifiers))?;
            if let Some(declarator) = &parameter.declarator {
                kind = self.declared_type(kind, &declarator.node, Some(1))?;
            }
            if let Type::Array(element, _) = kind {
                kind = Type::Pointer(element);
            }
            // A later parameter's `typeof` may name this one.
            let stand_in = Place::whole(0, kind.clone());
            self.bind(
                parameter_name(parameter),
                Binding::Value(Value::Object(stand_in)),
            );
            if kind != Type::Void {
                parameters.push((parameter, kind));
            }
        }
        Ok(Callee {
            name: declared_name(declarator),
            origin,
            definition,
            parameters,
            result,
        })
    }

    pub(super) fn inline(&mut self, callee: &Callee<'u>, arguments: Vec<Value>) -> Result<Place> {
        let name = callee.name;
        if self.callers.iter().any(|caller| caller == name) {
            return self.refuse(format!(
                "`{name}` is recursive, and recursion is not modelled"
            ));
        }
        if arguments.len() != callee.parameters.len() {
            return self.not_modelled(&format!("this call of `{name}`"));
        }
        self.called.insert(name.to_owned());
        self.callers.push(name.to_owned());
        let result = self.allocate(&format!("the result of `{name}`"), callee.result.clone())?;
        // A call in a loop's condition must not find the result of the round before.
        self.forget(result.extent());
        let (first_slot, first_access, end) =
            (self.slots.len(), self.accesses.len(), self.new_label());
        let number = self.calls.len();
        self.calls.push(Call {
            function: name.to_owned(),
            parameters: Vec::new(),
            result: result.address.slot,
        });
        self.in_frame(callee.origin, |this| {
            this.frame.targets = Targets::of_function(result.clone(), end);
            for ((parameter, kind), argument) in callee.parameters.iter().zip(arguments) {
                let name = parameter_name(parameter);
                let place = this.allocate(&format!("`{name}`"), kind.clone())?;
                this.store(&place, argument)?;
                this.calls[number].parameters.push(place.address.slot);
                this.bind(name, Binding::Value(Value::Object(place)));
            }
            this.emit(Instruction::EnterCall(number));
            this.statement(&callee.definition.statement)?;
            match this.has_open_goto() {
                true => this.not_modelled("this `goto`"),
                false => Ok(()),
            }
        })?;
        (self.code).extend([Instruction::Label(end), Instruction::LeaveCall(number)]);
        self.end_lifetimes(first_slot..self.slots.len());
        self.drop_accesses(first_access, first_slot);
        self.callers.pop();
        Ok(result)
    }
}
