"""Solve times on one core, beside SoPlex, QSopt_ex and HiGHS.

lpx solves each set as one batch of the command line, with start-up, unpacking, reading and the
exact check included. The peers read an unpacked copy; the exact ones take part if `soplex` and
`esolver` are on the PATH. Every answer is compared with the reference, and a wrong one of lpx's
fails the run. "Mean" is the geometric mean with a shift of 0.1 s. A second pass through the Python
interface splits lpx's time by stage.

The ill-conditioned models of `--set theory` have rules of their own. Each is a process of lpx, with
30 s and 2 GiB. An exact peer has 20 s, and counts at that limit if it fails; HiGHS takes no part.
The run fails if lpx's total is above a third of the faster exact peer's, taken model by model.
"""

import math
import os
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import click

import lpx
from benchmarks.shared import options
from benchmarks.shared.instances import THEORY_ALLOWANCE, Instance, load_sets
from benchmarks.shared.peers import Answer, Peer, exact_peers, highs
from benchmarks.shared.processes import lpx_solve, objective_of
from benchmarks.shared.solves import warm_up
from benchmarks.shared.table import (
    Cell,
    Number,
    Row,
    code,
    mebibytes,
    milliseconds,
    print_as_measured,
    print_table,
    ratio,
    seconds,
    share,
)
from lpx.solver.methods import DEFAULT_STRATEGY


@dataclass(frozen=True)
class Rules:
    """How a set is run. Times are for each model."""

    lpx_seconds: float
    peer_seconds: float
    # The memory that lpx may take for a model. To measure it, each then has a process of its own.
    most_mebibytes: float | None = None
    # Whether doubles are useless on the set. Then HiGHS is left out, and an exact peer that fails
    # counts at its limit, so that giving up early is not taken for speed.
    is_ill_conditioned: bool = False
    # The target for lpx's total, as a share of the faster exact peer's.
    most_share: float = math.inf


RULES = {
    "netlib": Rules(30, 30),
    "large": Rules(60, 60),
    "theory": Rules(
        THEORY_ALLOWANCE.seconds,
        peer_seconds=20,
        most_mebibytes=THEORY_ALLOWANCE.mebibytes,
        is_ill_conditioned=True,
        most_share=1 / 3,
    ),
}
# The exact peers cannot read forplan's names, and no peer solves qap15 within the limit.
LEFT_OUT = {"forplan", "qap15"}
FASTER_EXACT_PEER = "The faster exact peer, model by model"
# The shift of the geometric mean, in seconds.
SHIFT = 0.1
STAGES = ("read", "presolve", "path", "lls", "finish", "check")


@dataclass(frozen=True)
class OwnRun:
    """lpx's answer to a model. The peak of memory is known if it had a process of its own."""

    answer: Answer
    peak_mebibytes: float | None = None


@dataclass(frozen=True)
class Comparison:
    """One set's answers by solver, each list in the order of the instances."""

    name: str
    instances: list[Instance]
    answers: dict[str, list[Answer]]
    # Each solver's seconds by model, and those of the faster exact peer.
    times: dict[str, list[float]]
    # The wall time of lpx's whole batch, or of all its processes.
    total_seconds: float
    # lpx's peak of memory by model, where it was measured.
    peaks: dict[str, float]
    # The total of the faster exact peer, model by model, unless there is no exact peer.
    exact_seconds: float | None

    def totals(self, solver: str) -> Row:
        if solver not in self.times:
            return None, None, None
        times = self.times[solver]
        mean = seconds(shifted_geometric_mean(times), 3)
        if solver == "lpx":
            return seconds(self.total_seconds), None, mean
        return seconds(sum(times)), ratio(self.total_seconds, sum(times)), mean

    def losses(self, solver: str) -> Row:
        """On how many models the solver is faster than lpx, and by how much at most."""
        pairs = zip(self.times["lpx"], self.times[solver], strict=True)
        leads = [ours - theirs for ours, theirs in pairs if ours > theirs]
        return len(leads), milliseconds(max(leads)) if leads else None

    def faults(self, solver: str) -> dict[str, list[str]]:
        """The models on which the solver did not give the reference, by the reason."""
        found = defaultdict(list)
        # The faster exact peer has no answers of its own.
        for instance, answer in zip(self.instances, self.answers.get(solver, ()), strict=False):
            if reason := fault(instance, answer):
                found[reason].append(instance.name)
        return dict(found)

    def targets(self) -> Iterator[tuple[str, Cell, Cell, bool]]:
        """The set's targets: what is measured, its value, its limit, and whether that is kept."""
        rules = RULES[self.name]
        if rules.most_mebibytes is not None:
            name, peak = max(self.peaks.items(), key=lambda item: item[1])
            most = rules.most_mebibytes
            yield f"Peak memory, on {code(name)}", mebibytes(peak), mebibytes(most), peak <= most
        if self.exact_seconds and math.isfinite(rules.most_share):
            own = self.total_seconds / self.exact_seconds
            shares = Number(own, 3), Number(rules.most_share, 3)
            yield "lpx ÷ the faster exact peer", *shares, own <= rules.most_share


def shifted_geometric_mean(times: list[float]) -> float:
    return math.exp(sum(math.log(t + SHIFT) for t in times) / len(times)) - SHIFT


def fault(instance: Instance, answer: Answer) -> str | None:
    """An exact objective must equal the reference; a printed or floating one, to six digits."""
    if instance.status == "unknown":
        return None if instance.accepts(answer.status, None) else answer.status
    if answer.status != instance.status:
        return answer.status
    if instance.objective is None:
        return None
    if isinstance(answer.objective, float):
        is_right = math.isclose(answer.objective, instance.objective, rel_tol=1e-6)
    else:
        is_right = answer.objective == instance.objective
    return None if is_right else "another objective"


def run_batch(instances: list[Instance], limit: float) -> tuple[list[OwnRun], float]:
    """lpx's runs in one process, and that process's wall time."""
    batch = lpx_solve([instance.path for instance in instances], "--time-limit", str(limit))
    answers = (
        Answer(r["status"], r.get("seconds") or limit, objective_of(r)) for r in batch.records()
    )
    return [OwnRun(answer) for answer in answers], batch.wall_seconds


def run_alone(instance: Instance, limit: float) -> OwnRun:
    """lpx in a process of its own, all of whose time counts, as a peer's does."""
    finished = lpx_solve([instance.path], "--time-limit", str(limit))
    [record] = finished.records()
    status = record["status"] if finished.wall_seconds <= limit else "limit"
    answer = Answer(status, finished.wall_seconds, objective_of(record))
    return OwnRun(answer, finished.peak_mebibytes)


def run_peers(instance: Instance, peers: list[Peer], rules: Rules) -> list[Answer]:
    with tempfile.TemporaryDirectory() as folder:
        path = instance.unpack(Path(folder))
        answers = [peer.solve(path, rules.peer_seconds) for peer in peers]
    return [
        replace(answer, seconds=rules.peer_seconds)
        if rules.is_ill_conditioned and fault(instance, answer)
        else answer
        for answer in answers
    ]


def compare(name: str, instances: list[Instance], exact: list[Peer]) -> Comparison:
    """Run every solver on a set, and print the times model by model."""
    rules = RULES[name]
    peers = exact if rules.is_ill_conditioned else [*exact, highs()]
    limits = (
        f"at most {rules.lpx_seconds:.0f} s each for lpx, {rules.peer_seconds:.0f} s for a peer"
    )
    print(f"{code(name)}: {len(instances)} models, {limits}\n", flush=True)
    alone = rules.most_mebibytes is not None
    if alone:
        runs = [run_alone(instance, rules.lpx_seconds) for instance in instances]
        total = sum(run.answer.seconds for run in runs)
    else:
        runs, total = run_batch(instances, rules.lpx_seconds)
    pairs = list(zip(instances, runs, strict=True))
    peaks = {each.name: run.peak_mebibytes for each, run in pairs if run.peak_mebibytes}

    def row(model: tuple[str, list[Answer]]) -> Row:
        memory = [mebibytes(peaks[model[0]])] if alone else []
        return code(model[0]), *(seconds(answer.seconds, 3) for answer in model[1]), *memory

    solvers = ["lpx", *(peer.name for peer in peers)]
    done = print_as_measured(
        ("Model", *solvers, *(["lpx's memory"] if alone else [])),
        ((each.name, [run.answer, *run_peers(each, peers, rules)]) for each, run in pairs),
        row,
    )
    answers = {solver: [model[k] for _, model in done] for k, solver in enumerate(solvers)}
    times = {solver: [answer.seconds for answer in own] for solver, own in answers.items()}
    faster = [min(model) for model in zip(*(times[peer.name] for peer in exact), strict=True)]
    if len(exact) > 1:
        times[FASTER_EXACT_PEER] = faster
        for peer in peers[len(exact) :]:
            times[peer.name] = times.pop(peer.name)
    return Comparison(name, instances, answers, times, total, peaks, sum(faster) or None)


def print_totals(sets: list[Comparison]) -> None:
    header = ["Solver"]
    for each in sets:
        header += [f"{code(each.name)}, {len(each.instances)} models: total", "lpx ÷ it", "Mean"]
    solvers = dict.fromkeys(solver for each in sets for solver in each.times)
    print_table(
        header, [(solver, *(c for each in sets for c in each.totals(solver))) for solver in solvers]
    )


def print_targets(sets: list[Comparison]) -> bool:
    """Print the targets of the sets that have any, and say whether all are met."""
    targets = [(what, code(each.name), *rest) for each in sets for what, *rest in each.targets()]
    if targets:
        rows = [(*cells, "met" if is_met else "MISSED") for *cells, is_met in targets]
        print_table(("Target", "Set", "Measured", "At most", "Verdict"), rows)
    return all(is_met for *_, is_met in targets)


def print_details(sets: list[Comparison]) -> None:
    def row(each: Comparison, solver: str) -> Row:
        faults = each.faults(solver)
        listed = "; ".join(f"{why}: {', '.join(map(code, names))}" for why, names in faults.items())
        return (
            code(each.name),
            solver,
            milliseconds(min(each.times[solver])),
            *((None, None) if solver == "lpx" else each.losses(solver)),
            len(faults.get("limit", ())) if solver in each.answers else None,
            listed,
        )

    header = ("Set", "Solver", "Least time", "Faster than lpx on", "By at most", "Cut off")
    print_table(
        (*header, "Not the reference"), [row(each, name) for each in sets for name in each.times]
    )


def stage_seconds(each: Comparison) -> dict[str, float]:
    stages: defaultdict[str, float] = defaultdict(float)
    for instance in each.instances:
        result = lpx.solve(instance.path, time_limit=RULES[each.name].lpx_seconds)
        for name, part in result.stage_seconds.items():
            stages[name] += part
    return stages


def print_stages(sets: list[Comparison]) -> None:
    warm_up([DEFAULT_STRATEGY])
    splits = {each.name: stage_seconds(each) for each in sets}
    stages = list(dict.fromkeys([*STAGES, *(name for split in splits.values() for name in split)]))
    print_table(
        ("lpx's time, by stage", *map(code, stages)),
        [
            (code(name), *(share(split.get(stage, 0), sum(split.values())) for stage in stages))
            for name, split in splits.items()
        ],
    )


def plot_profiles(sets: list[Comparison], exact: list[Peer], path: Path) -> None:
    """Dolan and Moré's performance profiles: the share solved within a factor of the fastest."""
    from matplotlib.figure import Figure

    from lpx.cli.plotting import COLOURS

    figure = Figure(figsize=(5 * len(sets), 3.6), layout="constrained")
    for axes, each in zip(figure.subplots(1, len(sets), squeeze=False)[0], sets, strict=True):
        best = [min(model) for model in zip(*each.times.values(), strict=True)]
        for colour, (name, runs) in zip(COLOURS, each.answers.items(), strict=False):
            pairs = zip(runs, best, strict=True)
            factors = sorted(a.seconds / fastest for a, fastest in pairs if a.status != "limit")
            shares = [k / len(runs) for k in range(len(factors) + 1)]
            line = "-" if name == "lpx" or any(name == peer.name for peer in exact) else "--"
            axes.step(
                [1, *factors, 1e3], [*shares, shares[-1]], line, where="post", c=colour, label=name
            )
        axes.set(xscale="log", xlim=(1, 64), ylim=(0, 1.02))
        axes.set_title(f"{each.name}, {len(best)} models")
        axes.set_xticks([2**k for k in range(7)], [str(2**k) for k in range(7)])
        axes.minorticks_off()
        axes.set(xlabel="time, as a multiple of the fastest solver's", ylabel="share of models")
        axes.legend(loc="lower right")
    figure.savefig(path, dpi=110)


@click.command(help=__doc__)
@options.instances
@click.option(
    "--set",
    "sets",
    type=click.Choice(list(RULES)),
    multiple=True,
    default=["netlib", "large"],
    help="May be repeated.",
)
@options.names
@click.option("--plot", type=options.OUTPUT_FILE, help="Draw the performance profiles here.")
def command(folder: Path, sets: tuple[str, ...], names: tuple[str, ...], plot: Path | None) -> None:
    chosen = {
        name: [instance for instance in instances if names or instance.name not in LEFT_OUT]
        for name, instances in load_sets(folder, sets, names).items()
    }
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    exact = exact_peers()
    done = [compare(name, instances, exact) for name, instances in chosen.items()]
    print_totals(done)
    print_details(done)
    is_on_target = print_targets(done)
    print_stages(done)
    if plot is not None:
        plot_profiles(done, exact, plot)
    sys.exit(not is_on_target or any(each.faults("lpx") for each in done))
