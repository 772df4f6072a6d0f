"""Time lpx beside its peers on one core, check every answer, and split lpx's time by stage.

python -m benchmarks.speed INSTANCES [--set netlib] [--plot FILE]

lpx solves each set as one batch of the command line, with start-up, unpacking, reading and the
exact check included. The peers read an unpacked copy.
"""

import argparse
import gzip
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from gmpy2 import mpq

import lpx
from benchmarks.instances import Instance, load_instances
from benchmarks.peers import Answer, exact_peers, highs
from lpx.cli.threads import limit_threads

LIMITS = {"netlib": 30.0, "large": 60.0}
# The exact peers cannot read forplan's names, and no peer solves qap15 within the limit.
LEFT_OUT = {"forplan", "qap15"}
BEST = "faster exact peer"
# The shift of the geometric mean, in seconds.
SHIFT = 0.1

Times = dict[str, list[float]]


def run_lpx(instances: list[Instance], limit: float) -> tuple[list[Answer], float]:
    command = [str(Path(sys.executable).with_name("lpx")), "solve", "--json"]
    command += ["--time-limit", str(limit), *(str(instance.path) for instance in instances)]
    began = time.perf_counter()
    lines = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    total = time.perf_counter() - began
    records = [json.loads(line) for line in lines.splitlines()]
    answers = [
        Answer(r["status"], r["seconds"], r["objective"] and mpq(r["objective"])) for r in records
    ]
    return answers, total


def run_peers(instances: list[Instance], limit: float) -> dict[str, list[Answer]]:
    peers = {**exact_peers(), "HiGHS": highs}
    answers: dict[str, list[Answer]] = {name: [] for name in peers}
    for instance in instances:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"{instance.name}.mps")
            path.write_bytes(gzip.decompress(instance.path.read_bytes()))
            for name, peer in peers.items():
                answers[name].append(peer(path, limit))
    return answers


def fault(instance: Instance, answer: Answer) -> str | None:
    """An exact objective must equal the reference; a printed or floating one, to six digits."""
    if answer.status != instance.status:
        return answer.status
    if isinstance(answer.objective, float):
        is_right = math.isclose(answer.objective, instance.objective, rel_tol=1e-6)
    else:
        is_right = answer.objective == instance.objective
    return None if is_right else "another objective"


def stage_split(instances: list[Instance], limit: float) -> str:
    """From a second pass, through the Python interface."""
    stages: Counter[str] = Counter()
    for instance in instances:
        result = lpx.solve(instance.path, time_limit=limit)
        stages.update(result.stage_seconds)
    return ", ".join(f"{name} {part / stages.total():.0%}" for name, part in stages.most_common())


def shifted_mean(times: list[float]) -> float:
    return math.exp(sum(math.log(t + SHIFT) for t in times) / len(times)) - SHIFT


def report(instances: list[Instance], limit: float) -> tuple[dict[str, list[Answer]], bool]:
    own, total = run_lpx(instances, limit)
    answers = {"lpx": own, **run_peers(instances, limit)}
    times: Times = {name: [answer.seconds for answer in runs] for name, runs in answers.items()}
    if exact := [times[name] for name in exact_peers()]:
        times[BEST] = [min(seconds) for seconds in zip(*exact, strict=True)]
    for instance, *row in zip(instances, *times.values(), strict=True):
        print(
            f"{instance.name:<10}",
            *(f"{name} {t:7.3f}" for name, t in zip(times, row, strict=True)),
        )
    print(f"\n{'':<18}{'total s':>9}{'lpx / it':>10}{'shifted mean':>14}{'lpx slower on':>15}")
    for name, seconds in times.items():
        whole = total if name == "lpx" else sum(seconds)
        losses = sum(ours > theirs for ours, theirs in zip(times["lpx"], seconds, strict=True))
        print(
            f"{name:<18}{whole:9.1f}{total / whole:10.2f}{shifted_mean(seconds):14.3f}{losses:15}"
        )
    faults = {
        name: [
            f"{i.name} ({why})"
            for i, a in zip(instances, runs, strict=True)
            if (why := fault(i, a))
        ]
        for name, runs in answers.items()
    }
    for name, found in faults.items():
        print(f"{name} did not give the reference on: {', '.join(found) or 'none'}")
    print("lpx by stage:", stage_split(instances, limit), flush=True)
    return answers, not faults["lpx"]


def plot_profiles(sets: dict[str, dict[str, list[Answer]]], path: str) -> None:
    """For each factor, the share of models that a solver finishes within it of the fastest."""
    from matplotlib.figure import Figure

    from lpx.cli.plotting import COLOURS

    figure = Figure(figsize=(5 * len(sets), 3.6), layout="constrained")
    for axes, (title, answers) in zip(
        figure.subplots(1, len(sets), squeeze=False)[0], sets.items(), strict=True
    ):
        best = [min(a.seconds for a in model) for model in zip(*answers.values(), strict=True)]
        for colour, (name, runs) in zip(COLOURS, answers.items(), strict=False):
            pairs = zip(runs, best, strict=True)
            factors = sorted(a.seconds / fastest for a, fastest in pairs if a.status != "limit")
            shares = [k / len(runs) for k in range(len(factors) + 1)]
            label, line = (f"{name} (not exact)", "--") if name == "HiGHS" else (name, "-")
            axes.step(
                [1, *factors, 1e3], [*shares, shares[-1]], line, where="post", c=colour, label=label
            )
        axes.set(xscale="log", xlim=(1, 64), ylim=(0, 1.02), title=f"{title}, {len(best)} models")
        axes.set_xticks([2**k for k in range(7)], [str(2**k) for k in range(7)])
        axes.minorticks_off()
        axes.set(xlabel="time, as a multiple of the fastest solver's", ylabel="share of models")
        axes.legend(loc="lower right")
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description="Time lpx beside its peers on one core.")
    parser.add_argument("instances")
    parser.add_argument("--set", action="append", choices=LIMITS, dest="sets")
    parser.add_argument("--plot", help="write the performance profiles to this picture")
    options = parser.parse_args()
    limit_threads(1)
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    results, all_right = {}, True
    for name in options.sets or LIMITS:
        instances = [i for i in load_instances(options.instances, [name]) if i.name not in LEFT_OUT]
        print(f"\n{name}: {len(instances)} models, {LIMITS[name]:.0f} s each at most", flush=True)
        results[name], is_right = report(instances, LIMITS[name])
        all_right &= is_right
    if options.plot:
        plot_profiles(results, options.plot)
    sys.exit(not all_right)


if __name__ == "__main__":
    main()
