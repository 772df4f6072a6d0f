"""The table of public instances: `reference.tsv` in a folder that holds one subfolder per set."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from gmpy2 import mpq


@dataclass(frozen=True)
class Instance:
    """A model file and its known answer. `objective` is None unless the status is optimal."""

    set: str
    name: str
    path: Path
    rows: int
    columns: int
    nonzeros: int
    status: str
    objective: mpq | None


def load_instances(
    folder: str | Path, sets: Collection[str] = (), names: Collection[str] = ()
) -> list[Instance]:
    """The instances in the table's order; only those in `sets` and `names`, if given."""
    header, *lines = (Path(folder) / "reference.tsv").read_text().splitlines()
    records = [dict(zip(header.split("\t"), line.split("\t"), strict=False)) for line in lines]
    return [
        _instance(Path(folder), record)
        for record in records
        if (not sets or record["set"] in sets) and (not names or record["name"] in names)
    ]


def _instance(folder: Path, record: dict[str, str]) -> Instance:
    return Instance(
        set=record["set"],
        name=record["name"],
        path=folder / record["set"] / f"{record['name']}.mps.gz",
        rows=int(record["rows"]),
        columns=int(record["cols"]),
        nonzeros=int(record["nnz"]),
        status=record["status"],
        objective=mpq(record["objective"]) if record["objective"] else None,
    )
