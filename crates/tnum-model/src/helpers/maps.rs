//! What a lookup finds in each type of map.

use crate::contexts::{Layout, SOCKET, XDP_SOCKET};

/// A `BPF_MAP_TYPE_*` number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MapType(pub u32);

/// What `bpf_map_lookup_elem` returns when it does not return null.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Found {
    /// A value, which is writable unless the map has the flag `BPF_F_RDONLY_PROG`.
    Value,
    /// A value that is always read-only.
    ReadOnlyValue,
    /// An inner map.
    Map,
    /// A fixed view.
    View {
        /// Its layout.
        layout: &'static Layout,
        /// Whether the program must release it.
        is_acquired: bool,
    },
}

const HASH: u32 = 1;
const ARRAY: u32 = 2;
const PERCPU_HASH: u32 = 5;
const PERCPU_ARRAY: u32 = 6;
const LRU_HASH: u32 = 9;
const LRU_PERCPU_HASH: u32 = 10;
const LPM_TRIE: u32 = 11;
const ARRAY_OF_MAPS: u32 = 12;
const HASH_OF_MAPS: u32 = 13;
const DEVMAP: u32 = 14;
const SOCKMAP: u32 = 15;
const XSKMAP: u32 = 17;
const SOCKHASH: u32 = 18;
const DEVMAP_HASH: u32 = 25;

impl MapType {
    /// What a lookup finds, or `None` if programs cannot look things up in such a map.
    pub fn lookup(self) -> Option<Found> {
        Some(match self.0 {
            HASH | ARRAY | PERCPU_HASH | PERCPU_ARRAY | LRU_HASH | LRU_PERCPU_HASH | LPM_TRIE => {
                Found::Value
            }
            DEVMAP | DEVMAP_HASH => Found::ReadOnlyValue,
            ARRAY_OF_MAPS | HASH_OF_MAPS => Found::Map,
            SOCKMAP | SOCKHASH => Found::View {
                layout: &SOCKET,
                is_acquired: true,
            },
            XSKMAP => Found::View {
                layout: &XDP_SOCKET,
                is_acquired: false,
            },
            _ => return None,
        })
    }

    /// Whether its elements are sockets, so that an update takes a socket in place of a value.
    pub fn holds_sockets(self) -> bool {
        matches!(self.0, SOCKMAP | SOCKHASH)
    }

    /// Whether `bpf_map_lookup_elem` returns null exactly when the 32-bit key is not below the
    /// number of entries. A loader may change that number before it creates the map.
    pub fn has_every_index(self) -> bool {
        matches!(self.0, ARRAY | PERCPU_ARRAY)
    }
}
