//! What a verdict can rest on. `assumptions.rs` puts it into words.

/// Something about its surroundings that a program's verdict rests on.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Assumption {
    Constant {
        section: u32,
        offset: u64,
    },
    /// A sentence.
    Stated(String),
    /// A field of the kernel, and the type that it must have.
    Field(String, String),
    /// A structure that must be laid out as in the object.
    Layout(String),
    /// A kfunc that must have the prototype in the object.
    Prototype(String),
    /// A kfunc that must ask no more of its arguments than its prototype shows.
    Unlisted(String),
}
