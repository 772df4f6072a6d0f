"""Other solvers, each run on one model file: QSopt_ex and SoPlex exactly, HiGHS in doubles."""

import re
import shutil
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import highspy
from gmpy2 import mpq


@dataclass(frozen=True)
class Answer:
    """A run that was cut off has the status `limit`, and counts at its limit."""

    status: str
    seconds: float
    objective: mpq | float | None = None


Peer = Callable[[Path, float], Answer]


def _timed(command: list[str], limit: float) -> tuple[str | None, float]:
    began = time.perf_counter()
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=limit, check=False)
    except subprocess.TimeoutExpired:
        return None, limit
    return done.stdout, time.perf_counter() - began


def qsopt_ex(path: Path, limit: float) -> Answer:
    solution = path.with_suffix(".sol")
    output, seconds = _timed(["esolver", "-O", str(solution), str(path)], limit)
    if output is None:
        return Answer("limit", seconds)
    text = solution.read_text() if solution.exists() else ""
    status, value = re.search(r"status = (\w+)", text), re.search(r"Value = (\S+)", text)
    return Answer(status[1].lower() if status else "error", seconds, value and mpq(value[1]))


def soplex(path: Path, limit: float) -> Answer:
    exact = ["--readmode=1", "--solvemode=2", "--int:checkmode=2", "--int:syncmode=1", "-f0", "-o0"]
    output, seconds = _timed(["soplex", *exact, str(path)], limit)
    if output is None:
        return Answer("limit", seconds)
    status = re.search(r"problem is solved \[(\w+)\]", output)
    value = re.search(r"Objective value\s*: (\S+)", output)
    return Answer(status[1] if status else "error", seconds, value and float(mpq(value[1])))


def highs(path: Path, limit: float) -> Answer:
    """The interior point method with its default presolve and crossover, reading included."""
    solver = highspy.Highs()
    for option, value in (
        ("output_flag", False),
        ("solver", "ipm"),
        ("threads", 1),
        ("time_limit", limit),
    ):
        solver.setOptionValue(option, value)
    began = time.perf_counter()
    solver.readModel(str(path))
    solver.run()
    seconds = min(time.perf_counter() - began, limit)
    status = solver.modelStatusToString(solver.getModelStatus()).lower()
    return Answer("limit" if "limit" in status else status, seconds, solver.getObjectiveValue())


def exact_peers() -> dict[str, Peer]:
    """Those whose command is on the PATH."""
    known = {"QSopt_ex": ("esolver", qsopt_ex), "SoPlex": ("soplex", soplex)}
    return {name: peer for name, (command, peer) in known.items() if shutil.which(command)}
