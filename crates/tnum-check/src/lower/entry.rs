//! A function as the checker calls it: through a small function of our own, on 64-bit words.
//!
//! That *entry* is C. It is lowered and compiled like the user's code, so the solver and the
//! compiled file get their arguments in the same way.

use std::collections::HashSet;
use std::fmt::Write;
use std::rc::Rc;

use lang_c::ast::{DeclarationSpecifier, DerivedDeclarator, ParameterDeclaration, TypeQualifier};

use super::calls::parameter_name;
use super::kind::{Structure, Type};
use super::lowerer::{Lowerer, Result};
use super::value::Value;
use crate::error::Unsupported;
use crate::program::{Integer, Program};
use crate::syntax::{Function, Origin, STAND_IN, Unit, is_qualified};

/// What the harness can pass to a call, and take from it.
const MAX_WORDS: usize = 256;

pub(crate) struct Signature {
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) result: Type,
}

impl Signature {
    /// How many parameters are pointers.
    pub(crate) fn pointers(&self) -> usize {
        self.parameters.iter().filter(|it| it.is_pointer).count()
    }
}

pub(crate) struct Parameter {
    pub(crate) name: String,
    /// For one that is declared with a `*`, these two describe what it points to.
    pub(crate) type_name: String,
    pub(crate) kind: Type,
    pub(crate) is_pointer: bool,
    pub(crate) is_const: bool,
}

pub(crate) struct Lowered {
    /// The user's function.
    pub(crate) name: String,
    /// The entry's name and its definition.
    pub(crate) entry: String,
    pub(crate) entry_text: String,
    pub(crate) program: Program,
}

/// An entry that is being written.
#[derive(Default)]
pub(crate) struct Entry {
    body: String,
    inputs: usize,
    outputs: usize,
}

impl Entry {
    /// An expression for the next input word.
    pub(crate) fn input(&mut self) -> String {
        self.inputs += 1;
        format!("__tnum_in[{}]", self.inputs - 1)
    }

    /// Makes an expression the next output word.
    pub(crate) fn output(&mut self, expression: &str) {
        self.statement(format!("__tnum_out[{}] = {expression}", self.outputs));
        self.outputs += 1;
    }

    /// Only names and types that the parser has accepted may get into the text.
    pub(crate) fn statement(&mut self, text: impl AsRef<str>) {
        let _ = writeln!(self.body, "{};", text.as_ref());
    }

    /// Adds the functions that `function` calls to `called`, even where it is then refused.
    pub(crate) fn lower(
        self,
        unit: &mut Unit,
        function: &Function,
        called: &mut HashSet<String>,
    ) -> Result<Lowered> {
        let entry = format!("__tnum_entry_{}", function.name);
        let entry_text = format!(
            "\n# 1 \"{STAND_IN}\"\nstatic void {entry}(unsigned long long *__tnum_in, \
             unsigned long long *__tnum_out) {{\n{}}}\n",
            self.body
        );
        unit.extend(&entry_text);
        let mut lowerer = lowerer_at(unit, function)?;
        let program = lowerer.entry(&entry, [self.inputs, self.outputs]);
        called.extend((lowerer.called.into_iter()).filter(|name| *name != function.name));
        Ok(Lowered {
            name: function.name.clone(),
            entry,
            entry_text,
            program: program?,
        })
    }
}

const UNREADABLE: &str = "its definition cannot be read";

fn lowerer_at<'u>(unit: &'u Unit, function: &Function) -> Result<Lowerer<'u>> {
    let location = function.location.clone();
    match unit.find(&function.name)? {
        Some(found) => Ok(Lowerer::new(unit, &found.origin, location)),
        None => Err(Unsupported::new(location, UNREADABLE)),
    }
}

pub(crate) fn signature(unit: &Unit, function: &Function) -> Result<Signature> {
    let mut lowerer = lowerer_at(unit, function)?;
    let Some(callee) = lowerer.callee(&function.name)? else {
        return lowerer.refuse(UNREADABLE);
    };
    let mut parameters = Vec::new();
    for (syntax, kind) in &callee.parameters {
        let derived = (syntax.declarator.as_ref()).map(|it| &it.node.derived[..]);
        let (kind, is_pointer) = match (kind, derived) {
            (Type::Pointer(pointee), Some([only]))
                if matches!(only.node, DerivedDeclarator::Pointer(_)) =>
            {
                (lowerer.completed(pointee)?, true)
            }
            _ => (kind.clone(), false),
        };
        parameters.push(Parameter {
            name: parameter_name(syntax).to_owned(),
            type_name: type_name(callee.origin, syntax),
            kind,
            is_pointer,
            is_const: is_qualified(&syntax.specifiers, TypeQualifier::Const),
        });
    }
    let result = callee.result;
    Ok(Signature { parameters, result })
}

/// The structure of this tag, as `function` sees it.
pub(crate) fn structure_named(
    unit: &Unit,
    function: &Function,
    tag: &str,
) -> Option<Rc<Structure>> {
    match lowerer_at(unit, function).ok()?.tagged_structure(tag) {
        Ok(Type::Structure(structure)) => Some(structure),
        _ => None,
    }
}

impl Lowerer<'_> {
    /// The program's first slots are the input words, and the output words come next.
    fn entry(&mut self, name: &str, [inputs, outputs]: [usize; 2]) -> Result<Program> {
        if inputs.max(outputs) > MAX_WORDS {
            return self.refuse(format!("its arguments have over {MAX_WORDS} integers"));
        }
        let mut arguments = Vec::new();
        for count in [inputs, outputs] {
            let words = self.temporary(Type::Array(Type::Integer(Integer::U64).into(), count))?;
            arguments.push(self.read(Value::Object(words))?);
        }
        let Some(callee) = self.callee(name)? else {
            return self.refuse("it cannot be called");
        };
        self.inline(&callee, arguments)?;
        let code = std::mem::take(&mut self.code);
        Ok(self.program(code, inputs..inputs + outputs))
    }
}

fn type_name(origin: &Origin, parameter: &ParameterDeclaration) -> String {
    let specifiers = parameter
        .specifiers
        .iter()
        .filter_map(|specifier| match &specifier.node {
            DeclarationSpecifier::TypeSpecifier(inner) => Some(origin.text(inner.span).trim()),
            _ => None,
        });
    specifiers.collect::<Vec<_>>().join(" ")
}
