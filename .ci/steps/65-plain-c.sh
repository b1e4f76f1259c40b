#!/usr/bin/env bash
source .ci/common.sh

# c/tnum_mul.c, the optimal multiplication for Linux.
need_packages g++ shellcheck
shellcheck -x c/linux/boot
out=$(mktemp -d)
trap 'rm -r "$out"' EXIT
kernel=$(kernel_tree 6.12)

cargo build --locked -p tnum-capi
compare() {
  cc -O2 -Wall -Wextra -Werror -I peers/stand-ins -I "$kernel/include" "$1/compare.c" \
    "${CARGO_TARGET_DIR:-target}/debug/libtnum_capi.a" -lpthread -ldl -lm -o "$out/compare" || exit
  "$out/compare"
}
compare c &
comparison=$!

tnum check c/tnum_mul.c --width 4 --timeout 20 --json | tee "$out/verdicts"
for property in sound optimal; do
  grep -q "\"function\":\"tnum_mul\".*\"property\":\"$property\",\"status\":\"bounded\",\"width\":4" "$out/verdicts"
done
wait "$comparison"

# A planted fault: the file without its test of the last leg.
cp c/compare.c "$out"
sed 's/ | (end - third);/;/' c/tnum_mul.c >"$out/tnum_mul.c"
if compare "$out" >/dev/null; then
  echo 'the comparison with the library missed a planted fault' >&2
  exit 1
fi
