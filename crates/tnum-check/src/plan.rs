//! Which of a file's functions are checked, against what, and which go unchecked.

use std::collections::{BTreeSet, HashSet};

use crate::compiler::{Preprocessed, Reading};
use crate::contract::Contract;
use crate::error::Error;
use crate::fields::Fields;
use crate::interface::gives_set;
use crate::job::{Job, Preparer};
use crate::loss::Warning;
use crate::lower::{Type, signature};
use crate::options::Request;
use crate::ranges::{self, Family, MEMBERS_USED};
use crate::rules::{PRODUCT, Subject};
use crate::syntax::{Excerpt, Function, Outline, STAND_IN};

const MAX_NAMES_LISTED: usize = 12;
/// The kernel's functions that are no operators.
const FORMATTERS: [&str; 2] = ["tnum_strn", "tnum_sbin"];
/// What the prelude makes of `main`.
const RENAMED_MAIN: &str = "__tnum_main";

#[derive(Default)]
pub(crate) struct Plan {
    /// Those that get rows, in the order of the file.
    pub(crate) jobs: Vec<Job>,
    /// Those that the others may need, and that `--only` left out.
    helpers: Vec<Job>,
    pub(crate) warnings: Vec<Warning>,
    /// What to compile.
    pub(crate) text: String,
}

impl Plan {
    pub(crate) fn shown(&self) -> impl Iterator<Item = &Subject> {
        self.jobs.iter().filter_map(Job::subject)
    }

    pub(crate) fn subjects(&self) -> impl Iterator<Item = &Subject> {
        (self.shown()).chain(self.helpers.iter().filter_map(Job::subject))
    }
}

struct Planner<'a> {
    file: &'a str,
    request: &'a Request,
}

pub(crate) fn plan(
    file: &str,
    source: Preprocessed,
    reading: Reading,
    request: &Request,
) -> Result<Plan, Error> {
    let planner = Planner { file, request };
    let (mut plan, excerpt) = match reading {
        Reading::Whole => (planner.whole_file(source.text)?, None),
        Reading::Partial => planner.range_logic(&source.text)?,
    };
    let mut named = HashSet::new();
    for assumption in source.assumptions {
        let (place, lines) = (&assumption.location, &assumption.lines);
        let matters = excerpt.as_ref().is_none_or(|excerpt| {
            let mut functions = excerpt.functions.iter();
            functions.any(|(start, end)| {
                start.file == place.file && start.line <= *lines.end() && lines.start() <= end
            })
        });
        // BPF's general headers configure much that the range logic never uses.
        let is_general = ["/bpf.h", "/btf.h", "/filter.h"]
            .iter()
            .any(|name| place.file.ends_with(name));
        if (matters || assumption.defines_macro && !is_general)
            && named.insert(assumption.name.clone())
        {
            plan.warnings.push(Warning::Assumed(assumption.to_string()));
        }
    }
    Ok(plan)
}

impl Planner<'_> {
    fn is_own(&self, function: &Function) -> bool {
        &*function.location.file == self.file
    }

    fn is_wanted(&self, function: &str) -> bool {
        let only = &self.request.options.only;
        only.is_empty() || only.iter().any(|name| name == function)
    }

    fn mapping(&self, function: &str) -> Option<Contract> {
        let mut mappings = self.request.options.mappings.iter();
        Some(mappings.find(|(name, _)| name == function)?.1)
    }

    /// Fails if an option names a function that is not there, or nothing is left to check.
    fn validate(&self, functions: &[Function], jobs: &[Job]) -> Result<(), Error> {
        let (file, options) = (self.file, &self.request.options);
        let defined = listed(functions.iter().filter(|function| self.is_own(function)));
        let mapped = options.mappings.iter().map(|(name, _)| name);
        for name in mapped.chain(&options.only) {
            if !functions.iter().any(|function| function.name == *name) {
                return Err(Error::Input(format!(
                    "{file} has no function `{name}`; {defined}"
                )));
            }
        }
        if !jobs.iter().any(Job::has_op) {
            return Err(Error::Input(format!(
                "no function to check in {file}: {defined}\nName one like the kernel's, such as `tnum_add`, \
                 or say what it computes with `--as FUNCTION=OP`"
            )));
        }
        Ok(())
    }

    fn whole_file(&self, text: String) -> Result<Plan, Error> {
        let mut preparer = Preparer::new(&text);
        let functions = checkable(&preparer.unit.functions);
        let (fields, mut entries) = (&self.request.fields, Vec::new());
        for function in functions.iter().filter(|it| self.is_wanted(&it.name)) {
            // What cannot be read may compute a tnum too.
            let signature = signature(&preparer.unit, function).ok();
            let gives_tnum = signature.as_ref().map(|it| gives_set(it, fields));
            let gives_structure =
                signature.is_some_and(|signature| matches!(signature.result, Type::Structure(_)));
            // A test such as `bool tnum_eq(a, b)` is not the table's operator of that name.
            let by_name = Contract::of_function(&function.name).filter(|contract| {
                contract.is_the_kernels() || gives_tnum != Some(false) || gives_structure
            });
            let contract = self.mapping(&function.name).or(by_name);
            let job = contract.map(|contract| preparer.operator(function, contract, fields));
            let gives_tnum = gives_tnum.unwrap_or(function.name.starts_with("tnum_"));
            entries.push((function, job, gives_tnum));
        }
        let mut plan = Plan::default();
        for (function @ Function { name, location, .. }, job, gives_tnum) in entries {
            let is_formatter = FORMATTERS.contains(&&**name);
            match job {
                Some(job) => plan.jobs.push(job),
                // A private helper is checked as part of its callers.
                None if function.is_static && preparer.called.contains(name) => {}
                None => {
                    if gives_tnum && !is_formatter {
                        plan.warnings.push(Warning::Unchecked(format!(
                            "{location}: `{name}` returns a tnum and was not checked; say what it \
                             computes with `--as {name}=OP`"
                        )));
                    }
                    let reason = match is_formatter {
                        true => "it formats a string",
                        false => "no operator has this name; `--as` can give it one",
                    };
                    let job = Job::skipped(function, None, format!("{location}: {reason}"));
                    plan.jobs.extend(self.is_own(function).then_some(job));
                }
            }
        }
        self.validate(&functions, &plan.jobs)?;
        if let Some(function) = preparer.with_several_pointers {
            plan.warnings.push(Warning::Assumed(format!(
                "calls that pass one object through two pointers, as `{function}` allows, were not checked"
            )));
        }
        Ok(Plan { text, ..plan })
    }

    /// Reads only the functions of the catalog, the file's own tnum operators, and what they call.
    fn range_logic(&self, text: &str) -> Result<(Plan, Option<Excerpt>), Error> {
        let mut outline = Outline::new(text, |name| name.starts_with("tnum"));
        ranges::trim_structures(&mut outline);
        let functions = checkable(&outline.functions);
        let contract_of = |function: &Function| {
            let by_name = Contract::of_function(&function.name).filter(|_| self.is_own(function));
            self.mapping(&function.name).or(by_name)
        };
        let is_root = |function: &&Function| {
            Family::of(&function.name).is_some() || contract_of(function).is_some()
        };
        let roots = functions.iter().filter(is_root);
        let calls = String::from_iter(roots.map(|function| format!("{}() ", function.name)));
        let readable = outline.excerpt_for(&format!("{calls} __tnum_plain_char {MEMBERS_USED}"));
        if text.contains("struct bpf_reg_state *")
            && !outline.has_tag("bpf_reg_state")
            && !calls.contains("cnum")
        {
            return Err(Error::Input(format!(
                "cannot find `struct bpf_reg_state`: check {} where it lies in its source tree, or \
                 name the tree's `include` folder with `-I`",
                self.file
            )));
        }

        let mut preparer = Preparer::new(&readable.text);
        let product = Contract::of_function(PRODUCT).expect("it has one");
        let prepare = |preparer: &mut Preparer, it: &Function| match (
            contract_of(it),
            Family::of(&it.name),
        ) {
            (Some(contract), _) => preparer.operator(it, contract, &self.request.fields),
            (None, Some(family)) => preparer.range_logic(it, family, &outline),
            (None, None) => preparer.operator(it, product, &Fields::default()),
        };
        let is_shown = |function: &&Function| is_root(function) && self.is_wanted(&function.name);
        let (shown, others): (Vec<_>, Vec<_>) = functions.iter().partition(is_shown);
        let mut plan = Plan::default();
        (plan.jobs).extend(shown.into_iter().map(|it| prepare(&mut preparer, it)));
        for function @ Function { name, .. } in others {
            let is_needed = name == PRODUCT || is_root(&function);
            if is_needed && preparer.called.contains(name) || name == ranges::REDUCTION {
                match self.is_wanted(name) {
                    true => plan.jobs.push(prepare(&mut preparer, function)),
                    false => plan.helpers.push(prepare(&mut preparer, function)),
                }
            }
        }
        self.validate(&functions, &plan.jobs)?;

        let is_unchecked = |function: &&Function| {
            let is_operator = self.is_own(function) && function.name.starts_with("tnum_");
            (is_operator || ranges::looks_like_range_logic(&function.name))
                && !is_root(function)
                && self.is_wanted(&function.name)
        };
        for Function { name, location, .. } in functions.iter().filter(is_unchecked) {
            plan.warnings.push(Warning::Unchecked(format!(
                "{location}: `{name}` seems to compute on tnums or ranges, but no contract has its \
                 name, so it was not checked by itself"
            )));
        }
        let states = plan.shown().flat_map(|subject| subject.usage.states());
        let ignored = states.flat_map(|(_, layout)| layout.ignored.clone());
        for member in BTreeSet::from_iter(ignored) {
            plan.warnings.push(Warning::Unchecked(format!(
                "the meaning of `{member}` in a register is not known here, so it was not checked"
            )));
        }
        let entries = String::from_iter(plan.subjects().map(|it| &*it.lowered.entry_text));
        let excerpt = outline.excerpt_for(&(entries + MEMBERS_USED));
        plan.text = excerpt.text.clone();
        Ok((plan, Some(excerpt)))
    }
}

/// Leaves out the functions of our own headers.
fn checkable(functions: &[Function]) -> Vec<Function> {
    let is_users = |it: &&Function| &*it.location.file != STAND_IN && it.name != RENAMED_MAIN;
    functions.iter().filter(is_users).cloned().collect()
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
