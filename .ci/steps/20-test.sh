#!/usr/bin/env bash
source .ci/common.sh

# The README's test command.
cargo test --locked --workspace
