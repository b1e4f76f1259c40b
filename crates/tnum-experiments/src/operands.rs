//! Operands that LLVM met while it compiled real programs.
//!
//! They are the files of `input_data/KnownBits/` in <https://github.com/dominicmkennedy/synth-xfer>,
//! one for each operator. After comment lines and a header, each line has a width, the operands,
//! the ideal answer, and how often LLVM met those operands, with tabs between them.

use std::path::{Path, PathBuf};
use std::{fs, io};

use fastrand::Rng;
use tnum::internal::Op;
use tnum::{DynWord, Tnum, Width};

use crate::workload::Pair;

/// The environment variable that names the folder of the files, for tests and benchmarks.
pub const FOLDER_VARIABLE: &str = "TNUM_OPERANDS";

/// The files, and the operator that each is about.
pub const FILES: &[(&str, Op)] = &[
    ("Add.tsv", Op::Add),
    ("AddNsw.tsv", Op::AddNsw),
    ("AddNswNuw.tsv", Op::AddNuwNsw),
    ("AddNuw.tsv", Op::AddNuw),
    ("And.tsv", Op::And),
    ("Ashr.tsv", Op::CheckedAshr),
    ("AshrExact.tsv", Op::AshrExact),
    ("CountLZero.tsv", Op::Clz),
    ("CountLZeroUndef.tsv", Op::CheckedClz),
    ("CountRZero.tsv", Op::Ctz),
    ("CountRZeroUndef.tsv", Op::CheckedCtz),
    ("Fshl.tsv", Op::Fshl),
    ("Fshr.tsv", Op::Fshr),
    ("Lshr.tsv", Op::CheckedLshr),
    ("LshrExact.tsv", Op::LshrExact),
    ("Mods.tsv", Op::CheckedSrem),
    ("Modu.tsv", Op::CheckedUrem),
    ("Mul.tsv", Op::Mul),
    ("MulNsw.tsv", Op::MulNsw),
    ("MulNswNuw.tsv", Op::MulNuwNsw),
    ("MulNuw.tsv", Op::MulNuw),
    ("Or.tsv", Op::Or),
    ("PopCount.tsv", Op::Popcount),
    ("SaddSat.tsv", Op::SaddSat),
    ("Sdiv.tsv", Op::CheckedSdiv),
    ("SdivExact.tsv", Op::SdivExact),
    ("Shl.tsv", Op::CheckedShl),
    ("ShlNsw.tsv", Op::ShlNsw),
    ("ShlNswNuw.tsv", Op::ShlNuwNsw),
    ("ShlNuw.tsv", Op::ShlNuw),
    ("Smax.tsv", Op::Smax),
    ("Smin.tsv", Op::Smin),
    ("SsubSat.tsv", Op::SsubSat),
    ("Sub.tsv", Op::Sub),
    ("SubNsw.tsv", Op::SubNsw),
    ("SubNswNuw.tsv", Op::SubNuwNsw),
    ("SubNuw.tsv", Op::SubNuw),
    ("UaddSat.tsv", Op::UaddSat),
    ("Udiv.tsv", Op::CheckedUdiv),
    ("UdivExact.tsv", Op::UdivExact),
    ("Umax.tsv", Op::Umax),
    ("Umin.tsv", Op::Umin),
    ("UsubSat.tsv", Op::UsubSat),
    ("Xor.tsv", Op::Xor),
];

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

    /// Whether an answer holds all that the ideal one does.
    pub fn ideal_is_within(&self, answer: Option<Tnum<DynWord>>) -> bool {
        (self.ideal).is_none_or(|ideal| answer.is_some_and(|answer| ideal.is_subset(answer)))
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
    /// The number of wider rows, which no `DynWord` holds.
    pub wider: usize,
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

    /// Reads the file of one of the [`FILES`], with the operands in the order that `op` takes.
    pub fn read_for(op: Op, path: &Path) -> Result<Self, Error> {
        let mut operands = Self::read(path)?;
        // The ideal answers of this file take its first operand as the low word, unlike LLVM.
        for row in operands
            .rows
            .iter_mut()
            .filter(|row| op == Op::Fshr && row.operands.len() == 3)
        {
            row.operands.swap(0, 1);
        }
        Ok(operands)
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
            self.wider += 1;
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

    /// An endless, repeatable stream of the indices of the wanted rows, each as likely as its
    /// count says. It is empty if there are none.
    pub fn indices(
        &self,
        is_wanted: impl Fn(&Row) -> bool,
        seed: u64,
    ) -> impl Iterator<Item = usize> {
        let mut total = 0;
        let ends: Vec<u64> = (self.rows.iter())
            .map(|row| {
                total += if is_wanted(row) { row.count } else { 0 };
                total
            })
            .collect();
        let mut rng = Rng::with_seed(seed);
        std::iter::from_fn(move || {
            let point = (total > 0).then(|| rng.u64(..total))?;
            Some(ends.partition_point(|&end| end <= point))
        })
    }

    /// The rows of `width` bits, drawn as by [`indices`](Self::indices).
    pub fn drawn(&self, width: u32, seed: u64) -> impl Iterator<Item = &Row> {
        (self.indices(move |row| row.width() == width, seed)).map(|index| &self.rows[index])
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
