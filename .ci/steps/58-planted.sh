#!/usr/bin/env bash
# Plants faults in a copy of the analyzer. Runs of generated programs must catch each in the analysis,
# and the matrix of 56-linux.sh each in the model of the kernel.
source .ci/common.sh

need_packages jq qemu-system-x86 cpio gcc libbpf-dev libelf-dev zlib1g-dev libzstd-dev zstd clang-22
copy=$(mktemp -d)
trap 'rm -r "$copy"' EXIT
cp -r crates/tnum-analyze/{src,tests} "$copy"

# plant NAME FILE OLD NEW: in NEW, `PLANTED` is true in the runs that test this fault.
plant() {
  local file=$copy/src/$2 code
  code=$(<"$file")
  [[ $code == *"$3"* ]] || { echo "$2 no longer has: $3" >&2; exit 1; }
  printf '%s\n' "${code/"$3"/"${4/PLANTED/"std::env::var(\"FAULT\").unwrap() == \"$1\""}"}" >"$file"
  faults+=("$1")
}

# catches COMPLAINT COMMAND...: for each of the faults, the command must print a line with this pattern.
catches() {
  local fault complaint
  for fault in "${faults[@]}"; do
    FAULT=$fault "${@:2}" >"$copy/report" 2>&1 || true
    complaint=$(grep -E "$1" "$copy/report") || { echo "$fault goes unnoticed" >&2; exit 1; }
    echo "$fault: ${complaint:0:100}"
  done
}

export CARGO_MANIFEST_DIR=$PWD/crates/tnum-analyze CARGO_TARGET_TMPDIR=${CARGO_TARGET_DIR:-$PWD/target}/tmp
library_flags test --no-run --lib | grep -v '^--extern=tnum_analyze=' >"$copy/flags"

faults=()
plant merge-forgets-one-side analysis/merge.rs 'Value(cases.into())' 'if PLANTED { a } else { Value(cases.into()) }'
plant loop-stops-early analysis/invariant.rs 'if is_stable {' 'if is_stable || (self.attempts > 1 && PLANTED) {'
plant packet-pointers-survive-move analysis/call.rs 'is_certain: true }, Node::TRUE)' \
  'is_certain: true }, (!(PLANTED)).into())'
rustc "@$copy/flags" --test "$copy/src/lib.rs" -o "$copy/runs"
FAULT=none "$copy/runs" -q --exact tests::generated::runs_stay_inside_the_analysis
TNUM_SEEDS=0..300 catches '^seed [0-9]+: ' "$copy/runs" --ignored many_runs_stay_inside_the_analysis

faults=()
plant store-over-kptr kernel/access.rs 'field.class != Class::Untrusted' \
  'field.class != Class::Untrusted && !(field.class == Class::Reference && PLANTED)'
plant iterator-is-never-null kernel/hook.rs '"udp") => (Trust::Trusted, Null::Yes)' \
  '"udp") => (Trust::Trusted, (!(PLANTED)).into())'
plant per-cpu-read-directly kernel/access.rs 'Space::PerCpu => {' 'Space::PerCpu if PLANTED => {} Space::PerCpu => {'
plant use-after-release kernel/lifetime.rs '(Self::Released | Self::StoredInRcu, trust) =>' \
  '(Self::Released, _) if PLANTED => None, (Self::Released | Self::StoredInRcu, trust) =>'
rustc "@$copy/flags" -Copt-level=1 --crate-type=lib --crate-name=planted "$copy/src/lib.rs" --out-dir "$copy"
rustc "@$copy/flags" -Copt-level=1 "--extern=tnum_analyze=$copy/libplanted.rlib" --test \
  "$copy/tests/linux/main.rs" -o "$copy/linux"
catches '^[1-9][0-9]* disagreements' "$copy/linux" --ignored matrix::
FAULT=none "$copy/linux" -q --ignored matrix::
