#!/usr/bin/env bash
source .ci/common.sh

# The tests of Scalar and Register, and the faults planted in their proofs at 64 bits.
cargo test --locked --workspace --test ranges -- --include-ignored
cargo test --locked --workspace --lib -- --ignored ranges::tests::
