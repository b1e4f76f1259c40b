//! Tells the kinds of line apart.

use super::loader::{Wrapper, wrapper};
use super::message::is_from_kernel;
use super::state::is_state;
use super::unwrap::Prefix;

/// The kernel prints no line this long, even with every stack slot in use.
const LONGEST: usize = 1 << 15;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Line<'a> {
    /// `12: (07) r1 += 4`, and then `rest`.
    Instruction {
        index: u32,
        opcode: u8,
        text: &'a str,
        rest: &'a str,
    },
    /// A state, with the index of an instruction if it has one.
    State(Option<u32>, &'a str),
    /// `from 3 to 9: ...`: the verifier takes up a branch that it had put aside.
    Resume {
        from: u32,
        to: u32,
        speculative: bool,
        state: &'a str,
    },
    /// `9: safe`, or the verdict that a whole function is.
    Pruned,
    Source(&'a str),
    /// The next state is that of an earlier moment or of another frame.
    BeforeOtherState,
    /// The state above was that of an earlier moment.
    AfterOtherState,
    /// The next state is that of the function which control has moved to.
    BeforeNewFrame,
    /// The verifier starts on a function, from its first instruction.
    Function(&'a str),
    /// The verifier steps over the call above, whose function it checks on its own.
    GlobalCall,
    /// The verifier's closing statistics. The last line has the count of instructions.
    Statistics(Option<u64>),
    /// Dots where someone left lines out.
    Elision,
    /// What the verifier says in passing.
    Remark,
    /// The verifier enters the function called above, whatever it has said of the arguments.
    Caller,
    /// `Verification failed: ...`, which opens the newest kernels' own account of the error.
    Account(&'a str),
    /// Words that seem to be neither the verifier's nor a loader's.
    Aside,
    Text(&'a str),
}

pub(super) fn classify<'a>(whole: &'a str, prefix: &mut Prefix) -> (Wrapper<'a>, Line<'a>) {
    if whole.len() > LONGEST {
        return (Wrapper::default(), Line::Elision);
    }
    let line = prefix.strip(whole);
    if let Some(source) = line.strip_prefix(';') {
        let source = source.trim_start();
        let kind = match is_state(source) {
            true => Line::State(None, source),
            false => Line::Source(source),
        };
        return (Wrapper::default(), kind);
    }
    if let Some((before, instruction)) = find_instruction(whole) {
        if before.ends_with("before ") {
            return (Wrapper::default(), Line::BeforeOtherState);
        }
        let wrapper = if line.len() < whole.len() || before.is_empty() {
            Wrapper::default()
        } else {
            wrapper(before).0
        };
        prefix.learn(before);
        return (wrapper, instruction);
    }
    if let Some(kind) = verifier_line(line) {
        // Dots before a message stand for the start of its line.
        let rest = line.trim_start_matches(|c: char| !c.is_alphanumeric());
        let kind = match kind {
            Line::Elision if is_from_kernel(rest) => text(rest),
            _ => kind,
        };
        return (Wrapper::default(), kind);
    }
    let (wrapper, rest) = wrapper(line);
    // Until an instruction has shown the prefix, look past the first few words.
    let starts = rest
        .match_indices([' ', '\'', '"'])
        .map(|(at, _)| at + 1)
        .take(8);
    let kind = ([0].into_iter().chain(starts))
        .find_map(|start| match &rest[start..] {
            text if text.starts_with("; ") => Some(Line::Source(&text[2..])),
            text => verifier_line(text)
                .filter(|kind| start == 0 || is_unmistakable(&rest[..start], kind)),
        })
        .unwrap_or(text(rest));
    (wrapper, kind)
}

/// Whether the line is what it seems, though `before` stands before it.
fn is_unmistakable(before: &str, line: &Line) -> bool {
    use Line::*;
    match line {
        State(Some(_), _) | Resume { .. } | Statistics(_) | Function(_) | GlobalCall => true,
        // An error may end as a remark begins: `Caller passes invalid args into func#1`.
        Remark | Pruned => {
            before.contains(|c: char| c.is_ascii_digit() || ":]|>\"'".contains(c))
                && !is_from_kernel(before)
        }
        _ => false,
    }
}

/// What follows an instruction on its line: a state that lost its newline, or a message.
pub(super) fn classify_rest(rest: &str) -> Line<'_> {
    verifier_line(rest).unwrap_or(text(rest))
}

fn text(line: &str) -> Line<'_> {
    // cilium/ebpf ends a summary with the count of the lines that it left out.
    let summary = line.split_once(" line(s) omitted)");
    let line = summary
        .and_then(|(head, _)| head.rsplit_once(" ("))
        .map_or(line, |(head, _)| head);
    let is_decoration = line.ends_with(':') || line.starts_with(['#', '`', '"', '{', '}']);
    if line.starts_with('$') || !line.contains(char::is_alphabetic) {
        Line::Remark
    } else if is_decoration {
        Line::Aside
    } else {
        Line::Text(line.trim_end_matches(['"', '`', ',']))
    }
}

/// Finds `12: (07) `, and gives what stands before it.
fn find_instruction(line: &str) -> Option<(&str, Line<'_>)> {
    memchr::memchr_iter(b':', line.as_bytes()).find_map(|colon| {
        let after = line[colon + 1..].trim_start().strip_prefix('(')?;
        let body = after.get(2..)?.strip_prefix(") ")?;
        let opcode = u8::from_str_radix(&after[..2], 16).ok()?;
        let before = line[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
        let index = line[before.len()..colon].parse().ok()?;
        let (text, rest) = split_instruction(body);
        let instruction = Line::Instruction {
            index,
            opcode,
            text: text.trim(),
            rest: rest.trim(),
        };
        Some((before, instruction))
    })
}

fn split_instruction(body: &str) -> (&str, &str) {
    let Some(end) = memchr::memchr3(b';', b':', b'"', body.as_bytes()) else {
        return (body, "");
    };
    let (text, after) = (&body[..end], &body[end + 1..]);
    // `goto pc+7 17: R0=...`
    let fused = text.rsplit_once(' ').filter(|(head, label)| {
        label.parse::<u32>().is_ok() && head.contains(['#', '+', '-']) && !head.ends_with('=')
    });
    match (body.as_bytes()[end], fused) {
        (b';', _) => (text, &body[end..]),
        (b':', Some((head, _))) => (head, &body[head.len()..]),
        (b':', None) => (text, after),
        _ => (text, ""),
    }
}

fn verifier_line(line: &str) -> Option<Line<'_>> {
    const BEFORE_OTHER_STATE: &[&str] = &[
        "mark_precise:",
        "force_precise:",
        "last_idx ",
        "regs=",
        "returning from callee",
    ];
    const REMARKS: &[&str] = &[
        "func#",
        "Func#",
        "propagating ",
        "frame 0: propagating",
        "cur state:",
        "old state:",
        "Live regs before",
        "reg type unsupported for",
        "topo_order",
        "subprog#",
    ];
    let opens_with = |openings: &[&str]| openings.iter().any(|start| line.starts_with(start));
    if let Some((label, rest)) = line.split_once(':')
        && let Ok(index) = label.rsplit(' ').next()?.parse()
        && label
            .bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b' ')
    {
        return match rest.trim_start() {
            "safe" => Some(Line::Pruned),
            state if is_state(state) => Some(Line::State(Some(index), state)),
            // A row of the table of live registers, or a state with nothing to show.
            row if row.is_empty() || row.get(10..12) == Some(" (") => Some(Line::Remark),
            _ => None,
        };
    }
    Some(if is_state(line) {
        Line::State(None, line)
    } else if line.starts_with("caller:") {
        Line::Caller
    } else if line.starts_with("Verification failed: ") {
        Line::Account(line)
    } else if opens_with(BEFORE_OTHER_STATE) {
        Line::BeforeOtherState
    } else if let Some(rest) = line.strip_prefix("from ") {
        resume(rest)?
    } else if opens_with(&["parent didn't have", "parent already had"]) {
        match line.ends_with("marks") {
            true => Line::AfterOtherState,
            false => Line::BeforeOtherState,
        }
    } else if opens_with(&["callee:", "to caller at "]) {
        Line::BeforeNewFrame
    } else if let Some(rest) = line.strip_prefix("Validating ") {
        Line::Function(rest.split_once("() func#")?.0)
    } else if let Some(rest) = line.strip_prefix("processed ") {
        Line::Statistics(Some(rest.split_once(" insns")?.0.parse().ok()?))
    } else if opens_with(&["verification time ", "stack depth ", "insns processed "])
        || (opens_with(&["subprog ", "prog ("]) && line.contains(" insns"))
    {
        Line::Statistics(None)
    } else if line.starts_with("Func#") && line.contains(" is safe for any ") {
        Line::Pruned
    } else if line.starts_with("Func#") && line.contains(" is global ") {
        Line::GlobalCall
    } else if opens_with(REMARKS)
        || is_liveness_note(line)
        || line.ends_with(" iteration limit reached")
    {
        Line::Remark
    } else if opens_with(&["...", "…", "[...", "[…", "(...", "<...", "<snip", "[snip"]) {
        Line::Elision
    } else {
        return None;
    })
}

/// `(0) frame 0 insn 3 +written -8`, from the stack liveness analysis.
fn is_liveness_note(line: &str) -> bool {
    line.starts_with('(') && (line.contains(") frame ") || line.contains(") live stack update"))
}

fn resume(text: &str) -> Option<Line<'_>> {
    let (edge, state) = text.split_once(':')?;
    let (from, to) = edge.split_once(" to ")?;
    let certain = to.trim_end_matches(" (speculative execution)");
    Some(Line::Resume {
        from: from.parse().ok()?,
        to: certain.parse().ok()?,
        speculative: certain != to,
        state: state.trim_start(),
    })
}
