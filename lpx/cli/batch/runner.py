"""Do a command's work on many models, and print the results in the order given."""

import os
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial

from lpx.cli import terminal
from lpx.cli.batch.job import Job, Outcome, Record, Reporter, Updates, Work
from lpx.cli.batch.printer import Display, Printer
from lpx.cli.exits import ExitCode
from lpx.cli.outputs import Output, plan_outputs
from lpx.cli.sources import find_sources
from lpx.core.threads import cores, thread_limit


@dataclass(frozen=True)
class Workers:
    """Where the jobs run: the options --jobs, --threads and --scheduler."""

    jobs: int = 1
    threads: int = 1
    scheduler: str | None = None


def plan_jobs(
    paths: Sequence[str], outputs: Sequence[Output], size_limit: int | None = None
) -> list[Job]:
    """A job for each model. An output that cannot be written is reported here, before any work."""
    sources = find_sources(paths, size_limit)
    many = [source.label for source in sources] != [paths[0]]
    plans = plan_outputs(outputs, sources, many=many)
    return [Job(source, plan) for source, plan in zip(sources, plans, strict=True)]


def run_batch(work: Work, jobs: Sequence[Job], workers: Workers, display: Display) -> ExitCode:
    """Run and print the jobs, and return the highest exit code.

    `work` runs in other processes, so it must pickle.
    """
    printer = Printer(display, jobs)
    with closing(printer):
        try:
            with closing(_start(work, jobs, workers)) as stream:
                for position, update in stream:
                    printer.take(position, update)
        except KeyboardInterrupt:
            printer.interrupt()
            raise
    if display.summarise and len(jobs) > 1 and not display.quiet and terminal.is_terminal(err=True):
        display.summarise(_without_common_folder(printer.records))
    return printer.code


def _without_common_folder(records: list[Record]) -> list[Record]:
    """The records less their paths' common folder, which could push a table off the screen."""
    paths = [record["file"] for record in records]
    # By characters, since the paths are as typed and may be absolute or relative.
    shared = os.path.commonprefix(paths).rfind(os.sep) + 1  # noqa: RUF071
    return [record | {"file": record["file"][shared:] or record["file"]} for record in records]


def _start(work: Work, jobs: Sequence[Job], workers: Workers) -> Updates:
    if workers.scheduler is not None:
        from lpx.cli.batch.cluster import run_on_cluster

        return run_on_cluster(partial(_threaded, work, workers.threads, 1), jobs, workers.scheduler)
    from lpx.cli.batch.processes import run_in_processes

    processes = min(workers.jobs, len(jobs))
    return run_in_processes(partial(_threaded, work, workers.threads, processes), jobs, processes)


def _threaded(work: Work, threads: int, processes: int, job: Job, reporter: Reporter) -> Outcome:
    """The work with so many threads, or with its process's share of the cores where it runs."""
    with thread_limit(max(1, min(threads, cores() // processes))):
        return work(job, reporter)
