//! The reader of real operands, and our answers for them.

use std::io::Write;
use std::path::PathBuf;

use tnum::internal::Op;
use tnum_experiments::operands::{Error, FILES, FOLDER_VARIABLE, Operands};

const FILE: &str = "\u{feff}# op: Udiv\r\nbw\targ_0\targ_1\tideal\tcount\r\n\
    4\t????\t0011\t0???\t30\r\n\r\n4\t0001\t0000\t(bottom)\t10 \r\n2\t?1\t01\t?1\t500";

fn read(text: &str) -> Result<Operands, Error> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(text.as_bytes()).unwrap();
    Operands::read(file.path())
}

#[test]
fn rows_are_read_and_drawn_by_their_counts() {
    let operands = read(FILE).unwrap();
    let ideals = operands.rows.iter().map(|row| row.ideal);
    assert!(ideals.eq(["0b0xxx", "", "0bx1"].map(|text| text.parse().ok())));
    let drawn = operands.drawn(4, 1).take(4000);
    let first = drawn.filter(|&row| *row == operands.rows[0]).count();
    assert!((2900..3100).contains(&first), "{first}");
    assert_eq!(operands.pairs(1).next(), None);
}

#[test]
#[ignore = "needs the folder that TNUM_OPERANDS names"]
fn our_answers_hold_the_ideal_ones_and_nearly_always_equal_them() {
    let folder = PathBuf::from(std::env::var_os(FOLDER_VARIABLE).expect(FOLDER_VARIABLE));
    let files = FILES.iter().map(|&(name, op)| (folder.join(name), op));
    let files: Vec<_> = files.filter(|(path, _)| path.exists()).collect();
    assert!(!files.is_empty());
    for (path, op) in files {
        let rows = Operands::read_for(op, &path).unwrap().rows;
        let mut misses = 0;
        for row in &rows {
            let ours = op.apply(&row.operands);
            assert!(row.ideal_is_within(ours), "{op}{row:?}");
            misses += usize::from(ours != row.ideal);
        }
        let rows_per_miss = if op == Op::MulNuwNsw { 100 } else { 1000 };
        assert!(misses * rows_per_miss <= rows.len(), "{op}: {misses}");
    }
}

#[test]
fn a_bad_line_is_named() {
    for (good, bad, line) in [
        ("bw", "width", 2),
        ("0011", "011", 3),
        ("0011", "0021", 3),
        ("\t30", "", 3),
        ("500", "-1", 6),
    ] {
        let message = read(&FILE.replace(good, bad)).unwrap_err().to_string();
        assert!(message.contains(&format!(":{line}: ")), "{message}");
    }
}
