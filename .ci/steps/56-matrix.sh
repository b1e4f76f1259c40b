#!/usr/bin/env bash
# The verdicts of `analyze` against those of Linux 6.12, on generated programs that pass each kind of
# value to helpers and kfuncs. Programs are loaded only in a QEMU guest.
source .ci/common.sh

need_packages qemu-system-x86 cpio gcc libbpf-dev libelf-dev zlib1g-dev libzstd-dev zstd clang-22
ignored_tests matrix --nocapture
