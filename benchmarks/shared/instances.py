"""The table of public instances: `reference.tsv` in a folder that holds one subfolder per set."""

import gzip
import math
import shutil
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import click
from gmpy2 import mpq

_PROVEN = ("optimal", "infeasible", "unbounded")
# An objective that was computed in doubles, or printed short, is trusted to this relative error,
_RELATIVE_ERROR = 1e-6
# or near zero to this absolute one.
_ABSOLUTE_ERROR = 1e-9


@dataclass(frozen=True)
class Allowance:
    """What lpx may take for one model."""

    seconds: float
    mebibytes: float = 1024


# The sets whose models need more memory, for their long numbers.
ALLOWANCES = {
    "theory": Allowance(30, 2048),
    "applied": Allowance(30, 2048),
    "frontier": Allowance(300, 4096),
}


@dataclass(frozen=True)
class Instance:
    """A model file and its known answer. `objective` is None unless there is an optimum.

    Under the status `unknown` it is a float, if another solver has found it approximately.
    """

    set: str
    name: str
    path: Path
    nonzeros: int
    status: str
    objective: mpq | float | None

    def accepts_status(self, status: str) -> bool:
        """Whether this is the known status. Where nothing is known, any proven one is."""
        if self.status == "unknown":
            return status in _PROVEN if self.objective is None else status == "optimal"
        return status == self.status

    def accepts(self, status: str, objective: mpq | float | None) -> bool:
        """Whether this is the known answer: exactly, unless either objective is a float.

        A peer that does not print its whole objective is judged by its status.
        """
        if not self.accepts_status(status):
            return False
        if self.objective is None or objective is None:
            return True
        if isinstance(objective, float) or isinstance(self.objective, float):
            errors = {"rel_tol": _RELATIVE_ERROR, "abs_tol": _ABSOLUTE_ERROR}
            return math.isclose(objective, self.objective, **errors)
        return bool(objective == self.objective)

    def unpack(self, folder: Path) -> Path:
        """Write an uncompressed copy into the folder, and return its path."""
        path = folder / f"{self.name}.mps"
        # Piece by piece, since each later child's peak of memory would start at this process's.
        with gzip.open(self.path) as packed, path.open("wb") as plain:
            shutil.copyfileobj(packed, plain)
        return path


def load_instances(
    folder: Path, sets: Collection[str] = (), names: Collection[str] = ()
) -> list[Instance]:
    """The instances in the table's order; only those in `sets` and `names`, if given.

    A set or name that selects nothing is a usage error, so that a typo cannot pass for a success.
    """
    table = folder / "reference.tsv"
    if not table.is_file():
        raise click.UsageError(f"{table} does not exist; see docs/performance.md")
    header, *lines = (line.split("\t") for line in table.read_text().splitlines())
    known = [_instance(folder, dict(zip(header, line, strict=False))) for line in lines]
    if missing := set(sets) - {each.set for each in known}:
        raise click.UsageError(f"{table} has no set {', '.join(sorted(missing))}")
    chosen = [each for each in known if not sets or each.set in sets]
    if missing := set(names) - {each.name for each in chosen}:
        place = " or ".join(sets) or table
        raise click.UsageError(f"{place} has no model {', '.join(sorted(missing))}")
    return [each for each in chosen if not names or each.name in names]


def load_sets(
    folder: Path, sets: Collection[str], names: Collection[str] = ()
) -> dict[str, list[Instance]]:
    """The same by set, in the order of `sets`, without those in which `names` selects nothing."""
    instances = load_instances(folder, sets, names)
    by_set = {name: [each for each in instances if each.set == name] for name in sets}
    return {name: members for name, members in by_set.items() if members}


def _instance(folder: Path, record: dict[str, str]) -> Instance:
    exact, approximate = record.get("objective"), record.get("objective_17")
    return Instance(
        set=record["set"],
        name=record["name"],
        path=folder / record["set"] / f"{record['name']}.mps.gz",
        nonzeros=int(record["nnz"]),
        status=record["status"],
        objective=mpq(exact) if exact else float(approximate) if approximate else None,
    )
