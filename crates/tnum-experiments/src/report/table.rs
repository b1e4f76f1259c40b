//! A table that becomes both HTML and CSV.

use std::fmt::Write;

/// A cell keeps its number, so that CSV gets it plain.
pub enum Cell {
    Text(String),
    Count(u64),
    Decimal(f64, usize),
    Blank,
}

impl Cell {
    pub fn percent(part: u64, whole: u64) -> Self {
        Self::Decimal(100.0 * part as f64 / whole.max(1) as f64, 2)
    }

    fn plain(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Count(count) => count.to_string(),
            Self::Decimal(number, places) => format!("{number:.places$}"),
            Self::Blank => String::new(),
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<u64> for Cell {
    fn from(count: u64) -> Self {
        Self::Count(count)
    }
}

impl From<Option<u64>> for Cell {
    fn from(count: Option<u64>) -> Self {
        count.map_or(Self::Blank, Self::Count)
    }
}

pub struct Table {
    headings: Vec<String>,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn new(
        headings: impl IntoIterator<Item = impl ToString>,
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Self {
        Self {
            headings: headings
                .into_iter()
                .map(|heading| heading.to_string())
                .collect(),
            rows: rows.into_iter().collect(),
        }
    }

    pub fn csv(&self) -> String {
        let quoted = |text: String| {
            if text.contains([',', '"', '\n']) {
                format!("\"{}\"", text.replace('"', "\"\""))
            } else {
                text
            }
        };
        let line = |fields: Vec<String>| {
            fields.into_iter().map(quoted).collect::<Vec<_>>().join(",") + "\n"
        };
        let rows = self
            .rows
            .iter()
            .map(|row| row.iter().map(Cell::plain).collect());
        [self.headings.clone()]
            .into_iter()
            .chain(rows)
            .map(line)
            .collect()
    }

    pub fn html(&self) -> String {
        let class = |column: usize| match self.rows.first().map(|row| &row[column]) {
            Some(Cell::Text(_)) => " class=\"text\"",
            _ => "",
        };
        let mut html = "<div class=\"table\"><table>\n<tr>".to_owned();
        for (column, heading) in self.headings.iter().enumerate() {
            let _ = write!(html, "<th{}>{}</th>", class(column), escaped(heading));
        }
        for row in &self.rows {
            html += "</tr>\n<tr>";
            for (column, cell) in row.iter().enumerate() {
                let text = match cell {
                    Cell::Count(count) => grouped(*count),
                    _ => escaped(&cell.plain()),
                };
                let _ = write!(html, "<td{}>{text}</td>", class(column));
            }
        }
        html + "</tr>\n</table></div>"
    }
}

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

/// With commas between thousands.
pub fn grouped(count: u64) -> String {
    match count / 1000 {
        0 => count.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), count % 1000),
    }
}
