#!/usr/bin/env bash
source .ci/common.sh

# The longer tests of Scalar and Register, and the faults planted in their proofs at 64 bits.
ignored_tests ranges
cargo test --locked --workspace --lib -- --ignored ranges::tests::
