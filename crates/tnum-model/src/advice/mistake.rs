//! The common ways in which an access goes wrong, each with its cure.

use super::{Advice, c, in_words, with_c};

/// What a tool has seen to be the cause of a bad access.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mistake {
    /// The pointer may be null.
    Null,
    /// The pointer is used after a call that may move the packet.
    PacketMoved,
    /// The pointer is used after its object has been given up.
    Released,
    ReadOnly,
    /// An offset that varies is not limited.
    Index,
    /// A size argument that varies is not limited.
    Size,
    /// The offset is a negative constant.
    BeforeStart,
    /// The offset and the size are constants. An object that the program gives a size to has its
    /// name here, with the size that would hold the access.
    Constant {
        needed: Option<(&'static str, i128)>,
    },
    /// This many bytes are not checked against the end of the packet, or of its metadata.
    Unchecked {
        size: Option<u64>,
        in_metadata: bool,
    },
}

impl Mistake {
    /// What mends it, whatever the program around it.
    pub fn advice(self) -> Advice {
        match self {
            Self::Null => with_c(
                "test the pointer for NULL as soon as you get it, before you use it or add to it",
                c::null_check(),
            ),
            Self::PacketMoved => in_words(
                "read `data` and `data_end` from the context again after the call, make your \
                 pointers from them, and check them again",
            ),
            Self::Released => in_words("move the use before the call that gives the object up"),
            Self::ReadOnly => in_words(
                "write to a copy on the stack or in a map; a global variable that you change must \
                 not be `const`",
            ),
            Self::Index => with_c(
                "limit the index right before the access, so that the whole access fits",
                c::at_most(
                    "index",
                    "the index in that line",
                    ">= sizeof(array) / sizeof(array[0])",
                ),
            ),
            Self::Size => with_c(
                "limit the size to that of the buffer right before the call",
                c::at_most("size", "the size argument", "> sizeof(buffer)"),
            ),
            Self::BeforeStart => in_words(
                "the offset is a constant on this path, and lies before the object: correct it",
            ),
            Self::Constant { needed } => in_words(format!(
                "the offset and size are constants on this path: correct the index or the type, or {}",
                needed.map_or(
                    "make the variable as large as what is read or written".into(),
                    |(object, size)| format!("give the {object} at least {size} bytes")
                )
            )),
            Self::Unchecked { size, in_metadata } => {
                let (end, name) = match in_metadata {
                    true => ("data", "the start of the packet"),
                    false => ("data_end", "the end of the packet"),
                };
                with_c(
                    format!(
                        "check the very pointer that is used against {name}, right before the access"
                    ),
                    c::packet_check(&size.map_or("size".into(), |size| size.to_string()), end),
                )
            }
        }
    }
}
