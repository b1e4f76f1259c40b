//! Measures `Register` and `Scalar` against the bounds code of Linux's BPF verifier, and against
//! LLVM's `ConstantRange`. Both are compiled when this runs.

mod compile;
mod constant_range;
mod instruction;
mod linux;
mod precision;
mod sequence;
mod speed;

use std::env;
use std::path::Path;

use anyhow::{Context, Result, bail};

use linux::Linux;

const USAGE: &str = "usage: registers precision LINUX_TREE [SEQUENCES]
       registers speed LINUX_TREE [OPERANDS_FOLDER]
       registers constant-range";

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let linux = |tree| Linux::compile(Path::new(tree));
    match arguments[..] {
        ["precision", tree] => precision::run(&linux(tree)?, 1_000_000),
        ["precision", tree, count] => {
            let count = count.parse().ok().filter(|&count| count > 0);
            let count = count.context("SEQUENCES must be a whole number above 0")?;
            precision::run(&linux(tree)?, count)
        }
        ["speed", tree] => speed::run(&linux(tree)?, None),
        ["speed", tree, folder] => speed::run(&linux(tree)?, Some(Path::new(folder))),
        ["constant-range"] => constant_range::run(),
        _ => bail!(USAGE),
    }
}
