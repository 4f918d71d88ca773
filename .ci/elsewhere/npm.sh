#!/usr/bin/env bash
# The npm package installs from its tarball, runs the manual's example in Node, and has types.
# shellcheck source=.ci/elsewhere/common.sh
source "$(dirname "$0")/common.sh"

"$root/build.sh" package
tarball=$(npm pack --silent "$root/target/npm")
echo '{ "type": "module" }' >package.json
npm install --silent --no-audit --no-fund "./$tarball"
example js >ledge.js
expect "3 blocks in 1 structure, proven optimal" node ledge.js

# The last line passes only if the package's types are strict enough to refuse it.
cp ledge.js ledge.ts
printf '// @ts-expect-error\nplan.structures[0].columns[0].top = "cone";\n' >>ledge.ts
"$root/node_modules/.bin/tsc" --strict --noEmit --module nodenext --target es2022 ledge.ts
echo "ok: the example passes tsc --strict"
