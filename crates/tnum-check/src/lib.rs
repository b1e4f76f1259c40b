//! Verification of tnum operators written in C.
