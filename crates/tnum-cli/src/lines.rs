//! Reading lines in constant memory, whether they end in LF, CRLF or CR.

use std::io::{self, BufRead};

pub struct Lines<R> {
    reader: R,
    limit: usize,
    line: Vec<u8>,
    after_carriage_return: bool,
    has_buffered_input: bool,
}

impl<R: BufRead> Lines<R> {
    pub fn new(reader: R, limit: usize) -> Self {
        Self {
            reader,
            limit,
            line: Vec::new(),
            after_carriage_return: false,
            has_buffered_input: false,
        }
    }

    /// The next line without its ending. One that is longer than the limit is returned as soon as
    /// that shows, unfinished. `before_waiting` runs before each read that might block.
    pub fn next(&mut self, mut before_waiting: impl FnMut()) -> io::Result<Option<&[u8]>> {
        self.line.clear();
        while self.line.len() <= self.limit {
            if !self.has_buffered_input {
                before_waiting();
            }
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() {
                return Ok((!self.line.is_empty()).then_some(&self.line));
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let ends_crlf = self.after_carriage_return && buffer[0] == b'\n';
            let taken = end.map_or(buffer.len(), |end| end + 1);
            self.line.extend_from_slice(&buffer[..end.unwrap_or(taken)]);
            self.after_carriage_return = buffer[taken - 1] == b'\r';
            self.has_buffered_input = taken < buffer.len();
            self.reader.consume(taken);
            if end.is_some() && !ends_crlf {
                break;
            }
        }
        Ok(Some(&self.line))
    }
}
