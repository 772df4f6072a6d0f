"""Other solvers, each run on one model file: QSopt_ex and SoPlex exactly, HiGHS in doubles."""

import json
import re
import shutil
import sys
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from gmpy2 import mpq

from benchmarks.shared.processes import run_child

EXACT_PEERS = ("soplex", "qsopt-ex")
# HiGHS's two interior point codes.
HIGHS_PEERS = ("ipx", "hipo", "simplex")

# Read, solve and check in rationals, with zero tolerances.
_SOPLEX_EXACT = (
    *("--readmode=1", "--solvemode=2", "--int:checkmode=2", "--int:syncmode=1"),
    *("-f0", "-o0"),
)


@dataclass(frozen=True)
class Answer:
    """A run that was cut off has the status `limit`, and counts at its limit."""

    status: str
    seconds: float
    objective: mpq | float | None = None
    # The time without the start of Python, for a solver that is called from it.
    seconds_once_started: float | None = None


@dataclass(frozen=True)
class Peer:
    """A solver's key in options, its name and version, and its answer to a file within a limit."""

    key: str
    name: str
    solve: Callable[[Path, float], Answer]


def installed_peers(keys: Collection[str] = (*EXACT_PEERS, *HIGHS_PEERS)) -> dict[str, Peer]:
    """Those of these peers whose command is on the PATH, or whose package is installed."""
    programs = (
        ("soplex", "SoPlex", "soplex", "--version", _soplex),
        ("qsopt-ex", "QSopt_ex", "esolver", "-v", _qsopt_ex),
    )
    peers = [
        Peer(key, f"{name} {_version(program, flag)}".strip(), solve)
        for key, name, program, flag, solve in programs
        if key in keys and shutil.which(program)
    ]
    methods = (
        ("ipx", "IPX", "highspy"),
        ("hipo", "HiPO", "highspy_extras"),
        ("simplex", "simplex", "highspy"),
    )
    peers += [
        Peer(key, f"HiGHS {version('highspy')} {name}, not exact", partial(_highs, key))
        for key, name, package in methods
        if key in keys and find_spec(package)
    ]
    return {peer.key: peer for peer in peers}


def _version(program: str, flag: str) -> str:
    finished = run_child([program, flag])
    found = re.search(r"\d+(\.\d+)+", finished.stdout + finished.stderr)
    return found[0] if found else ""


def _qsopt_ex(path: Path, limit: float) -> Answer:
    solution = path.with_suffix(".sol")
    seconds = run_child(["esolver", "-O", solution, path], limit).wall_seconds
    if seconds >= limit:
        return Answer("limit", limit)
    return qsopt_ex_answer(solution.read_text() if solution.exists() else "", seconds)


def qsopt_ex_answer(text: str, seconds: float) -> Answer:
    """The answer in a solution file. An objective of over 4,000 digits is cut short there."""
    status, value = re.search(r"status = (\w+)", text), re.search(r"Value = ([-/\d]+)\n", text)
    return Answer(status[1].lower() if status else "error", seconds, value and mpq(value[1]))


def _soplex(path: Path, limit: float) -> Answer:
    finished = run_child(["soplex", *_SOPLEX_EXACT, path], limit)
    if (seconds := finished.wall_seconds) >= limit:
        return Answer("limit", limit)
    status = re.search(r"problem is solved \[(\w+)\]", finished.stdout)
    value = re.search(r"Objective value\s*: (\S+)", finished.stdout)
    return Answer(status[1] if status else "error", seconds, value and float(mpq(value[1])))


def _highs(solver: str, path: Path, limit: float) -> Answer:
    script = Path(__file__).with_name("run_highs.py")
    finished = run_child([sys.executable, script, path, solver, str(limit)], limit)
    if finished.wall_seconds >= limit:
        return Answer("limit", limit)
    if finished.exit_code < 0:
        return Answer("error", finished.wall_seconds)
    status, seconds, objective = json.loads(finished.checked().stdout.splitlines()[-1])
    return Answer(status, finished.wall_seconds, objective, seconds)
