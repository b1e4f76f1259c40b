//! Checks verdicts on generated programs against running all of their inputs.
//!
//! The generator and the machine are those that test `explain`. They share no code with the
//! analyzer. `TNUM_GENERATED_PROGRAMS` sets the number of programs.

#[path = "../../../tnum-explain/tests/kernel/soundness/aim.rs"]
mod aim;
#[path = "../../../tnum-explain/tests/kernel/soundness/code.rs"]
mod code;
mod elf;
#[path = "../../../tnum-explain/tests/kernel/soundness/generate.rs"]
mod generate;
#[path = "../../../tnum-explain/tests/kernel/soundness/machine.rs"]
mod machine;
#[path = "../../../tnum-explain/tests/kernel/soundness/numbers.rs"]
mod numbers;
#[path = "../../../tnum-explain/tests/kernel/soundness/writer.rs"]
mod writer;

use tnum_analyze::{Analyzer, Object, Options, Verdict};

use code::{Program, VALUE_SIZE};

fn verdict_on(program: &Program, value_size: i64) -> Verdict {
    let object = Object::parse(&elf::object(program, value_size as u32)).unwrap();
    let main = object.programs().next().unwrap();
    let report = Analyzer::new(&object, Options::default()).analyze(main);
    report.verdict
}

fn is_wrong(verdict: Verdict, program: &Program) -> bool {
    match verdict {
        Verdict::Safe => machine::can_fault(&program.code),
        Verdict::Unsafe => !machine::can_fault(&program.code),
        Verdict::Unknown => false,
    }
}

#[test]
#[ignore = "takes several seconds"]
fn no_verdict_is_wrong() {
    let count = std::env::var("TNUM_GENERATED_PROGRAMS").map_or(1000, |text| text.parse().unwrap());
    let (mut tally, mut wrong) = ([0; 3], Vec::new());
    for seed in 0..count {
        let program = generate::generate(seed);
        let verdict = verdict_on(&program, VALUE_SIZE);
        tally[verdict as usize] += 1;
        if is_wrong(verdict, &program) {
            wrong.push((seed, verdict));
        }
    }
    println!("safe, unknown, unsafe: {tally:?}");
    assert_eq!(wrong, []);
    assert!(tally[Verdict::Unknown as usize] <= count / 10, "{tally:?}");
}

/// An object that misstates its sizes has the effect of an analyzer that is off by one.
#[test]
fn planted_faults_are_found() {
    for (size, expected) in [
        (VALUE_SIZE + 1, Verdict::Safe),
        (VALUE_SIZE - 1, Verdict::Unsafe),
    ] {
        let is_found = (0..100)
            .map(generate::generate)
            .any(|program| verdict_on(&program, size) == expected && is_wrong(expected, &program));
        assert!(is_found, "a size of {size} goes unnoticed");
    }
}
