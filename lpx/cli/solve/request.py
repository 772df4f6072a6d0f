"""What `lpx solve` was asked for, as it travels to a worker."""

from dataclasses import dataclass

from lpx.cli.sources import Reading


@dataclass(frozen=True)
class Request:
    reading: Reading
    strategy: str
    textbook: bool
    vertex: bool
    sensitivity: bool
    # The file or folder of --start, as typed. Each job has its own file.
    start: str | None
    repair: bool
    no_presolve: bool
    time_limit: float | None
    expect: str | None
    trace: bool
    # Whether the result is printed for people, and whether it is the only one.
    describe: bool
    alone: bool
