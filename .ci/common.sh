# shellcheck shell=bash
# Sourced by every step, from the repository's root.
set -euo pipefail

# The long runs are worth optimizing for, which the README's test command is not.
export CARGO_PROFILE_DEV_OPT_LEVEL=1 CARGO_INCREMENTAL=0

# Installs those of the named Debian packages that are missing.
need_packages() {
  local missing=() package as_root=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  # One install at a time, as .ci/run has one going in the background.
  as_root=(flock /etc/apt "${as_root[@]}")
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

# Every step builds the whole workspace, so that features resolve alike and nothing builds twice.
# Runs the ignored tests of one test file.
ignored_tests() {
  cargo test --locked --workspace --test "$1" -- --ignored "${@:2}"
}

# Runs the `tnum` command.
tnum() {
  cargo test --locked --workspace --test check_command --no-run --quiet
  "${CARGO_TARGET_DIR:-target}/debug/tnum" "$@"
}

# Prints the flags with which rustc finds the libraries of the workspace, and those that they use.
# The arguments are the cargo command that builds them.
library_flags() {
  local wanted
  wanted=$(cargo metadata --locked --format-version 1 |
    jq '.workspace_members as $members | [.resolve.nodes[] | select(.id | IN($members[])) | .id, .dependencies[]]')
  printf '%s\n' --edition=2024 --cap-lints=allow "-L${CARGO_TARGET_DIR:-target}/debug/deps"
  cargo "$@" --locked --workspace --quiet --message-format json-render-diagnostics | jq -r --argjson wanted "$wanted" '
    select(.reason == "compiler-artifact" and .target.kind == ["lib"] and (.profile.test | not))
    | select(.package_id | IN($wanted[])) | "--extern=\(.target.name)=\(.filenames[0])"'
}

# Prints a folder with the BPF parts of Debian's Linux $1, and the headers that they include.
# They are GPL, so they stay under target/.
kernel_tree() {
  local name="linux-source-$1" into="$PWD/target/kernel"
  local parts=(Makefile kernel/{bpf,trace/bpf_trace.c,sched,cgroup} include arch/x86/include fs/verity
    net/{bpf,core,ipv4,mptcp,netfilter,xfrm} drivers/media/rc/bpf-lirc.c tools/lib/bpf/libbpf.c
    fs/bpf_fs_kfuncs.c drivers/hid/bpf)
  if [[ $(cat "$into/$name.unpacked" 2>/dev/null) != "${parts[*]}" ]]; then
    need_packages "$name" xz-utils >&2
    mkdir -p "$into"
    tar -xf "/usr/src/$name.tar.xz" -C "$into" "${parts[@]/#/$name/}" || return
    echo "${parts[*]}" >"$into/$name.unpacked"
  fi
  echo "$into/$name"
}
