//! Makes one function ready to be checked, or finds why it must be skipped.

use std::collections::HashSet;

use crate::contract::Contract;
use crate::fields::Fields;
use crate::lower::{Entry, Signature, signature};
use crate::ranges::{self, Family};
use crate::report::{Property, Row, Status};
use crate::rules::{Subject, Usage, operator_usage};
use crate::syntax::{Function, Outline, Unit};

pub(crate) enum Job {
    Skipped(Row),
    Ready(Box<Subject>),
}

impl Job {
    pub(crate) fn skipped(function: &Function, op: Option<String>, reason: String) -> Self {
        Self::Skipped(Row {
            reason: Some(reason),
            ..blank_row(function, op)
        })
    }

    /// Whether anything is claimed of its function.
    pub(crate) fn has_op(&self) -> bool {
        !matches!(self, Self::Skipped(Row { op: None, .. }))
    }

    pub(crate) fn subject(&self) -> Option<&Subject> {
        match self {
            Self::Skipped(_) => None,
            Self::Ready(subject) => Some(subject),
        }
    }
}

/// Holds the parsed file, and notes every function that a job calls.
pub(crate) struct Preparer {
    pub(crate) unit: Unit,
    pub(crate) called: HashSet<String>,
    /// The first operator whose arguments could be one object.
    pub(crate) with_several_pointers: Option<String>,
}

impl Preparer {
    pub(crate) fn new(text: &str) -> Self {
        Self {
            unit: Unit::parse(text),
            called: HashSet::new(),
            with_several_pointers: None,
        }
    }

    pub(crate) fn operator(
        &mut self,
        function: &Function,
        contract: Contract,
        fields: &Fields,
    ) -> Job {
        let (name, mut pointers) = (&function.name, 0);
        let job = self.prepare(function, contract.to_string(), &mut |_, signature| {
            pointers = signature.pointers();
            operator_usage(name, signature, contract, fields)
        });
        if pointers > 1 && job.subject().is_some() {
            self.with_several_pointers.get_or_insert(name.clone());
        }
        job
    }

    pub(crate) fn range_logic(
        &mut self,
        function: &Function,
        family: Family,
        outline: &Outline,
    ) -> Job {
        self.prepare(
            function,
            family.label(&function.name),
            &mut |unit, signature| {
                ranges::kernel_usage((unit, outline), function, signature, family)
            },
        )
    }

    /// `describe` says how the function is called, or why it is skipped.
    fn prepare(&mut self, function: &Function, op: String, describe: &mut Describe) -> Job {
        let mut prepare = || {
            let signature = signature(&self.unit, function).map_err(|it| it.to_string())?;
            let (usage, entry) = describe(&self.unit, &signature)
                .map_err(|reason| format!("{}: {reason}", function.location))?;
            let lowered = entry.lower(&mut self.unit, function, &mut self.called);
            Ok(Job::Ready(Box::new(Subject {
                blank: blank_row(function, None),
                lowered: lowered.map_err(|unsupported| unsupported.to_string())?,
                usage,
            })))
        };
        prepare().unwrap_or_else(|reason| Job::skipped(function, Some(op), reason))
    }
}

type Describe<'a> = dyn FnMut(&Unit, &Signature) -> Result<(Usage, Entry), String> + 'a;

fn blank_row(function: &Function, op: Option<String>) -> Row {
    Row {
        function: function.name.clone(),
        op,
        property: Property::Sound,
        status: Status::Skipped,
        width: None,
        location: function.location.clone(),
        tests: None,
        reason: None,
        counterexample: None,
        precision: None,
        seconds: 0.0,
    }
}
