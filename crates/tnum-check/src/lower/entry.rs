//! A function as the checker calls it: on 64-bit words, like the compiled harness.

use std::collections::HashSet;

use lang_c::ast::{DeclarationSpecifier, ParameterDeclaration};

use super::calls::parameter_name;
use super::{Lowerer, Place, Result, Type, Value};
use crate::error::Unsupported;
use crate::program::{Integer, Interface, Parameter, Program, Shape};
use crate::syntax::{Function, Origin, Unit};

/// Within what the harness reads for a call.
const MAX_PARAMETERS: usize = 16;

pub(crate) struct Lowered {
    pub(crate) interface: Interface,
    pub(crate) program: Program,
}

/// Adds the functions that this one calls to `called`, even where it is then refused.
pub(crate) fn lower(
    unit: &Unit,
    function: &Function,
    called: &mut HashSet<String>,
) -> Result<Lowered> {
    let Some(entry) = unit.find(&function.name)? else {
        return Err(Unsupported {
            location: function.location.clone(),
            reason: "its definition cannot be read".to_owned(),
        });
    };
    let mut lowerer = Lowerer::new(unit, &entry.origin);
    lowerer.here = function.location.clone();
    let lowered = lowerer.entry(&function.name);
    called.extend(
        lowerer
            .called
            .into_iter()
            .filter(|name| *name != function.name),
    );
    lowered
}

impl Lowerer<'_> {
    fn entry(&mut self, name: &str) -> Result<Lowered> {
        let Some(callee) = self.callee(name)? else {
            return self.refuse("its definition cannot be read");
        };
        if callee.parameters.len() > MAX_PARAMETERS {
            return self.refuse(format!("it has over {MAX_PARAMETERS} parameters"));
        }
        let mut interface = Interface {
            name: name.to_owned(),
            parameters: Vec::new(),
            result: self.shape(&callee.result, "its result")?,
        };
        for (parameter, kind) in &callee.parameters {
            let name = parameter_name(parameter).to_owned();
            let shape = self.shape(kind, &format!("the parameter `{name}`"))?;
            let type_name = type_name(callee.origin, parameter);
            interface.parameters.push(Parameter {
                name,
                type_name,
                shape,
            });
        }
        let input_words = interface
            .parameters
            .iter()
            .map(|parameter| parameter.shape.words());
        let mut inputs = self.words(input_words.sum())?.into_iter();
        let outputs = self.words(interface.result.words())?;

        let mut arguments = Vec::new();
        for (_, kind) in &callee.parameters {
            let argument = self.temporary(kind.clone())?;
            for (part, input) in self.carried_parts(&argument)?.iter().zip(&mut inputs) {
                self.copy(part, input)?;
            }
            arguments.push(self.read(Value::Object(argument))?);
        }
        let result = self.inline(&callee, arguments)?;
        for (output, part) in outputs.iter().zip(self.carried_parts(&result)?) {
            self.copy(output, part)?;
        }
        let (code, first_output) = (std::mem::take(&mut self.code), outputs[0].address.slot);
        let program = self.program(code, first_output..first_output + outputs.len());
        Ok(Lowered { interface, program })
    }

    fn words(&mut self, count: usize) -> Result<Vec<Place>> {
        (0..count)
            .map(|_| self.temporary(Type::Integer(Integer::U64)))
            .collect()
    }

    fn copy(&mut self, to: &Place, from: Place) -> Result<()> {
        let value = self.read(Value::Object(from))?;
        self.store(to, value)
    }

    /// The integers of an argument or result, in the order of the words that carry them.
    fn carried_parts(&self, place: &Place) -> Result<Vec<Place>> {
        match place.kind {
            Type::Structure(_) => Ok(vec![
                self.member(place, "value")?,
                self.member(place, "mask")?,
            ]),
            _ => Ok(vec![place.clone()]),
        }
    }

    fn shape(&self, kind: &Type, subject: &str) -> Result<Shape> {
        let shape = match kind {
            Type::Integer(integer @ Integer { bits: ..=64, .. }) => Some(Shape::Integer(*integer)),
            Type::Structure(structure) => match &structure.fields[..] {
                [a, b] if a.kind == b.kind => match (&*a.name, &*b.name, &a.kind) {
                    ("value", "mask", Type::Integer(integer))
                    | ("mask", "value", Type::Integer(integer)) => (8..=64)
                        .contains(&integer.bits)
                        .then_some(Shape::Tnum(integer.bits)),
                    _ => None,
                },
                _ => None,
            },
            _ => None,
        };
        let expected =
            "an integer of up to 64 bits nor a structure of two, named `value` and `mask`";
        shape.map_or_else(
            || self.refuse(format!("{subject} is neither {expected}")),
            Ok,
        )
    }
}

fn type_name(origin: &Origin, parameter: &ParameterDeclaration) -> String {
    let specifiers = parameter
        .specifiers
        .iter()
        .filter_map(|specifier| match &specifier.node {
            DeclarationSpecifier::TypeSpecifier(inner) => Some(origin.text(inner.span)),
            _ => None,
        });
    specifiers.collect::<Vec<_>>().join(" ")
}
