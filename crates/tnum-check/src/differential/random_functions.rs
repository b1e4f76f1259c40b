//! Functions from the generator.

use fastrand::Rng;

use super::generator::{Generator, PREAMBLE};
use super::runner::run_all;
use crate::compiler::Ending;
use crate::random::edge_word;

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
                    Ending::Returned(vec![result]),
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
#[ignore = "takes seconds; CI runs it"]
fn random_functions_do_so_where_signed_overflow_wraps() {
    compare_random_functions(1, true);
}

#[test]
#[ignore = "takes minutes; run it after a change to the lowering or the machine"]
fn many_random_functions_do_so() {
    (2..52).for_each(|seed| compare_random_functions(seed, seed % 2 == 1));
}
