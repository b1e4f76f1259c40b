//! Our reading of C against the compiler's: on numbers, on terms, and compiled.

mod generator;
mod stand_ins;
mod undefined;

use std::collections::HashSet;

use fastrand::Rng;
use tnum::DynWord;
use tnum_solver::{Model, Term};

use crate::compiler::{Compiler, Ending};
use crate::lower::{Lowered, lower};
use crate::machine::{self, Settings, Word};
use crate::program::FaultKind;
use crate::syntax::{STAND_IN, Unit};
use crate::verify::random::edge_word;
use crate::{Options, Source, with_deep_stack};
use generator::{Generator, PREAMBLE};

type Reading = Result<u64, FaultKind>;

/// Gives `visit` the position of each function named `f...` and its call on each input, once the
/// machine has given the same on numbers and on terms.
fn run_all(
    text: &str,
    signed_wraps: bool,
    inputs: &[[u64; 3]],
    mut visit: impl FnMut(usize, [u64; 3], Reading, Ending),
) {
    let options = Options {
        compiler: std::env::var("CC").unwrap_or("cc".to_owned()),
        signed_wraps,
        ..Options::default()
    };
    let source = Source {
        name: "test.c",
        text: text.as_bytes(),
        folder: None,
    };
    let compiler = Compiler::new(source.name, &options).unwrap();
    let text = compiler.preprocess(&source).unwrap();
    let functions = with_deep_stack(|| {
        let unit = Unit::parse(&text);
        let tested = (unit.functions.iter()).filter(|function| {
            function.name.starts_with('f') && &*function.location.file != STAND_IN
        });
        tested
            .map(|function| lower(&unit, function, &mut HashSet::new()).unwrap())
            .collect::<Vec<_>>()
    })
    .unwrap();
    let interfaces: Vec<_> = functions
        .iter()
        .map(|function| &function.interface)
        .collect();
    let compiled = compiler.compile(&text, &interfaces).unwrap();
    for (index, function) in functions.iter().enumerate() {
        let name = &function.interface.name;
        let endings = compiled
            .function(name)
            .call_each(inputs.iter().copied())
            .unwrap();
        let readings = readings(function, signed_wraps, inputs);
        for ((&input, reading), ending) in inputs.iter().zip(readings).zip(endings) {
            visit(index, input, reading, ending);
        }
    }
}

fn readings(function: &Lowered, signed_wraps: bool, inputs: &[[u64; 3]]) -> Vec<Reading> {
    let settings = Settings {
        undecided_rounds: 4,
        signed_wraps,
    };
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
            assert_eq!(
                on_numbers, on_terms,
                "{} on {input:x?}",
                function.interface.name
            );
            on_numbers
        };
        inputs.iter().map(read).collect()
    })
}

fn compare_random_functions(seed: u64, signed_wraps: bool) {
    const FUNCTIONS: usize = 100;
    const INPUTS: usize = 40;
    let (mut generator, mut rng) = (Generator::new(seed), Rng::with_seed(seed));
    let functions: Vec<_> = (0..FUNCTIONS)
        .map(|index| generator.function(&format!("f{index}")))
        .collect();
    let inputs: Vec<_> = (0..INPUTS)
        .map(|_| [(); 3].map(|()| edge_word(&mut rng, 64)))
        .collect();
    let (mut returned, mut trapped, mut untrapped) = (0, 0, 0);
    let text = PREAMBLE.to_owned() + &functions.concat();
    run_all(
        &text,
        signed_wraps,
        &inputs,
        |index, input, reading, ending| match reading {
            Ok(result) => {
                let source = &functions[index];
                assert_eq!(
                    ending,
                    Ending::Returned([result, 0]),
                    "seed {seed}, {input:#x?}\n{source}"
                );
                returned += 1;
            }
            Err(_) if ending == Ending::Trapped => trapped += 1,
            // A compiler folds some undefined operations away before it adds its checks.
            Err(_) => untrapped += 1,
        },
    );
    assert_eq!(returned + trapped + untrapped, FUNCTIONS * INPUTS);
    assert!(
        returned > trapped && trapped > 2 * untrapped,
        "{returned} {trapped} {untrapped}"
    );
}

#[test]
fn random_functions_do_what_the_compiler_makes_of_them() {
    compare_random_functions(0, false);
}

#[test]
fn random_functions_do_so_where_signed_overflow_wraps() {
    compare_random_functions(1, true);
}

#[test]
#[ignore = "takes minutes; run it after a change to the lowering or the machine"]
fn many_random_functions_do_so() {
    (2..52).for_each(|seed| compare_random_functions(seed, seed % 2 == 1));
}
