#!/usr/bin/env bash
# The tables of helpers, kfuncs and contexts against Linux's source, and the verdicts of `explain` and
# `analyze` on generated programs against running them. Programs are loaded only in a QEMU guest.
source .ci/common.sh

need_packages qemu-system-x86 cpio gcc libbpf-dev libelf-dev zlib1g-dev libzstd-dev
TNUM_LINUX_SOURCE=$(kernel_tree 6.12)
export TNUM_LINUX_SOURCE
cargo test --locked --workspace --lib -- --ignored tests::tables::
cargo test --locked --workspace --test kernel --test all_inputs -- --include-ignored
