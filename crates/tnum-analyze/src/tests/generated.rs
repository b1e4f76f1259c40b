//! The analysis against the machine, on random programs.

use std::ops::Range;

use fastrand::Rng;

use super::generate;
use super::hostile::{Tally, check};
use crate::kernel::start;

fn check_seeds(seeds: Range<u64>) -> Result<Tally, String> {
    let mut tally = Tally::default();
    for seed in seeds {
        let mut random = Rng::with_seed(seed);
        let object = generate::program(&mut random);
        let (entry, _) = start::program(&object, 0, None);
        check(&object, &entry, 60, &mut random, &mut tally).map_err(|complaint| {
            let listing = object
                .code_from(0)
                .into_iter()
                .map(|pc| format!("{pc}: {}\n", object.place(pc).code));
            format!("{}seed {seed}: {complaint}", listing.collect::<String>())
        })?;
    }
    Ok(tally)
}

fn assert_sound(seeds: Range<u64>) {
    let count = seeds.clone().count();
    let tally = check_seeds(seeds).unwrap_or_else(|complaint| panic!("{complaint}"));
    println!("{count} programs: {tally:?}");
    assert!(
        tally.safe > count / 10
            && tally.refuted > count / 10
            && tally.solved > 0
            && tally.faults > count,
        "{tally:?}"
    );
}

#[test]
fn runs_stay_inside_the_analysis() {
    assert_sound(0..25);
}

/// `TNUM_SEEDS=FROM..TO` chooses other programs.
#[test]
#[ignore = "takes several seconds"]
fn many_runs_stay_inside_the_analysis() {
    let seeds = std::env::var("TNUM_SEEDS").unwrap_or("1000..1400".to_owned());
    let (from, to) = seeds.split_once("..").unwrap();
    assert_sound(from.parse().unwrap()..to.parse().unwrap());
}
