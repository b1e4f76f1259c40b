//! A function that is judged on its own, and the surroundings in which it runs.

use std::sync::Arc;

use tnum_model::contexts::{Layout, ProgramType};

use crate::pointer::{Null, Trust};
use crate::region::Source;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Entry {
    pub(crate) function: u32,
    pub(crate) arguments: Vec<Source>,
    pub(crate) program_type: Option<ProgramType>,
    /// Whether it replaces a function of another program.
    pub(crate) is_replacement: bool,
    /// Whether the program takes packets in fragments.
    pub(crate) has_fragments: bool,
    /// Whether it may sleep. Otherwise all of it is one RCU section.
    pub(crate) may_sleep: bool,
    /// For a program whose context holds typed arguments.
    pub(crate) hook: Option<Arc<Hook>>,
}

/// The function, tracepoint, iterator or operation that a program is attached to.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Hook {
    /// Its name in a sentence.
    pub(crate) name: String,
    /// What each 8 bytes of the context hold.
    pub(crate) arguments: Vec<Argument>,
    /// Whether those come from the kernel's BTF.
    pub(crate) is_exact: bool,
    /// The `struct_ops` table that it is in.
    pub(crate) table: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Argument {
    pub(crate) source: Source,
    /// What keeps it alive, if it is a structure.
    pub(crate) trust: Trust,
}

impl Entry {
    pub(crate) fn context(&self) -> Option<&'static Layout> {
        self.program_type?.context()
    }

    /// The arguments that are chosen as the function starts, so that each load of one gives the same.
    pub(crate) fn pointer_arguments(&self) -> impl Iterator<Item = (u8, Source)> {
        let all = self.hook.iter().flat_map(|hook| &hook.arguments);
        (0..)
            .zip(all.map(|each| each.source))
            .filter(|(_, source)| !source.region.is_number_like() || source.null != Null::No)
    }

    pub(crate) fn hook_name(&self) -> &str {
        self.hook.as_ref().map_or("", |hook| &hook.name)
    }

    /// What keeps an argument alive, if it is a structure.
    pub(crate) fn trust(&self, index: u8) -> Trust {
        self.argument(index.into())
            .map_or(Trust::Plain, |it| it.trust)
    }

    pub(crate) fn argument(&self, index: usize) -> Option<Argument> {
        self.hook.as_ref()?.arguments.get(index).copied()
    }
}
