//! A counterexample as a person reads it.

use tnum::Tnum;
use tnum_check::{Argument, Counterexample, Datum, Finding, Loss, Misbehaviour, Outcome, Replay};

/// A tnum that needs no more trits than this is shown in trits too.
const MAX_TRITS: u32 = 16;

/// Labelled lines. A line without a label goes on from the one before.
type Facts<'a> = Vec<(&'a str, String)>;

pub(super) fn of(finding: &Finding) -> Facts<'_> {
    let on_tnums = finding.row.counterexample.as_deref().map(on_tnums);
    (on_tnums.or(finding.loss.as_deref().map(on_ranges))).unwrap_or_default()
}

fn on_tnums(example: &Counterexample) -> Facts<'_> {
    let mut facts = Facts::new();
    for input in &example.inputs {
        let mut text = shown(input.argument);
        text.extend(input.member.map(|member| format!(", which holds {member}")));
        facts.push((&input.name, text));
    }
    if let Some(result) = example.result {
        let flaw = match (result, example.missed) {
            (Datum::Tnum { value, mask }, _) if value.0 & mask.0 != 0 => {
                ", whose value overlaps its mask".to_owned()
            }
            (_, Some(missed)) => format!(", which lacks the result {missed}"),
            _ => String::new(),
        };
        facts.push(("returns", shown(result) + &flaw));
    }
    facts.extend(example.fault.as_ref().map(fault));
    facts.extend(example.best.map(|best| ("best", shown(best))));
    let replay = match example.replay {
        Replay::Returned(result) if example.result == Some(result) => "returns the same",
        Replay::Returned(result) => &format!("happens to return {result}"),
        Replay::Trapped => "traps",
        Replay::Hung => "hangs",
    };
    facts.push(("compiled", replay.to_owned()));
    facts
}

fn on_ranges(loss: &Loss) -> Facts<'_> {
    let mut facts = Vec::from_iter(loss.case.clone().map(|case| ("case", case)));
    for input in &loss.inputs {
        let heading = match (input.number, input.member) {
            (Some(number), _) => number.to_string(),
            (None, Some(member)) => format!("holds {member}"),
            (None, None) => "may hold anything".to_owned(),
        };
        facts.push((&input.name, heading));
        facts.extend(members(input, None));
    }
    let wrong = |returned| format!("{returned}, which is wrong for these values");
    facts.extend(loss.returned.map(|returned| ("returns", wrong(returned))));
    if let (Some(output), Some(missed)) = (&loss.output, loss.missed) {
        facts.push(("then", format!("{} lacks {missed}", output.name)));
        facts.extend(members(output, loss.excluded_by.as_ref()));
    }
    facts.extend(loss.fault.as_ref().map(fault));
    let reduced = loss.reduced.map(|is_reduced| match is_reduced {
        true => "yes: reg_bounds_sync leaves these inputs as they are",
        false if loss.needs_unreduced => {
            "no: reg_bounds_sync would narrow these inputs, and no reduced input fails"
        }
        false => {
            "no: reg_bounds_sync would narrow these inputs; a reduced input may or may not fail"
        }
    });
    facts.extend(reduced.map(|text| ("reduced", text.to_owned())));
    let replay = match loss.replay {
        Outcome::Returned if loss.fault.is_some() => "happens to return",
        Outcome::Returned => "does the same",
        Outcome::Trapped => "traps",
        Outcome::Hung => "hangs",
    };
    facts.push(("compiled", replay.to_owned()));
    facts
}

fn fault(fault: &Misbehaviour) -> (&str, String) {
    ("fault", format!("{}: {}", fault.location, fault.cause))
}

fn members(argument: &Argument, at_fault: Option<&[String; 2]>) -> Facts<'static> {
    let mut lines = Vec::new();
    for pair in argument.set.iter().flat_map(|set| &set.0) {
        let [first, second] = [0, 1].map(|side| match pair.signed {
            Some(values) if values[side] < 0 => {
                format!("{}=-{:#x}", pair.names[side], values[side].unsigned_abs())
            }
            _ => format!("{}={}", pair.names[side], pair.words[side]),
        });
        let mut line = format!("  {first} {second}");
        line.extend((at_fault == Some(&pair.names)).then_some("  <- leaves it out"));
        lines.push(("", line));
    }
    lines
}

fn shown(datum: Datum) -> String {
    if let Datum::Tnum { value, mask } = datum
        && let Some(tnum) = Tnum::new(value.0, mask.0)
        && (value.0 | mask.0) >> MAX_TRITS == 0
    {
        return format!("{datum} = {tnum:#b}");
    }
    datum.to_string()
}
