//! Compares the library with the Coq model that the proofs are about.
//!
//! `make -C proofs results` evaluates the model. `TNUM_COQ_RESULTS` names the folder it writes.

use std::collections::HashSet;
use std::path::PathBuf;
use std::{env, fs};

use tnum::internal::plain_mul;
use tnum::published::{our_mul, our_mul_simplified};
use tnum::{DynWord, Tnum, Width, Word};

/// A function of the model, and a function of the library that must agree with it.
const COUNTERPARTS: [(&str, &str); 8] = [
    ("is_subset", "is_subset"),
    ("from_values", "from_values"),
    ("add", "+"),
    ("sub", "-"),
    ("our_mul", "our_mul"),
    ("our_mul_simplified", "our_mul_simplified"),
    ("plain_mul", "plain_mul"),
    ("plain_mul", "*"),
];

/// One evaluation of the model. The operands are a value and a mask each.
struct Row {
    width: u32,
    operands: [(u64, u64); 2],
    result: Vec<u128>,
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
    let [p, q] = row
        .operands
        .map(|(value, mask)| Tnum::new(word(value), word(mask)).expect("a well-formed operand"));
    let result = match function {
        "is_subset" => return vec![p.is_subset(q).into(), p.is_subset(p.join(q)).into()],
        "from_values" => Tnum::from_values([p.value(), p.greatest(), q.value()]).unwrap(),
        "+" => p + q,
        "-" => p - q,
        "our_mul" => our_mul(p, q),
        "our_mul_simplified" => our_mul_simplified(p, q),
        "plain_mul" => plain_mul(p, q),
        "*" => p * q,
        _ => panic!("no function {function}"),
    };
    vec![result.value().into(), result.mask().into()]
}

/// Describes how `function` differs from the model's row, if it does on any word type.
fn difference(function: &str, row: &Row) -> Option<String> {
    let width = Width::new(row.width).expect("a width from 1 to 128");
    let dynamic = |bits: u64| DynWord::new(bits.into(), width).expect("an operand that fits");
    let mut results = vec![library(function, row, dynamic)];
    if row.width == u64::BITS {
        results.push(library(function, row, |bits| bits));
    }
    let wrong = results.into_iter().find(|result| *result != row.result)?;
    Some(format!(
        "{function} of {:x?} at {width} bits: the library has {wrong:x?}, the model {:x?}",
        row.operands, row.result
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

#[test]
fn damaged_results_are_refused() {
    let whole = "= [[3; 1; 2; 3; 0; 1; 2];\n [3; 0; 0; 0;\n 1; 0; 0]] : list (list Z)";
    assert_eq!(parse(whole).map(|rows| rows.len()), Ok(2));
    for damaged in ["", &whole[..30], "[[3; 1; 2]]", "[[3; 1; 2; 3; 0; -1; 2]]"] {
        assert!(parse(damaged).is_err(), "{damaged}");
    }
}
