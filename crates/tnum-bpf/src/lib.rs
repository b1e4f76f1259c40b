//! BPF semantics and verifier log replay.
