use crate::support::{each_input, meets_claim};
use tnum::internal::{Op, oracle};
#[test]
fn quick() {
    let mut bad = 0;
    for &op in Op::ALL {
        let first = std::sync::Mutex::new(None);
        for bits in 1..=if op.arity() == 3 { 3 } else { 4 } {
            each_input(op, bits, |x| {
                let (r, b) = (op.apply(x), oracle::best(op, x));
                if !meets_claim(op.claim(), r, b) || op.plain(x).into_option() != r {
                    first
                        .lock()
                        .unwrap()
                        .get_or_insert(format!("{op} {x:?} {r:?} best {b:?}"));
                }
            });
        }
        if let Some(s) = first.into_inner().unwrap() {
            println!("{s}");
            bad += 1;
        }
    }
    assert_eq!(bad, 0);
}
