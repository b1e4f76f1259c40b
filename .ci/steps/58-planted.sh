#!/usr/bin/env bash
# Plants faults in a copy of the analyzer. Its runs of generated programs must catch each.
source .ci/common.sh

need_packages jq
copy=$(mktemp -d)
trap 'rm -r "$copy"' EXIT
cp -r crates/tnum-analyze/{src,tests} "$copy"

faults=()
# plant NAME FILE OLD NEW: in NEW, `PLANTED` is true in the runs that test this fault.
plant() {
  local file=$copy/src/analysis/$2 code
  code=$(<"$file")
  [[ $code == *"$3"* ]] || { echo "$2 no longer has: $3" >&2; exit 1; }
  printf '%s\n' "${code/"$3"/"${4/PLANTED/"std::env::var(\"FAULT\").unwrap() == \"$1\""}"}" >"$file"
  faults+=("$1")
}
plant merge-forgets-one-side merge.rs 'Value(cases.into())' 'if PLANTED { a } else { Value(cases.into()) }'
plant loop-stops-early invariant.rs 'if is_stable {' 'if is_stable || (self.attempts > 1 && PLANTED) {'
plant packet-pointers-survive-move call.rs 'case.region.is_in_packet().into()' \
  '(case.region.is_in_packet() && !(PLANTED)).into()'

library_flags test --no-run --lib >"$copy/flags"
CARGO_MANIFEST_DIR=$PWD/crates/tnum-analyze rustc "@$copy/flags" --test "$copy/src/lib.rs" -o "$copy/run"

FAULT=none "$copy/run" -q --exact tests::generated::runs_stay_inside_the_analysis
for fault in "${faults[@]}"; do
  FAULT=$fault TNUM_SEEDS=0..300 "$copy/run" --ignored many_runs_stay_inside_the_analysis >"$copy/report" 2>&1 || true
  complaint=$(grep -E '^seed [0-9]+: ' "$copy/report") || { echo "$fault goes unnoticed" >&2; exit 1; }
  echo "$fault: ${complaint:0:100}"
done
