#!/usr/bin/env bash
source .ci/common.sh

need_packages shellcheck clang clang-22 llvm llvm-22 libbpf-dev
shellcheck examples/analyze/build crates/tnum-analyze/tests/programs/build crates/tnum-analyze/benches/scaling

# The test programs again, for the instruction set that has no 32-bit registers.
export TNUM_RECOMPILED=$PWD/target/recompiled TNUM_OBJECTS=$PWD/target/debian-bpf
mkdir -p "$TNUM_RECOMPILED"
crates/tnum-analyze/tests/programs/build "$TNUM_RECOMPILED" -mcpu=v2
.ci/debian-bpf "$TNUM_OBJECTS"

cargo test --locked --workspace --lib -- --ignored --show-output \
  many_runs_stay_inside_the_analysis runs_of_real_programs_stay_inside_the_analysis \
  recompiled_programs_get_the_same_verdicts recorded_programs_agree_with_their_labels

# Debian's programs all load, so none may be unsafe, and 98% must be proved safe.
crates/tnum-explain/tests/logs/recorder/record --btf 6.12 >target/vmlinux.btf
for kernel in '' --btf=target/vmlinux.btf; do
  status=0
  tnum analyze ${kernel:+"$kernel"} "$TNUM_OBJECTS"/*.o >target/debian-bpf.txt || status=$?
  grep -v ': safe, \|^  assumes ' target/debian-bpf.txt
  read -r programs _ safe _ < <(tail -n 1 target/debian-bpf.txt)
  ((status == 0 || status == 3))
  ((programs >= 300 && safe * 100 >= programs * 98))
done
