#!/usr/bin/env bash
source .ci/common.sh

# Building every package again would take minutes; .ci/check-install does that before a release.
cargo package --locked --workspace --allow-dirty --no-verify --quiet

consumer=$(mktemp -d)
trap 'rm -r "$consumer"' EXIT
mkdir "$consumer/tnum" "$consumer/src"
tar -xf target/package/tnum-[0-9]*.crate -C "$consumer/tnum" --strip-components 1
cd "$consumer"
cat >Cargo.toml <<'TOML'
package = { name = "consumer", edition = "2024" }
lib = { crate-type = ["staticlib"] }
dependencies = { tnum = { path = "tnum" } }
profile = { dev = { panic = "abort" } }
TOML
# If the library pulled in std there would be two panic handlers, and with alloc no allocator.
cat >src/lib.rs <<'RUST'
#![no_std]

pub fn scaled(index: tnum::Scalar) -> tnum::Scalar {
    index * 12
}

#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
RUST
cargo build --quiet
cargo tree --prefix none --edges normal,build | cut -d ' ' -f 1 | diff - <(printf '%s\n' consumer tnum)
