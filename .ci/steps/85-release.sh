#!/usr/bin/env bash
# What was written against the release still works, and what it stored still loads.
source .ci/common.sh
export LC_ALL=C
# Nothing here runs for long, and the README's test command has already built it all.
unset CARGO_PROFILE_DEV_OPT_LEVEL

release=70e8f58
need_packages jq g++ binutils z3 cvc5
checks=$PWD/.ci/release
built=$(realpath "${CARGO_TARGET_DIR:-target}")
old=$(mktemp -d)
trap 'rm -r "$old"' EXIT

git cat-file -e "$release^{commit}" 2>/dev/null || git fetch --quiet --unshallow
git archive $release | tar -x -C "$old"

# Fails if a line of the file $1 is missing from standard input.
keeps() {
  local missing
  missing=$(sort -u | comm -23 <(sort -u "$1") -)
  [[ -z $missing ]] || { printf 'the release had these, and they are gone:\n%s\n' "$missing"; return 1; }
}

echo '-- public names'
cargo doc --locked --workspace --all-features --no-deps --quiet
"$checks/list-api" "$built/doc" >"$old/api"
keeps "$checks/api.txt" <"$old/api"

echo '-- flags, exit statuses and JSON fields'
tnum --version
(cd "$old" && "$checks/run-commands" "$built/debug/tnum") >"$old/results"
keeps "$checks/results.txt" <"$old/results"

echo '-- planted renamings'
if sed 's/method\.signed_div$/method.sdiv/' "$old/api" | keeps "$checks/api.txt" >/dev/null ||
  sed 's/\.lost_at /.lost /' "$old/results" | keeps "$checks/results.txt" >/dev/null; then
  echo 'a planted renaming was missed' >&2
  exit 1
fi

# The release's sources meet today's libraries as the tests built them, so nothing builds twice.
used=$(cargo metadata --locked --format-version 1 |
  jq '[.resolve.nodes[] | select(.id | startswith("path+")) | .dependencies[]]')
mapfile -t libraries < <(cargo test --locked --workspace --no-run --quiet --message-format json |
  jq -r --argjson used "$used" '
    select(.reason == "compiler-artifact" and .target.kind == ["lib"] and (.profile.test | not))
    | select(.package_id | IN($used[])) | "--extern=\(.target.name)=\(.filenames[0])"')
against_today=(--edition 2024 --cap-lints allow -L "$built/debug/deps" "${libraries[@]}")

echo '-- doctests'
# shellcheck disable=SC2016
find "$old"/crates/*/src -name '*.rs' -exec sed -nE '/^\s*\/\/[/!] ```/,/^\s*\/\/[/!] ```/s|^\s*//[/!]|//!|p' {} + >"$old/doctests.rs"
rustdoc --test "${against_today[@]}" "$old/doctests.rs" --test-args -q | tee "$old/doctests"
grep -qE 'ok\. [1-9][0-9]+ passed' "$old/doctests"

echo '-- the example analyzer, and the types that the command used'
rustc "${against_today[@]}" "$old/examples/analyzer/src/main.rs" -o "$old/analyzer"
"$old/analyzer" >/dev/null
rustc "${against_today[@]}" --test "$old/examples/analyzer/src/main.rs" -o "$old/analyzer"
"$old/analyzer" -q
CARGO_PKG_VERSION=0.1.0 rustc "${against_today[@]}" --emit metadata --out-dir "$old" "$old/crates/tnum-cli/src/main.rs"

echo '-- stored tnums'
rustc "${against_today[@]}" --crate-type lib --crate-name released --cfg 'feature="serde"' --out-dir "$old" "$old/crates/tnum/src/lib.rs"
rustc "${against_today[@]}" --extern "released=$old/libreleased.rlib" --test "$checks/stored.rs" -o "$old/stored"
"$old/stored" -q

echo '-- the C client'
capi=$old/crates/tnum-capi
cargo build --locked -p tnum-capi --quiet
cc -I "$capi/include" "$capi/clients/example.c" "$built/debug/libtnum_capi.a" -lpthread -ldl -lm -o "$old/client"
"$old/client" | diff - <(echo '(0x1; 0x36) / 8 = (0x0; 0x6)')
# The C library's own step shows that today's header describes today's library.
cc -E -P "$capi/include/tnum.h" >"$old/declarations"
cc -E -P crates/tnum-capi/include/tnum.h | keeps "$old/declarations"
