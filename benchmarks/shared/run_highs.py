"""A script: `run_highs.py MODEL SOLVER SECONDS` prints HiGHS's answer as JSON.

SOLVER is `ipx`, `hipo` or `simplex`. It runs on one thread, with the default presolve and
crossover. The time that it prints is for reading and solving, without Python's start.
"""

import json
import sys
import time
from typing import Any

import highspy


def main(path: str, name: str, limit: str) -> None:
    constructor: Any = highspy.Highs  # It has no types.
    solver = constructor()
    settings = {"output_flag": False, "solver": name, "threads": 1, "time_limit": float(limit)}
    for option, value in settings.items():
        # After a refusal HiGHS would go on with a method of its own choice.
        if solver.setOptionValue(option, value) != highspy.HighsStatus.kOk:
            sys.exit(f"HiGHS refuses {option} = {value}; HiPO needs the package highspy-extras")
    began = time.perf_counter()
    solver.readModel(path)
    solver.run()
    seconds = time.perf_counter() - began
    status = solver.modelStatusToString(solver.getModelStatus()).lower()
    print(json.dumps([status, seconds, solver.getObjectiveValue()]))


if __name__ == "__main__":
    main(*sys.argv[1:])
