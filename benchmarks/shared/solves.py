"""Timed solves inside this process, and the words in which lpx reports them."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_args

from gmpy2 import mpq

import lpx
from benchmarks.shared.timing import cpu_timed
from lpx.solver.run import Finisher, StepKind

FINISHERS: tuple[Finisher, ...] = get_args(Finisher)
_TINY_MODEL = Path(__file__).parents[2] / "sample_instances" / "bakery.mps"


@dataclass(frozen=True)
class Solve:
    """What the tables need of a result. The proof is not kept, as a set's would fill the memory."""

    status: str
    optimum: mpq | None
    finished_by: Finisher | None
    steps: dict[StepKind, int]
    cpu_seconds: float
    # The share of the time in each stage.
    stages: dict[str, float]

    @classmethod
    def of(cls, result: lpx.Result, cpu_seconds: float) -> "Solve":
        stages = {name: part / result.seconds for name, part in result.stage_seconds.items()}
        return cls(
            result.status, result.optimum, result.finished_by, result.steps, cpu_seconds, stages
        )

    @property
    def is_proven(self) -> bool:
        return self.status not in ("limit", "error")

    @property
    def iterations(self) -> int:
        return sum(self.steps.values())


def timed_solve(model: lpx.Model | Path, **options: Any) -> Solve:
    return Solve.of(*cpu_timed(lpx.solve, model, **options))


def warm_up(strategies: Iterable[str], **options: Any) -> None:
    """Read and solve a tiny model, so that the first timed solve does not pay for lpx's imports."""
    for strategy in strategies:
        lpx.solve(_TINY_MODEL, strategy=strategy, **options)
