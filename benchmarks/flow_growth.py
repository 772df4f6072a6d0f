"""How the time to solve a least-cost flow on 1,000 nodes grows from 30,000 arcs to 300,000.

Each model is read from a file and solved in a process of its own, under a cap on its memory.
"""

import json
import os
import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import click

from benchmarks.timing import seconds_of_children
from lpx.io.writer import write_model
from tests.support.nasty.structured import flow

NODES = 1_000
ARCS = (30_000, 300_000)
MEMORY_CAP = 2 * 2**30
# Ten times the arcs may cost this many times the time: linear, with room for a few more steps.
MOST_GROWTH = 15


def _cap_memory() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))


def measure(path: Path) -> float:
    """Solve the model, print a line about it, and return the CPU seconds."""
    before = seconds_of_children()
    done = subprocess.run(
        [sys.executable, "-m", "lpx", "solve", "--json", "--expect", "optimal", str(path)],
        stdout=subprocess.PIPE,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        preexec_fn=_cap_memory,
        check=True,
    )
    seconds = seconds_of_children() - before
    memory = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024
    record = json.loads(done.stdout)
    print(
        f"{record['columns']:>7} arcs: {seconds:6.2f} s of CPU, {record['seconds']:6.2f} s wall, "
        f"{memory} MiB, {record['iterations']} iterations, "
        f"finished by {record['finished_by']}"
    )
    return seconds


@click.command(help=__doc__)
@click.option("--seed", default=0, show_default=True)
def main(seed: int) -> None:
    seconds = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "flow.mps"
        for arcs in ARCS:
            write_model(flow(random.Random(seed), NODES, arcs).model("flow"), path)
            seconds.append(measure(path))
    growth = seconds[1] / seconds[0]
    print(f"growth: {growth:.1f} times (at most {MOST_GROWTH})")
    sys.exit(growth > MOST_GROWTH)


if __name__ == "__main__":
    main()
