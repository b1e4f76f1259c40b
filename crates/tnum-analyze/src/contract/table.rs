//! What BTF does not say of a kfunc. `kfuncs.txt` has the rows, and describes them.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use tnum_model::isa::Reg;

pub(crate) const TEXT: &str = include_str!("kfuncs.txt");

/// The words after a kfunc's name.
#[derive(Clone, Copy)]
pub(crate) struct Row(&'static str);

pub(crate) fn row(name: &str) -> Option<Row> {
    static ROWS: LazyLock<FxHashMap<&str, Row>> = LazyLock::new(|| {
        (TEXT.lines().filter(|line| !line.starts_with('#')))
            .map(|line| line.split_once(' ').unwrap_or((line, "")))
            .map(|(name, words)| (name, Row(words)))
            .collect()
    });
    ROWS.get(name).copied()
}

impl Row {
    pub(crate) fn has(self, flag: &str) -> bool {
        self.0.split(' ').any(|word| word == flag)
    }

    /// How the name of the parameter in a register ends, such as `__sz`.
    pub(crate) fn suffix(self, register: Reg) -> &'static str {
        let mut notes = self.notes(register);
        notes.find(|note| note.starts_with("__")).unwrap_or("")
    }

    /// The structure that the parameter in a register points to, or the result for 0.
    pub(crate) fn structure(self, register: Reg) -> Option<&'static str> {
        self.notes(register).find_map(|note| note.strip_prefix('='))
    }

    fn notes(self, register: Reg) -> impl Iterator<Item = &'static str> {
        (self.0.split(' ')).filter_map(move |word| word.strip_prefix(char::from(b'0' + register)))
    }
}
