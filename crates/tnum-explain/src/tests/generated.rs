//! Seeded random paths.

use std::time::Duration;

use fastrand::Rng;
use tnum::internal::BitVector;
use tnum_model::graph::Terms;
use tnum_solver::{Answer, Solver, Term};

use super::generate::{RandomPath, edgy};
use crate::{Options, Verdict, explain, log, replay};

/// How many paths to try, where CI tries `in_ci` and a plain run a tenth as many.
fn paths(in_ci: u64) -> u64 {
    let percent = std::env::var("TNUM_PERCENT_OF_PATHS").map_or(10, |text| text.parse().unwrap());
    in_ci * percent / 100
}

#[test]
fn every_value_is_inside_its_scalar_and_equal_to_its_term() {
    let mut values = 0;
    let paths = paths(2000);
    for seed in 0..paths {
        let mut rng = Rng::with_seed(seed);
        let inputs = [edgy(&mut rng), edgy(&mut rng)];
        let mut path = RandomPath::new(inputs, "scalar()");
        (0..20).for_each(|_| path.add_random(&mut rng));
        path.end_with(0x95, "exit");
        values += Term::scope(|| check_values(&path, inputs));
    }
    assert!(values as u64 > 25 * paths, "{values}");
}

/// Checks each value that an instruction reads, and counts them.
fn check_values(path: &RandomPath, inputs: [u64; 2]) -> usize {
    let read = log::read(path.log.as_bytes()).unwrap().remove(0).path;
    let record = replay::replay(&read, None, replay::Settings::default()).0;
    let (mut terms, mut calls) = (Terms::new(record.graph.clone()), inputs.into_iter());
    let mut term = |node| terms.word(node);
    let (mut all_inputs, mut given) = (Vec::new(), Vec::new());
    for &(node, input) in &record.inputs {
        let value = match input.origin {
            replay::Origin::Call => calls.next().unwrap(),
            _ => 0,
        };
        all_inputs.push(value);
        given.push(term(node).equals(Term::constant(value.into(), 64)));
    }
    let Ok(Answer::Sat(model)) = Solver::Cadical.solve(&given, Duration::MAX) else {
        panic!("the inputs cannot be {all_inputs:?}");
    };
    let run = record.graph.run(&all_inputs);

    let log = &path.log;
    assert_eq!(read.steps.len(), path.steps.len() + 1, "{log}");
    assert!(
        record
            .facts
            .iter()
            .all(|fact| fact.condition.holds_in(&run)),
        "{log}"
    );
    let mut count = 0;
    for used in record.uses.iter().filter(|used| !used.is_pointer) {
        let Some(register) = used.register else {
            continue;
        };
        let value = path.registers[used.position][usize::from(register)];
        let context = || {
            format!(
                "r{register} at position {} for {inputs:?} in\n{log}",
                used.position
            )
        };
        assert!(record.known(used.node).contains(value), "{}", context());
        assert_eq!(run.value(used.node), value, "{}", context());
        assert_eq!(
            model.evaluate(term(used.node)),
            value.into(),
            "{}",
            context()
        );
        count += 1;
    }
    count
}

/// The inputs have 4 bits each, so running them all gives the right verdict. The object ends at
/// the greatest index that any of them reaches, or one byte later.
#[test]
fn verdicts_agree_with_running_every_input() {
    for seed in 0..paths(150) {
        let mut rng = Rng::with_seed(seed);
        let mut path = RandomPath::new([rng.u64(..16), rng.u64(..16)], "scalar(umax=15)");
        (0..rng.u8(3..12)).for_each(|_| path.add_random(&mut rng));
        path.add(0x0f, &format!("r6 += r{}", rng.choice([0, 7, 8]).unwrap()));
        path.add(0x57, "r6 &= 1023");
        let index = |inputs| path.run(inputs).map(|registers| registers[6]);
        let greatest = (0..256)
            .filter_map(|both| index([both / 16, both % 16]))
            .max()
            .unwrap();
        let (is_safe, base) = (rng.bool(), path.steps.len());
        let size = greatest + u64::from(is_safe);
        path.add(0x18, &format!("r9 = 0x0 ; R9=map_value(ks=4,vs={size})"));
        path.add(0x0f, "r9 += r6");
        path.end_with(
            0x71,
            "r0 = *(u8 *)(r9 +0)\nR9 max value is outside of the allowed memory range",
        );
        path.steps.truncate(base);

        let log = &path.log;
        match explain(log.as_bytes(), Options::default())
            .unwrap()
            .next()
            .unwrap()
            .verdict
        {
            Verdict::SafeOnPath(_) if is_safe => {}
            Verdict::OutOfBounds(witness) if !is_safe => {
                let from_call = |index| {
                    let mut inputs = witness.inputs.iter();
                    let input =
                        inputs.find(|i| i.from.as_ref().is_some_and(|at| at.instruction == index));
                    input.map_or(0, |input| input.value)
                };
                let reached = path
                    .run([from_call(0), from_call(2)])
                    .map(|registers| registers[6]);
                assert_eq!(reached, Some(greatest), "{log}");
                assert_eq!(witness.offset as u64, greatest, "{log}");
            }
            other => panic!("seed {seed}: {other:?} for\n{log}"),
        }
    }
}
