"""The tables that sum up the runs: totals, faults, lpx's losses, and its time by stage."""

import math
from collections import Counter

import lpx
from benchmarks.shared.solves import warm_up
from benchmarks.shared.table import Row, code, milliseconds, print_table, ratio, seconds, share
from benchmarks.speed.results import LPX, LPX_ON_TWO, SetRuns
from benchmarks.speed.rules import FASTER_OF
from lpx.solver.methods import DEFAULT_STRATEGY

# The shift of the geometric mean, in seconds.
SHIFT = 0.1
# A loss of fewer seconds is counted but not listed. It is about what Python takes to start.
LISTED_LOSS = 0.25
STAGES = ("read", "presolve", "path", "lls", "finish", "check")


def print_totals(sets: list[SetRuns]) -> None:
    def cells(each: SetRuns, solver: str) -> Row:
        if solver not in each.times:
            return None, None, None
        total, mean = each.total(solver), _shifted_geometric_mean(each.times[solver])
        lead = None if solver == LPX else ratio(each.total(LPX), total)
        return seconds(total), lead, seconds(mean, 3)

    header = ["Solver"]
    for each in sets:
        header += [f"{code(each.name)}, {len(each.models)} models: total", "lpx ÷ it", "Mean"]
    titles = {solver: each.title(solver) for each in sets for solver in each.times}
    rows = [
        (titles[solver], *(c for each in sets for c in cells(each, solver))) for solver in titles
    ]
    print_table(header, rows)


def _shifted_geometric_mean(times: list[float]) -> float:
    return math.exp(sum(math.log(t + SHIFT) for t in times) / len(times)) - SHIFT


def print_details(sets: list[SetRuns]) -> None:
    def row(each: SetRuns, solver: str) -> Row:
        faults = each.faults(solver)
        leads = [ours - theirs for _, ours, theirs in each.losses(solver)]
        return (
            code(each.name),
            each.title(solver),
            milliseconds(min(each.times[solver])),
            None if solver == LPX else len(leads),
            milliseconds(max(leads)) if leads else None,
            len(faults.get("limit", ())) if solver in each.solvers else None,
            "; ".join(f"{why}: {', '.join(map(code, names))}" for why, names in faults.items()),
        )

    header = ("Set", "Solver", "Least time", "Faster than lpx on", "By at most", "Cut off")
    print_table(
        (*header, "Not the reference"), [row(each, name) for each in sets for name in each.times]
    )


def print_losses(sets: list[SetRuns]) -> None:
    """The models on which lpx is slower than a peer, or than the faster of a pair that both ran."""

    def row(each: SetRuns, rival: str, name: str, ours: float, theirs: float) -> Row:
        times = seconds(ours, 2), seconds(theirs, 2), ratio(ours, theirs, 1)
        return code(each.name), each.title(rival), code(name), *times

    rows = [
        row(each, rival, name, ours, theirs)
        for each in sets
        for rival in _rivals(each)
        for name, ours, theirs in each.losses(rival)
        if ours - theirs >= LISTED_LOSS
    ]
    if rows:
        print_table(("Set", "lpx loses to", "Model", "lpx", "It", "lpx ÷ it"), rows)


def _rivals(runs: SetRuns) -> list[str]:
    paired = [peer for rival, pair in FASTER_OF.items() if rival in runs.times for peer in pair]
    return [solver for solver in runs.times if solver not in (LPX, LPX_ON_TWO, *paired)]


def print_stages(sets: list[SetRuns]) -> None:
    """Solve every model again, in this process, and print the share of each stage."""
    warm_up([DEFAULT_STRATEGY])
    splits = {each.name: _stage_seconds(each) for each in sets}
    stages = list(dict.fromkeys([*STAGES, *(name for split in splits.values() for name in split)]))
    print_table(
        ("lpx's time, by stage", *map(code, stages)),
        [
            (code(name), *(share(split[stage], split.total()) for stage in stages))
            for name, split in splits.items()
        ],
    )


def _stage_seconds(runs: SetRuns) -> Counter[str]:
    stages: Counter[str] = Counter()
    for model in runs.models:
        limit = runs.rules.allowance.seconds
        stages.update(lpx.solve(model.instance.path, time_limit=limit).stage_seconds)
    return stages
