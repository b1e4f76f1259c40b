//! A bound such as `W: Word` must leave the user's own names alone.
//!
//! A program gives every name of the library's source to an item of its own, and uses it under
//! each public bound. A name that leaks makes that ambiguous, or gives it another type.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

/// What the supertraits from `core` bring, as documented.
const STANDARD: &str = "Output bitand bitor bitxor not clone default eq ne cmp partial_cmp \
    lt le gt ge min max clamp hash fmt from into try_from try_into";

fn source_under(directory: &Path) -> String {
    let paths = fs::read_dir(directory).unwrap();
    let texts = paths.map(|entry| match entry.unwrap().path() {
        path if path.is_dir() => source_under(&path),
        path => fs::read_to_string(path).unwrap(),
    });
    texts.collect()
}

/// The names that follow `keyword` at the start of an item.
fn declared<'a>(source: &'a str, keyword: &str) -> BTreeSet<&'a str> {
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    let code = source.lines().filter(|line| !line.contains("//"));
    code.filter_map(|line| line.split_once(keyword)?.1.split(|c| !is_in_name(c)).next())
        .filter(|name| !["", "_", "fn"].contains(name))
        .filter(|name| !STANDARD.split(' ').any(|standard| standard == *name))
        .collect()
}

fn program(source: &str, bounds: &[&str]) -> String {
    let for_each = |keyword, template: &str| -> String {
        let names = declared(source, keyword).into_iter();
        names
            .map(|name| template.replace('@', name) + "\n")
            .collect()
    };
    // A method on `&self` loses to one on `self`, so it shows every leak.
    let items = for_each("fn ", "fn @(&self) -> Own { Own }")
        + &for_each("const ", "const @: Own = Own;")
        + &for_each("type ", "type @;");
    let types = for_each("type ", "type @ = Own;");
    let uses = for_each("fn ", "let _: [Own; 2] = [w.@(), W::@(&w)];")
        + &for_each("const ", "let _: Own = W::@;");
    let type_uses = for_each("type ", "let _: W::@;");

    let mut program = format!(
        "struct Own;
        trait Names {{ {items} }}
        impl<W> Names for W {{ {types} }}"
    );
    for bound in bounds {
        // As a bound, the user's trait would clash with a leak. Only in scope, it would lose.
        program += &format!(
            "fn as_bound_{bound}<W: tnum::{bound} + Names>(w: W) {{ {uses} {type_uses} }}
            fn in_scope_{bound}<W: tnum::{bound}>(w: W) {{ {uses} }}"
        );
    }
    program
}

fn type_check(file: &Path, name: &str, options: &[String]) {
    let output = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()))
        .args(["--edition=2024", "--crate-type=lib", "--emit=metadata"])
        .args(["--cap-lints=allow", "--error-format=short"])
        .args([
            "--crate-name",
            name,
            "--out-dir",
            env!("CARGO_TARGET_TMPDIR"),
        ])
        .args(options)
        .arg(file)
        .output()
        .unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{errors}");
}

#[test]
fn no_bound_brings_a_name_of_the_library() {
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (source, root) = (source_under(&sources), sources.join("lib.rs"));
    let exports = fs::read_to_string(&root).unwrap();
    let exported: BTreeSet<_> = (exports.split("\npub use ").skip(1))
        .flat_map(|export| export.split(|c: char| !c.is_alphanumeric()))
        .collect();
    let bounds = Vec::from_iter(&declared(&source, "pub trait ") & &exported);
    assert!(bounds.contains(&"Word") && bounds.contains(&"FixedWord"));

    let directory = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let (user, library) = (
        directory.join("own_names.rs"),
        directory.join("libtnum.rmeta"),
    );
    fs::write(&user, program(&source, &bounds)).unwrap();
    type_check(&root, "tnum", &[]);
    type_check(
        &user,
        "own_names",
        &[format!("--extern=tnum={}", library.display())],
    );
}
