#!/usr/bin/env bash
# Sourced by each check: moves to an empty folder outside the checkout, and removes it afterwards.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# Prints the example in that language from the library's manual, so that the manual is what is run.
example() {
  sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/p" "$root/docs/library.md" | grep -v '^```'
}

# expect TEXT COMMAND...: the command must succeed and print the text.
expect() {
  local output
  output=$("${@:2}")
  if [[ $output != *"$1"* ]]; then
    printf 'expected "%s" from %s, which printed:\n%s\n' "$1" "${*:2}" "$output" >&2
    return 1
  fi
  echo "ok: ${*:2} prints \"$1\""
}

# Packages crates as for a registry, and unpacks each into crates/NAME.
unpack_crates() {
  local name archives=$scratch/packaging/package
  (cd "$root" && cargo package --quiet --locked --no-verify --allow-dirty \
    --target-dir "$scratch/packaging" "${@/#/--package=}")
  for name; do
    mkdir -p "crates/$name"
    tar -xzmf "$archives/$name"-[0-9]*.crate --strip-components 1 -C "crates/$name"
    test -s "crates/$name/LICENSE-MIT"
  done
}

# Lets cargo reuse the libraries that the checkout's release build compiled.
export CARGO_PROFILE_RELEASE_LTO=thin
# shellcheck disable=SC2034 # used by the scripts that source this one
reuse=(--target-dir "$root/target")
