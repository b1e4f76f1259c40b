//! All that differs between the check of an operator on tnums and that of range logic.

use std::sync::Arc;
use std::time::Duration;

use tnum_solver::Term;

use super::checker::Attempt;
use super::testing::Tests;
use crate::loss::Finding;
use crate::rules::{Trial, Variant};

/// How effort is best spent.
pub(super) struct Tactics {
    /// How many tests come before a proof.
    pub(super) quick_tests: usize,
    /// About how many of them also run by our reading of the C.
    pub(super) spot_checks: usize,
    /// Whether the solver gets each query whole, with its products. Any function may then be
    /// proved for narrow inputs only; otherwise only one that multiplies or divides.
    pub(super) asks_whole: bool,
    /// Whether the solver has a chance at full width.
    pub(super) tries_full_width: bool,
    /// The time for all queries at full width together, and for all narrow ones.
    pub(super) patience: Duration,
    /// Whether a bounded proof goes on widening while there is patience.
    pub(super) widens: bool,
}

pub(super) trait Domain: Sync {
    fn tactics(&self) -> Tactics;

    /// Symbols for every input of a variant, or for those that fit in `width` bits.
    fn symbols(&self, variant: &Arc<Variant>, width: Option<u32>) -> Trial<Term>;

    /// Tries a proof of its own for all inputs. `false` shows nothing.
    fn prove_otherwise(&self) -> Attempt<bool> {
        Ok(false)
    }

    /// Looks for what the tests missed, where no proof covers all inputs.
    fn search_beyond(&self, _quick: &Tests, _long: &Tests) -> Attempt<()> {
        Ok(())
    }

    /// Gives a finding the counterexample that one of `failures` leads to. `is_complete` says that
    /// no other variant fails.
    fn explain(&self, failures: &[Trial], is_complete: bool, finding: &mut Finding) -> Attempt<()>;
}
