//! Analyzes object files, and prints a line for each program and a tally.
//!
//! `cargo run -p tnum-analyze --example tally -- FILE.o...`

use tnum_analyze::{Analyzer, Object, Options, Verdict};

fn main() {
    let mut counts = [0; 3];
    for path in std::env::args().skip(1) {
        let object = match Object::parse(&std::fs::read(&path).expect("a readable file")) {
            Ok(object) => object,
            Err(error) => {
                println!("error\t{path}\t{error}");
                continue;
            }
        };
        let program_type = std::env::var("TYPE")
            .ok()
            .and_then(|name| tnum_bpf::contexts::ProgramType::named(&name));
        let mut analyzer = Analyzer::new(
            &object,
            Options {
                program_type,
                ..Options::default()
            },
        );
        for program in object
            .programs()
            .filter(|program| std::env::var("PROGRAM").map_or(true, |name| name == program.name))
        {
            let report = analyzer.analyze(program);
            counts[report.verdict as usize] += 1;
            println!(
                "{}\t{path}\t{}\t{}/{}\t{:.4}",
                report.verdict.name(),
                report.program,
                report.proved,
                report.accesses,
                report.seconds
            );
            for finding in report.findings.iter().take(4) {
                println!(
                    "    {} {} (+{}): {}: {}",
                    finding.verdict.name(),
                    finding.at.instruction,
                    finding.others,
                    finding.at.code,
                    finding.reason
                );
                finding.inputs.iter().take(12).for_each(|input| {
                    println!("        {}: {}", input.at.instruction, input.summary)
                });
            }
        }
    }
    let count = |verdict: Verdict| counts[verdict as usize];
    println!(
        "{} safe, {} unknown, {} unsafe",
        count(Verdict::Safe),
        count(Verdict::Unknown),
        count(Verdict::Unsafe)
    );
}
