//! Sums and differences of wrapped ranges, beside LLVM's `ConstantRange`.

use std::ffi::c_uint;
use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use libloading::Library;
use tnum::{Register, Tnum};

use crate::compile;
use crate::sequence::number;

#[repr(C)]
#[derive(Clone, Copy, Debug)]
struct Range {
    first: u64,
    last: u64,
}

type Sum = extern "C" fn(c_uint, bool, Range, Range) -> Range;

pub fn run() -> Result<()> {
    let library = compile_llvm()?;
    // SAFETY: constant_range.cpp gives the symbol this signature, and `library` outlives it.
    let llvm: Sum = *unsafe { library.get(b"llvm_sum") }?;
    println!(
        "| sums and differences | LLVM tighter than `Register` | than `Scalar` |\n|---|--:|--:|"
    );

    let ranges = || {
        (0..256).map(|ends| Range {
            first: ends / 16,
            last: ends % 16,
        })
    };
    let all = ranges().flat_map(|a| ranges().map(move |b| [a, b]));
    compare(llvm, 4, "all", all)?;

    let mut rng = Rng::with_seed(3);
    let mut range = move || Range {
        first: number(&mut rng),
        last: number(&mut rng),
    };
    compare(llvm, 64, "random", (0..500_000).map(|_| [range(), range()]))
}

fn compare(
    llvm: Sum,
    width: u32,
    which: &str,
    pairs: impl Iterator<Item = [Range; 2]>,
) -> Result<()> {
    // A narrow number sits in the highest bits, where it wraps as it should.
    let shift = 64 - width;
    let register = |Range { first, last }| {
        let range = Register::wrapping_range(first << shift, last << shift);
        range
            .meet((Tnum::<u64>::unknown() << shift).into())
            .expect("the ends are members")
    };
    let (mut count, mut scalar_losses, mut losses) = (0, 0, Vec::new());
    for [a, b] in pairs {
        let (x, y) = (register(a), register(b));
        let results = [
            (false, x + y, x.whole() + y.whole()),
            (true, x - y, x.whole() - y.whole()),
        ];
        for (subtracts, ours, scalar) in results {
            let llvms = register(llvm(width, subtracts, a, b));
            count += 1;
            scalar_losses += u32::from(!Register::from(scalar).is_subset(llvms));
            if !ours.is_subset(llvms) {
                losses.push((a, if subtracts { '-' } else { '+' }, b));
            }
        }
    }
    let share = 100.0 * f64::from(scalar_losses) / f64::from(count);
    println!(
        "| {which} {count} at {width} bits | {} | {share:.1}% |",
        losses.len()
    );
    ensure!(losses.is_empty(), "LLVM knows more of {:?}", losses[0]);
    Ok(())
}

fn compile_llvm() -> Result<Library> {
    let flags = Command::new("llvm-config-22")
        .args(["--cxxflags", "--ldflags", "--libs", "core"])
        .output();
    let flags = flags.context("cannot run llvm-config-22; install llvm-22-dev")?;
    let folder = tempfile::tempdir()?;
    let source = folder.path().join("constant_range.cpp");
    fs::write(&source, include_str!("constant_range.cpp"))?;
    let mut compiler = Command::new("c++");
    compiler
        .arg(source)
        .args(String::from_utf8_lossy(&flags.stdout).split_whitespace());
    compile::load(
        compiler,
        folder.path(),
        "the shim around LLVM's ConstantRange",
    )
}
