//! Checks against Linux itself: its source, in the folder `TNUM_LINUX_SOURCE`, and its verifier,
//! in a QEMU guest. `.ci/steps/54-kernel.sh` runs them.

mod contexts;
mod helpers;
mod soundness;
mod source;
