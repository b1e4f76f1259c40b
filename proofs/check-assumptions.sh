#!/usr/bin/env bash
# Fails unless every theorem of a compiled file in this folder is closed: no axiom, nothing
# admitted, no check of the kernel turned off.
set -euo pipefail

file=$1
module=$(basename "$file" .v)
keywords='Theorem|Lemma|Corollary|Fact|Proposition|Remark|Example'
mapfile -t theorems < <(sed -nE "s/^ *(Local +)?($keywords) +([A-Za-z0-9_']+).*/\\3/p" "$file")

report=$(
  {
    echo "From Tnum Require $module."
    printf "Print Assumptions $module.%s.\n" "${theorems[@]}"
  } | coqtop -q -quiet -Q . Tnum 2>&1
)
closed=$(grep -c 'Closed under the global context' <<<"$report" || true)

if ((closed == 0 || closed != ${#theorems[@]})); then
  echo "$report" >&2
  echo "$file: only $closed of ${#theorems[@]} theorems assume nothing" >&2
  exit 1
fi
echo "$file: all $closed theorems assume nothing"
