#!/usr/bin/env bash
source .ci/common.sh

# Every operator on every type of word, up to 256 bits.
cargo test --locked --workspace --test every_word

# The operands that LLVM met on real programs, where they have been downloaded.
if [[ -d "${TNUM_OPERANDS:-}" ]]; then
  ignored_tests experiments operands::
else
  echo "skipped the real operands: set TNUM_OPERANDS to input_data/KnownBits of synth-xfer"
fi
