"""The picture of a solve: the duality gap falling, and the variables separating into layers."""

from __future__ import annotations

import math
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from lpx.api.result import Result
from lpx.cli.plotting import COLOURS, label_powers, power_label, render, title_name
from lpx.core.arrays import Floats
from lpx.solver.run import Event

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Each kind of step has a label, a marker with its size, and a colour.
_KINDS = {
    "affine": ("affine step", "o", 4, COLOURS[0]),
    "lls": ("LLS step", "D", 7, COLOURS[1]),
    "circuit": ("circuit step", "s", 4, COLOURS[2]),
    "oracle": ("approximate solve", "^", 7, COLOURS[4]),
    "zoom": ("zoom", "*", 12, COLOURS[3]),
    "pivot": ("pivot", "x", 4, COLOURS[6]),
}
# The sizes of more layers than this do not fit in a legend.
_MOST_LAYERS_NAMED = 4
# The height of the extra row for zero or unknown gaps, as a share of the axis: two lines of text.
_ROW_SHARE = 0.12
# A duality gap that grows by this many powers of ten in one step marks a restart.
_JUMP_DECADES = 3
# At most this many restarts are annotated, since more would hide the curve.
_MOST_NOTES = 4
# The opacities of the variables' lines add up to this, except that each stays within the range.
_TOTAL_OPACITY, _OPACITY_RANGE = 25, (0.15, 0.9)


def picture(label: str, result: Result, history: list[Event], path: str) -> bytes:
    stretch = _longest_stretch(history)

    def draw(figure: Figure) -> None:
        value = "" if result.objective_float is None else f", {result.objective_float:.12g}"
        method = result.strategy + ", relaxation" * result.relaxed
        figure.suptitle(f"{title_name(label)}: {result.status}{value} ({method})")
        if not history:
            figure.text(0.5, 0.4, _why_empty(result), ha="center")
            return
        panels = figure.subplots(1, 2 if stretch else 1, squeeze=False)[0]
        for axes in panels:
            axes.set_xlabel("iteration")
            axes.locator_params(axis="x", integer=True, min_n_ticks=1)
            label_powers(axes.yaxis)
        _draw_gap(panels[0], history, ends_at_zero=result.finished_by == "step")
        if stretch:
            _draw_layers(panels[1], stretch)
        for axes in panels:
            axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=2)

    return render(draw, path, size=(11 if stretch else 8, 5 if history else 1.5))


def _why_empty(result: Result) -> str:
    if result.finished_by == "presolve":
        return "The proof took no iteration. --no-presolve may give a path to draw."
    return "No iteration was completed."


def _draw_gap(axes: Axes, history: list[Event], ends_at_zero: bool) -> None:
    iterations = np.array([event.iteration for event in history])
    gaps = np.array([event.step.log10_gap for event in history], dtype=float)
    if ends_at_zero and np.isnan(gaps[-1]):
        gaps[-1] = -np.inf
    heights = _lay_out_gaps(axes, gaps)
    line = np.where(np.isfinite(gaps) | np.isneginf(gaps), heights, np.nan)
    # The gaps of two models have nothing to do with each other, so no line joins them.
    changes = np.flatnonzero(np.diff([event.phase for event in history])) + 1
    for part in np.split(np.arange(len(history)), changes):
        axes.plot(iterations[part], line[part], color="0.7", linewidth=1)
    kinds = np.array([event.step.kind for event in history])
    for kind, (name, marker, size, colour) in _KINDS.items():
        if (mine := kinds == kind).any():
            axes.plot(iterations[mine], heights[mine], marker, ms=size, color=colour, label=name)
    _shade_auxiliary(axes, history)
    _explain_restarts(axes, history, gaps)
    axes.set(title="Duality gap", ylabel="gap")


def _lay_out_gaps(axes: Axes, gaps: Floats) -> Floats:
    """Set up the axis, and return each gap's height. Zero and unknown gaps get rows at its foot."""
    measured, is_zero = np.isfinite(gaps), np.isneginf(gaps)
    ticks, names, low, high = [], [], 0, 0
    if measured.any():
        low, high = math.floor(gaps[measured].min()), math.ceil(gaps[measured].max())
        ticks = [
            t for t in axes.yaxis.get_major_locator().tick_values(low, high) if low <= t <= high
        ]
        names = [power_label(tick) for tick in ticks]
    heights, bottom, row = gaps.copy(), float(low), _ROW_SHARE * max(high - low, 1)
    for chosen, name in ((is_zero, "0"), (~measured & ~is_zero, "not\nmeasured")):
        if chosen.any():
            axes.axhline(bottom - row / 2, color="0.5", linewidth=0.8, linestyle="--")
            heights[chosen] = bottom = bottom - row
            ticks, names = [*ticks, bottom], [*names, name]
    axes.set_yticks(ticks, names)
    axes.set_ylim(bottom - row / 2, high + row / 4)
    return heights


def _explain_restarts(axes: Axes, history: list[Event], gaps: Floats) -> None:
    """Where the gap jumps up, write the step's note along the jump."""
    for k in np.flatnonzero(gaps[1:] > gaps[:-1] + _JUMP_DECADES)[:_MOST_NOTES] + 1:
        if note := history[k].step.note:
            anchor = history[k].iteration - 1, gaps[k]
            text = axes.text(*anchor, note, rotation=90, ha="right", va="top", size=8, clip_on=True)
            text.set_in_layout(False)


def _shade_auxiliary(axes: Axes, history: list[Event]) -> None:
    spans = [list(run) for phase, run in groupby(history, lambda e: e.phase) if phase == 1]
    for count, span in enumerate(spans):
        name = None if count else "auxiliary model"
        ends = span[0].iteration - 0.5, span[-1].iteration + 0.5
        axes.axvspan(*ends, color="0.5", alpha=0.12, linewidth=0, label=name)


def _longest_stretch(history: list[Event]) -> list[Event]:
    """The longest run of iterations on one problem, through which variables can be followed."""

    def problem(event: Event) -> tuple[int, int]:
        return event.phase, 0 if event.step.log10_delta is None else len(event.step.log10_delta)

    stretches = [list(events) for (_, size), events in groupby(history, problem) if size]
    return max(stretches, key=len, default=[])


def _draw_layers(axes: Axes, stretch: list[Event]) -> None:
    iterations = [event.iteration for event in stretch]
    deltas = np.array([event.step.log10_delta for event in stretch], dtype=float)
    deltas[~np.isfinite(deltas)] = np.nan
    if len(stretch) > 2 and np.array_equal(deltas[-1], deltas[-2], equal_nan=True):
        # A full step ends where δ is zero or infinite, and reports the point that it left.
        iterations, deltas = iterations[:-1], deltas[:-1]
    opacity = float(np.clip(_TOTAL_OPACITY / deltas.shape[1], *_OPACITY_RANGE))
    rising = deltas[-1] > 0
    for chosen, colour, name in (
        (rising, COLOURS[4], "going to a bound"),
        (~rising, COLOURS[0], "staying off its bounds"),
    ):
        if chosen.any():
            axes.plot(iterations, deltas[:, chosen], color=colour, alpha=opacity, linewidth=1)
            axes.plot([], [], color=colour, label=name)
    layered = [event for event in stretch if event.step.layers]
    for event in layered:
        label = _layers_label(event, len(layered)) if event is layered[-1] else None
        axes.axvline(event.iteration, color=COLOURS[1], linestyle=":", label=label)
    whose = "The auxiliary model's variables" if stretch[0].phase == 1 else "Variables"
    axes.set(title=f"{whose} separating into layers", ylabel="δ = √(s/x), a line per variable")


def _layers_label(last: Event, count: int) -> str:
    sizes = last.step.layers or ()
    told = f"layers of {' | '.join(map(str, sizes))}"
    if len(sizes) > _MOST_LAYERS_NAMED:
        told = f"{len(sizes)} layers"
    return f"LLS step, on {told}" if count == 1 else f"LLS steps, the last on {told}"
