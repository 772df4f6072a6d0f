"""The record of one solve: the steps taken, where the time went, and how it ended."""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

from gmpy2 import mpfr, mpq

from lpx.core.arrays import Floats
from lpx.core.clock import checkpoint

StepKind = Literal["affine", "lls", "circuit", "oracle", "zoom", "pivot"]
Finisher = Literal["presolve", "step", "rounding", "zoom", "pivots"]


@dataclass(frozen=True)
class Step:
    """One iteration. Columns and objectives are those of the standard form."""

    kind: StepKind
    log10_gap: float | None = None
    length: float | None = None
    layers: tuple[int, ...] | None = None
    # log10 √(s/x) by column of the problem being followed, for pictures of the layers.
    log10_delta: Floats | None = None
    circuit: dict[int, mpq] | None = None
    rule: str | None = None
    objective: mpq | None = None
    # What else a reader of the trace should know: a fallback, a raised guess, more precision.
    note: str | None = None


@dataclass(frozen=True)
class Event:
    """A step as the listener gets it, with the state of the run at that time."""

    iteration: int
    phase: int
    log10_kappa: float | None
    step: Step


@dataclass
class Run:
    """The log of a whole solve, through all of its interior point runs and other stages.

    It collects what the solver reports, and passes it on. No method reads it to make a decision.
    """

    listener: Callable[[Event], None] | None = None
    on_warning: Callable[[str], None] | None = None
    # Called with the name of each stage that begins, and whenever `is_located` changes.
    on_stage: Callable[[str], None] | None = None
    # Whether steps carry `log10_delta`, which costs a pass over the columns.
    wants_delta: bool = False
    # 2 on the LP itself, and 1 on an auxiliary one.
    phase: int = 2
    finished_by: Finisher = "presolve"
    # Whether the simplex method gave the proof, in place of the strategy that was asked for.
    is_by_simplex: bool = False
    steps: Counter[StepKind] = field(default_factory=Counter)
    # The largest circuit imbalance met so far, as estimated in doubles.
    log10_kappa: float | None = None
    # The best approximate objective of the standard form so far. It is not proven.
    estimate: mpfr | None = None
    # Whether the optimum is known approximately, and only its exact point and the check remain.
    is_located: bool = False
    # How often each recovery was used, by its name.
    recoveries: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)
    stage_seconds: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    _stage: str = "read"
    _is_relaxed: bool = False

    @property
    def iterations(self) -> int:
        return self.steps.total()

    def record(self, step: Step, log10_delta: Callable[[], Floats] | None = None) -> None:
        """Count a step, show it to the listener, and check the time limit."""
        self.steps[step.kind] += 1
        if self.wants_delta and log10_delta is not None:
            step = replace(step, log10_delta=log10_delta())
        if self.listener is not None:
            self.listener(Event(self.iterations, self.phase, self.log10_kappa, step))
        checkpoint()

    def finish_with(self, stage: Finisher) -> None:
        """Note the stage that ended a solve. Of several, the furthest along `Finisher` counts."""
        self.finished_by = max(self.finished_by, stage, key=get_args(Finisher).index)

    def finish_by_simplex(self) -> None:
        self.finished_by, self.is_by_simplex = "pivots", True

    def forget_finish(self) -> None:
        """Drop the stages noted so far, since the proof will not rest on those solves."""
        self.finished_by = "presolve"

    def set_located(self, is_located: bool) -> None:
        """Say that the work on the optimum's exact point begins, or that it has come to nothing.

        It is ignored for an auxiliary LP or a relaxation, whose optimum is not the model's.
        """
        if self.phase == 2 and not self._is_relaxed and is_located != self.is_located:
            self.is_located = bool(is_located)
            self._announce_stage()

    def count_recovery(self, name: str) -> None:
        self.recoveries[name] += 1

    def warn(self, message: str) -> None:
        self.warnings.append(message)
        if self.on_warning is not None:
            self.on_warning(message)

    def met_imbalance(self, log10_ratio: float) -> None:
        self.log10_kappa = max(log10_ratio, self.log10_kappa or 0.0)

    @contextmanager
    def auxiliary(self) -> Iterator[None]:
        """Mark the steps inside as taken on an auxiliary model."""
        outer, self.phase = self.phase, 1
        try:
            yield
        finally:
            self.phase = outer

    @contextmanager
    def relaxation(self) -> Iterator[None]:
        """Mark the work inside as done on an LP whose optimum need not be the model's."""
        outer, self._is_relaxed = self._is_relaxed, True
        try:
            yield
        finally:
            self._is_relaxed = outer

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Add the time spent inside to `stage_seconds`. Stages do not nest."""
        began, self._stage = time.perf_counter(), name
        self._announce_stage()
        try:
            yield
        finally:
            self.stage_seconds[name] += time.perf_counter() - began

    def _announce_stage(self) -> None:
        if self.on_stage is not None:
            self.on_stage(self._stage)
