//! The experiments against the published counts and the naive oracle.

#[path = "experiments/operands.rs"]
mod operands;

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering};

use tnum::internal::{Claim, Op, oracle};
use tnum::{Tnum, Width};
use tnum_experiments::compare::{Comparison, Contender, Error, Inputs, Tally};
use tnum_experiments::precision::Precision;
use tnum_experiments::workload::{Workload, patterned};

fn comparison(names: [&str; 2], bits: u32, inputs: Inputs) -> Result<Comparison, Error> {
    let contenders = names.map(|name| Op::from_name(name).map_or(Contender::Exact, Contender::Op));
    Comparison::new(contenders, Width::new(bits).unwrap(), inputs)
}

fn compare(names: [&str; 2], bits: u32, inputs: Inputs) -> Tally {
    let (comparison, done) = (comparison(names, bits, inputs).unwrap(), AtomicU64::new(0));
    let tally = comparison.run(|count| _ = done.fetch_add(count, Ordering::Relaxed));
    assert_eq!([tally.inputs(), done.into_inner()], [comparison.size(); 2]);
    assert_eq!(tally.differences.values().sum::<u64>(), tally.unequal());
    tally
}

fn counts(tally: &Tally) -> [u64; 3] {
    [
        &tally.first_better,
        &tally.second_better,
        &tally.incomparable,
    ]
    .map(|outcome| outcome.count)
}

/// Width; `our_mul` better, `kern_mul` better, incomparable; differing by the artifact's rule.
const PUBLISHED: [(u32, [u64; 3], u64); 5] = [
    (5, [12, 4, 0], 8),
    (6, [280, 83, 0], 180),
    (7, [4244, 1174, 0], 2693),
    (8, [52_358, 13_862, 0], 33_002),
    (9, [573_111, 147_135, 4], 359_837),
];

#[test]
#[ignore = "takes seconds; CI runs it"]
fn both_experiments_give_the_table_by_width_up_to_7_bits() {
    for (bits, expected, by_artifact) in &PUBLISHED[..3] {
        let tally = compare(["our_mul", "kern_mul"], *bits, Inputs::All);
        let precision = Precision::measure(*bits, |_| ());
        assert_eq!(
            (counts(&tally), precision.differ_in_both_words),
            (*expected, *by_artifact)
        );
        assert_eq!(precision.against_kern_mul, tally);
    }
    assert_eq!(
        Precision::measure(6, |_| ()).optimal,
        [487_795, 486_611, 487_732, 496_477]
    );
}

#[test]
#[ignore = "43 million pairs"]
fn the_counts_at_8_bits_are_the_published_ones() {
    let precision = Precision::measure(8, |_| ());
    assert_eq!(
        (
            8,
            counts(&precision.against_kern_mul),
            precision.differ_in_both_words
        ),
        PUBLISHED[3]
    );
    assert_eq!(counts(&precision.against_bitwise_mul), [219_521, 17_601, 0]);
    assert_eq!(
        compare(["union_mul", "exact"], 8, Inputs::All).equal,
        39_500_176
    );
}

#[test]
fn the_exact_side_is_the_naive_oracle_for_every_arity() {
    for (op, bits) in [(Op::UdivExact, 4), (Op::BackMul, 3), (Op::Square, 11)] {
        let tnums = Tnum::unknown_with_width(Width::new(bits).unwrap()).subsets();
        let mut inputs = vec![vec![]];
        for _ in 0..op.arity() {
            let longer = |input: &Vec<_>| {
                tnums
                    .clone()
                    .map(|tnum| [&input[..], &[tnum]].concat())
                    .collect::<Vec<_>>()
            };
            inputs = inputs.iter().flat_map(longer).collect();
        }
        let mut expected = Tally::default();
        for input in inputs {
            expected.add(&input, [op.apply(&input), oracle::best(op, &input)]);
        }
        assert!(expected.second_better.count > 0, "{op}");
        assert_eq!(compare([op.name(), "exact"], bits, Inputs::All), expected);
    }
}

/// The library's own tests stop at 4 bits for these, as the naive oracle would take minutes.
#[test]
#[ignore = "14 million inputs for each operator"]
fn operators_with_three_operands_meet_their_claim_at_5_bits() {
    for op in Op::ALL.iter().filter(|op| op.arity() == 3) {
        let tally = compare([op.name(), "exact"], 5, Inputs::All);
        let [too_small, too_large, incomparable] = counts(&tally);
        assert_eq!(
            (tally.inputs(), too_small, incomparable),
            (3u64.pow(15), 0, 0),
            "{op}"
        );
        assert_eq!(too_large == 0, op.claim() == Claim::Optimal, "{op}");
    }
}

#[test]
fn a_sample_is_repeatable_and_near_the_truth() {
    let sample = |seed| {
        compare(
            ["exact", "our_mul"],
            6,
            Inputs::Sample {
                count: 50_001,
                seed,
            },
        )
    };
    assert_eq!(sample(1), sample(1));
    assert_ne!(sample(1), sample(2));
    let share = sample(1).equal as f64 / 50_001.0;
    assert!((share - 487_732.0 / 531_441.0).abs() < 0.005, "{share}");
    let wide = compare(
        ["mul", "union_mul"],
        128,
        Inputs::Sample {
            count: 3000,
            seed: 0,
        },
    );
    assert!(matches!(counts(&wide), [(1..), 0, 0]));
}

#[test]
fn senseless_comparisons_are_refused() {
    let refusal = |names, bits| comparison(names, bits, Inputs::All).unwrap_err();
    assert_eq!(refusal(["exact", "exact"], 4), Error::NoOperator);
    assert_eq!(
        refusal(["add", "mul"], 4),
        Error::DifferentFunctions(Op::Add, Op::Mul)
    );
    assert_eq!(refusal(["mul", "our_mul"], 21), Error::TooManyInputs(42));
    assert_eq!(refusal(["mul", "exact"], 25), Error::TooWideForOracle(24));
}

#[test]
fn patterned_operands_have_few_unknown_bits_and_five_kinds_of_known_ones() {
    let (mut unknown_bits, mut kinds) = ([0; 5], [0; 5]);
    for a in patterned(9).take(5000).flat_map(|(a, b)| [a, b]) {
        unknown_bits[a.unknown_bits() as usize] += 1;
        let kind = match a.value().count_ones() {
            _ if a.value() < 4096 => 0,
            _ if a.zeros() < 4096 => 1,
            ..19 => 2,
            19..44 => 3,
            44.. => 4,
        };
        kinds[kind] += 1;
    }
    for count in unknown_bits.into_iter().chain(kinds) {
        assert!((1850..2150).contains(&count), "{unknown_bits:?} {kinds:?}");
    }
}

#[test]
fn workloads_are_what_they_say() {
    let operands = |workload: Workload| workload.pairs(9).take(5000).flat_map(|(a, b)| [a, b]);
    for (workload, bits) in [
        (Workload::Uniform64, 64),
        (Workload::Uniform32, 32),
        (Workload::Uniform16, 16),
    ] {
        assert!(operands(workload).all(|a| a == a.zero_extend(bits)));
        for part in [Tnum::value, Tnum::mask] {
            let set: u32 = operands(workload).map(|a| part(a).count_ones()).sum();
            assert!((f64::from(set) / f64::from(10_000 * bits) - 1.0 / 3.0).abs() < 0.005);
        }
    }
    let unknown_bits: HashSet<_> = operands(Workload::Sparse).map(Tnum::unknown_bits).collect();
    assert_eq!(unknown_bits, (1..=4).collect());
    for (index, factor) in Workload::Index.pairs(9).take(5000) {
        assert!((1..=32).any(|bits| index == Tnum::unknown().zero_extend(bits)));
        assert!((1..=4096).contains(&factor.as_constant().unwrap()));
    }
}
