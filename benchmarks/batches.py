"""Time one batch with --jobs 1, with more jobs, and on a Dask cluster on this machine.

    python -m benchmarks.batches INSTANCES [--jobs N] [--sets ...] [--names ...]

The exit code is 1 unless all three print the same, timings aside.
"""

import argparse
import json
import subprocess
import sys
import time
from typing import Any

import distributed

from benchmarks.instances import load_instances
from lpx.cli.threads import limit_threads

_LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}


def timed(models: list[str], *options: str) -> tuple[float, list[dict[str, Any]]]:
    """The batch's wall time, and its records without theirs."""
    began = time.perf_counter()
    command = [sys.executable, "-m", "lpx", "solve", *models, "--json", "--quiet", *options]
    lines = subprocess.run(command, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    return time.perf_counter() - began, [json.loads(line) | {"seconds": None} for line in lines]


def main() -> None:
    parser = argparse.ArgumentParser(description="Time a batch in processes and on Dask.")
    parser.add_argument("instances")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--sets", nargs="+", default=["netlib"])
    parser.add_argument("--names", nargs="+", default=[])
    arguments = parser.parse_args()
    instances = load_instances(arguments.instances, arguments.sets, arguments.names)
    models, jobs = [str(instance.path) for instance in instances], arguments.jobs
    runs = {f"--jobs {count}": timed(models, "--jobs", str(count)) for count in (1, jobs)}
    limit_threads(1)
    dask: Any = distributed  # Its constructors have no types.
    with dask.LocalCluster(n_workers=jobs, threads_per_worker=1, **_LOOPBACK) as cluster:
        runs[f"Dask, {jobs} workers"] = timed(models, "--scheduler", cluster.scheduler_address)
    alone, expected = runs["--jobs 1"]
    for name, (seconds, records) in runs.items():
        same = sum(record in expected for record in records)
        print(
            f"{name:<18} {seconds:7.1f} s  {alone / seconds:4.2f} times as fast  "
            f"{same} of {len(models)} records the same"
        )
    sys.exit(len(expected) != len(models) or any(run[1] != expected for run in runs.values()))


if __name__ == "__main__":
    main()
