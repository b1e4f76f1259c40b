#!/usr/bin/env bash
source .ci/common.sh

need_packages g++

# The largest optimized builds of the later steps, together, so that they keep every core busy.
cargo test --locked --workspace --no-run --lib --test every_word --test ranges --test check_command
