#!/usr/bin/env bash
# The packaged core is a dependency of a new crate, which runs the manual's example.
# shellcheck source=.ci/elsewhere/common.sh
source "$(dirname "$0")/common.sh"

unpack_crates stepstool-core
cargo new --quiet --vcs none ledge
cd ledge
cargo add --quiet --path ../crates/stepstool-core
example rust >src/main.rs
expect "3 blocks in 1 structure, proven optimal" cargo run --quiet --release "${reuse[@]}"
