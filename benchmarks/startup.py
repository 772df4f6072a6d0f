"""Set lpx's start-up against that of `python -c "import numpy"`, in turns.

python -m benchmarks.startup INSTANCES
"""

import argparse
import statistics
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.instances import load_instances
from benchmarks.timing import seconds_of_children
from lpx.cli.threads import limit_threads

ROUNDS = 15


def seconds(command: list[str]) -> tuple[float, float]:
    """Wall time and processor time."""
    wall, processor = time.perf_counter(), seconds_of_children()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - wall, seconds_of_children() - processor


def main() -> None:
    parser = argparse.ArgumentParser(description="Time lpx's start-up beside NumPy's.")
    parser.add_argument("instances")
    (afiro,) = load_instances(parser.parse_args().instances, ["netlib"], ["afiro"])
    lpx = str(Path(sys.executable).with_name("lpx"))
    commands = {
        "import numpy": [sys.executable, "-c", "import numpy"],
        "lpx --help": [lpx, "--help"],
        "lpx solve afiro": [lpx, "solve", str(afiro.path)],
    }
    limit_threads(1)
    rounds = [[seconds(command) for command in commands.values()] for _ in range(ROUNDS)]
    medians = [
        [statistics.median(times) for times in zip(*turns, strict=True)]
        for turns in zip(*rounds, strict=True)
    ]
    for name, (wall, processor) in zip(commands, medians, strict=True):
        print(
            f"{name:<16} wall {wall:.3f} s ({wall / medians[0][0]:.2f} of NumPy's)  "
            f"processor {processor:.3f} s ({processor / medians[0][1]:.2f})"
        )


if __name__ == "__main__":
    main()
