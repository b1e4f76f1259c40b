//! The path as a table.

use std::io::{self, Write};

use anstyle::Style;
use tnum_explain::TraceRow;

use crate::output::printable;

/// A longer cell pushes its own row out of line, and no other.
const WIDEST_COLUMN: usize = 48;

pub fn write(out: &mut impl Write, rows: &[TraceRow]) -> io::Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    let (bold, dim) = (Style::new().bold(), Style::new().dimmed());
    let widest =
        |widths: &mut dyn Iterator<Item = usize>| widths.max().unwrap_or(0).min(WIDEST_COLUMN);
    let left = widest(&mut rows.iter().map(|row| instruction(row).len()).chain([11]));
    let registers = rows.iter().flat_map(|row| &row.registers);
    let kernel_cells = registers.flat_map(|knowledge| &knowledge.kernel);
    let middle = widest(&mut kernel_cells.map(String::len).chain([6]));
    writeln!(
        out,
        "\n{bold}{:left$}      {:middle$}  ours{bold:#}",
        "instruction", "kernel"
    )?;
    let mut source = None;
    for row in rows {
        if let Some(line) = row.at.source.as_ref().filter(|&line| source != Some(line)) {
            writeln!(out, "{dim}; {}{dim:#}", printable(line))?;
        }
        source = row.at.source.as_ref();
        let mut cell = instruction(row);
        if row.registers.is_empty() {
            writeln!(out, "{cell}")?;
        }
        for knowledge in &row.registers {
            let [kernel, ours] = [&knowledge.kernel, &knowledge.ours]
                .map(|text| printable(text.as_deref().unwrap_or("-")));
            let style = if kernel == ours || kernel == "-" {
                Style::new()
            } else {
                bold
            };
            let register = &knowledge.register;
            writeln!(
                out,
                "{cell:left$}  {register:3} {kernel:middle$}  {style}{ours}{style:#}"
            )?;
            cell.clear();
        }
    }
    Ok(())
}

fn instruction(row: &TraceRow) -> String {
    let code = format!("{:>3}: {}", row.at.instruction, printable(&row.at.code));
    match row.taken {
        Some(true) => code + " (taken)",
        _ => code,
    }
}
