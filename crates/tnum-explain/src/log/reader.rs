//! Goes through a log line by line, and tells its runs of the verifier apart.

use std::io::BufRead;
use std::mem::take;
use std::rc::Rc;

use tnum_model::isa::Instruction;

use super::attempt::{Attempt, Outcome};
use super::line::{self, Line};
use super::loader::Loader;
use super::message::{self, complaint};
use super::path::Path;
use super::search::Search;
use super::state::State;
use super::step::Step;
use super::{repeats, unwrap};
use crate::error::{Error, MAX_STEPS};

const MAX_MESSAGE_LINES: usize = 4;

/// The rejections in a log, or one attempt that stands for it if there are none.
pub(crate) fn read(input: impl BufRead) -> Result<Vec<Attempt>, Error> {
    let mut reader = Reader::default();
    let mut prefix = unwrap::Prefix::default();
    unwrap::for_each_line(input, |number, text| {
        let (wrapper, line) = line::classify(text, &mut prefix);
        if wrapper.is_present && !reader.run.text.is_empty() {
            reader.close();
        }
        reader.loader_failed |= wrapper.reports_failure;
        if let Some(name) = wrapper.program {
            reader.close();
            reader.program = Some(name.to_owned());
        }
        reader.loader = reader.loader.or(wrapper.loader);
        reader.run.is_announced |= wrapper.announces_log;
        reader.take_line(number, line);
        match reader.run.search.len() {
            ..=MAX_STEPS => Ok(()),
            _ => Err(Error::LongPath(number)),
        }
    })?;
    reader.finish()
}

#[derive(Default)]
struct Reader {
    rejections: Vec<Attempt>,
    /// The last run that breaks off with no verdict.
    fragment: Option<Attempt>,
    has_clean_run: bool,
    loader_failed: bool,
    loader: Option<Loader>,
    program: Option<String>,
    run: Run,
}

/// What has been read of the verifier's current run.
#[derive(Default)]
struct Run {
    search: Search,
    source: Option<Rc<str>>,
    /// The states since the last instruction, each with its label.
    states: Vec<(Option<u32>, String)>,
    next_state: NextState,
    /// The lines since the last instruction that may be the error message.
    text: Vec<String>,
    /// Whether one of them is worded as the verifier's errors are.
    has_kernel_text: bool,
    /// Whether other words stand there, or dots, which might hide an error.
    has_aside: bool,
    /// Whether a loader has said that the verifier's words come next.
    is_announced: bool,
    /// Whether we are inside the kernel's own account of its error, which quotes the program.
    is_in_account: bool,
    has_account: bool,
    at_entry: bool,
    steps_over_call: bool,
    has_statistics: bool,
    stopped_before_start: bool,
}

/// What a state with no label would be.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum NextState {
    #[default]
    OfLastStep,
    OfNewFrame,
    Unrelated,
}

impl Reader {
    fn take_line(&mut self, number: u64, line: Line) {
        if self.run.is_in_account {
            match line {
                Line::Statistics(_) => self.run.is_in_account = false,
                Line::Instruction { .. } | Line::State(Some(0), _) => self.close(),
                _ => return,
            }
        }
        let run = &mut self.run;
        match line {
            Line::Instruction {
                index,
                opcode,
                text,
                rest,
            } => {
                self.take_instruction(Step::new(number, index, opcode, text));
                match (rest.strip_prefix(';'), self.run.search.last_mut()) {
                    (Some(state), Some(step)) => step.after.add(state.trim_start()),
                    _ if rest.is_empty() => {}
                    _ => self.take_line(number, line::classify_rest(rest)),
                }
            }
            Line::State(label, state) => run.take_state(label, state),
            Line::Resume {
                from,
                to,
                speculative,
                state,
            } => {
                if run.has_complaint() {
                    self.close();
                }
                self.run.resume(from, to, speculative, state);
            }
            Line::Pruned => run.search.end_path(),
            Line::Source(text) => run.source = Some(text.into()),
            Line::BeforeOtherState => run.next_state = NextState::Unrelated,
            Line::Caller => {
                run.forget_text();
                run.next_state = NextState::Unrelated;
            }
            Line::Account(heading) => {
                if run.text.is_empty() {
                    run.text.push(heading.to_owned());
                }
                (run.is_in_account, run.has_account) = (true, true);
            }
            Line::Aside => run.has_aside = true,
            Line::AfterOtherState => run.states.retain(|(label, _)| label.is_some()),
            Line::BeforeNewFrame => run.next_state = NextState::OfNewFrame,
            Line::Function(name) => {
                run.search.end_path();
                run.at_entry = true;
                self.program.get_or_insert_with(|| name.to_owned());
            }
            Line::GlobalCall => run.steps_over_call = true,
            Line::Statistics(count) => {
                run.has_statistics = true;
                run.stopped_before_start = count == Some(0);
                if count.is_some() {
                    self.close();
                }
            }
            // After the message, dots stand for the statistics.
            Line::Elision if run.text.is_empty() => {
                run.search.interrupt();
                run.has_aside = true;
            }
            Line::Elision | Line::Remark => {}
            Line::Text(text) => run.take_text(text),
        }
    }

    fn take_instruction(&mut self, mut step: Step) {
        let (run, index) = (&mut self.run, step.index);
        if run
            .states
            .last()
            .is_some_and(|(_, state)| state.ends_with(" cb") && State::new(state).opens_callback())
        {
            run.search.allow_callback(index);
        }
        let continues = run.search.leads_to(index);
        if run.has_complaint() || (!continues && run.search.len() > 0 && run.has_kernel_text) {
            let (states, source) = (take(&mut self.run.states), self.run.source.take());
            self.close();
            (self.run.states, self.run.source) = (states, source);
        }
        let run = &mut self.run;
        let skips_callee = |last: &mut Step| {
            matches!(last.instruction, Instruction::CallLocal(_)) && last.target() != Some(index)
        };
        if !take(&mut run.steps_over_call) && run.search.last_mut().is_some_and(skips_callee) {
            run.search.interrupt();
        }
        let continues = run.search.leads_to(index);
        let last_index = run.search.last_mut().map(|step| step.index);
        let belongs = |label: &Option<u32>| {
            *label == Some(index) || (continues && (label.is_none() || *label == last_index))
        };
        let states = run.states.iter().filter(|(label, _)| belongs(label));
        let state = (states.map(|(_, state)| &state[..]).collect::<Vec<_>>()).join(" ");
        step.source = run.source.clone();
        run.search.push(step, &state, take(&mut run.at_entry));
        run.states.clear();
        run.forget_text();
        run.next_state = NextState::OfLastStep;
    }

    /// Ends the current run.
    fn close(&mut self) {
        let run = take(&mut self.run);
        let has_steps = run.search.len() > 0;
        let is_known_to_fail = run.is_known_to_fail();
        let outcome = match run.first_line_of_error() {
            Some(first) => Outcome::Rejected(run.message_from(first)),
            None if !run.has_statistics && !has_steps => return,
            None if !run.has_statistics => {
                Outcome::Unclear("the log ends before the verifier's verdict")
            }
            None if is_known_to_fail => {
                Outcome::Unclear("the verifier stopped here, but its message is not in the log")
            }
            None if !run.text.is_empty() || run.has_aside => Outcome::Unclear(
                "the text before the verifier's statistics may or may not be an error",
            ),
            None => Outcome::Accepted,
        };
        let attempt = Attempt {
            program: self.program.take(),
            path: run.search.into_path(),
            loader: None,
            outcome,
        };
        match attempt.outcome {
            Outcome::Accepted => self.has_clean_run = true,
            Outcome::Unclear(_) if !(run.has_statistics && is_known_to_fail) => {
                self.fragment = Some(attempt);
            }
            _ => repeats::add_unless_repeated(&mut self.rejections, attempt),
        }
    }

    fn finish(mut self) -> Result<Vec<Attempt>, Error> {
        self.close();
        for attempt in self.rejections.iter_mut().chain(&mut self.fragment) {
            attempt.loader = self.loader;
        }
        if !self.rejections.is_empty() {
            return Ok(self.rejections);
        }
        let outcome = match self.fragment {
            Some(fragment) => return Ok(vec![fragment]),
            None if !self.has_clean_run => return Err(Error::NoLog),
            None if self.loader_failed => {
                Outcome::Unclear("the loader reports a failure, but the verifier shows no error")
            }
            None => Outcome::Accepted,
        };
        Ok(vec![Attempt {
            program: None,
            path: Path::default(),
            loader: self.loader,
            outcome,
        }])
    }
}

impl Run {
    fn has_complaint(&self) -> bool {
        self.has_kernel_text && self.text.iter().any(|line| complaint(line).is_some())
    }

    fn forget_text(&mut self) {
        self.text.clear();
        (self.has_kernel_text, self.has_aside) = (false, false);
    }

    fn take_text(&mut self, text: &str) {
        let is_at_call = (self.search.last_mut()).is_some_and(|step| step.instruction.is_call());
        if message::is_note_on_types(text) && !is_at_call {
            return;
        }
        // cilium/ebpf joins the lines of a message with colons.
        let second = text.find(": R").filter(|_| message::is_from_kernel(text));
        let (first, second) = text.split_at(second.unwrap_or(text.len()));
        for line in [first, second.trim_start_matches(": ")] {
            if self.text.len() == 2 * MAX_MESSAGE_LINES && !self.has_kernel_text {
                self.text.remove(0);
            }
            if self.text.len() < 2 * MAX_MESSAGE_LINES && !line.is_empty() {
                self.has_kernel_text |= message::is_from_kernel(line);
                self.text.push(line.to_owned());
            }
        }
    }

    /// The line of `text` at which the error begins, if there is one.
    fn first_line_of_error(&self) -> Option<usize> {
        let find = |test: fn(&str) -> bool| self.text.iter().position(|line| test(line));
        let has_steps = self.search.len() > 0;
        let is_in_log = has_steps || self.has_statistics || self.is_announced || self.has_account;
        // Elsewhere the words may be the user's, or those of the program that loads.
        let is_kernels_place = match has_steps {
            true => self.has_statistics,
            false => self.is_announced,
        };
        let has_failed = self.has_account || (self.has_statistics && self.is_known_to_fail());
        find(message::is_from_kernel)
            .filter(|_| is_in_log || find(message::is_familiar).is_some())
            .or_else(|| find(message::sounds_like_error).filter(|_| is_kernels_place))
            .or((has_failed && !self.text.is_empty()).then_some(0))
    }

    fn is_known_to_fail(&self) -> bool {
        !self.search.is_at_rest() || self.stopped_before_start
    }

    fn message_from(&self, first: usize) -> String {
        let is_familiar = message::is_from_kernel(&self.text[first]);
        let lines = self.text[first..].iter().take(MAX_MESSAGE_LINES);
        let lines = lines.take_while(|line| !is_familiar || message::is_from_kernel(line));
        lines.map(String::as_str).collect::<Vec<_>>().join("\n")
    }

    fn take_state(&mut self, label: Option<u32>, state: &str) {
        const MAX_STATES: usize = 8;
        let next_state = take(&mut self.next_state);
        // Only the state of an earlier moment has marks for what was read later.
        if state.contains("_r=") || state.contains("_rw=") || self.states.len() == MAX_STATES {
            return;
        }
        let last = self.search.last_mut();
        let is_current = match (next_state, last) {
            _ if label.is_some() => true,
            (NextState::OfNewFrame, _) => true,
            (NextState::OfLastStep, Some(step)) => match step.instruction {
                Instruction::Branch { .. } => true,
                // Old kernels print the whole state before they check an access to a map value.
                Instruction::Load { .. }
                | Instruction::Store { .. }
                | Instruction::Atomic { .. }
                | Instruction::CallHelper(_)
                | Instruction::CallKernel
                    if state.contains("(id=0,") && state.contains("R10=") =>
                {
                    step.before.add(state);
                    false
                }
                _ => false,
            },
            _ => false,
        };
        if is_current {
            self.states.push((label, state.to_owned()));
        }
    }

    fn resume(&mut self, from: u32, to: u32, speculative: bool, state: &str) {
        self.states.clear();
        self.forget_text();
        if state == "safe" {
            // Which round of a loop this settles is not known, so its fork stays open.
            self.search.end_path();
        } else {
            self.search.resume(from, to, speculative, state);
            self.states.push((Some(to), state.to_owned()));
        }
    }
}
