"""Prints the benchmarks as Markdown. Start it with bench/run."""

import sys

import boards
import browser
import buildings
import floors
import limits
import page
import versus_cpsat
import versus_recast

BENCHMARKS = {
    "cpsat": versus_cpsat.run,
    "boards": boards.run,
    "browser": browser.run,
    "page": page.run,
    "floors": floors.run,
    "buildings": buildings.run,
    "recast": versus_recast.run,
    "limits": limits.run,
}

if __name__ == "__main__":
    names = sys.argv[1:] or list(BENCHMARKS)
    for name in names:
        if name not in BENCHMARKS:
            sys.exit(
                f"there is no benchmark {name!r}: choose from {', '.join(BENCHMARKS)}"
            )
    for name in names:
        print(f"\n## {name}\n", flush=True)
        BENCHMARKS[name]()
