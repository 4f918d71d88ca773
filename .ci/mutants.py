"""Puts the mutated plans of the core's tests to the referee, which must agree with the verifier.

mutants.py REFEREES_FOLDER MUTANTS.json
"""

import importlib
import json
import sys
from pathlib import Path

import numpy as np


def main(folder: str, record: str) -> int:
    sys.path.insert(0, folder)
    referee = importlib.import_module("referee")
    valid = invalid = disputed = 0
    for seed, world in enumerate(json.loads(Path(record).read_text())):
        heights = np.array(world["heights"], dtype=float)
        for number, mutant in enumerate(world["mutants"]):
            try:
                referee.check(heights, mutant["plan"])
                verdict = "valid"
            except referee.Invalid as why:
                verdict = str(why)
            if (verdict == "valid") != (mutant["verdict"] == "valid"):
                disputed += 1
                print(f"map {seed}, mutant {number}")
                print(f"  verifier: {mutant['verdict']}\n  referee: {verdict}")
            elif verdict == "valid":
                valid += 1
            else:
                invalid += 1
    print(
        f"Both accept {valid} plans, both refuse {invalid}, and they differ on {disputed}"
    )
    return int(disputed > 0 or valid == 0 or invalid == 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
