//! Reads little-endian numbers and C strings from bytes that may end anywhere.

use std::borrow::Cow;

/// Longer names and source lines are cut, so that no file can make each look-up slow.
const LONGEST_TEXT: usize = 1024;

/// The bytes that are left to read.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a>(pub(crate) &'a [u8]);

impl<'a> Reader<'a> {
    pub(crate) fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        let (taken, rest) = self.0.split_at_checked(count)?;
        self.0 = rest;
        Some(taken)
    }

    pub(crate) fn word(&mut self) -> Option<u32> {
        Some(little_endian(self.take(4)?) as u32)
    }

    pub(crate) fn words<const N: usize>(&mut self) -> Option<[u32; N]> {
        let mut words = [0; N];
        for word in &mut words {
            *word = self.word()?;
        }
        Some(words)
    }
}

/// The number in up to 8 bytes.
pub(crate) fn little_endian(bytes: &[u8]) -> u64 {
    (bytes.iter().rev()).fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// The C string that starts at `offset`. It is empty if that is outside the table.
pub(crate) fn text_at(table: &[u8], offset: u32) -> Cow<'_, str> {
    let rest = table.get(offset as usize..).unwrap_or_default();
    let rest = &rest[..rest.len().min(LONGEST_TEXT)];
    String::from_utf8_lossy(rest.split(|&byte| byte == 0).next().unwrap_or_default())
}
