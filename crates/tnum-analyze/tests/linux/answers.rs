//! What the analyzer says of each program.

use std::fs;
use std::path::Path;

use tnum_analyze::{Analyzer, Btf, Kernel, Object, Options, Report};

/// The reports for each object.
pub fn answers(objects: &[&Path], btf: Option<&Path>) -> Vec<Vec<Report>> {
    let btf = btf.map(|file| Btf::read(file).unwrap());
    let kernel = btf.as_ref().map(Kernel::new);
    let reports = |file| {
        let mut object = Object::parse(&fs::read(file).unwrap()).unwrap();
        if let Some(kernel) = &kernel {
            object.relocate(kernel);
        }
        let mut analyzer = Analyzer::new(&object, Options::default());
        object
            .programs()
            .map(|program| analyzer.analyze(program))
            .collect()
    };
    objects.iter().map(reports).collect()
}
