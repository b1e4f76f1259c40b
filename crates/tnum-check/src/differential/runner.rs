//! Runs functions on numbers, on terms and compiled.

use std::collections::HashSet;

use tnum::DynWord;
use tnum_solver::{Model, Term};

use crate::compiler::{Compiler, Ending, Reading as Extent};
use crate::lower::{Entry, Lowered};
use crate::machine::{self, Settings, Word};
use crate::options::{Options, Source};
use crate::program::FaultKind;
use crate::session::with_deep_stack;
use crate::syntax::{STAND_IN, Unit};

type Reading = Result<u64, FaultKind>;

/// Gives `visit` the position of each function named `f...` and its call on each input, once the
/// machine has given the same on numbers and on terms.
pub(super) fn run_all(
    text: &str,
    signed_wraps: bool,
    inputs: &[[u64; 3]],
    mut visit: impl FnMut(usize, [u64; 3], Reading, Ending),
) {
    let options = Options {
        compiler: std::env::var("CC").unwrap_or("cc".to_owned()),
        ..Options::default()
    };
    let source = Source {
        name: "test.c",
        text: text.as_bytes(),
        folder: None,
    };
    let mut compiler = Compiler::new(source.name, &options).unwrap();
    let text = compiler.preprocess(&source, Extent::Whole).unwrap().text;
    let functions = with_deep_stack(|| {
        let mut unit = Unit::parse(&text);
        let mut tested = unit.functions.clone();
        tested.retain(|function| {
            function.name.starts_with('f') && &*function.location.file != STAND_IN
        });
        let lowered = tested.iter().map(|function| {
            let mut entry = Entry::default();
            let arguments = [(); 3].map(|()| entry.input()).join(", ");
            entry.output(&format!("{}({arguments})", function.name));
            entry
                .lower(&mut unit, function, &mut HashSet::new())
                .unwrap()
        });
        lowered.collect::<Vec<_>>()
    })
    .unwrap();
    let compiled = compiler
        .compile(&text, &Vec::from_iter(&functions), signed_wraps)
        .unwrap();
    for (index, function) in functions.iter().enumerate() {
        let name = &function.name;
        let endings = compiled.call_each(name, inputs.iter().copied()).unwrap();
        let readings = readings(function, signed_wraps, inputs);
        for ((&input, reading), ending) in inputs.iter().zip(readings).zip(endings) {
            visit(index, input, reading, ending);
        }
    }
}

fn readings(function: &Lowered, signed_wraps: bool, inputs: &[[u64; 3]]) -> Vec<Reading> {
    let settings = Settings::new(signed_wraps, 4);
    Term::scope(|| {
        let variables = ["x", "y", "z"].map(|name| Term::variable(name, 64));
        let symbolic = machine::run(&function.program, &variables, settings);
        let read = |input: &[u64; 3]| {
            let words = input.map(|word| DynWord::from_bits(word.into(), 64));
            let numeric = machine::run(&function.program, &words, settings);
            let on_numbers = match numeric.faults.first() {
                Some((fault, _)) => Err(fault.kind.clone()),
                None => Ok(numeric.results[0].get() as u64),
            };
            let model: Model = variables.into_iter().zip(input.map(u128::from)).collect();
            let on_terms = match symbolic
                .faults
                .iter()
                .find(|(_, happens)| model.holds(*happens))
            {
                Some((fault, _)) => Err(fault.kind.clone()),
                None => Ok(model.evaluate(symbolic.results[0]) as u64),
            };
            assert_eq!(on_numbers, on_terms, "{} on {input:x?}", function.name);
            on_numbers
        };
        inputs.iter().map(read).collect()
    })
}
