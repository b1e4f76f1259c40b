//! Writes the entry of a function, and notes what each of its words stands for.
//!
//! A rule can speak only of the outputs that are named here.

use super::usage::{Input, Passing, Port, Source, Usage};
use crate::layout::Layout;
use crate::lower::{Entry, Parameter, Type};

#[derive(Default)]
pub(crate) struct Harness {
    pub(crate) entry: Entry,
    pub(crate) usage: Usage,
    /// The variable of each output.
    pub(crate) variables: Vec<String>,
}

impl Harness {
    /// An expression for an integer input.
    pub(crate) fn number(&mut self, name: &str, passing: Passing, source: Source) -> String {
        let port = Port::new(name, passing, Input::Number(source));
        self.usage.inputs.push(port);
        self.entry.input()
    }

    /// Declares a variable for a parameter.
    pub(crate) fn variable(&mut self, index: usize, parameter: &Parameter) -> String {
        let (kind, variable) = (&parameter.type_name, format!("__tnum_state{index}"));
        self.entry.statement(format!("{kind} {variable}"));
        variable
    }

    /// Sets a variable before the call.
    pub(crate) fn input(&mut self, name: &str, passing: Passing, layout: &Layout, variable: &str) {
        layout.fill(&mut self.entry, variable);
        let port = Port::new(name, passing, Input::State(layout.clone()));
        self.usage.inputs.push(port);
    }

    /// Reads a variable after the call.
    pub(crate) fn output(&mut self, name: &str, passing: Passing, layout: &Layout, variable: &str) {
        let port = Port::new(name, passing, layout.clone());
        self.usage.outputs.push(port);
        self.variables.push(variable.to_owned());
    }

    /// Makes the call, and reads the outputs. What it returns is a state if it has a `layout`.
    pub(crate) fn call(
        mut self,
        call: &str,
        result: &Type,
        layout: Option<&Layout>,
    ) -> (Usage, Entry) {
        self.entry.statement(match result {
            Type::Void => format!("int __tnum_result = 0; {call}"),
            _ => format!("__auto_type __tnum_result = {call}"),
        });
        if let Some(layout) = layout {
            self.output("result", Passing::AsResult, layout, "__tnum_result");
        }
        for (port, variable) in self.usage.outputs.iter().zip(&self.variables) {
            port.kind.read(&mut self.entry, variable);
        }
        if layout.is_none() {
            self.entry.output("__tnum_result");
        }
        (self.usage, self.entry)
    }
}

/// How a parameter takes a state, and what to put before the variable that is passed.
pub(crate) fn passing(index: usize, parameter: &Parameter) -> (Passing, &'static str) {
    match parameter.is_pointer {
        true => (Passing::ByPointer(index), "&"),
        false => (Passing::ByValue(index), ""),
    }
}
