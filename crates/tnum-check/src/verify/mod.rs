//! Decides whether each function keeps its rule.
//!
//! Every function goes one way: tests (`drawing`, `testing`), a proof (`formula`, `queries`,
//! `proof`), and for a failure a small `witness` that the compiled file confirms. `verdict` puts
//! these in order. Callees come first (`schedule`), and their rules then stand in for their bodies
//! (`summary`). What differs between operators on tnums and range logic is behind `domain`.

mod checker;
mod domain;
mod drawing;
mod formula;
mod on_ranges;
mod on_tnums;
mod products;
mod proof;
mod queries;
mod schedule;
mod summary;
mod testing;
mod verdict;
mod witness;

pub(crate) use checker::Setup;
pub(crate) use schedule::check_all;
