//! `tnum eval`.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use serde::Serialize;
use tnum::Tnum;
use tnum::internal::{BitVector, WideWord, concrete};

use crate::expression::{self, Value};
use crate::input;
use crate::lines::Lines;
use crate::output::{self, Rendered, Status};

const MAX_LINE_BYTES: usize = 1 << 20;

const EXAMPLES: &str = "\
Examples:
  tnum eval '0bxx1 * 7'
  tnum eval --width 8 --format bits 'sdiv(0x?0, -3)' 'meet(0b1x, 0bx0)'";

/// Evaluate expressions on tnums
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, after_long_help = long_help())]
pub struct Args {
    /// The number of bits, from 1 to 256
    #[arg(short, long, value_name = "W", default_value = "64", value_parser = zero_of_width)]
    width: WideWord,

    /// How to print each result
    #[arg(long, value_enum, default_value_t = Format::Pretty)]
    format: Format,

    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,

    /// A file with an expression on each line, or - for standard input
    #[arg(short, long, value_name = "F")]
    file: Option<PathBuf>,

    /// Expressions; with none and no file, standard input is read
    #[arg(value_name = "EXPR")]
    expressions: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Trits, the kernel's form, bounds and member count
    Pretty,
    /// Every trit, as in 0b01x0
    Bits,
    /// Value and mask, as in (0x4; 0x2)
    Kernel,
    /// One object a line
    Json,
}

fn zero_of_width(text: &str) -> Result<WideWord, &'static str> {
    (text.parse().ok().and_then(WideWord::zero_of_width)).ok_or("a width is a number from 1 to 256")
}

fn long_help() -> String {
    format!(
        "Literals:\n  12  -3  0x1f  0b01x0  0x1?  (0x4; 0x2)  empty\n\n\
         Operators, with C's precedence (/ % >> are unsigned):\n  + - * / % & | ^ ~ << >>\n\n\
         Functions:\n  {}\n\n{EXAMPLES}",
        expression::signatures().join(" ")
    )
}

pub fn run(args: Args) -> Result<Status> {
    let mut calculator = Calculator {
        zero: args.width,
        format: if args.json { Format::Json } else { args.format },
        out: output::stdout(),
        has_printed: false,
    };
    let outcome = calculator.run(&args);
    calculator.out.flush()?;
    outcome.map(|()| Status::Done)
}

struct Calculator<Out> {
    /// Gives the width.
    zero: WideWord,
    format: Format,
    out: Out,
    has_printed: bool,
}

impl<Out: Write> Calculator<Out> {
    fn run(&mut self, args: &Args) -> Result<()> {
        let stdin = Path::new("-");
        for (index, text) in args.expressions.iter().enumerate() {
            if input::is_stdin(Path::new(text)) {
                self.file(stdin)?;
            } else {
                self.expression(unshielded(text), &format!("expression {}", index + 1), 1)?;
            }
        }
        match &args.file {
            Some(path) => self.file(path),
            None if !args.expressions.is_empty() => Ok(()),
            None if io::stdin().is_terminal() => {
                bail!("give an expression, as in: tnum eval '0bxx1 * 7'")
            }
            None => self.file(stdin),
        }
    }

    fn file(&mut self, path: &Path) -> Result<()> {
        let name = input::name(path);
        let mut lines = Lines::new(input::open(path)?, MAX_LINE_BYTES);
        for number in 1.. {
            // A program that feeds us line by line waits for each answer. If this flush fails,
            // so does a later one.
            let line = lines.next(|| drop(self.out.flush()));
            let Some(line) = line.with_context(|| format!("cannot read {name}"))? else {
                break;
            };
            if line.len() > MAX_LINE_BYTES {
                bail!("{name}:{number}: the line is longer than {MAX_LINE_BYTES} bytes");
            }
            // Only a comment may be in another encoding.
            let code = line.split(|&byte| byte == b'#').next().unwrap_or_default();
            let text = str::from_utf8(code).map_err(|error| {
                let column = String::from_utf8_lossy(&code[..error.valid_up_to()]).chars().count() + 1;
                anyhow::anyhow!("{name}:{number}:{column}: this is not UTF-8 or UTF-16 text; save the file as UTF-8")
            })?;
            if !expression::is_blank(text) {
                self.expression(text, &name, number)?;
            }
        }
        Ok(())
    }

    fn expression(&mut self, text: &str, origin: &str, line: usize) -> Result<()> {
        let value = expression::evaluate(text, self.zero)
            .map_err(|error| render(&error, text, origin, line))?;
        let tidy = || text.split_whitespace().collect::<Vec<_>>().join(" ");
        match (self.format, value) {
            (Format::Pretty, _) => self.pretty(&tidy(), value),
            (Format::Json, _) => output::write_json(
                &mut self.out,
                &Row::new(tidy(), self.zero.bit_width(), value),
            ),
            (_, None) => writeln!(self.out, "empty"),
            (Format::Bits, Some(tnum)) => writeln!(self.out, "{tnum}"),
            (Format::Kernel, Some(tnum)) => writeln!(self.out, "{}", tnum.kernel_form()),
        }?;
        Ok(())
    }

    fn pretty(&mut self, text: &str, value: Value) -> io::Result<()> {
        let gap = if std::mem::replace(&mut self.has_printed, true) {
            "\n"
        } else {
            ""
        };
        let (out, bold) = (&mut self.out, anstyle::Style::new().bold());
        writeln!(out, "{gap}{bold}{}{bold:#}", output::printable(text))?;
        let Some(tnum) = value else {
            return writeln!(out, "  empty: it has no members");
        };
        writeln!(out, "  trits     {tnum:#b}")?;
        writeln!(out, "  kernel    {}", tnum.kernel_form())?;
        writeln!(out, "  least     {}", tnum.least())?;
        writeln!(out, "  greatest  {}", tnum.greatest())?;
        if tnum.greatest().has_sign() {
            let [least, greatest] = [tnum.signed_least(), tnum.signed_greatest()].map(signed);
            writeln!(out, "  signed    {least} to {greatest}")?;
        }
        writeln!(out, "  members   {}", member_count(tnum))
    }
}

/// Puts a space before an expression that starts with a minus, so that it is no option. Letting
/// expressions start with hyphens would instead make expressions of all the options after one.
pub fn shielded(argument: OsString) -> OsString {
    match argument.to_str() {
        Some(text) if is_negation(text) => format!(" {text}").into(),
        _ => argument,
    }
}

fn unshielded(text: &str) -> &str {
    let negation = text.strip_prefix(' ').filter(|text| is_negation(text));
    negation.unwrap_or(text)
}

/// `--3` and `-abs(1)` are expressions, and `-w5` and `--widht` are not.
fn is_negation(text: &str) -> bool {
    let operand = text.trim_start_matches('-');
    let after_name = operand.trim_start_matches(|c: char| c.is_alphabetic() || c == '_');
    let is_option = after_name != operand
        && !after_name.trim_start().starts_with('(')
        && !operand.starts_with("empty");
    operand != text && !operand.is_empty() && !is_option
}

fn signed(word: WideWord) -> String {
    let sign = if word.has_sign() { "-" } else { "" };
    format!("{sign}{}", concrete::abs(word))
}

fn member_count(tnum: Tnum<WideWord>) -> String {
    const TWO_TO_THE_256: &str =
        "115792089237316195423570985008687907853269984665640564039457584007913129639936";
    let widest = WideWord::zero_of_width(WideWord::MAX_WIDTH).expect("the greatest width");
    match tnum.unknown_bits() {
        WideWord::MAX_WIDTH => TWO_TO_THE_256.to_owned(),
        bits => widest.single_bit(bits).to_string(),
    }
}

/// Numbers are strings, as many JSON readers round them past 53 bits.
#[derive(Serialize)]
struct Row {
    expression: String,
    width: u32,
    empty: bool,
    bits: Option<String>,
    value: Option<String>,
    mask: Option<String>,
    least: Option<String>,
    greatest: Option<String>,
    members: String,
}

impl Row {
    fn new(expression: String, width: u32, value: Value) -> Self {
        Self {
            expression,
            width,
            empty: value.is_none(),
            bits: value.map(|tnum| tnum.to_string()),
            value: value.map(|tnum| format!("{:#x}", Tnum::constant(tnum.value()))),
            mask: value.map(|tnum| format!("{:#x}", Tnum::constant(tnum.mask()))),
            least: value.map(|tnum| tnum.least().to_string()),
            greatest: value.map(|tnum| tnum.greatest().to_string()),
            members: value.map_or_else(|| "0".to_owned(), member_count),
        }
    }
}

fn render(error: &expression::Error, text: &str, origin: &str, line: usize) -> Rendered {
    // Replacing control characters moves the bytes.
    let moved = |offset: usize| output::printable(&text[..offset]).len();
    let source = output::printable(text);
    let snippet = Snippet::source(&source)
        .path(origin)
        .line_start(line)
        .annotation(AnnotationKind::Primary.span(moved(error.span.start)..moved(error.span.end)));
    let report = [Level::ERROR
        .primary_title(output::printable(&error.message))
        .element(snippet)];
    Rendered(Renderer::styled().render(&report))
}
