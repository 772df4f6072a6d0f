"""`lpx.ranges`: prove the optimum, and then the ranges of the columns."""

import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from gmpy2 import mpq

from lpx.api.checked import derived_proof
from lpx.api.inputs import exact_number
from lpx.api.problem import Problem
from lpx.api.ranges.curves import trace
from lpx.api.ranges.ends import SIDES, Ends
from lpx.api.ranges.gap import Gap
from lpx.api.ranges.regions import Optimum, Region
from lpx.api.ranges.result import ColumnRange, RangesResult
from lpx.api.solve import Path, as_model
from lpx.core import clock
from lpx.core.arrays import ZERO
from lpx.core.model import Model
from lpx.io.errors import quoted, suggestion


class UnknownColumn(ValueError):
    """The model has no column of a name that was asked for."""


@dataclass(frozen=True)
class Question:
    """Which ranges are wanted. None for `columns` stands for all."""

    columns: Sequence[str] | None
    gap: Gap
    curve: bool = False
    # The part of those columns to work on, where several processes share them.
    share: int = 0
    shares: int = 1


def ranges(
    model: Model | Problem | Path,
    columns: Iterable[str] | None = None,
    *,
    gap: Fraction | Decimal | float | str = 0,
    curve: bool = False,
    maximize: bool | None = None,
    time_limit: float | None = None,
) -> RangesResult:
    """Prove each column's least and greatest value over the points within `gap` of the optimum.

    `columns` holds names, by default all. `gap` is a number in the objective's units, or text such
    as "5%", of the optimum's absolute value. `curve` adds the breakpoints of both ends from 0 to
    the gap. Out of time or memory, the status is `limit`, and the ranges are those proven by then.
    """
    clock.check_time_limit(time_limit)
    question = Question(_names(columns), _gap(gap), curve)
    source = model.model if isinstance(model, Problem) else model
    if not isinstance(source, Model | str | os.PathLike):
        found = type(source).__name__
        raise ValueError(f"model: expected a Model, a Problem or a path, found {found}")
    return Search(question).run(lambda: as_model(source, maximize), time_limit)


def _names(columns: Iterable[str] | None) -> list[str] | None:
    if columns is None:
        return None
    is_one = isinstance(columns, str) or not isinstance(columns, Iterable)
    names: list[Any] = [columns] if is_one else list(columns)
    for name in names:
        if not isinstance(name, str):
            raise ValueError(f"columns: expected a name, found {type(name).__name__}")
    return names


def _gap(gap: object) -> Gap:
    text = gap if isinstance(gap, str) else str(exact_number(gap, "gap"))
    try:
        return Gap.parse(text)
    except ValueError as error:
        raise ValueError(f"gap: {error}") from None


class Search:
    """The work on one question, which the command line shares.

    `on_news` gets the result so far after each advance, with only the range that is new. A range
    comes a second time with its curves. `on_solves` gets the number of solves whenever it rises.
    """

    def __init__(
        self,
        question: Question,
        on_news: Callable[[RangesResult], None] | None = None,
        on_solves: Callable[[int], None] | None = None,
    ) -> None:
        self._question, self._on_news, self._on_solves = question, on_news, on_solves
        self._result = RangesResult(
            has_curves=question.curve, absolute_gap=question.gap.absolute(None)
        )
        self._proven: dict[str, ColumnRange] = {}
        self._solves = 0

    def run(self, load: Callable[[], Model], time_limit: float | None) -> RangesResult:
        """Loading counts towards the time."""
        began, limit = time.perf_counter(), None
        try:
            with clock.time_limit(time_limit):
                self._search(load())
        except clock.LimitReached as reached:
            limit = str(reached)
        except MemoryError:
            limit = clock.OUT_OF_MEMORY
        seconds = time.perf_counter() - began
        proven = [self._proven[name] for name in self._result.column_names if name in self._proven]
        return replace(self._so_far(proven), limit=limit, seconds=seconds)

    def _search(self, model: Model) -> None:
        question = self._question
        columns = _positions(model, question.columns)
        names, warnings = [model.column_names[j] for j in columns], list(model.warnings)
        self._advance(replace(self._result, model=model, column_names=names, warnings=warnings))
        proof, value = derived_proof(model)
        self._count_solve()
        gap = question.gap.absolute(value)
        if value is not None and gap is not None:
            warnings += _remarks(question, gap)
            self._advance(replace(self._result, optimum=value, absolute_gap=gap))
            own = columns[question.share :: question.shares]
            for found in self._ranges(Optimum(model, proof, value), gap, own):
                self._proven[found.name] = found
                self._advance(self._result, found)
        self._result = replace(self._result, status=proof.status)

    def _ranges(self, optimum: Optimum, gap: mpq, columns: list[int]) -> Iterator[ColumnRange]:
        """Each range as it is proven. Curves take far longer, so they follow after all ranges."""
        names, indices = optimum.model.column_names, np.array(columns, dtype=np.int64)
        region = Region(optimum, gap, self._count_solve)
        ends = Ends(region, indices)
        for position in ends.finished():
            column = columns[position]
            yield ColumnRange(names[column], optimum.point[column], *ends.at(position))
        if not self._question.curve:
            return
        on_face = Ends(Region(optimum, ZERO, self._count_solve), indices) if gap else ends
        for position, column in enumerate(columns):
            clock.checkpoint()
            first, last = on_face.at(position), ends.at(position)
            curves = {
                name: trace(region, column, side, first[side], last[side])
                for side, name in zip(SIDES, ("low", "high"), strict=True)
            }
            yield replace(self._proven[names[column]], curves=curves)

    def _count_solve(self) -> None:
        self._solves += 1
        if self._on_solves is not None:
            self._on_solves(self._solves)

    def _advance(self, result: RangesResult, *new: ColumnRange) -> None:
        self._result = result
        if self._on_news is not None:
            self._on_news(self._so_far(new))

    def _so_far(self, proven: Sequence[ColumnRange]) -> RangesResult:
        return replace(self._result, proven=proven, solves=self._solves)


def _positions(model: Model, names: Sequence[str] | None) -> list[int]:
    """The named columns in the order given, each once."""
    if names is None:
        return list(range(model.matrix.columns))
    known = {name: j for j, name in enumerate(model.column_names)}
    for name in names:
        if name not in known:
            advice = "; that is a row" if name in model.row_names else suggestion(name, known)
            raise UnknownColumn(f"the model has no column {quoted(name)}{advice}")
    return [known[name] for name in dict.fromkeys(names)]


def _remarks(question: Question, gap: mpq) -> list[str]:
    if not gap and question.gap.amount:
        return ["the optimum is 0, so any percentage of it is a gap of 0; give the gap as a number"]
    if not gap and question.curve:
        return ["at a gap of 0, each curve is a single point"]
    return []
