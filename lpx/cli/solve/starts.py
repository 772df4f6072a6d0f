"""`--start`: the basis file that belongs to each model."""

import os
from collections.abc import Sequence
from dataclasses import replace

import click

from lpx.cli.batch.job import Job
from lpx.cli.outputs import paths_in_folder
from lpx.cli.sources import STANDARD_INPUT, Source
from lpx.io.text.source import COMPRESSIONS

BASIS_SUFFIX = ".bas"


def with_starts(jobs: Sequence[Job], path: str, size_limit: int | None) -> list[Job]:
    """One file serves all models. In a folder, each has the file that `--basis` would write there.

    A job gets no start if the folder lacks its file.
    """
    sources = [job.source for job in jobs]
    if path == STANDARD_INPUT and any(source.label == path for source in sources):
        raise click.UsageError("standard input (-) can be read only once")
    if path == STANDARD_INPUT or not os.path.isdir(path):
        shared = Source(path, size_limit=size_limit).loaded()
        return [replace(job, start=shared) for job in jobs]
    files = paths_in_folder(path, BASIS_SUFFIX, sources)
    return [
        replace(job, start=_plain_or_packed(file, size_limit))
        for job, file in zip(jobs, files, strict=True)
    ]


def _plain_or_packed(path: str, size_limit: int | None) -> Source | None:
    present = filter(os.path.exists, (path + suffix for suffix in ("", *COMPRESSIONS)))
    return next((Source(file, size_limit=size_limit) for file in present), None)
