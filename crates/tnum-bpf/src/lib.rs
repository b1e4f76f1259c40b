//! The model of BPF and `tnum explain`, under their released paths.
//!
//! The code is in `tnum-model` and `tnum-explain`.

pub use tnum_explain::*;
pub use tnum_model::{contexts, helpers, isa};
