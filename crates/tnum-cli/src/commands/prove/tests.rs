//! How a refutation is shown. No shipped operator gives one, so these rows are made up.

use std::time::Duration;

use serde_json::json;
use tnum::internal::Op;
use tnum::{Tnum, Width};
use tnum_prove::{Claim, Counterexample, Fault, Method, Outcome, Property, Row};

use super::{Tally, json, text};
use crate::output::Status;

fn unsound_sum() -> Row {
    let width = Width::new(4).unwrap();
    let tnum = |text| Tnum::parse_with_width(text, width).unwrap();
    let one = tnum("1").value();
    Row {
        claim: Claim {
            op: Op::Add,
            property: Property::Sound,
            width,
            method: Method::Direct,
        },
        outcome: Outcome::Refuted(Counterexample {
            operands: vec![tnum("0bx"), tnum("1")],
            result: Some(tnum("0bx")),
            fault: Fault::Unsound {
                members: vec![one, one],
                concrete: tnum("2").value(),
            },
            bit: Some(1),
        }),
        time: Duration::from_millis(250),
    }
}

#[test]
fn the_offending_bit_is_marked() {
    let mut out = anstream::StripStream::new(Vec::new());
    text::write_row(&mut out, &unsound_sum()).unwrap();
    let expected = "\
add                 sound         4  direct            refuted     0.25
    a             0b000x
    b             0b0001
    some a        0b0001
    some b        0b0001
    these give    0b0010
    returned      0b000x
                      ^ bit 1 leaves that out
";
    assert_eq!(String::from_utf8(out.into_inner()).unwrap(), expected);
}

#[test]
fn json_holds_the_counterexample() {
    let row = serde_json::to_value(json::Row::from(&unsound_sum())).unwrap();
    assert_eq!(row["status"], "refuted");
    let expected = json!({
        "operands": ["0b000x", "0b0001"], "result": "0b000x", "bit": 1,
        "fault": "unsound", "members": ["0b0001", "0b0001"], "concrete": "0b0010",
    });
    assert_eq!(row["counterexample"], expected);
}

#[test]
fn a_refutation_outranks_a_time_out() {
    let mut tally = Tally::default();
    let outcome = Outcome::Unknown(String::new());
    tally.count(&Row {
        outcome,
        ..unsound_sum()
    });
    assert_eq!(tally.status(), Status::Undecided);
    tally.count(&unsound_sum());
    assert_eq!(tally.status(), Status::Refuted);
}
