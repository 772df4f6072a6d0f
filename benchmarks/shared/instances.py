"""The table of public instances: `reference.tsv` in a folder that holds one subfolder per set."""

import gzip
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import click
from gmpy2 import mpq

_PROVEN = ("optimal", "infeasible", "unbounded")


@dataclass(frozen=True)
class Allowance:
    """What lpx may take for one model."""

    seconds: float
    mebibytes: float


# The ill-conditioned models of the set `theory` need more memory, for their long numbers.
THEORY_ALLOWANCE = Allowance(30, 2048)


@dataclass(frozen=True)
class Instance:
    """A model file and its known answer. `objective` is None unless the status is optimal."""

    set: str
    name: str
    path: Path
    nonzeros: int
    status: str
    objective: mpq | None

    def accepts(self, status: str, objective: mpq | None) -> bool:
        """Whether this is the known answer. Under the status `unknown`, any proven one is."""
        if self.status == "unknown":
            return status in _PROVEN
        return (status, objective) == (self.status, self.objective)

    def unpack(self, folder: Path) -> Path:
        """Write an uncompressed copy into the folder, and return its path."""
        path = folder / f"{self.name}.mps"
        path.write_bytes(gzip.decompress(self.path.read_bytes()))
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
    return Instance(
        set=record["set"],
        name=record["name"],
        path=folder / record["set"] / f"{record['name']}.mps.gz",
        nonzeros=int(record["nnz"]),
        status=record["status"],
        objective=mpq(record["objective"]) if record.get("objective") else None,
    )
