//! Counts programs by family, the kernel's ruling and our verdict.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::compare::{Comparison, Ruling};

const RULINGS: [Ruling; 3] = [Ruling::Accepted, Ruling::Harmless, Ruling::Memory];
const VERDICTS: [&str; 3] = ["safe", "unknown", "unsafe"];
const ALL: &str = "all";

#[derive(Default)]
pub struct Tally<'a> {
    families: BTreeSet<&'a str>,
    counts: BTreeMap<(&'a str, Ruling, &'a str), usize>,
    disagreements: BTreeMap<&'a str, usize>,
}

impl<'a> Tally<'a> {
    pub fn new(comparisons: &'a [Comparison]) -> Self {
        let mut tally = Self::default();
        for each in comparisons {
            tally.families.insert(each.family);
            let (ruling, disagrees) = (each.ruling(), each.disagrees());
            for row in [each.family, ALL] {
                *tally
                    .counts
                    .entry((row, ruling, each.answer.verdict.name()))
                    .or_default() += 1;
                *tally.disagreements.entry(row).or_default() += usize::from(disagrees);
            }
        }
        tally
    }

    fn count(&self, row: &str, ruling: Ruling, verdict: &str) -> usize {
        self.counts
            .get(&(row, ruling, verdict))
            .copied()
            .unwrap_or(0)
    }

    /// How many in 100 of the programs with that ruling have that verdict.
    pub fn percent(&self, ruling: Ruling, verdict: &str) -> usize {
        let all: usize = VERDICTS
            .map(|each| self.count(ALL, ruling, each))
            .iter()
            .sum();
        self.count(ALL, ruling, verdict) * 100 / all
    }
}

impl fmt::Display for Tally<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let rulings = ["accepted", "harmless rejection", "memory rejection"];
        writeln!(
            out,
            "{:16}{}",
            "",
            rulings.map(|each| format!("{each:>26}")).concat()
        )?;
        let verdicts = VERDICTS.map(|each| format!("{each:>8}")).concat();
        writeln!(
            out,
            "{:16}{}  disagree",
            "",
            format!("  {verdicts}").repeat(3)
        )?;
        for row in self.families.iter().chain([&ALL]) {
            write!(out, "{row:16}")?;
            for ruling in RULINGS {
                let cells = VERDICTS.map(|each| format!("{:8}", self.count(row, ruling, each)));
                write!(out, "  {}", cells.concat())?;
            }
            writeln!(out, "{:10}", self.disagreements[row])?;
        }
        Ok(())
    }
}
