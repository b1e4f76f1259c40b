//! Operands that LLVM met while it compiled real programs.
//!
//! They are the files of `input_data/KnownBits/` in <https://github.com/dominicmkennedy/synth-xfer>,
//! one for each operator. After comment lines and a header, each line has a width, the operands,
//! the ideal answer, and how often LLVM met those operands, with tabs between them.

use std::path::{Path, PathBuf};
use std::{fs, io};

use fastrand::Rng;
use tnum::{DynWord, Tnum, Width};

use crate::workload::Pair;

/// The environment variable that names the folder of the files, for tests and benchmarks.
pub const FOLDER_VARIABLE: &str = "TNUM_OPERANDS";

/// One line of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// One to three, of one width.
    pub operands: Vec<Tnum<DynWord>>,
    /// The best answer according to the file; `None` where no members give a result.
    pub ideal: Option<Tnum<DynWord>>,
    /// How often LLVM met these operands.
    pub count: u64,
}

impl Row {
    /// The number of bits.
    pub fn width(&self) -> u32 {
        self.operands[0].width()
    }

    /// The first and the last operand, zero-extended or cut to 64 bits.
    pub fn pair(&self) -> Pair {
        let last = self.operands[self.operands.len() - 1];
        (self.operands[0].cast(), last.cast())
    }
}

/// The rows of one file.
#[derive(Clone, Debug, Default)]
pub struct Operands {
    /// The rows of up to 128 bits.
    pub rows: Vec<Row>,
    /// The fields of the wider rows, which no `DynWord` holds, as they stand in the file.
    pub wider: Vec<Vec<String>>,
}

/// Why a file cannot be read.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The system refused.
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A line is not in the format.
    #[error("{}:{line}: {problem}", path.display())]
    Malformed {
        /// The file.
        path: PathBuf,
        /// Counted from 1.
        line: usize,
        /// What is wrong with the line.
        problem: String,
    },
}

impl Operands {
    /// Reads a file such as `KnownBits/Mul.tsv`.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let text = fs::File::open(path)
            .and_then(|file| io::read_to_string(decoded(file)))
            .map_err(|cause| Error::Unreadable {
                path: path.to_owned(),
                cause,
            })?;
        Self::parse(&text).map_err(|(line, problem)| Error::Malformed {
            path: path.to_owned(),
            line,
            problem,
        })
    }

    fn parse(text: &str) -> Result<Self, (usize, String)> {
        let mut lines = (1..)
            .zip(text.lines())
            .map(|(number, line)| (number, line.split_whitespace().collect::<Vec<_>>()))
            .filter(|(_, fields)| fields.first().is_some_and(|first| !first.starts_with('#')));
        let (number, header) = lines.next().unwrap_or((1, Vec::new()));
        if !matches!(header[..], ["bw", .., "ideal", "count"]) || !(4..=6).contains(&header.len()) {
            let problem = "expected the header `bw arg_0 arg_1 ideal count`, with 1 to 3 operands";
            return Err((number, problem.to_owned()));
        }
        let mut operands = Self::default();
        for (number, fields) in lines {
            (operands.add(&fields, header.len())).map_err(|problem| (number, problem))?;
        }
        Ok(operands)
    }

    fn add(&mut self, fields: &[&str], columns: usize) -> Result<(), String> {
        let (&[bits, ref operands @ .., ideal, count], true) = (fields, fields.len() == columns)
        else {
            return Err(format!("expected {columns} fields, found {}", fields.len()));
        };
        let bits = (bits.parse().ok().filter(|&bits: &u32| bits > 0))
            .ok_or("the width is not a number above 0")?;
        let count = (count.parse::<u32>())
            .map_err(|_| format!("the count is not a number from 0 to {}", u32::MAX))?;
        let ideal = Some(ideal).filter(|&ideal| ideal != "(bottom)");
        let is_trits = |text: &str| {
            text.len() == bits as usize && text.bytes().all(|byte| b"01?".contains(&byte))
        };
        if !operands.iter().copied().chain(ideal).all(is_trits) {
            return Err(format!("expected tnums of {bits} trits, each 0, 1 or ?"));
        }
        let Some(width) = Width::new(bits) else {
            let fields = fields.iter().map(|&field| field.to_owned());
            self.wider.push(fields.collect());
            return Ok(());
        };
        let tnum = |trits: &str| {
            Tnum::parse_with_width(&format!("0b{trits}"), width).expect("checked above")
        };
        self.rows.push(Row {
            operands: operands.iter().copied().map(tnum).collect(),
            ideal: ideal.map(tnum),
            count: count.into(),
        });
        Ok(())
    }

    /// An endless, repeatable stream of the rows of `width` bits, each as likely as its count
    /// says. It is empty if there are none.
    pub fn drawn(&self, width: u32, seed: u64) -> impl Iterator<Item = &Row> {
        let mut total = 0;
        let ends: Vec<_> = (self.rows.iter().filter(|row| row.width() == width))
            .map(|row| {
                total += row.count;
                (total, row)
            })
            .collect();
        let mut rng = Rng::with_seed(seed);
        std::iter::from_fn(move || {
            let point = (total > 0).then(|| rng.u64(..total))?;
            Some(ends[ends.partition_point(|&(end, _)| end <= point)].1)
        })
    }

    /// The 64-bit rows as a workload, [`drawn`](Self::drawn) by their counts.
    pub fn pairs(&self, seed: u64) -> impl Iterator<Item = Pair> {
        self.drawn(64, seed).map(Row::pair)
    }
}

/// Takes a byte-order mark, and UTF-16.
fn decoded(file: fs::File) -> impl io::Read {
    encoding_rs_io::DecodeReaderBytesBuilder::new()
        .strip_bom(true)
        .build(file)
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str = "# op: Udiv\r\nbw\targ_0\targ_1\tideal\tcount\r\n\
        4\t????\t0011\t0???\t30\r\n\r\n4\t0001\t0000\t(bottom)\t10 \r\n2\t?1\t01\t?1\t500";

    #[test]
    fn rows_are_read_and_drawn_by_their_counts() {
        let operands = Operands::parse(FILE).unwrap();
        let ideals = operands.rows.iter().map(|row| row.ideal);
        assert!(ideals.eq(["0b0xxx", "", "0bx1"].map(|text| text.parse().ok())));
        let drawn = operands.drawn(4, 1).take(4000);
        let first = drawn.filter(|&row| *row == operands.rows[0]).count();
        assert!((2900..3100).contains(&first), "{first}");
        assert_eq!(operands.pairs(1).next(), None);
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
            let (number, _) = Operands::parse(&FILE.replace(good, bad)).unwrap_err();
            assert_eq!(number, line, "{bad}");
        }
    }
}
