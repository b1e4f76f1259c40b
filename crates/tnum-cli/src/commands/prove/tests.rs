//! How a refutation is shown. No shipped operator gives one, so these rows are made up.

use std::time::Duration;

use serde_json::json;
use tnum::internal::Op;
use tnum::{Tnum, Width};
use tnum_prove::{Claim, Counterexample, Fault, Method, Outcome, Property, Row, ranges};

use super::plan::{self, Verdict};
use super::{Tally, json, text};
use crate::output::Status;

fn unsound_sum() -> plan::Row {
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
    .into()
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
    let verdict = Verdict::Unknown(String::new());
    tally.count(&plan::Row {
        verdict,
        ..unsound_sum()
    });
    assert_eq!(tally.status(), Status::Undecided);
    tally.count(&unsound_sum());
    assert_eq!(tally.status(), Status::Refuted);
}

#[test]
fn a_range_that_leaves_out_a_member_is_shown() {
    let example = ranges::Counterexample {
        case: "Not".to_owned(),
        operands: ["1..=2", "0..=0"].map(str::to_owned),
        members: [2, 0],
        concrete: 13,
        result: "14..=14".to_owned(),
        is_well_formed: true,
    };
    let row = plan::Row {
        verdict: Verdict::RangesRefuted(example),
        ..unsound_sum()
    };
    let mut out = anstream::StripStream::new(Vec::new());
    text::write_row(&mut out, &row).unwrap();
    let text = String::from_utf8(out.into_inner()).unwrap();
    assert!(
        text.contains("refuted") && text.contains("these give    13\n    returned      14..=14")
    );
    let expected = json!({
        "operands": ["1..=2", "0..=0"], "result": "14..=14", "case": "Not",
        "fault": "unsound", "members": ["2", "0"], "concrete": "13",
    });
    assert_eq!(json!(json::Row::from(&row))["counterexample"], expected);
}
