//! What the analyzer says of each program, through its API or from the `tnum` that `TNUM_COMMAND` names.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use serde::Deserialize;
use tnum_analyze::{Analyzer, Btf, Kernel, Object, Options};

/// The part of a report that is compared.
#[derive(Deserialize)]
pub struct Answer {
    pub program: String,
    pub verdict: String,
    pub findings: Vec<Finding>,
    pub assumptions: Vec<String>,
}

#[derive(Deserialize)]
pub struct Finding {
    pub reason: String,
}

/// The answers for each object.
pub fn answers(objects: &[&Path], btf: Option<&Path>) -> Vec<Vec<Answer>> {
    if let Some(command) = env::var_os("TNUM_COMMAND") {
        let ask = |object: &&Path| from_command(command.as_ref(), object, btf);
        return objects.iter().map(ask).collect();
    }
    let btf = btf.map(|file| Btf::parse(&fs::read(file).unwrap()).unwrap());
    let kernel = btf.as_ref().map(Kernel::new);
    let ask = |object: &&Path| from_library(object, kernel.as_ref());
    objects.iter().map(ask).collect()
}

fn from_library(file: &Path, kernel: Option<&Kernel>) -> Vec<Answer> {
    let mut object = Object::parse(&fs::read(file).unwrap()).unwrap();
    if let Some(kernel) = kernel {
        object.relocate(kernel);
    }
    let mut analyzer = Analyzer::new(&object, Options::default());
    let reports = object.programs().map(|program| analyzer.analyze(program));
    let answer = |report| serde_json::from_value(serde_json::to_value(report).unwrap()).unwrap();
    reports.map(answer).collect()
}

fn from_command(tnum: &Path, object: &Path, btf: Option<&Path>) -> Vec<Answer> {
    let mut command = Command::new(tnum);
    command.args(["analyze", "--json"]).arg(object);
    if let Some(btf) = btf {
        command.arg("--btf").arg(btf);
    }
    let output = command.stderr(Stdio::inherit()).output().unwrap();
    assert!(
        matches!(output.status.code(), Some(0 | 1 | 3)),
        "{command:?} failed"
    );
    let lines = serde_json::Deserializer::from_slice(&output.stdout);
    lines.into_iter().map(Result::unwrap).collect()
}
