//! Any bytes get an error or a verdict for each program, with no panic, overflow or hang.
#![no_main]

use std::time::Duration;

use tnum_analyze::{Analyzer, Object, Options};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    // The time goes to the reader and the analysis, and only a little to the solver.
    let options = Options {
        time_limit: Duration::from_millis(3),
        trace: true,
        ..Options::default()
    };
    if let Ok(object) = Object::parse(file) {
        let mut analyzer = Analyzer::new(&object, options);
        for program in object.programs().take(8) {
            let report = analyzer.analyze(program);
            assert!(report.proved <= report.accesses);
        }
    }
});
