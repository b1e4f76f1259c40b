//! `.BTF.ext`, which ties source lines and CO-RE relocations to instructions.

use super::types::{Name, next_part, split_header};
use crate::bytes::Reader;
use crate::error::{Error, Result};

/// A record about one instruction.
pub(crate) struct Record {
    pub(crate) section: Name,
    pub(crate) byte_offset: u32,
    pub(crate) fields: [u32; 3],
}

#[derive(Default)]
pub(crate) struct Extension {
    /// The fields are the file's name, the line's text, and the line and column.
    pub(crate) lines: Vec<Record>,
    /// The fields are a type, a path into it, and what is asked of it.
    pub(crate) relocations: Vec<Record>,
}

impl Extension {
    pub(crate) fn parse(bytes: &[u8]) -> Result<Self> {
        let (mut header, body) = split_header(bytes, "`.BTF.ext`")?;
        let damaged = |what| Error(format!("the {what} in `.BTF.ext` are cut short or damaged"));
        next_part(&mut header, body).ok_or_else(|| damaged("functions"))?;
        let lines = next_part(&mut header, body).and_then(records);
        // Headers from before CO-RE end here.
        let relocations = match header.0 {
            [] => Some(Vec::new()),
            _ => next_part(&mut header, body).and_then(records),
        };
        Ok(Self {
            lines: lines.ok_or_else(|| damaged("source lines"))?,
            relocations: relocations.ok_or_else(|| damaged("CO-RE relocations"))?,
        })
    }
}

fn records(part: &[u8]) -> Option<Vec<Record>> {
    let (mut reader, mut records) = (Reader(part), Vec::new());
    let record_size = if part.is_empty() { 0 } else { reader.word()? };
    while !reader.0.is_empty() {
        let [section, count] = reader.words()?;
        for _ in 0..count {
            let [byte_offset, fields @ ..] =
                Reader(reader.take(record_size as usize)?).words::<4>()?;
            records.push(Record {
                section,
                byte_offset,
                fields,
            });
        }
    }
    Some(records)
}
