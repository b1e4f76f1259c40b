#!/usr/bin/env bash
source .ci/common.sh

need_packages z3 cvc5
ignored_tests terms
ignored_tests prove_command
cargo test --locked --workspace --lib -- --ignored proof::tests::
tnum prove
