#!/usr/bin/env bash
source .ci/common.sh

# `tnum check` on the kernel's own tnum.c, unmodified.
TNUM_KERNEL_TREE=$(kernel_tree 6.12)
export TNUM_KERNEL_TREE
ignored_tests check_command
