//! Makes one function ready to be checked, or finds why it must be skipped.

use std::collections::HashSet;

use crate::contract::{Contract, Specification};
use crate::fields::Fields;
use crate::interface::Interface;
use crate::lower::{Lowered, signature};
use crate::ranges::{self, Family, Subject};
use crate::report::{Property, Row, Status};
use crate::syntax::{Function, Outline, Unit};

/// An operator on tnums.
pub(crate) struct Operator {
    pub(crate) blank: Row,
    pub(crate) lowered: Lowered,
    pub(crate) interface: Interface,
    pub(crate) specification: Specification,
}

pub(crate) enum Job {
    Skipped(Row),
    Operator(Box<Operator>),
    Ranges(Box<Subject>),
}

impl Job {
    pub(crate) fn skipped(function: &Function, op: Option<String>, reason: String) -> Self {
        Self::Skipped(Row {
            reason: Some(reason),
            ..blank_row(function, op)
        })
    }

    pub(crate) fn row(&self) -> &Row {
        match self {
            Self::Skipped(row) => row,
            Self::Operator(operator) => &operator.blank,
            Self::Ranges(subject) => &subject.blank,
        }
    }

    pub(crate) fn subject(&self) -> Option<&Subject> {
        match self {
            Self::Ranges(subject) => Some(subject),
            _ => None,
        }
    }

    pub(crate) fn lowered(&self) -> Option<&Lowered> {
        match self {
            Self::Skipped(_) => None,
            Self::Operator(operator) => Some(&operator.lowered),
            Self::Ranges(subject) => Some(&subject.lowered),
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
    pub(crate) fn operator(
        &mut self,
        function: &Function,
        contract: Contract,
        fields: &Fields,
    ) -> Job {
        let (op, here) = (Some(contract.to_string()), |reason| {
            format!("{}: {reason}", function.location)
        });
        let blank = blank_row(function, op.clone());
        let prepare = || {
            let signature =
                signature(&self.unit, function).map_err(|unsupported| unsupported.to_string())?;
            let (interface, entry) =
                Interface::new(&function.name, &signature, contract.arity(), fields)
                    .map_err(here)?;
            let specification = Specification::new(contract, &interface).map_err(here)?;
            let lowered = entry
                .lower(&mut self.unit, function, &mut self.called)
                .map_err(|unsupported| unsupported.to_string())?;
            if interface.pointers > 1 {
                self.with_several_pointers
                    .get_or_insert_with(|| function.name.clone());
            }
            if interface.has_bounds() {
                let usage =
                    ranges::operator_usage(contract, &interface, specification).map_err(here)?;
                return Ok(Job::Ranges(Box::new(Subject {
                    blank,
                    lowered,
                    usage,
                })));
            }
            Ok(Job::Operator(Box::new(Operator {
                blank,
                lowered,
                interface,
                specification,
            })))
        };
        prepare().unwrap_or_else(|reason| Job::skipped(function, op, reason))
    }

    pub(crate) fn range_logic(
        &mut self,
        function: &Function,
        family: Family,
        outline: &Outline,
    ) -> Job {
        let op = Some(family.label(&function.name));
        let mut prepare = || {
            let signature =
                signature(&self.unit, function).map_err(|unsupported| unsupported.to_string())?;
            let (usage, entry) =
                ranges::kernel_usage((&self.unit, outline), function, &signature, family)
                    .map_err(|reason| format!("{}: {reason}", function.location))?;
            let lowered = entry
                .lower(&mut self.unit, function, &mut self.called)
                .map_err(|unsupported| unsupported.to_string())?;
            let blank = blank_row(function, op.clone());
            Ok(Job::Ranges(Box::new(Subject {
                blank,
                lowered,
                usage,
            })))
        };
        prepare().unwrap_or_else(|reason| Job::skipped(function, op, reason))
    }
}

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
