#!/usr/bin/env bash
# dist/ works when it is copied under a sub-path of a plain static server.
# shellcheck source=.ci/elsewhere/common.sh
source "$(dirname "$0")/common.sh"

"$root/build.sh"
mkdir -p public/lab/tools
cp -R "$root/dist" public/lab/tools/stepstool

exec 3< <(exec python3 -u -m http.server 0 --bind 127.0.0.1 --directory public 2>server.log)
server=$!
trap 'kill "$server"; rm -rf "$scratch"' EXIT
read -r -t 30 _ _ _ _ _ port _ <&3
node "$root/.ci/elsewhere/visit.js" "http://127.0.0.1:$port/lab/tools/stepstool/"
