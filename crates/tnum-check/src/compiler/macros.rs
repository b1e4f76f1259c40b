//! The macros that chose a branch by not being defined.

use std::collections::{BTreeSet, HashSet};
use std::fmt;
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use super::headers::read;
use crate::error::{Error, Location};
use crate::syntax::{self, line_marker, uncommented};

/// A test of a macro that nothing defines.
pub(crate) struct Assumption {
    pub(crate) name: String,
    pub(crate) location: Location,
    /// The lines whose meaning depends on it.
    pub(crate) lines: RangeInclusive<u32>,
    /// Whether they define a macro, and so bear on other lines too.
    pub(crate) defines_macro: bool,
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, location, .. } = self;
        write!(
            f,
            "{location}: `{name}` is not defined, so the code for it was not checked; \
             add `-D {name}` to check that code"
        )
    }
}

/// Looks through the main file, given by name and text, and the headers that are neither the
/// system's nor in our `own` folder. `definitions` gives a `#define` line for each macro.
pub(super) fn assumptions(
    preprocessed: &str,
    main: (&str, &str),
    own: &Path,
    definitions: impl FnOnce() -> Result<String, Error>,
) -> Result<Vec<Assumption>, Error> {
    let (mut users, mut system) = (BTreeSet::new(), HashSet::new());
    for line in preprocessed.lines() {
        // The flag 3 marks a header of the system's.
        match (line_marker(line), line.rsplit('"').next()) {
            (None, _) => false,
            (Some(at), Some(flags)) if flags.contains('3') => system.insert(at.file.to_string()),
            (Some(at), _) => users.insert(at.file.to_string()),
        };
    }
    let mut tests = tests_in(main.0.into(), main.1);
    for file in users.iter().filter(|&file| !system.contains(file)) {
        let path = Path::new(file);
        if file != main.0 && !path.starts_with(own) {
            tests.extend(tests_in(
                file.as_str().into(),
                &read(path).unwrap_or_default(),
            ));
        }
    }
    if !tests.is_empty() {
        let definitions = definitions()?;
        let defined: HashSet<_> = definitions
            .lines()
            .filter_map(|line| words(line).nth(1))
            .collect();
        tests.retain(|test| !defined.contains(&*test.name));
    }
    Ok(tests)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    syntax::words(text).filter(|word| word.starts_with(|c: char| !c.is_ascii_digit()))
}

/// Every macro that an `#if` or its kin, or the kernel's `IS_ENABLED`, asks about.
fn tests_in(file: Arc<str>, text: &str) -> Vec<Assumption> {
    let mut tests: Vec<Assumption> = Vec::new();
    // For each `#if` that is open, its line and the tests in it and in its `#elif`s.
    let mut open: Vec<(u32, Vec<usize>)> = Vec::new();
    let mut lines = text.lines().zip(1..);
    while let Some((first, line)) = lines.next() {
        let mut joined = first.to_owned();
        while joined.ends_with('\\')
            && let Some((more, _)) = lines.next()
        {
            joined += more;
        }
        let code = Vec::from_iter(uncommented(&joined)).join(" ");
        let directive = code.trim_start().strip_prefix('#').unwrap_or_default();
        let mut names = words(directive);
        let (first_test, keyword) = (tests.len(), names.next().unwrap_or_default());
        let is_test = keyword.starts_with("if") || keyword.starts_with("elif");
        let names: Vec<_> = match is_test {
            // The operands of `__has_include` and its like are no macros.
            true => names
                .take_while(|name| !name.starts_with("__has_"))
                .collect(),
            false if keyword == "define" => Vec::new(),
            false => code
                .split("IS_ENABLED(")
                .skip(1)
                .filter_map(|rest| words(rest).next())
                .collect(),
        };
        let names = names
            .into_iter()
            .filter(|name| !matches!(*name, "defined" | "__cplusplus"));
        tests.extend(names.map(|name| Assumption {
            name: name.to_owned(),
            location: Location {
                file: file.clone(),
                line,
            },
            lines: line..=line,
            defines_macro: false,
        }));
        if keyword.starts_with("if") {
            open.push((line, Vec::new()));
        }
        if is_test && let Some((_, own)) = open.last_mut() {
            own.extend(first_test..tests.len());
        }
        for &test in open
            .iter()
            .flat_map(|(_, own)| own)
            .filter(|_| keyword == "define")
        {
            tests[test].defines_macro = true;
        }
        if keyword == "endif"
            && let Some((start, own)) = open.pop()
        {
            own.into_iter()
                .for_each(|test| tests[test].lines = start..=line);
        }
    }
    tests
}
