#!/usr/bin/env bash
source .ci/common.sh

need_packages g++

# The README's test command. It comes before the lints, which would leave a core idle while the
# SAT solver builds.
env -u CARGO_PROFILE_DEV_OPT_LEVEL cargo test --locked --workspace
