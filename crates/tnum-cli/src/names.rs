//! Reading operator names, widths and time limits from the command line.

use std::time::Duration;

use tnum::Width;
use tnum::internal::Op;

/// What to tell someone who wrote `wrong` for one of `names`.
pub fn suggestion<'a>(wrong: &str, names: impl Iterator<Item = &'a str>) -> String {
    let wrong = wrong.to_lowercase();
    let wrong = wrong.trim_start_matches("tnum_");
    let distances = names.map(|name| (strsim::damerau_levenshtein(wrong, name), name));
    match distances.min_by_key(|&(distance, _)| distance) {
        Some((distance, name)) if distance <= ((wrong.len() + 1) / 3).min(2) => {
            format!("did you mean `{name}`?")
        }
        _ => "`tnum eval --help` lists them".to_owned(),
    }
}

/// A value parser for an operator of the table.
pub fn operator(name: &str) -> Result<Op, String> {
    Op::from_name(name).ok_or_else(|| {
        format!(
            "no operator has this name; {}",
            suggestion(name, Op::ALL.iter().map(|op| op.name()))
        )
    })
}

/// A value parser for a number of bits.
pub fn width(text: &str) -> Result<Width, &'static str> {
    text.parse()
        .ok()
        .and_then(Width::new)
        .ok_or("a width is a number from 1 to 128")
}

/// A value parser for a time limit.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    // As good as none, and a clock can still add it.
    const A_CENTURY: f64 = 3.2e9;
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0);
    let seconds = seconds.ok_or("a time limit is a number of seconds, such as 10 or 0.5")?;
    Ok(Duration::from_secs_f64(seconds.min(A_CENTURY)))
}
