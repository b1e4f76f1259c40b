//! Runs an installed SMT solver on a script.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::process::{Command, ExitStatus};
use std::time::Duration;

use wait_timeout::ChildExt;

use super::smt::Script;
use super::solver::{Answer, Solver, SolverError};
use crate::deadline::Deadline;
use crate::term::{Model, Term};

pub(super) fn solve(
    solver: Solver,
    assertions: &[Term],
    deadline: Deadline,
) -> Result<Answer, SolverError> {
    let Script {
        mut text,
        variables,
    } = Script::new(assertions);
    if !variables.is_empty() {
        let symbols: Vec<_> = variables.iter().map(|(_, s)| s.as_str()).collect();
        text += &format!("(get-value ({}))\n", symbols.join(" "));
    }
    let Some(run) = run(solver, &text, deadline)? else {
        return Ok(Answer::Unknown);
    };
    // After `unsat` the request for values is an error, so the exit code tells nothing.
    let was_killed = run.status.code().is_none();
    let (verdict, rest) = run.output.split_once('\n').unwrap_or((&run.output, ""));
    let answer = match verdict.trim() {
        _ if was_killed => None,
        "unsat" => Some(Answer::Unsat),
        "unknown" | "timeout" => Some(Answer::Unknown),
        "sat" => read_model(rest, &variables).map(Answer::Sat),
        _ => None,
    };
    answer.ok_or_else(|| {
        let mut lines = run.errors.lines().chain(run.output.lines());
        let said = lines.find(|line| !line.trim().is_empty());
        SolverError::NoAnswer {
            solver,
            status: run.status,
            said: said.unwrap_or_default().chars().take(200).collect(),
        }
    })
}

struct Run {
    status: ExitStatus,
    output: String,
    errors: String,
}

/// `None` where time runs out.
///
/// Files stand in for pipes, which could fill and block. They have no names, and the solver has
/// a time limit of its own, so that nothing stays behind for long if this process is killed.
fn run(solver: Solver, script: &str, deadline: Deadline) -> Result<Option<Run>, SolverError> {
    let failed = |cause: io::Error| SolverError::Io { solver, cause };
    let file = || tempfile::tempfile().map_err(failed);
    let (mut query, output, errors) = (file()?, file()?, file()?);
    (query
        .write_all(script.as_bytes())
        .and_then(|()| query.rewind()))
    .map_err(failed)?;
    let mut child = Command::new(solver.name())
        .args(arguments(solver, deadline))
        .stdin(query)
        .stdout(output.try_clone().map_err(failed)?)
        .stderr(errors.try_clone().map_err(failed)?)
        .spawn()
        .map_err(|cause| match cause.kind() {
            ErrorKind::NotFound => SolverError::Missing(solver),
            _ => failed(cause),
        })?;
    // The wait is rounded down to milliseconds, and must not end before the deadline.
    let waited = child.wait_timeout(deadline.remaining() + Duration::from_millis(1));
    let Ok(Some(status)) = waited else {
        child.kill().and_then(|()| child.wait()).map_err(failed)?;
        return waited.map(|_| None).map_err(failed);
    };
    Ok(Some(Run {
        status,
        output: read(output).map_err(failed)?,
        errors: read(errors).map_err(failed)?,
    }))
}

/// To read SMT-LIB 2 from standard input, and to give up a little after the deadline.
fn arguments(solver: Solver, deadline: Deadline) -> Vec<String> {
    let seconds = deadline.remaining().as_secs() + 10;
    let (flags, limit): (&[_], _) = match solver {
        Solver::Z3 => (&["-in"], format!("-T:{seconds}")),
        // By default cvc5 takes minutes to prove a 9-bit addition optimal.
        _ => (
            &["--lang=smt2", "--bitblast=eager"],
            format!("--tlimit={seconds}000"),
        ),
    };
    // z3 counts milliseconds in 32 bits.
    let limit = (seconds < u64::from(u32::MAX) / 1000).then_some(limit);
    flags.iter().map(ToString::to_string).chain(limit).collect()
}

fn read(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Reads `((x #b01) (y #x2f) (z (_ bv7 9)))`, in the order that was asked for.
fn read_model(text: &str, variables: &[(Term, String)]) -> Option<Model> {
    let is_separator = |c: char| c.is_whitespace() || "()|".contains(c);
    let mut words = text.split(is_separator).filter(|word| !word.is_empty());
    let values = variables.iter().map(|(variable, symbol)| {
        words.next().filter(|word| word == symbol)?;
        let value = match words.next()? {
            "_" => {
                let (digits, _width) = (words.next()?, words.next()?);
                digits.strip_prefix("bv")?.parse()
            }
            word => match word.split_at_checked(2)? {
                ("#b", digits) => u128::from_str_radix(digits, 2),
                ("#x", digits) => u128::from_str_radix(digits, 16),
                _ => return None,
            },
        };
        Some((*variable, value.ok()?))
    });
    values.collect()
}
