#!/usr/bin/env bash
source .ci/common.sh

need_packages shellcheck g++
shellcheck -x .ci/run .ci/check-install .ci/mutate .ci/common.sh .ci/debian-bpf .ci/steps/*.sh .ci/release/{list-api,run-commands}
rustfmt --edition 2024 --check .ci/release/stored.rs
cargo fmt --all --check
cargo clippy --locked --workspace --all-targets --all-features -- -D warnings
# `--all-targets` leaves out the tests that only CI runs, and overrides `--test`.
cargo clippy --locked --workspace --test '*' --all-features -- -D warnings
cargo fmt --manifest-path peers/Cargo.toml --check
cargo clippy --locked --manifest-path peers/Cargo.toml --target-dir target --all-targets -- -D warnings
cargo check --locked --workspace --all-features
cargo check --locked -p tnum
RUSTDOCFLAGS='-D warnings' cargo doc --locked --workspace --all-features --no-deps
