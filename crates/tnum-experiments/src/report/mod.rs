//! The paper's evaluation as one HTML page, with its tables as CSV.

mod lattice;
mod plot;
mod table;

use std::collections::BTreeMap;
use std::iter::once;

use crate::compare::Tally;
use crate::cycles::UNIT;
use crate::precision::{Precision, RIVALS};
use crate::speed::Speed;
use crate::throughput::MULTIPLICATIONS;
pub use plot::headline;
pub use table::grouped;
use table::{Cell, Table};

/// The page's file name.
pub const PAGE: &str = "index.html";

type MakeTable = fn(&Evaluation) -> Table;

/// Each table's place in the page, which is also its CSV file's name.
const TABLES: [(&str, MakeTable); 7] = [
    ("precision-distribution", Evaluation::precision_distribution),
    ("precision-by-width", Evaluation::precision_by_width),
    ("optimal-by-width", Evaluation::optimal_by_width),
    ("cycles", Evaluation::cycles),
    ("cycles-distribution", Evaluation::cycles_distribution),
    ("throughput", Evaluation::throughput),
    ("proofs", Evaluation::proofs),
];

/// The width that the paper plots.
const PLOTTED_WIDTH: u32 = 8;

/// The differing pairs that the paper's artifact (bpfverif/tnums-cgo22) reports, by width.
const ARTIFACT_COUNTS: [(u32, u64); 6] = [
    (5, 8),
    (6, 180),
    (7, 2693),
    (8, 33_002),
    (9, 359_837),
    (10, 3_650_389),
];

/// The paper's mean cycles.
const PAPER_CYCLES: [(&str, u64); 4] = [
    ("kern_mul", 393),
    ("bitwise_mul", 387),
    ("bitwise_mul_naive", 4921),
    ("our_mul", 262),
];

/// One proof of soundness.
pub struct Proof {
    /// The operator's name.
    pub op: String,
    /// The width that it holds for.
    pub width: u32,
    /// How it was proved.
    pub method: String,
    /// `proved`, `refuted` or `unknown`.
    pub status: String,
    /// The time taken.
    pub seconds: f64,
}

/// Everything that the page shows.
pub struct Evaluation {
    /// By width; at least one of 8 bits or fewer.
    pub precision: BTreeMap<u32, Precision>,
    /// The number of pairs that `speed` was measured on.
    pub pairs: usize,
    /// The times.
    pub speed: Speed,
    /// The proofs.
    pub proofs: Vec<Proof>,
}

/// The names of the files that [`Evaluation::files`] makes.
pub fn file_names() -> impl Iterator<Item = String> {
    once(PAGE.to_owned()).chain(TABLES.iter().map(|(name, _)| format!("{name}.csv")))
}

impl Evaluation {
    /// Each file's name and contents.
    pub fn files(&self) -> impl Iterator<Item = (String, String)> {
        file_names().zip(once(self.page()).chain(TABLES.iter().map(|(_, table)| table(self).csv())))
    }

    fn page(&self) -> String {
        let (width, precision) = self.plotted();
        let share = |tally: &Tally| {
            format!(
                "{:.1}",
                100.0 * tally.first_better.count as f64 / tally.unequal() as f64
            )
        };
        let parts = [
            ("version", env!("CARGO_PKG_VERSION").to_owned()),
            ("headline", self.headline()),
            ("concrete", lattice::concrete()),
            ("abstract", lattice::abstracted()),
            ("plotted_width", width.to_string()),
            ("kern_share", share(&precision.against_kern_mul)),
            ("bitwise_share", share(&precision.against_bitwise_mul)),
            ("precision_plot", self.precision_plot()),
            ("pairs", grouped(self.pairs as u64)),
            ("unit", UNIT.to_owned()),
            ("cycles_plot", self.cycles_plot()),
        ];
        let tables = TABLES
            .iter()
            .map(|&(name, table)| (name, table(self).html()));
        (parts.into_iter().chain(tables)).fold(
            include_str!("page.html").to_owned(),
            |page, (name, part)| page.replace(&format!("{{{name}}}"), &part),
        )
    }

    fn plotted(&self) -> (u32, &Precision) {
        let widest = self.precision.range(..=PLOTTED_WIDTH).next_back();
        widest
            .map(|(&width, precision)| (width, precision))
            .expect("a small width is measured")
    }

    fn headline(&self) -> String {
        let (precision, (_, times)) = (self.plotted().1, &self.speed.fresh[0]);
        let pairs = precision.against_kern_mul.inputs();
        let optimal: Vec<_> = once(("mul", pairs))
            .chain(RIVALS.into_iter().zip(precision.optimal))
            .collect();
        let row = |(&(name, _), &time): (&(&'static str, _), &f64)| {
            Some((
                name,
                100.0 * look_up(&optimal, &name)? as f64 / pairs as f64,
                time,
            ))
        };
        headline(
            &MULTIPLICATIONS
                .iter()
                .zip(times)
                .filter_map(row)
                .collect::<Vec<_>>(),
        )
    }

    fn contests(&self) -> [(&'static str, &Tally); 3] {
        let (_, precision) = self.plotted();
        [
            ("kern_mul against our_mul", &precision.against_kern_mul),
            (
                "bitwise_mul against our_mul",
                &precision.against_bitwise_mul,
            ),
            ("our_mul against mul", &precision.optimal_against_our_mul),
        ]
    }

    fn differences(&self) -> impl Iterator<Item = i32> + Clone {
        let seen = || {
            self.contests()
                .into_iter()
                .flat_map(|(_, tally)| tally.differences.keys().copied())
        };
        seen().min().unwrap_or(0)..=seen().max().unwrap_or(0)
    }

    fn precision_plot(&self) -> String {
        let curves = self.contests().map(|(name, tally)| {
            let points = tally
                .differences
                .iter()
                .scan(0, |so_far, (&difference, &count)| {
                    *so_far += count;
                    Some((
                        f64::from(difference),
                        *so_far as f64 / tally.unequal() as f64,
                    ))
                });
            (name.to_owned(), points.collect())
        });
        let end = |difference: Option<i32>| f64::from(difference.unwrap_or(0));
        let range = end(self.differences().min()) - 1.0..end(self.differences().max()) + 1.0;
        plot::cumulative(&curves, range, "more unknown bits")
    }

    fn precision_distribution(&self) -> Table {
        let row = |difference: i32| {
            let counts = self
                .contests()
                .map(|(_, tally)| tally.differences.get(&difference).copied().unwrap_or(0));
            once(Cell::Decimal(difference.into(), 0))
                .chain(counts.map(Cell::Count))
                .collect()
        };
        let names = self.contests().map(|(name, _)| name);
        Table::new(
            once("more unknown bits").chain(names),
            self.differences().map(row),
        )
    }

    fn precision_by_width(&self) -> Table {
        let headings = [
            "width",
            "pairs",
            "equal, %",
            "differ",
            "kern_mul better",
            "our_mul better",
            "incomparable",
            "differ in value and mask",
            "differ, the paper's",
        ];
        let row = |(&width, precision): (&u32, &Precision)| {
            let tally = &precision.against_kern_mul;
            vec![
                u64::from(width).into(),
                tally.inputs().into(),
                Cell::percent(tally.equal, tally.inputs()),
                tally.unequal().into(),
                tally.second_better.count.into(),
                tally.first_better.count.into(),
                tally.incomparable.count.into(),
                precision.differ_in_both_words.into(),
                look_up(&ARTIFACT_COUNTS, &width).into(),
            ]
        };
        Table::new(headings, self.precision.iter().map(row))
    }

    fn optimal_by_width(&self) -> Table {
        let row = |(&width, precision): (&u32, &Precision)| {
            let shares = precision
                .optimal
                .map(|count| Cell::percent(count, precision.against_kern_mul.inputs()));
            once(u64::from(width).into()).chain(shares).collect()
        };
        let names = RIVALS.map(|name| format!("{name}, %"));
        Table::new(
            once("width".to_owned()).chain(names),
            self.precision.iter().map(row),
        )
    }

    fn timed(&self) -> impl Iterator<Item = (&'static str, &crate::histogram::Histogram)> + Clone {
        MULTIPLICATIONS
            .iter()
            .map(|&(name, _)| name)
            .zip(&self.speed.repeated)
    }

    fn cycles_plot(&self) -> String {
        let shown = self
            .timed()
            .filter(|&(name, _)| name == "mul" || RIVALS.contains(&name));
        let end = shown
            .clone()
            .map(|(_, times)| times.quantile(0.99))
            .max()
            .unwrap_or(0);
        let curves = shown.map(|(name, times)| {
            (
                name.to_owned(),
                times
                    .cumulative()
                    .map(|(time, share)| (time as f64, share))
                    .collect(),
            )
        });
        plot::cumulative(
            &curves.collect::<Vec<_>>(),
            0.0..1.3 * (end + 1) as f64,
            UNIT,
        )
    }

    fn cycles(&self) -> Table {
        let rows = self.timed().map(|(name, times)| {
            let (median, tail) = (times.quantile(0.5), times.quantile(0.99));
            let paper = look_up(&PAPER_CYCLES, &name);
            vec![
                name.into(),
                Cell::Decimal(times.mean(), 0),
                median.into(),
                tail.into(),
                paper.into(),
            ]
        });
        Table::new(
            [
                "multiplication",
                "mean",
                "median",
                "99th percentile",
                "mean cycles, the paper's",
            ],
            rows,
        )
    }

    fn cycles_distribution(&self) -> Table {
        let rows = self.timed().flat_map(|(name, times)| {
            (times.cumulative())
                .map(move |(time, share)| vec![name.into(), time.into(), Cell::Decimal(share, 6)])
        });
        Table::new(["multiplication", UNIT, "share up to here"], rows)
    }

    fn throughput(&self) -> Table {
        let rows = MULTIPLICATIONS
            .iter()
            .enumerate()
            .map(|(index, &(name, _))| {
                let times = self
                    .speed
                    .fresh
                    .iter()
                    .map(|(_, times)| Cell::Decimal(times[index], 1));
                once(name.into()).chain(times).collect()
            });
        let workloads = self.speed.fresh.iter().map(|(workload, _)| workload.name());
        Table::new(once("multiplication").chain(workloads), rows)
    }

    fn proofs(&self) -> Table {
        let row = |proof: &Proof| {
            let [op, method, status] =
                [&proof.op, &proof.method, &proof.status].map(|text| text.as_str().into());
            vec![
                op,
                u64::from(proof.width).into(),
                method,
                status,
                Cell::Decimal(proof.seconds, 2),
            ]
        };
        Table::new(
            ["operator", "width", "method", "status", "seconds"],
            self.proofs.iter().map(row),
        )
    }
}

fn look_up<K: PartialEq>(entries: &[(K, u64)], key: &K) -> Option<u64> {
    entries
        .iter()
        .find(|(entry, _)| entry == key)
        .map(|&(_, figure)| figure)
}
