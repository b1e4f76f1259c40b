//! Which of a file's functions are checked, against what, and which are skipped.

use std::collections::HashSet;

use crate::contract::{Contract, Specification};
use crate::lower::{Lowered, lower};
use crate::report::{Property, Row, Status};
use crate::syntax::{Function, STAND_IN, Unit};
use crate::{Error, Options};

const MAX_NAMES_LISTED: usize = 12;
/// The kernel's functions that are no operators.
const FORMATTERS: [&str; 2] = ["tnum_strn", "tnum_sbin"];
/// What the prelude makes of `main`.
const RENAMED_MAIN: &str = "__tnum_main";

/// A function that gets a row.
pub(crate) struct Job {
    /// The row for a function that is skipped, and the pattern for any other's.
    pub(crate) blank: Row,
    pub(crate) work: Option<(Lowered, Specification)>,
}

pub(crate) fn plan(file: &str, text: &str, options: &Options) -> Result<Vec<Job>, Error> {
    let unit = Unit::parse(text);
    let functions: Vec<_> = (unit.functions.iter())
        .filter(|function| &*function.location.file != STAND_IN && function.name != RENAMED_MAIN)
        .collect();
    let is_own = |function: &Function| &*function.location.file == file;
    let defined = || {
        listed(
            functions
                .iter()
                .copied()
                .filter(|function| is_own(function)),
        )
    };
    let mapped = options.mappings.iter().map(|(name, _)| name);
    for name in mapped.chain(&options.only) {
        if !functions.iter().any(|function| function.name == *name) {
            return Err(Error::Input(format!(
                "{file} has no function `{name}`; {}",
                defined()
            )));
        }
    }

    let (mut jobs, mut called) = (Vec::new(), HashSet::new());
    for &function in &functions {
        let is_wanted = options.only.is_empty() || options.only.contains(&function.name);
        match contract_of(&function.name, options) {
            _ if !is_wanted => {}
            Some(contract) => jobs.push((function, job(&unit, function, contract, &mut called))),
            None if is_own(function) => {
                let reason = match FORMATTERS.contains(&&*function.name) {
                    true => "it formats a string",
                    false => "no operator has this name; `--as` can give it one",
                };
                let reason = format!("{}: {reason}", function.location);
                jobs.push((function, skipped(function, None, reason)));
            }
            None => {}
        }
    }
    if jobs.iter().all(|(_, job)| job.blank.op.is_none()) {
        return Err(Error::Input(format!(
            "no function to check in {file}: {}\nName one like the kernel's, such as `tnum_add`, \
             or say what it computes with `--as FUNCTION=OP`",
            defined()
        )));
    }
    // A private helper is checked as part of its callers.
    jobs.retain(|(function, job)| {
        job.blank.op.is_some() || !(function.is_static && called.contains(&function.name))
    });
    Ok(jobs.into_iter().map(|(_, job)| job).collect())
}

fn contract_of(name: &str, options: &Options) -> Option<Contract> {
    let mapping = options
        .mappings
        .iter()
        .find(|(function, _)| function == name);
    mapping
        .map(|&(_, contract)| contract)
        .or_else(|| Contract::of_function(name))
}

fn job(unit: &Unit, function: &Function, contract: Contract, called: &mut HashSet<String>) -> Job {
    let lowered = match lower(unit, function, called) {
        Ok(lowered) => lowered,
        Err(unsupported) => return skipped(function, Some(contract), unsupported.to_string()),
    };
    match Specification::new(contract, &lowered.interface) {
        Ok(specification) => Job {
            blank: blank_row(function, Some(contract)),
            work: Some((lowered, specification)),
        },
        Err(mismatch) => skipped(
            function,
            Some(contract),
            format!("{}: {mismatch}", function.location),
        ),
    }
}

fn skipped(function: &Function, contract: Option<Contract>, reason: String) -> Job {
    let mut blank = blank_row(function, contract);
    blank.reason = Some(reason);
    Job { blank, work: None }
}

fn blank_row(function: &Function, contract: Option<Contract>) -> Row {
    Row {
        function: function.name.clone(),
        op: contract.map(|contract| contract.to_string()),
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

fn listed<'a>(functions: impl Iterator<Item = &'a Function>) -> String {
    let mut names: Vec<_> = functions.map(|function| function.name.as_str()).collect();
    if names.len() > MAX_NAMES_LISTED {
        names.splice(MAX_NAMES_LISTED.., ["..."]);
    }
    match names[..] {
        [] => "it defines no functions".to_owned(),
        _ => format!("it defines {}", names.join(", ")),
    }
}
