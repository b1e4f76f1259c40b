//! Any bytes get an error or at least one explanation, with no panic, overflow or hang.
#![no_main]

use std::time::Duration;

use tnum_explain::{Options, explain};

libfuzzer_sys::fuzz_target!(|log: &[u8]| {
    // The time goes to the reader and the replay, and only a little to the solver.
    let options = Options {
        time_limit: Duration::from_millis(2),
        trace: true,
    };
    if let Ok(explanations) = explain(log, options) {
        assert!(explanations.count() > 0);
    }
});
