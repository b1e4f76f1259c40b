//! A lost value as a person reads it.

use tnum_check::{Argument, Loss, Outcome, Pair};

/// Labelled lines. A line without a label goes on from the one before.
pub(super) fn facts(loss: &Loss) -> Vec<(&str, String)> {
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
    if let Some(returned) = loss.returned {
        facts.push((
            "returns",
            format!("{returned}, which is wrong for these values"),
        ));
    }
    if let (Some(output), Some(missed)) = (&loss.output, loss.missed) {
        facts.push(("then", format!("{} lacks {missed}", output.name)));
        facts.extend(members(output, loss.excluded_by.as_ref()));
    }
    facts.extend(
        loss.fault
            .iter()
            .map(|fault| ("fault", format!("{}: {}", fault.location, fault.cause))),
    );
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

fn members(argument: &Argument, at_fault: Option<&[String; 2]>) -> Vec<(&'static str, String)> {
    let line = |pair: &Pair| {
        let [first, second] = [0, 1].map(|side| match pair.signed {
            Some(values) if values[side] < 0 => {
                format!("{}=-{:#x}", pair.names[side], values[side].unsigned_abs())
            }
            _ => format!("{}={}", pair.names[side], pair.words[side]),
        });
        let mark = if at_fault == Some(&pair.names) {
            "  <- leaves it out"
        } else {
            ""
        };
        ("", format!("  {first} {second}{mark}"))
    };
    argument
        .set
        .iter()
        .flat_map(|set| &set.0)
        .map(line)
        .collect()
}
