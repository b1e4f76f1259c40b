//! Judges a program with all that it calls, and writes its report.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::time::{Duration, Instant};

use rustc_hash::{FxHashMap, FxHashSet};
use tnum_model::advice::Mistake;
use tnum_model::contexts::ProgramType;
use tnum_solver::Deadline;

use crate::analysis::outcome::{GaveUp, Snapshot};
use crate::assumed::Assumption;
use crate::assumptions;
use crate::decide::entry::judge;
use crate::decide::status::Status;
use crate::entry::Entry;
use crate::finding::shown;
use crate::kernel::start;
use crate::object::contents::{Object, Pc, Program};
use crate::region::Region;
use crate::report::{Diagnosis, Finding, Report, Verdict};
use crate::rules::{Site, accesses};
use crate::trace;

/// How to analyze.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The type of every program, in place of what its section's name says.
    pub program_type: Option<ProgramType>,
    /// The time for each program.
    pub time_limit: Duration,
    /// Whether to list what is known at each instruction.
    pub trace: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            program_type: None,
            time_limit: Duration::from_secs(20),
            trace: false,
        }
    }
}

/// What is kept of an entry once it has been judged.
#[derive(Default)]
struct Judged {
    unproved: BTreeMap<Site, Status>,
    entries: Vec<Entry>,
    assumptions: BTreeSet<Assumption>,
    /// How many instructions the values of read-only data make dead.
    dead: usize,
    snapshots: BTreeMap<Pc, Snapshot>,
}

/// Analyzes the programs of one object. They share the verdicts on its global functions.
pub struct Analyzer<'a> {
    object: &'a Object,
    options: Options,
    judged: FxHashMap<Entry, Rc<Judged>>,
}

impl<'a> Analyzer<'a> {
    /// Gets ready to analyze an object.
    pub fn new(object: &'a Object, options: Options) -> Self {
        Self {
            object,
            options,
            judged: FxHashMap::default(),
        }
    }

    /// Analyzes one of the object's programs.
    pub fn analyze(&mut self, program: Program) -> Report {
        self.diagnose(program).report
    }

    /// As [`analyze`](Self::analyze), with each finding ready to be shown.
    #[doc(hidden)]
    pub fn diagnose(&mut self, program: Program) -> Diagnosis {
        let (started, deadline) = (Instant::now(), Deadline::after(self.options.time_limit));
        let (main, guess) =
            start::program(self.object, program.function, self.options.program_type);
        let handler = self.object.function(program.function).handler;
        let handler = handler.map(|function| Entry {
            function,
            arguments: vec![Region::Number.into()],
            ..main.clone()
        });
        let mut entries: Vec<_> = handler.into_iter().chain([main]).collect();
        let mut parts = Vec::new();
        let mut listed: FxHashSet<_> = entries.iter().cloned().collect();
        while let Some(entry) = entries.pop() {
            let judged = self.judge(entry, deadline);
            let called = judged.entries.iter().cloned();
            entries.extend(called.filter(|entry| listed.insert(entry.clone())));
            parts.push(judged);
        }

        let mut unproved = BTreeMap::new();
        for (site, status) in parts.iter().flat_map(|part| &part.unproved) {
            if matches!(status, Status::Refuted(..)) || !unproved.contains_key(site) {
                unproved.insert(*site, status);
            }
        }
        let code = self.object.code_from(program.function);
        let sites = code.iter().flat_map(|&pc| accesses(self.object, pc));
        let proved = sites.filter(|site| !unproved.contains_key(site)).count();
        let (findings, shown): (Vec<_>, _) = (self.findings(&unproved).into_iter())
            .map(|(finding, mistake)| (finding.clone(), shown(&finding, mistake)))
            .unzip();
        let assumed = parts.iter().flat_map(|part| &part.assumptions);
        let modules = assumptions::of_modules(self.object, &code);
        let assumed = assumed.cloned().chain(guess).chain(modules).collect();
        let dead = parts.iter().map(|part| part.dead).sum();
        let worst = findings.first().map(|finding| finding.verdict);
        let snapshot = |pc| parts.iter().filter_map(move |part| part.snapshots.get(&pc));
        let report = Report {
            program: program.name.to_owned(),
            verdict: worst.unwrap_or(Verdict::Safe),
            accesses: proved + unproved.len(),
            proved,
            findings,
            assumptions: assumptions::describe(self.object, &assumed, dead, code.len()),
            trace: code
                .iter()
                .filter(|_| self.options.trace)
                .map(|&pc| trace::row(self.object, pc, snapshot(pc)))
                .collect(),
            seconds: started.elapsed().as_secs_f64(),
        };
        Diagnosis {
            report,
            findings: shown,
        }
    }

    fn judge(&mut self, entry: Entry, deadline: Deadline) -> Rc<Judged> {
        if let Some(judged) = self.judged.get(&entry) {
            return judged.clone();
        }
        let judged = Rc::new(
            match judge(self.object, &entry, deadline, self.options.trace) {
                Ok(judgement) => Judged {
                    dead: assumptions::dead_code(self.object, &entry, &judgement.outcome, deadline),
                    unproved: judgement.unproved,
                    entries: judgement.outcome.entries,
                    assumptions: judgement.outcome.assumptions,
                    snapshots: judgement.outcome.snapshots.unwrap_or_default(),
                },
                Err(cause) => self.undecided(&entry, cause),
            },
        );
        // Another program may have more time left for it.
        if !deadline.has_passed() {
            self.judged.insert(entry, judged.clone());
        }
        judged
    }

    /// Leaves all of an entry undecided, with all that it may call.
    fn undecided(&self, entry: &Entry, cause: GaveUp) -> Judged {
        let reason = match cause {
            GaveUp::Time => "the analysis ran out of time; allow it more with --timeout",
            GaveUp::Size => "the program is too large to analyze once its calls are followed",
            GaveUp::Nesting => "the program's loops are nested too deeply to analyze",
        };
        let start = Site {
            pc: self.object.function(entry.function).code.start,
            argument: None,
        };
        let code = self.object.code_from(entry.function).into_iter();
        let sites = code.flat_map(|pc| accesses(self.object, pc)).chain([start]);
        let undecided = |site| (site, Status::Undecided(reason.to_owned()));
        Judged {
            unproved: sites.map(undecided).collect(),
            ..Judged::default()
        }
    }

    fn findings(&self, unproved: &BTreeMap<Site, &Status>) -> Vec<(Finding, Option<Mistake>)> {
        let (mut findings, mut by_reason) = (Vec::<(Finding, _)>::new(), FxHashMap::default());
        for (site, status) in unproved {
            let (verdict, reason, inputs, mistake) = match status {
                Status::Refuted(reason, inputs, mistake) => {
                    (Verdict::Unsafe, reason, inputs.clone(), *mistake)
                }
                Status::Undecided(reason) => {
                    let index = *by_reason.entry(reason).or_insert(findings.len());
                    if let Some((first, _)) = findings.get_mut(index) {
                        first.others += 1;
                        continue;
                    }
                    (Verdict::Unknown, reason, Vec::new(), None)
                }
            };
            let finding = Finding {
                verdict,
                at: self.object.place(site.pc),
                reason: reason.clone(),
                others: 0,
                inputs,
            };
            findings.push((finding, mistake));
        }
        findings.sort_by_key(|(finding, _)| std::cmp::Reverse(finding.verdict));
        findings
    }
}
