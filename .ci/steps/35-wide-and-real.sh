#!/usr/bin/env bash
source .ci/common.sh

# Every operator on words of up to 256 bits.
cargo test --locked --workspace --test wide

# The operands that LLVM met on real programs, where they have been downloaded.
if [[ -d "${TNUM_OPERANDS:-}" ]]; then
  cargo test --locked --workspace --lib -- --ignored operands::
else
  echo "skipped the real operands: set TNUM_OPERANDS to input_data/KnownBits of synth-xfer"
fi
