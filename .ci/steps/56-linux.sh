#!/usr/bin/env bash
# The verdicts of `analyze` against those of Linux 6.12, on generated programs that pass each kind of
# value to helpers and kfuncs, and on its selftests. Programs are loaded only in a QEMU guest.
source .ci/common.sh
PATH+=:/usr/sbin # for bpftool

need_packages qemu-system-x86 cpio gcc libbpf-dev libelf-dev zlib1g-dev libzstd-dev zstd clang-22 bpftool
ignored_tests linux --nocapture --test-threads 1 cases:: matrix::

# The selftests are GPL, and so neither they nor their build are in the repository.
build=${TNUM_SHARED:-$PWD/../shared}/selftests/build
export TNUM_SELFTESTS=$PWD/target/selftests
if [[ -f $build ]]; then
  need_packages python3 linux-source-6.12 llvm-22
  [[ -f $TNUM_SELFTESTS/EXPECTED.tsv ]] || python3 "$build" "$TNUM_SELFTESTS"
  ignored_tests linux --nocapture selftests::
else
  echo "skipped: the selftests are not in ../shared"
fi
