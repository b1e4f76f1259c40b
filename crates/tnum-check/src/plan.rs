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
use crate::ranges::{self, Family};
use crate::rules::PRODUCT;
use crate::syntax::{Excerpt, Function, Outline, STAND_IN};

const MAX_NAMES_LISTED: usize = 12;
/// The kernel's functions that are no operators.
const FORMATTERS: [&str; 2] = ["tnum_strn", "tnum_sbin"];
/// What the prelude makes of `main`.
const RENAMED_MAIN: &str = "__tnum_main";

pub(crate) struct Plan {
    /// Those that get rows, in the order of the file.
    pub(crate) jobs: Vec<Job>,
    /// Those that the others may need, and that `--only` left out.
    pub(crate) helpers: Vec<Job>,
    pub(crate) warnings: Vec<Warning>,
    /// What to compile.
    pub(crate) text: String,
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
        Reading::Partial => planner
            .range_logic(&source.text)
            .map(|(plan, excerpt)| (plan, Some(excerpt)))?,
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
        mappings
            .find(|(name, _)| name == function)
            .map(|&(_, contract)| contract)
    }

    /// Fails if an option names a function that is not there, or nothing is left to check.
    fn validate(&self, functions: &[Function], jobs: &[Job]) -> Result<(), Error> {
        let (file, options) = (self.file, &self.request.options);
        let defined = listed(functions.iter().filter(|function| self.is_own(function)));
        for name in options
            .mappings
            .iter()
            .map(|(name, _)| name)
            .chain(&options.only)
        {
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
        let mut functions = preparer.unit.functions.clone();
        functions.retain(|function| {
            &*function.location.file != STAND_IN && function.name != RENAMED_MAIN
        });
        let (fields, mut entries) = (&self.request.fields, Vec::new());
        for function in functions
            .iter()
            .filter(|function| self.is_wanted(&function.name))
        {
            // What cannot be read may compute a tnum too.
            let signature = signature(&preparer.unit, function).ok();
            let gives_tnum = signature
                .as_ref()
                .map(|signature| gives_set(signature, fields));
            let gives_structure =
                signature.is_some_and(|signature| matches!(signature.result, Type::Structure(_)));
            // A test such as `bool tnum_eq(a, b)` is not the table's operator of that name.
            let by_name = Contract::of_function(&function.name).filter(|contract| {
                contract.is_the_kernels() || gives_tnum != Some(false) || gives_structure
            });
            let job = self
                .mapping(&function.name)
                .or(by_name)
                .map(|contract| preparer.operator(function, contract, fields));
            entries.push((
                function,
                job,
                gives_tnum.unwrap_or(function.name.starts_with("tnum_")),
            ));
        }
        let (mut jobs, mut warnings) = (Vec::new(), Vec::new());
        for (function, job, gives_tnum) in entries {
            let Function {
                name,
                location,
                is_static,
            } = function;
            let is_formatter = FORMATTERS.contains(&&**name);
            match job {
                Some(job) => jobs.push(job),
                // A private helper is checked as part of its callers.
                None if *is_static && preparer.called.contains(name) => {}
                None => {
                    if gives_tnum && !is_formatter {
                        warnings.push(Warning::Unchecked(format!(
                            "{location}: `{name}` returns a tnum and was not checked; say what it \
                             computes with `--as {name}=OP`"
                        )));
                    }
                    let reason = match is_formatter {
                        true => "it formats a string",
                        false => "no operator has this name; `--as` can give it one",
                    };
                    jobs.extend(
                        self.is_own(function)
                            .then(|| Job::skipped(function, None, format!("{location}: {reason}"))),
                    );
                }
            }
        }
        self.validate(&functions, &jobs)?;
        if let Some(function) = preparer.with_several_pointers {
            warnings.push(Warning::Assumed(format!(
                "calls that pass one object through two pointers, as `{function}` allows, were not checked"
            )));
        }
        Ok(Plan {
            jobs,
            helpers: Vec::new(),
            warnings,
            text,
        })
    }

    /// Reads only the functions of the catalog, the file's own tnum operators, and what they call.
    fn range_logic(&self, text: &str) -> Result<(Plan, Excerpt), Error> {
        let mut outline = Outline::new(text, |name| name.starts_with("tnum"));
        ranges::trim_structures(&mut outline);
        let functions: Vec<_> = (outline.functions.iter())
            .map(|(name, location)| Function {
                name: (*name).to_owned(),
                location: location.clone(),
                is_static: true,
            })
            .filter(|function| &*function.location.file != STAND_IN)
            .collect();
        let contract_of = |function: &Function| {
            let by_name = Contract::of_function(&function.name).filter(|_| self.is_own(function));
            self.mapping(&function.name).or(by_name)
        };
        let is_root = |function: &&Function| {
            Family::of(&function.name).is_some() || contract_of(function).is_some()
        };
        let calls: String = functions
            .iter()
            .filter(is_root)
            .map(|function| format!("{}() ", function.name))
            .collect();
        let readable = outline.excerpt_for(&format!(
            "{calls} __tnum_plain_char {}",
            ranges::MEMBERS_USED
        ));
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
        let prepare = |preparer: &mut Preparer, function: &Function| match (
            contract_of(function),
            Family::of(&function.name),
        ) {
            (Some(contract), _) => preparer.operator(function, contract, &self.request.fields),
            (None, Some(family)) => preparer.range_logic(function, family, &outline),
            (None, None) => preparer.operator(
                function,
                Contract::of_function(PRODUCT).expect("it has one"),
                &Fields::default(),
            ),
        };
        let (wanted, others): (Vec<_>, Vec<_>) = functions
            .iter()
            .partition(|function| is_root(function) && self.is_wanted(&function.name));
        let mut jobs: Vec<_> = wanted
            .into_iter()
            .map(|function| prepare(&mut preparer, function))
            .collect();
        let mut helpers = Vec::new();
        for function in others {
            let name = &function.name;
            let is_needed = name == PRODUCT || is_root(&function);
            if is_needed && preparer.called.contains(name) || name == ranges::REDUCTION {
                let list = if self.is_wanted(name) {
                    &mut jobs
                } else {
                    &mut helpers
                };
                list.push(prepare(&mut preparer, function));
            }
        }
        self.validate(&functions, &jobs)?;

        let is_unchecked = |function: &&Function| {
            let is_operator = self.is_own(function) && function.name.starts_with("tnum_");
            (is_operator || ranges::looks_like_range_logic(&function.name))
                && !is_root(function)
                && self.is_wanted(&function.name)
        };
        let mut warnings: Vec<_> = (functions.iter().filter(is_unchecked))
            .map(|Function { name, location, .. }| {
                Warning::Unchecked(format!("{location}: `{name}` seems to compute on tnums or ranges, but no contract has its name, so it was not checked by itself"))
            })
            .collect();
        let states = (jobs.iter().filter_map(Job::subject)).flat_map(|it| it.usage.states());
        let ignored = BTreeSet::from_iter(states.flat_map(|(_, layout)| &layout.ignored));
        warnings.extend(ignored.into_iter().map(|member| {
            Warning::Unchecked(format!(
                "the meaning of `{member}` in a register is not known here, so it was not checked"
            ))
        }));
        let subjects = jobs.iter().chain(&helpers).filter_map(Job::subject);
        let entries = String::from_iter(subjects.map(|it| &*it.lowered.entry_text));
        let excerpt = outline.excerpt_for(&(entries + ranges::MEMBERS_USED));
        Ok((
            Plan {
                jobs,
                helpers,
                warnings,
                text: excerpt.text.clone(),
            },
            excerpt,
        ))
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
