"""Robustness on generated hard models, and the use of each recovery.

The models are degenerate, nearly dependent, badly scaled and so on. A run fails if it crashes, ends
without a proof, or has the wrong answer: small models must agree with a plain exact simplex method.
With --instances, the large models of the disguised kinds are Netlib's, and must keep their optima.

A kind, a seed and a scale name a model, so each run that is listed can be repeated on its own:

\b
    python -m benchmarks stress --kind nudged --seed 17 --small 1 --large 0 [--write model.mps]
"""

import shlex
import sys
import time
import traceback
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path

import click
from gmpy2 import mpq

import lpx
from benchmarks.shared import options
from benchmarks.shared.instances import Instance, load_instances
from benchmarks.shared.solves import FINISHERS
from benchmarks.shared.table import Row, code, print_table, seconds
from lpx.io.writer import write_model
from lpx.solver.basis_path.solve import PRECISION_RAISE
from lpx.solver.ipm.follower import Remedy
from lpx.solver.methods import DEFAULT_STRATEGY, STRATEGIES
from lpx.solver.recovery import RECOVERIES
from tests.support.nasty import DISGUISES, KINDS, generate
from tests.support.reference import reference_answer

FAILURES = ("limit", "wrong", "crash")
ENDINGS = (*FINISHERS, *FAILURES)
PRESOLVE = {"on": (True,), "off": (False,), "both": (True, False)}
SCALES = ("small", "large")
# The driver's recoveries, and then the remedies that act within a run of either engine.
KNOWN_RECOVERIES = (*RECOVERIES, *(remedy.value for remedy in Remedy), PRECISION_RAISE)

# A status, and the optimum if there is one.
Answer = tuple[str, mpq | None]


@dataclass(frozen=True)
class Case:
    kind: str
    seed: int
    large: bool
    # The public model that a disguised kind is made of, if any.
    original: Instance | None

    @property
    def scale(self) -> str:
        return SCALES[self.large]

    def model(self) -> lpx.Model:
        original = None if self.original is None else lpx.read(self.original.path)
        model: lpx.Model = generate(self.kind, self.seed, self.large, original)
        return model

    def answer(self, model: lpx.Model) -> Answer | None:
        """The right status and optimum, where something other than lpx knows them."""
        if self.original is not None:
            return self.original.status, self.original.objective
        return None if self.large else reference_answer(model)

    def arguments(self) -> str:
        """The options that choose just this model."""
        counts = "--small 0 --large 1" if self.large else "--small 1 --large 0"
        text = f"--kind {self.kind} --seed {self.seed} {counts}"
        if self.original is None:
            return text
        return f"{text} --instances {shlex.quote(str(self.original.path.parents[1]))}"


@dataclass(frozen=True)
class Settings:
    strategies: tuple[str, ...]
    presolve: tuple[bool, ...]
    time_limit: float


@dataclass(frozen=True)
class Outcome:
    """One run, and how it ended: `ending` is one of `ENDINGS`."""

    case: Case
    strategy: str
    presolve: bool
    ending: str = "crash"
    detail: str = ""
    seconds: float = 0.0
    recoveries: dict[str, int] = field(default_factory=dict)

    def __str__(self) -> str:
        original = self.case.original
        remarks = [f"{self.seconds:.1f} s", original.name if original else "", self.detail]
        remarks += [f"{name}: {uses}" for name, uses in self.recoveries.items()]
        return (
            f"{self.ending}: {self.case.arguments()} --strategy {self.strategy} --presolve "
            f"{'on' if self.presolve else 'off'}  # {'; '.join(filter(None, remarks))}"
        )


def plan(
    kinds: Sequence[str], first_seed: int, count: int, large: bool, originals: list[Instance]
) -> Iterator[Case]:
    """The kinds take turns, and the seed goes up each time that they start again."""
    for number in range(count):
        kind, seed = kinds[number % len(kinds)], first_seed + number // len(kinds)
        original = None
        if large and originals and kind in DISGUISES:
            turn = seed * len(DISGUISES) + list(DISGUISES).index(kind)
            original = originals[turn % len(originals)]
        yield Case(kind, seed, large, original)


def run_case(case: Case, settings: Settings) -> list[Outcome]:
    model = case.model()
    answer = case.answer(model)
    return [
        _run(Outcome(case, strategy, presolve), model, answer, settings.time_limit)
        for strategy in settings.strategies
        for presolve in settings.presolve
    ]


def _run(run: Outcome, model: lpx.Model, answer: Answer | None, time_limit: float) -> Outcome:
    began = time.process_time()
    try:
        result = lpx.solve(
            model, strategy=run.strategy, presolve=run.presolve, time_limit=time_limit
        )
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        run = replace(run, detail=f"{Path(frame.filename).name}:{frame.lineno} {error!r}")
    else:
        ending, detail = _judge(result, answer)
        run = replace(run, ending=ending, detail=detail, recoveries=result.recoveries)
    return replace(run, seconds=time.process_time() - began)


def _judge(result: lpx.Result, answer: Answer | None) -> tuple[str, str]:
    if result.finished_by is None:
        return "limit", str({kind: count for kind, count in result.steps.items() if count})
    if answer not in (None, (result.status, result.optimum)):
        return "wrong", f"{result.status} {result.optimum}, but expected {answer}"
    return result.finished_by, result.status


def run_all(cases: list[Case], settings: Settings, jobs: int) -> Iterator[Outcome]:
    if jobs == 1:
        for case in cases:
            yield from run_case(case, settings)
        return
    with ProcessPoolExecutor(jobs) as pool:
        for outcomes in pool.map(run_case, cases, [settings] * len(cases), chunksize=4):
            yield from outcomes


def _endings(group: list[Outcome]) -> Row:
    endings, times = Counter(run.ending for run in group), [run.seconds for run in group]
    counts = (endings[ending] for ending in ENDINGS)
    return len(group), *counts, seconds(sum(times)), seconds(max(times))


def print_endings(by_scale: dict[str, list[Outcome]]) -> None:
    """How the runs ended: by scale and kind, and then by scale alone."""
    header = ("Runs", *map(code, FINISHERS), *FAILURES, "CPU time", "Slowest")
    by_kind, totals = defaultdict(list), []
    for scale, group in by_scale.items():
        for run in sorted(group, key=lambda run: run.case.kind):
            by_kind[scale, run.case.kind].append(run)
        if cases := {run.case for run in group}:
            kinds = len({case.kind for case in cases})
            totals.append((f"{len(cases):,} {scale} models", kinds, *_endings(group)))
    print_table(
        ("Scale", "Kind", *header),
        [(scale, code(kind), *_endings(group)) for (scale, kind), group in by_kind.items()],
    )
    print_table(("Finished by", "Kinds", *header), totals)


def print_recoveries(by_scale: dict[str, list[Outcome]]) -> None:
    """How often each recovery was used, and in how many runs. Those never used are listed too."""
    met = {name for group in by_scale.values() for run in group for name in run.recoveries}

    def counts(name: str) -> Iterator[int]:
        for group in by_scale.values():
            uses = [run.recoveries.get(name, 0) for run in group]
            yield from (sum(uses), len(uses) - uses.count(0))

    header = (title for scale in by_scale for title in (f"Uses, {scale}", f"Runs, {scale}"))
    names = [*KNOWN_RECOVERIES, *sorted(met - set(KNOWN_RECOVERIES))]
    print_table(("Recovery", *header), [(name, *counts(name)) for name in names])


@click.command(help=__doc__)
@click.option("--small", type=click.IntRange(0), default=20_000, help="How many small models.")
@click.option("--large", type=click.IntRange(0), default=500, help="How many of Netlib's size.")
@click.option("--seed", default=0, help="The first seed.")
@click.option("--kind", "kinds", type=click.Choice(KINDS), multiple=True, help="Only this kind.")
@click.option("--strategy", type=click.Choice([*STRATEGIES, "all"]), default=DEFAULT_STRATEGY)
@click.option("--presolve", type=click.Choice(list(PRESOLVE)), default="on")
@options.time_limit(300)
@options.jobs(1)
@click.option("--instances", "folder", type=options.FOLDER, help="The folder of public models.")
@click.option(
    "--show", type=click.Choice(ENDINGS), multiple=True, help="List the runs that end this way."
)
@click.option(
    "--show-recovery",
    metavar="NAME",
    multiple=True,
    help="List the runs that use this recovery, named as in the table.",
)
@click.option("--write", type=options.OUTPUT_FILE, help="Write the first model, and solve nothing.")
def command(
    small: int,
    large: int,
    seed: int,
    kinds: tuple[str, ...],
    strategy: str,
    presolve: str,
    time_limit: float,
    jobs: int,
    folder: Path | None,
    show: tuple[str, ...],
    show_recovery: tuple[str, ...],
    write: Path | None,
) -> None:
    if not small + large:
        raise click.UsageError("--small and --large are both 0")
    for name in sorted(set(show_recovery) - set(KNOWN_RECOVERIES)):
        click.echo(f"warning: {name!r} is none of: {', '.join(KNOWN_RECOVERIES)}", err=True)
    originals = load_instances(folder, ["netlib"]) if folder else []
    cases = [
        *plan(kinds or KINDS, seed, small, False, originals),
        *plan(kinds or KINDS, seed, large, True, originals),
    ]
    if write is not None:
        write_model(cases[0].model(), write)
        return
    strategies = STRATEGIES if strategy == "all" else (strategy,)
    by_scale: dict[str, list[Outcome]] = {scale: [] for scale in SCALES}
    for run in run_all(cases, Settings(strategies, PRESOLVE[presolve], time_limit), jobs):
        by_scale[run.case.scale].append(run)
        if run.ending in (*FAILURES, *show) or run.recoveries.keys() & show_recovery:
            print(run, flush=True)
    print()
    print_endings(by_scale)
    print_recoveries(by_scale)
    sys.exit(any(run.ending in FAILURES for group in by_scale.values() for run in group))
