"""The picture of a comparison: the strategies' duality gaps, falling side by side."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from lpx.api.result import finite
from lpx.cli.batch.job import Record
from lpx.cli.compare.show import answer
from lpx.cli.plotting import COLOURS, label_powers, power_label, render, title_name
from lpx.solver.run import Event

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Iterations go on a logarithmic axis if one strategy takes this many times as many as another.
_UNEVEN = 8
# The path-following strategies' curves mostly overlap, so each is thinner than the one under it.
_WIDEST, _THINNEST = 6.0, 1.2
_MARKERS = "osD^vPX"
# The room between the smallest gap and the axis, as a share of the scale: two lines of text.
_PROOF_SHARE = 0.1
_KEY = "markers: LLS steps, approximate solves and proofs; dotted: from the last measured gap on"


def picture(label: str, rows: list[Record], histories: dict[str, list[Event]], path: str) -> bytes:
    def draw(figure: Figure) -> None:
        figure.suptitle(f"{title_name(label)}: {answer(rows)}", wrap=True)
        axes = figure.subplots()
        if not any(histories.values()):
            axes.set_axis_off()
            axes.text(0.5, 0.5, "No iteration was taken.", ha="center")
            return
        for position, row in enumerate(rows):
            width = _WIDEST * (_THINNEST / _WIDEST) ** (position / max(len(rows) - 1, 1))
            _draw_curve(axes, row, histories[row["strategy"]], position, width)
        _label_iterations(axes, [len(history) for history in histories.values() if history])
        _label_gaps(axes, is_empty=not any(map(_measured, histories.values())))
        figure.legend(loc="outside right center", labelspacing=1.1)

    return render(draw, path, size=(11, 4.8))


def _measured(history: list[Event]) -> list[Event]:
    return [e for e in history if e.phase == 2 and finite(e.step.log10_gap) is not None]


def _draw_curve(axes: Axes, row: Record, history: list[Event], position: int, width: float) -> None:
    """Draw one strategy's duality gap in phase 2. A proof ends the curve on the x axis."""
    measured = _measured(history)
    iterations = np.array([event.iteration for event in measured])
    gaps = np.array([event.step.log10_gap for event in measured], dtype=float)
    is_marked = np.array([event.step.kind in ("lls", "oracle") for event in measured], dtype=bool)
    colour, marker, size = COLOURS[position % len(COLOURS)], _MARKERS[position], 4 + 1.6 * width
    axes.plot(iterations, gaps, color=colour, linewidth=width)
    axes.plot(iterations[is_marked], gaps[is_marked], marker, ms=size, color=colour)
    axes.plot([], [], f"-{marker}", color=colour, label=_legend(row))
    if row["finished_by"] and history:
        end, on_axis = (len(history), 0), axes.get_xaxis_transform()
        axes.plot(*end, marker, ms=size, color=colour, transform=on_axis, clip_on=False, zorder=3)
        if measured:
            dots = {"arrowstyle": "-", "linestyle": ":", "color": colour}
            axes.annotate("", end, (iterations[-1], gaps[-1]), on_axis, "data", arrowprops=dots)


def _legend(row: Record) -> str:
    steps = ", ".join(f"{count:,} {kind}" for kind, count in row["steps"].items() if count)
    ending = f"finished by {row['finished_by']}" if row["finished_by"] else row["status"]
    return f"{row['strategy']}\n{steps or 'no steps'}; {ending}"


def _label_iterations(axes: Axes, counts: list[int]) -> None:
    if max(counts) > _UNEVEN * min(counts):
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.xaxis.set_minor_formatter("")
    else:
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    axes.set_xlabel(f"iteration\n{_KEY}")


def _label_gaps(axes: Axes, is_empty: bool) -> None:
    """Label the y axis with powers of ten, and its foot, set apart from them, with "proof"."""
    axes.set_ylabel("duality gap")
    if is_empty:
        axes.set_yticks([0], ["proof"])
        axes.set_ylim(0, 1)
        note = "No step measured a gap on the model itself."
        axes.text(0.5, 0.5, note, ha="center", transform=axes.transAxes)
        return
    label_powers(axes.yaxis)
    low, high = axes.get_ylim()
    ticks = [tick for tick in axes.get_yticks() if low <= tick <= high]
    bottom = low - _PROOF_SHARE * (high - low)
    axes.set_yticks([bottom, *ticks], ["proof", *map(power_label, ticks)])
    axes.set_ylim(bottom, high)
