"""`--start`: the basis file that belongs to each model."""

import os
from collections.abc import Sequence
from dataclasses import replace

import click

from lpx.cli.batch.job import Job
from lpx.cli.outputs import paths_in_folder, refuse_if_taken
from lpx.cli.sources import STANDARD_INPUT, Source
from lpx.io.text.source import COMPRESSIONS

BASIS_SUFFIX = ".bas"


def with_starts(jobs: Sequence[Job], path: str, size_limit: int | None) -> list[Job]:
    """One file serves all models. In a folder, each has the file that `--basis` would write there.

    A job gets no start if the folder lacks its file. Raises `FileError` if the one file for all
    cannot be read.
    """
    sources = [job.source for job in jobs]
    if path == STANDARD_INPUT and any(source.label == path for source in sources):
        raise click.UsageError("standard input (-) can be read only once")
    if path == STANDARD_INPUT or not os.path.isdir(path):
        _refuse_overwriting(jobs, [path])
        shared = Source(path, size_limit=size_limit).loaded()
        return [replace(job, start=shared) for job in jobs]
    files = paths_in_folder(path, BASIS_SUFFIX, sources)
    starts = [_plain_or_packed(file, size_limit) for file in files]
    _refuse_overwriting(jobs, [start.label for start in starts if start is not None])
    return [replace(job, start=start) for job, start in zip(jobs, starts, strict=True)]


def _refuse_overwriting(jobs: Sequence[Job], starts: list[str]) -> None:
    """Only `--basis` may replace a start, since what it writes is a start too."""
    taken = {os.path.realpath(path): "the file of --start" for path in starts}
    for job in jobs:
        for option, path in job.outputs.items():
            if option != "--basis":
                refuse_if_taken(option, path, taken)


def _plain_or_packed(path: str, size_limit: int | None) -> Source | None:
    present = filter(os.path.exists, (path + suffix for suffix in ("", *COMPRESSIONS)))
    return next((Source(file, size_limit=size_limit) for file in present), None)
