"""Start-up time of the `lpx` command, against importing NumPy.

Each command runs in a new process, and the commands take turns. The times are medians. The exact
peers solve the same model, if `soplex` and `esolver` are on the PATH.
"""

import sys
import tempfile
from pathlib import Path
from statistics import median

import click

from benchmarks.shared import options
from benchmarks.shared.instances import load_instances
from benchmarks.shared.peers import EXACT_PEERS, installed_peers
from benchmarks.shared.processes import LPX, Command, Finished, run_child
from benchmarks.shared.table import Row, code, print_table, ratio, seconds

NUMPY = 'python -c "import numpy"'
PEER_TIME_LIMIT = 60.0


def medians(runs: list[Finished]) -> tuple[float, float]:
    """Of the wall time, and of the CPU time."""
    return median(run.wall_seconds for run in runs), median(run.cpu_seconds for run in runs)


@click.command(help=__doc__)
@options.instances
@click.option("--name", default="afiro", help="The Netlib model to solve.")
@click.option("--rounds", type=options.POSITIVE, default=15, help="Runs of each command.")
def command(folder: Path, name: str, rounds: int) -> None:
    [instance] = load_instances(folder, ["netlib"], [name])
    commands: dict[str, Command] = {
        NUMPY: [sys.executable, "-c", "import numpy"],
        "lpx --help": [*LPX, "--help"],
        f"lpx solve {instance.path.name}": [*LPX, "solve", instance.path],
    }
    runs: dict[str, list[Finished]] = {title: [] for title in commands}
    for _ in range(rounds):
        for title, arguments in commands.items():
            runs[title].append(run_child(arguments).checked())
    numpy_wall, numpy_cpu = medians(runs[NUMPY])
    rows: list[Row] = []
    for title, done in runs.items():
        wall, cpu = medians(done)
        by_wall = seconds(wall, 3), ratio(wall, numpy_wall)
        rows.append((code(title), *by_wall, seconds(cpu, 3), ratio(cpu, numpy_cpu)))
    with tempfile.TemporaryDirectory() as scratch:
        path = instance.unpack(Path(scratch))
        for peer in installed_peers(EXACT_PEERS).values():
            wall = median(peer.solve(path, PEER_TIME_LIMIT).seconds for _ in range(rounds))
            rows.append((peer.name, seconds(wall, 3), ratio(wall, numpy_wall), None, None))
    print_table(("Command", "Wall time", "÷ NumPy's", "CPU time", "÷ NumPy's"), rows)
