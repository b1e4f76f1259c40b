#!/usr/bin/env bash
source .ci/common.sh

# Products, quotients and range logic of our own, with and without planted faults.
ignored_tests checker
cargo test --locked --workspace --lib -- --ignored verify::products:: where_signed_overflow_wraps

# The kernel's own tnum.c, and part of its range logic, unmodified.
TNUM_KERNEL_TREE=$(kernel_tree 6.12)
export TNUM_KERNEL_TREE
ignored_tests check_command
