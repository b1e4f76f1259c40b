#!/usr/bin/env bash
source .ci/common.sh

need_packages coq make shellcheck
shellcheck proofs/*.sh
make -C proofs -j2 results all
TNUM_COQ_RESULTS="$PWD/proofs/results" cargo test --locked --workspace --test coq_model -- --include-ignored
