#!/bin/sh
# Builds the checker into bin/, beside this script. It needs Rust 1.94 or later, and a C compiler.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
cd "$here/.."
cargo build --release --locked --target-dir target --package ratchet --package ratchet-verify
mkdir -p "$here/bin"
cp target/release/ratchet target/release/ratchet-verify "$here/bin"
