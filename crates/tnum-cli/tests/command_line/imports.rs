//! No modules import each other in a circle.
//!
//! An import leads to the file that defines the item, past any re-exports. A folder counts as one
//! module when seen from outside it. A module and its own children may use each other.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

type Names = Vec<String>;

/// The source of each module of a crate, by its path from the root.
type Crate = BTreeMap<Names, String>;

fn read_modules(folder: &Path, parent: &[String], into: &mut Crate) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let stem = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let module = match stem.as_str() {
            "tests" => continue,
            "lib" | "main" | "mod" => parent.to_vec(),
            _ => [parent, &[stem]].concat(),
        };
        if path.is_dir() {
            read_modules(&path, &module, into);
        } else if path.extension() == Some("rs".as_ref()) {
            into.insert(module, fs::read_to_string(path).unwrap());
        }
    }
}

fn tokens(source: &str) -> Vec<&str> {
    let code = source.split("mod tests {").next().unwrap();
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    for line in code.lines() {
        let mut rest = line.split("//").next().unwrap().trim();
        while let Some(first) = rest.chars().next() {
            let length = match rest.find(|c| !is_name(c)) {
                Some(0) if rest.starts_with("::") => 2,
                Some(0) => first.len_utf8(),
                end => end.unwrap_or(rest.len()),
            };
            tokens.push(&rest[..length]);
            rest = rest[length..].trim_start();
        }
    }
    tokens
}

/// Reads `a::{b, c::d}` as two paths, and returns what follows it.
fn expand<'a>(mut tokens: &'a [&'a str], mut path: Names, into: &mut Vec<Names>) -> &'a [&'a str] {
    while let [name, "::", rest @ ..] = tokens {
        path.push((*name).to_owned());
        tokens = rest;
    }
    if tokens[0] != "{" {
        path.extend((tokens[0] != "self").then(|| tokens[0].to_owned()));
        into.push(path);
        return &tokens[1..];
    }
    while tokens[0] != "}" && tokens[1] != "}" {
        tokens = expand(&tokens[1..], path.clone(), into);
        tokens = &tokens[if tokens[0] == "as" { 2 } else { 0 }..];
    }
    &tokens[1..]
}

/// The paths into its own crate that a module names, each from the root.
fn imports(module: &[String], source: &str) -> Vec<Names> {
    let (tokens, mut paths) = (tokens(source), Vec::new());
    for (index, window) in tokens.windows(3).enumerate() {
        if let ["use", _, "::"] | [_, "crate" | "super", "::"] = window
            && window[0] != "::"
        {
            expand(&tokens[index + 1..], Vec::new(), &mut paths);
        }
    }
    let from_root = |path: Names| {
        let mut whole = module.to_vec();
        for name in path {
            match name.as_str() {
                "crate" => whole.clear(),
                "super" => drop(whole.pop()),
                "self" => {}
                _ => whole.push(name),
            }
        }
        whole
    };
    paths.into_iter().map(from_root).collect()
}

/// The module that defines what `path` names.
fn home(path: &[String], imports: &BTreeMap<Names, Vec<Names>>) -> Names {
    let is_module = |&length: &usize| imports.contains_key(&path[..length]);
    let (module, item) = path.split_at((0..=path.len()).rfind(is_module).unwrap());
    let mut reexports = imports[module].iter();
    match reexports.find(|other| other.last() == item.first() && !path.starts_with(other)) {
        Some(other) if other[..] != path[..] => home(other, imports),
        _ => module.to_vec(),
    }
}

/// Each import that lies on a circle.
fn circles(modules: &Crate) -> Vec<String> {
    let imports: BTreeMap<_, _> = (modules.iter())
        .map(|(module, source)| (module.clone(), imports(module, source)))
        .collect();
    let mut edges = BTreeMap::new();
    for (from, paths) in &imports {
        for to in paths.iter().map(|path| home(path, &imports)) {
            if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
                let siblings = (from[..=fork].to_vec(), to[..=fork].to_vec());
                edges.insert(
                    siblings,
                    format!("{} uses {}", from.join("::"), to.join("::")),
                );
            }
        }
    }
    let reaches = |start: &Names, goal: &Names| {
        let (mut seen, mut open) = (BTreeSet::new(), vec![start]);
        while let Some(module) = open.pop() {
            let next = edges.keys().filter(|(from, _)| from == module);
            open.extend(next.map(|(_, to)| to).filter(|&to| seen.insert(to)));
        }
        seen.contains(goal)
    };
    let on_circles = edges.iter().filter(|((from, to), _)| reaches(to, from));
    on_circles.map(|(_, import)| import.clone()).collect()
}

#[test]
fn a_planted_circle_is_found() {
    let with_solver = |solver: &str| {
        let sources = [
            ("", "pub use term::Term;"),
            ("term", ""),
            ("term store", "use crate::solve::{self, Deadline};"),
            ("solve", solver),
        ];
        let path = |names: &str| names.split_whitespace().map(str::to_owned).collect();
        circles(
            &sources
                .map(|(names, source)| (path(names), source.to_owned()))
                .into(),
        )
    };
    assert_eq!(
        with_solver("fn f(_: crate::Term) {}"),
        ["solve uses term", "term::store uses solve"]
    );
    assert!(with_solver("use std::fmt;").is_empty());
}

#[test]
fn no_crate_has_a_circle() {
    let mut found = Vec::new();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("..")).unwrap() {
        let (entry, mut modules) = (entry.unwrap(), Crate::new());
        read_modules(&entry.path().join("src"), &[], &mut modules);
        let name = entry.file_name().into_string().unwrap();
        found.extend(
            circles(&modules)
                .iter()
                .map(|edge| format!("{name}: {edge}")),
        );
    }
    assert!(found.is_empty(), "\n{}", found.join("\n"));
}
