//! BTF, the type information of BPF objects and kernels.

pub(crate) mod ext;
mod matching;
pub(crate) mod relocation;
pub(crate) mod types;
