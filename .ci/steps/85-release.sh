#!/usr/bin/env bash
# What was written against a release still works, and what it stored still loads. Each folder of
# .ci/release is a release, named after its commit.
source .ci/common.sh
export LC_ALL=C
# Nothing here runs for long, and the README's test command has already built it all.
unset CARGO_PROFILE_DEV_OPT_LEVEL

need_packages jq g++ binutils z3 cvc5
checks=$PWD/.ci/release
built=$(realpath -m "${CARGO_TARGET_DIR:-target}")/debug
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

# Fails if a line of the file $1 is missing from standard input.
keeps() {
  local missing
  missing=$(sort -u | comm -23 <(sort -u "$1") -)
  [[ -z $missing ]] || { printf 'the release had these, and they are gone:\n%s\n' "$missing"; return 1; }
}

# Fails unless the file $2 keeps the lines of $1, and would not after the renaming $3.
keeps_until_renamed() {
  keeps "$1" <"$2"
  if sed "$3" "$2" | keeps "$1" >/dev/null; then
    echo "the planted renaming $3 was missed" >&2
    return 1
  fi
}

# The releases' sources meet today's libraries. `--tests` chooses features as the tests did, so
# nothing builds twice. `--lib` adds the libraries that no test needs.
library_flags build --lib --tests >"$scratch/flags"
mapfile -t against_today <"$scratch/flags"

"$checks/list-api" >"$scratch/api"
# The C library's own step shows that today's header describes today's library.
cc -E -P crates/tnum-capi/include/tnum.h >"$scratch/declarations"

for lists in "$checks"/*/; do
  release=$(basename "$lists")
  git cat-file -e "$release^{commit}" 2>/dev/null || git fetch --quiet --unshallow
  old=$scratch/$release
  mkdir "$old"
  git archive "$release" | tar -x -C "$old"

  echo "-- $release: public names"
  keeps_until_renamed "$lists/api.txt" "$scratch/api" 's/method\.signed_div$/method.sdiv/'

  echo "-- $release: flags, exit statuses and JSON fields"
  cut -f 1 "$lists/results.txt" | uniq | (cd "$old" && "$checks/run-commands" "$built/tnum") >"$old/results"
  keeps_until_renamed "$lists/results.txt" "$old/results" 's/\.lost_at /.lost /'

  echo "-- $release: doctests"
  # shellcheck disable=SC2016
  find "$old"/crates/*/src -name '*.rs' -exec sed -nE '/^\s*\/\/[/!] ```/,/^\s*\/\/[/!] ```/s|^\s*//[/!]|//!|p' {} + >"$old/doctests.rs"
  rustdoc --test "${against_today[@]}" "$old/doctests.rs" --test-args -q | tee "$old/doctests"
  grep -qE 'ok\. [1-9][0-9]+ passed' "$old/doctests"

  echo "-- $release: the example analyzer, and the types that the command used"
  rustc "${against_today[@]}" "$old/examples/analyzer/src/main.rs" -o "$old/analyzer"
  "$old/analyzer" >/dev/null
  rustc "${against_today[@]}" --test "$old/examples/analyzer/src/main.rs" -o "$old/analyzer"
  "$old/analyzer" -q
  CARGO_PKG_VERSION=0.1.0 rustc "${against_today[@]}" --emit metadata --out-dir "$old" "$old/crates/tnum-cli/src/main.rs"

  echo "-- $release: text and serde forms"
  format=$(<"$lists/format")
  mapfile -t formats < <(seq -f '--cfg=format_%g' "$format")
  rustc "${against_today[@]}" --crate-type lib --crate-name released --cfg 'feature="serde"' --cfg 'feature="ruint"' \
    --out-dir "$old" "$old/crates/tnum/src/lib.rs"
  rustc "${against_today[@]}" "${formats[@]}" --extern "released=$old/libreleased.rlib" --test "$checks/stored.rs" -o "$old/stored"
  "$old/stored" -q

  echo "-- $release: the C client and header"
  capi=$old/crates/tnum-capi
  cc -I "$capi/include" "$capi/clients/example.c" "$built/libtnum_capi.a" -lpthread -ldl -lm -o "$old/client"
  "$old/client" | diff - <(echo '(0x1; 0x36) / 8 = (0x0; 0x6)')
  cc -E -P "$capi/include/tnum.h" >"$old/declarations"
  keeps_until_renamed "$old/declarations" "$scratch/declarations" 's/tnum_udiv/tnum_div/'
done
