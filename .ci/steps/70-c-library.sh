#!/usr/bin/env bash
source .ci/common.sh

need_packages cbindgen-web g++ binutils
capi=crates/tnum-capi
libraries=$PWD/target/debug
out=$(mktemp -d)
trap 'rm -r "$out"' EXIT

cbindgen --config $capi/cbindgen.toml $capi/src/lib.rs | diff $capi/include/tnum.h -
cargo build --locked -p tnum-capi
static=("$libraries/libtnum_capi.a" -lpthread -ldl -lm)
shared=(-L "$libraries" "-Wl,-rpath,$libraries" -ltnum_capi)
strict=(-O2 -Wall -Wextra -Werror)

cc -std=c99 -pedantic "${strict[@]}" -I $capi/include $capi/clients/example.c "${static[@]}" -o "$out/c"
c++ -std=c++11 -pedantic "${strict[@]}" -I $capi/include -x c++ $capi/clients/example.c "${shared[@]}" -o "$out/c++"
for client in c c++; do
  "$out/$client" | diff - <(echo '(0x1; 0x36) / 8 = (0x0; 0x6)')
done

kernel=$(kernel_tree 6.12)
headers=(-I peers/stand-ins -I "$kernel/include")
cc -O2 -fno-stack-protector "${headers[@]}" -c "$kernel/kernel/bpf/tnum.c" -o "$out/linux.o"
objcopy --prefix-symbols=linux_ "$out/linux.o"
against_linux() {
  cc "$@" "${strict[@]}" "${headers[@]}" $capi/clients/against_linux.c "$out/linux.o" "${static[@]}" -o "$out/compare"
}
against_linux
"$out/compare"
against_linux -DPLANT_FAULT
if "$out/compare" >/dev/null; then
  echo 'the comparison with Linux missed a planted fault' >&2
  exit 1
fi
