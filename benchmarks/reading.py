"""Time and memory of the MPS and LP readers, beside HiGHS's.

Each reading runs in a new process, on an uncompressed file. Times are CPU seconds after the
imports, the best of three, and memory is the growth of the process's peak. The LP file is what lpx
writes for the model. A second table gives the cost per MB of files that hold several copies of the
model side by side. The run fails if lpx takes over twice HiGHS's time, or if a cost per MB grows by
more than half.
"""

import json
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import click
import numpy as np

import lpx
from benchmarks.shared import options
from benchmarks.shared.instances import load_instances
from benchmarks.shared.processes import run_child
from benchmarks.shared.table import (
    Number,
    Row,
    megabytes,
    milliseconds,
    print_table,
    ratio,
    seconds,
)
from lpx.core.matrix import SparseMatrix
from lpx.io.writer import write_model

MOST_TIMES_HIGHS = 2
COPIES = (1, 2, 4)
# The cost per byte may rise by this factor as the caches are outgrown. Quadratic growth gives 4.
MOST_GROWTH = 1.5
REPEATS = 3

READERS = {
    "lpx": "import lpx.io.lp.reader, lpx.io.mps.reader; from lpx import read",
    "HiGHS": "import highspy; highs = highspy.Highs(); highs.silent(); read = highs.readModel",
}
# The peak of resident memory comes from /proc, since getrusage counts that of the parent too.
MEASURE = """
import re, sys, time
peak = lambda: int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024
before, began = peak(), time.process_time()
result = read(sys.argv[1])
print([time.process_time() - began, peak() - before])
assert getattr(result, "name", "") != "kError"
"""


@dataclass(frozen=True)
class Cost:
    """Of reading one file. Its size and the memory are in bytes."""

    size: int
    seconds: float
    memory: int

    def cells(self) -> Row:
        return seconds(self.seconds, 2), megabytes(self.memory, 0)

    def per_megabyte(self) -> tuple[float, float]:
        """Seconds, and MB of memory."""
        return self.seconds / (self.size / 1e6), self.memory / self.size


def measure(reader: str, path: Path) -> Cost:
    command = [sys.executable, "-c", READERS[reader] + MEASURE, str(path)]
    outputs = [run_child(command).checked().stdout for _ in range(REPEATS)]
    # Some versions of HiGHS print a banner first.
    runs = [json.loads(output.splitlines()[-1]) for output in outputs]
    return Cost(path.stat().st_size, *min(runs))


def side_by_side(model: lpx.Model, copies: int) -> lpx.Model:
    """The block-diagonal model of so many copies."""
    matrix, blocks = model.matrix, np.arange(copies)[:, None]
    names = ("cost", "lower", "upper", "row_lower", "row_upper")
    vectors: dict[str, Any] = {name: np.tile(getattr(model, name), copies) for name in names}
    return replace(
        model,
        matrix=SparseMatrix.from_entries(
            (copies * matrix.rows, copies * matrix.columns),
            (blocks * matrix.rows + matrix.index).ravel(),
            (blocks * matrix.columns + matrix.column_of).ravel(),
            np.tile(matrix.value, copies),
        ),
        column_names=[f"{name}_{k}" for k in range(copies) for name in model.column_names],
        row_names=[f"{name}_{k}" for k in range(copies) for name in model.row_names],
        **vectors,
    )


def compare_with_highs(paths: dict[str, Path]) -> bool:
    """Print the table, and say whether lpx is fast enough on every format."""
    costs = {name: (measure("lpx", path), measure("HiGHS", path)) for name, path in paths.items()}
    print_table(
        ("Format", "File", "lpx", "Memory", "HiGHS", "Memory", "Time ratio"),
        [
            (
                *(name, megabytes(ours.size), *ours.cells(), *theirs.cells()),
                ratio(ours.seconds, theirs.seconds),
            )
            for name, (ours, theirs) in costs.items()
        ],
    )
    return all(ours.seconds <= MOST_TIMES_HIGHS * theirs.seconds for ours, theirs in costs.values())


def compare_sizes(model: lpx.Model, paths: dict[str, Path]) -> bool:
    """Print the table, and say whether time and memory grow linearly. The files are overwritten."""
    rows: list[Row] = []
    rates = []
    for copies in COPIES:
        larger = side_by_side(model, copies)
        for path in paths.values():
            write_model(larger, path)
        rates.append([measure("lpx", path).per_megabyte() for path in paths.values()])
        pairs = ((milliseconds(time), Number(memory, 1, " MB")) for time, memory in rates[-1])
        rows.append((copies, *(cell for pair in pairs for cell in pair)))
    print_table(("Copies", *(t for name in paths for t in (f"{name}, per MB", "Memory"))), rows)
    return bool((np.array(rates[-1]) <= MOST_GROWTH * np.array(rates[0])).all())


@click.command(help=__doc__)
@options.instances
@click.option("--name", default="ken-18", help="The model to read.")
def command(folder: Path, name: str) -> None:
    instance = load_instances(folder, names=[name])[0]
    model = lpx.read(instance.path)
    with tempfile.TemporaryDirectory() as scratch:
        paths = {"MPS": instance.unpack(Path(scratch)), "LP": Path(scratch, f"{name}.lp")}
        write_model(model, paths["LP"])
        is_fast, is_linear = compare_with_highs(paths), compare_sizes(model, paths)
    sys.exit(not (is_fast and is_linear))
