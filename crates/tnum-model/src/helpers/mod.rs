//! What each of the kernel's helper functions asks of its arguments, and what it promises.
//!
//! The table covers every helper of Linux 6.12, and a few kfuncs. A promise holds for every
//! implementation of the helper, whatever the program type, so some are looser than any one
//! implementation needs. A function that is not listed may write whatever it can reach.
//!
//! ```
//! use tnum_model::helpers::{self, Argument, Returns};
//!
//! let helper = helpers::by_name("bpf_probe_read_str").unwrap();
//! assert!(matches!(helper.argument(1), Some(Argument::Memory(memory)) if memory.is_written));
//! // The result is an error, or a length of at most r2.
//! assert!(matches!(helper.returns, Returns::Number(range) if range.at_most == Some(2)));
//! ```

mod contract;
mod kfuncs;
mod kinds;
mod maps;
mod table;

pub use contract::{
    Argument, Callback, Extent, Helper, Length, Lifetime, Memory, Object, Opaque, PacketEffect,
    Parameter, Pointee, Pointer, Range, Returns, Runs, Size, State, Width,
};
pub use maps::{Found, MapType};

/// Every helper, in the order of their numbers, which start at 1.
pub fn all() -> &'static [Helper] {
    &table::HELPERS
}

/// The helper that `call number` calls.
pub fn by_number(number: u32) -> Option<&'static Helper> {
    all().get(number.checked_sub(1)? as usize)
}

/// The helper or kfunc with a name such as `bpf_map_lookup_elem`.
pub fn by_name(name: &str) -> Option<&'static Helper> {
    let name = name.strip_prefix("bpf_")?;
    (all().iter().chain(kfuncs::KFUNCS)).find(|helper| helper.name == name)
}
