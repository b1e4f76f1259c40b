#!/usr/bin/env bash
source .ci/common.sh

need_packages shellcheck
rustfmt --edition 2024 --check fuzz/fuzz_targets/*.rs
shellcheck crates/tnum-explain/tests/logs/recorder/record

# A plain `cargo test` tries a tenth as many.
TNUM_DAMAGED_LOGS=400 cargo test --locked --workspace --test recorded_logs -- damaged::
TNUM_PERCENT_OF_PATHS=100 cargo test --locked --workspace --lib -- tests::generated::

# These sets are other people's, and so are not in the repository.
shared=${TNUM_SHARED:-$PWD/../shared}
if [[ -d $shared/bpf-conformance && -d $shared/verifier-logs/public ]]; then
  export TNUM_BPF_CONFORMANCE=$shared/bpf-conformance TNUM_PUBLIC_LOGS=$shared/verifier-logs/public
  ignored_tests recorded_logs public::
  cargo test --locked --workspace --lib -- --ignored conformance_suite_passes
else
  echo "skipped: bpf_conformance and the public logs are not in ../shared"
fi
if [[ -v TNUM_BCF_LOGS ]]; then
  ignored_tests recorded_logs production::
else
  echo "skipped: TNUM_BCF_LOGS names no folder with logs of BCF's programs"
fi
