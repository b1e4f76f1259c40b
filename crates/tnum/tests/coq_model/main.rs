//! Compares the library with the Coq model that the proofs are about.
//!
//! `make -C proofs results` evaluates the model. `TNUM_COQ_RESULTS` names the folder it writes.

mod traced;

use std::collections::HashSet;
use std::path::PathBuf;
use std::{env, fs};

use tnum::internal::{linear_mul, plain_mul};
use tnum::published::{our_mul, our_mul_simplified};
use tnum::{DynWord, Tnum, Width, Word};

use traced::{Trace, trace};

/// A function of the model, and a function of the library that must agree with it.
const COUNTERPARTS: [(&str, &str); 9] = [
    ("is_subset", "is_subset"),
    ("from_values", "from_values"),
    ("add", "+"),
    ("sub", "-"),
    ("our_mul", "our_mul"),
    ("our_mul_simplified", "our_mul_simplified"),
    ("plain_mul", "plain_mul"),
    ("linear_mul", "linear_mul"),
    ("mul", "*"),
];

/// One evaluation of the model. The operands are a value and a mask each.
struct Row {
    width: u32,
    operands: [(u64, u64); 2],
    result: Vec<u128>,
}

impl Row {
    fn dyn_word(&self, bits: u64) -> DynWord {
        let width = Width::new(self.width).expect("a width from 1 to 128");
        DynWord::new(bits.into(), width).expect("an operand that fits")
    }

    fn tnums<W: Word>(&self, word: impl Fn(u64) -> W) -> [Tnum<W>; 2] {
        (self.operands)
            .map(|(value, mask)| Tnum::new(word(value), word(mask)).expect("a well-formed operand"))
    }
}

/// Reads a list of lists of numbers as Coq prints it: `= [[1; 2]; [3; 4]] : list (list Z)`.
fn parse(text: &str) -> Result<Vec<Row>, String> {
    let (rows, _) = text
        .split_once("[[")
        .and_then(|(_, rest)| rest.split_once("]]"))
        .ok_or("no complete list of rows")?;
    rows.split('[')
        .map(|row| parse_row(row).ok_or_else(|| format!("bad row [{row}")))
        .collect()
}

fn parse_row(row: &str) -> Option<Row> {
    let numbers = row.split(']').next()?.split(';');
    let numbers: Option<Vec<u64>> = numbers.map(|number| number.trim().parse().ok()).collect();
    let numbers = numbers?;
    let (&[width, p_value, p_mask, q_value, q_mask], result) = numbers.split_first_chunk()?;
    Some(Row {
        width: width.try_into().ok()?,
        operands: [(p_value, p_mask), (q_value, q_mask)],
        result: result.iter().map(|&number| number.into()).collect(),
    })
}

fn model_rows(function: &str) -> Vec<Row> {
    let folder = env::var_os("TNUM_COQ_RESULTS")
        .expect("TNUM_COQ_RESULTS must name the folder that `make -C proofs results` writes");
    let path = PathBuf::from(folder).join(format!("{function}.out"));
    fs::read_to_string(&path)
        .map_err(|error| error.to_string())
        .and_then(|text| parse(&text))
        .unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// What proofs/Evaluate.v computes for `function`, computed by the library.
fn library<W: Word + Into<u128>>(function: &str, row: &Row, word: impl Fn(u64) -> W) -> Vec<u128> {
    let [p, q] = row.tnums(word);
    let result = match function {
        "is_subset" => return vec![p.is_subset(q).into(), p.is_subset(p.join(q)).into()],
        "from_values" => Tnum::from_values([p.value(), p.greatest(), q.value()]).unwrap(),
        "+" => p + q,
        "-" => p - q,
        "our_mul" => our_mul(p, q),
        "our_mul_simplified" => our_mul_simplified(p, q),
        "plain_mul" => plain_mul(p, q),
        "linear_mul" => linear_mul(p, q),
        "*" => p * q,
        _ => panic!("no function {function}"),
    };
    vec![result.value().into(), result.mask().into()]
}

/// Describes how `function` differs from the model's row, if it does on any word type.
fn difference(function: &str, row: &Row) -> Option<String> {
    let mut results = vec![library(function, row, |bits| row.dyn_word(bits))];
    if row.width == u64::BITS {
        results.push(library(function, row, |bits| bits));
    }
    let wrong = results.into_iter().find(|result| *result != row.result)?;
    Some(format!(
        "{function} of {:x?} at {} bits: the library has {wrong:x?}, the model {:x?}",
        row.operands, row.width, row.result
    ))
}

#[test]
#[ignore = "needs TNUM_COQ_RESULTS"]
fn library_agrees_with_model() {
    for (model, function) in COUNTERPARTS {
        let rows = model_rows(model);
        let pairs_at = |width| {
            let at_width = rows.iter().filter(|row| row.width == width);
            let distinct: HashSet<_> = at_width.map(|row| row.operands).collect();
            distinct.len()
        };
        assert_eq!(pairs_at(3), 27 * 27, "{model}: pairs at 3 bits");
        assert!(pairs_at(64) >= 25, "{model}: too few pairs at 64 bits");
        for row in &rows {
            assert_eq!(difference(function, row), None);
        }
    }
}

#[test]
#[ignore = "needs TNUM_COQ_RESULTS"]
fn a_bit_changed_in_any_row_is_caught() {
    for (model, function) in COUNTERPARTS {
        for (index, mut row) in model_rows(model).into_iter().enumerate() {
            row.result[index % 2] ^= 1 << (index % row.width as usize);
            assert!(difference(function, &row).is_some(), "{model}: row {index}");
        }
    }
}

/// Every optimal multiplication gives the same products, so those cannot show that the model has
/// the library's shortcuts. The decisions on the way do.
#[test]
#[ignore = "needs TNUM_COQ_RESULTS"]
fn multiplication_decides_as_the_model_does_and_takes_every_branch() {
    let mut taken = HashSet::new();
    for row in model_rows("mul_decisions") {
        let [p, q] = row.tnums(|bits| row.dyn_word(bits));
        let Trace { branches, .. } = trace(p, q, |p, q| p * q);
        let decisions: Vec<u128> = branches.iter().map(|&(_, holds)| holds.into()).collect();
        assert_eq!(decisions, row.result, "{p} * {q}: {branches:?}");
        taken.extend(branches);
    }
    for (file, source) in [
        (
            "closed_forms.rs",
            include_str!("../../src/mul/closed_forms.rs"),
        ),
        ("linear.rs", include_str!("../../src/mul/linear.rs")),
        ("tuned.rs", include_str!("../../src/mul/tuned.rs")),
    ] {
        let lines = (1..).zip(source.lines());
        for (line, _) in lines.filter(|(_, text)| text.contains("W::branch(")) {
            let here = (taken.iter())
                .filter(|(place, _)| place.file().ends_with(file) && place.line() == line);
            assert_eq!(here.count(), 2, "{file}:{line} must go both ways");
        }
    }
}

/// The proofs bound the rounds of each loop, and do not count the operations in a round.
#[test]
fn the_number_of_word_multiplications_is_linear() {
    let mut rng = fastrand::Rng::with_seed(1);
    for bits in [32, 64, 128] {
        let word = |word: u128| DynWord::wrapping(word, Width::new(bits).unwrap());
        // Runs of equal bits keep many bits of the product known, and so open.
        let mut operand = || {
            let mut run = || u128::MAX >> rng.u32(..128) << rng.u32(..bits);
            Tnum::masked(word(run() ^ run()), word(run() & rng.u128(..)))
        };
        // All but a few bits of this product are open.
        let slow = [4, 3 << (bits - 2) | 7].map(|mask| Tnum::masked(word(0), word(mask)));
        let cost = |[p, q]: [_; 2]| trace(p, q, |p, q| p * q).multiplications as u32;
        let limit = 10 * bits + 40;
        assert!((3 * bits..=limit).contains(&cost(slow)), "{}", cost(slow));
        assert!((0..300).all(|_| cost([operand(), operand()]) <= limit));
        assert!(trace(slow[0], slow[1], plain_mul).multiplications as u32 > limit);
    }
}

#[test]
fn damaged_results_are_refused() {
    let whole = "= [[3; 1; 2; 3; 0; 1; 2];\n [3; 0; 0; 0;\n 1; 0; 0]] : list (list Z)";
    assert_eq!(parse(whole).map(|rows| rows.len()), Ok(2));
    for damaged in ["", &whole[..30], "[[3; 1; 2]]", "[[3; 1; 2; 3; 0; -1; 2]]"] {
        assert!(parse(damaged).is_err(), "{damaged}");
    }
}
