"""What `lpx range` was asked for, as it travels to a worker."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING

from lpx.cli.batch.job import Job
from lpx.cli.sources import Reading, Source
from lpx.core.threads import cores

if TYPE_CHECKING:
    from lpx.api.ranges.gap import Gap


@dataclass(frozen=True)
class Request:
    reading: Reading
    # Empty for all columns.
    columns: tuple[str, ...]
    gap: Gap
    curve: bool
    time_limit: float | None
    quiet: bool


@dataclass(frozen=True)
class Share(Job):
    """The job of one of `total` workers: every so many columns, from the one at `position`."""

    position: int
    total: int


def shares_of(request: Request, source: Source, jobs: int) -> list[Share]:
    """Each worker reads and solves the model itself, so more workers than cores would only lose."""
    total = min(jobs, cores(), len(set(request.columns)) or jobs)
    path = source.label
    if total > 1 and os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path)):
        source = source.loaded()  # A named pipe can be read only once.
    return [Share(source, {}, position, total) for position in range(total)]
