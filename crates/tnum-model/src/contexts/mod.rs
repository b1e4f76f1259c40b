//! Program types, and the structures that the kernel shows to programs: each type's context, and
//! fixed views such as `struct bpf_sock`. The facts are those of Linux 6.12 on x86-64.
//!
//! ```
//! use tnum_model::contexts::{Holds, ProgramType};
//!
//! let context = ProgramType::of_section("xdp.frags").unwrap().context().unwrap();
//! assert_eq!(context.load(4, 4), Some(Holds::PacketEnd));
//! assert_eq!(context.load(24, 4), None);
//! assert!(!context.may_store(12, 4));
//! ```

mod fields;
mod layout;
mod layouts;
mod program_type;

pub use layout::{Field, Holds, Layout, View};
pub use layouts::{COMMON_SOCKET, FLOW_KEYS, SOCKET, TCP_SOCKET, XDP_SOCKET};
pub use program_type::ProgramType;
