//! The README and the manual say what the product does.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use tnum::internal::{Claim, Op};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| {
            if path.is_dir() {
                files(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

fn pages() -> Vec<(PathBuf, String)> {
    let mut paths = [files(&root().join("docs")), vec![root().join("README.md")]].concat();
    let crates = fs::read_dir(root().join("crates")).unwrap();
    paths.extend(crates.map(|entry| entry.unwrap().path().join("README.md")));
    paths.retain(|path| path.extension() == Some("md".as_ref()));
    paths
        .into_iter()
        .map(|path| (path.clone(), read(&path)))
        .collect()
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

fn library_source() -> String {
    let paths = files(&root().join("crates/tnum/src"));
    paths.iter().map(|path| read(path)).collect()
}

fn line_matches(pattern: &str, line: &str) -> bool {
    let Some((head, tail)) = pattern.split_once("[..]") else {
        return pattern == line;
    };
    line.strip_prefix(head).is_some_and(|rest| {
        (0..=rest.len()).any(|skip| rest.get(skip..).is_some_and(|end| line_matches(tail, end)))
    })
}

fn lines_match(pattern: &[&str], lines: &[&str]) -> bool {
    match (pattern, lines) {
        (["...", rest @ ..], _) => (0..=lines.len()).any(|skip| lines_match(rest, &lines[skip..])),
        ([first, rest @ ..], [line, others @ ..]) => {
            line_matches(first, line) && lines_match(rest, others)
        }
        _ => pattern.is_empty() && lines.is_empty(),
    }
}

#[test]
fn a_wrong_output_does_not_match() {
    assert!(lines_match(
        &["a [..] c", "...", "z"],
        &["a b c", "x", "y", "z"]
    ));
    assert!(!lines_match(&["a [..] c"], &["a b d"]));
    assert!(!lines_match(&["a", "...", "z"], &["a", "z", "more"]));
    assert!(!lines_match(&["a", "b"], &["a"]));
}

/// Runs a command of a page, and describes what it printed if that is not what the page shows.
#[cfg(unix)]
fn mismatch(page: &Path, example: &str) -> Option<String> {
    let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
    let output = std::process::Command::new("sh")
        .arg("-c")
        .arg(format!("tnum() {{ \"$0\" \"$@\"; }}; {command}"))
        .arg(env!("CARGO_BIN_EXE_tnum"))
        .env_remove("CLICOLOR_FORCE")
        .current_dir(root())
        .output()
        .unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    let [pattern, lines] = [shown, &printed].map(|text| {
        let lines = text.trim_end().lines();
        lines.map(str::trim_end).collect::<Vec<_>>()
    });
    (!lines_match(&pattern, &lines)).then(|| format!("{}:\n$ {command}\n{printed}", page.display()))
}

#[test]
#[cfg(unix)]
fn the_commands_print_what_is_shown() {
    let mut examples = Vec::new();
    for (path, page) in pages() {
        let shown_runs = format!("\n{}", blocks(&page, "console").collect::<String>());
        let runs = shown_runs.split("\n$ ").skip(1);
        examples.extend(runs.map(|example| (path.clone(), example.to_owned())));
    }
    assert!(examples.len() >= 10);
    let wrong: Vec<_> = (examples.par_iter())
        .filter_map(|(page, example)| mismatch(page, example))
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn the_rust_examples_are_doctests() {
    let source = library_source();
    let comments = source.lines().filter_map(|line| {
        let line = line.trim_start();
        line.strip_prefix("///").or(line.strip_prefix("//!"))
    });
    let comments: String = comments.map(|line| format!("{}\n", line.trim())).collect();
    let pages = pages();
    let examples: Vec<_> = pages
        .iter()
        .flat_map(|(_, page)| blocks(page, "rust"))
        .collect();
    assert!(!examples.is_empty());
    for example in examples {
        assert!(comments.contains(example), "no doctest has:\n{example}");
    }
}

/// The names by which links reach the headings of a page.
fn anchors(page: &str) -> Vec<String> {
    let prose = page.split("```").step_by(2).flat_map(str::lines);
    let headings = prose.filter_map(|line| line.strip_prefix('#')?.split_once(' '));
    let is_dropped = |c: char| !c.is_alphanumeric() && !" -_".contains(c);
    headings
        .map(|(_, title)| {
            title
                .to_lowercase()
                .replace(is_dropped, "")
                .replace(' ', "-")
        })
        .collect()
}

#[test]
fn a_heading_has_an_anchor_and_a_comment_has_none() {
    let page = "# What `safe` means, in CI\n```sh\n# a comment\n```\n### JSON\n";
    assert_eq!(anchors(page), ["what-safe-means-in-ci", "json"]);
}

#[test]
fn the_links_lead_to_files_and_headings() {
    for (path, page) in pages() {
        let links = page.split("](").skip(1);
        let links = links.map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => path.clone(),
                _ => path.with_file_name(file),
            };
            let has_heading = || anchors(&read(&target)).iter().any(|name| name == anchor);
            assert!(
                target.exists() && (anchor.is_empty() || has_heading()),
                "{}: {link}",
                path.display()
            );
        }
    }
}

#[test]
fn the_operator_table_has_each_operator_with_its_claim() {
    let (page, source) = (read(&root().join("docs/operators.md")), library_source());
    let mut listed = BTreeMap::new();
    for row in page.lines().filter(|line| line.starts_with("| `")) {
        let cells: Vec<_> = row.split(" | ").collect();
        for name in cells[0].split('`').skip(1).step_by(2) {
            assert_eq!(
                listed.insert(name, cells[2]),
                None,
                "{name} is listed twice"
            );
            let function = match cells[1] {
                "in `published`" => name,
                rust => rust.trim_matches('`').trim_start_matches("backward::"),
            };
            let is_operator = function.contains([' ', '-', '!']);
            let is_defined =
                ['(', '<'].map(|next| source.contains(&format!("pub fn {function}{next}")));
            assert!(
                is_operator || is_defined.contains(&true),
                "no function {function}"
            );
        }
    }
    let claim = |op: Op| match op.claim() {
        Claim::Optimal => "optimal",
        Claim::Sound => "sound",
    };
    assert_eq!(
        listed,
        Op::ALL.iter().map(|&op| (op.name(), claim(op))).collect()
    );
}
