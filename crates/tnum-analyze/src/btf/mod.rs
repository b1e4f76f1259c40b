//! BTF, the type information of BPF objects and kernels.

pub(crate) mod ext;
pub(crate) mod kernel;
pub(crate) mod layout;
pub(crate) mod matching;
pub(crate) mod relocation;
pub(crate) mod types;
