#!/usr/bin/env bash
# Builds Stepstool's page. It needs Rust and Node, and fetches the rest.
set -euo pipefail
cd "$(dirname "$0")"

usage() {
  cat <<'USAGE'
usage: ./build.sh [COMMAND]
  (none)         build the page into dist/
  serve [PORT]   build it and serve it on localhost (port 8080)
  test [ARGS]    run the Rust, npm package and browser tests (ARGS go to Playwright)
  wasm           build only the wasm modules and their TypeScript types
  package        build the npm package into target/npm
USAGE
}

TARGET=wasm32-unknown-unknown
GENERATED=www/generated
# Unrolled loops add 6 KB to the gzipped planner, and no speed.
WASM_FLAGS="-C target-feature=+simd128 -C llvm-args=-unroll-runtime=false -C llvm-args=-unroll-allow-partial=false"

say() { printf '==> %s\n' "$*" >&2; }
fail() { printf 'build.sh: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null; }

# Installs Debian packages where that needs no password.
apt_install() {
  have apt-get || return 1
  local sudo=()
  if [ "$(id -u)" != 0 ]; then
    sudo -n true 2>/dev/null || return 1
    sudo=(sudo)
  fi
  say "Installing with apt-get: $*"
  ${sudo[@]+"${sudo[@]}"} apt-get update -qq >&2 &&
    ${sudo[@]+"${sudo[@]}"} apt-get install -y -qq --no-install-recommends "$@" >&2
}

get_node_packages() {
  have cargo || fail "Rust is missing: install it from https://rustup.rs"
  if ! have node || ! have npm; then
    fail "Node is missing: install version 20.19 or later from https://nodejs.org"
  fi
  node -e 'const [major, minor] = process.versions.node.split(".").map(Number);
    process.exit(major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19) ? 0 : 1)' ||
    fail "Node $(node -v) is too old: install 20.19, 22.12 or later"
  if [ ! node_modules/.package-lock.json -nt package-lock.json ]; then
    say "Installing the page's npm packages into node_modules/"
    npm ci --no-audit --no-fund >&2
  fi
  PATH="$PWD/node_modules/.bin:$PATH"
}

has_wasm_target() { [ -d "$(rustc --print sysroot)/lib/rustlib/$TARGET" ]; }
has_debian_std_source() {
  [ -x /usr/bin/cargo ] && [ -x /usr/bin/rustc ] &&
    [ -f "$(/usr/bin/rustc --print sysroot)/lib/rustlib/src/rust/library/Cargo.lock" ]
}

# Sets wasm_cargo to a `cargo rustc` that can make wasm.
get_wasm_toolchain() {
  # A failed download is remembered, so that builds without a network do not wait for it each time.
  local failed=target/wasm/rustup-failed
  if ! has_wasm_target && have rustup && ! { [ -f $failed ] && has_debian_std_source; }; then
    say "Adding Rust's $TARGET target with rustup"
    rustup target add $TARGET >&2 || { mkdir -p target/wasm && touch $failed; }
  fi
  if has_wasm_target; then
    wasm_cargo=(cargo rustc)
    return
  fi
  say "Rust's $TARGET target is missing: compiling its standard library from Debian's source"
  has_debian_std_source || apt_install rustc-web cargo-web rust-web-src || true
  has_debian_std_source ||
    fail "cannot build wasm: run 'rustup target add $TARGET', or on Debian install rustc-web, cargo-web and rust-web-src"
  local linker
  linker=$(find "$(rustc --print sysroot)/" -name rust-lld -print -quit)
  [ -n "$linker" ] || linker=$(command -v wasm-ld) || fail "no wasm linker: install lld, or Rust with rustup"
  wasm_cargo=(env RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 "CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=$linker"
    /usr/bin/cargo rustc "-Zbuild-std=std,panic_abort")
}

get_browser() {
  node tests/browser/find-chromium.js >/dev/null && return
  say "The browser tests need Chromium: fetching Playwright's build"
  playwright install chromium >&2 || apt_install chromium || true
  node tests/browser/find-chromium.js >/dev/null ||
    fail "Chromium is missing: install it, or set CHROMIUM to the path of Chromium or Chrome"
}

# Builds a crate into FOLDER with its JavaScript glue. wasm-opt tidies up, puts like functions side
# by side, which gzip rewards, and drops their names. Its other passes made the download larger.
# usage: build_module CRATE FOLDER [CARGO FLAGS]
build_module() {
  local name=${1//-/_} folder=$2
  say "Building $1"
  RUSTFLAGS=$WASM_FLAGS "${wasm_cargo[@]}" --locked --profile wasm \
    --target $TARGET --target-dir target/wasm --package "$1" "${@:3}"
  local built=target/wasm/$TARGET/wasm/$name.wasm
  local module=$folder/${name}_bg.wasm
  [ "$module" -nt "$built" ] && return
  bindgen glue "$built" "$folder"
  wasm-opt --shrink-level 2 --dce --remove-unused-names --remove-unused-brs --optimize-instructions \
    --precompute --rse --code-folding --vacuum --merge-blocks --memory-packing \
    --duplicate-function-elimination --reorder-locals \
    --reorder-functions-by-name "$module" --output "$module" || { rm "$module" && return 1; }
}

bindgen() { cargo run --locked --quiet --package stepstool-bindgen -- "$@"; }

build_wasm() {
  get_wasm_toolchain
  # Cargo skips link-time optimisation for a crate that is an rlib too. It saves 18 KB here.
  build_module stepstool-wasm $GENERATED --no-default-features --crate-type cdylib
  build_module stepstool-wasm-scenes $GENERATED
  build_module stepstool-wasm-import $GENERATED
  build_module stepstool-wasm-import-large $GENERATED
  build_module stepstool-wasm-export $GENERATED
  bindgen types $GENERATED/types.ts
}

build_page() {
  build_wasm
  say "Building the page into dist/"
  vite build --logLevel warn
}

build_package() {
  get_wasm_toolchain
  rm -rf target/npm
  build_module stepstool-wasm target/npm
  rm target/npm/*.d.ts
  bindgen types target/npm/types.d.ts
  cp crates/wasm/npm/* LICENSE-* target/npm
  say "The npm package is in target/npm"
}

command=${1:-page}
[ $# = 0 ] || shift
case $command in
  page | wasm | package)
    get_node_packages
    "build_$command"
    ;;
  serve)
    get_node_packages
    build_page
    exec vite preview --host localhost --port "${1:-8080}"
    ;;
  test)
    get_node_packages
    get_browser
    say "Running the Rust tests"
    cargo test --locked --workspace
    build_package
    say "Running the npm package's tests"
    node --test tests/package.test.js
    build_page
    say "Running the browser tests"
    playwright test "$@"
    ;;
  -h | --help | help) usage ;;
  *)
    usage >&2
    exit 2
    ;;
esac
