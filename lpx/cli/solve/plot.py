"""The picture of a solve: the gap falling, and the variables separating into layers."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from lpx.cli.plotting import COLOURS, label_powers, render
from lpx.io.errors import printable
from lpx.result import Result, finite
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
_MOST_LAYERS_NAMED = 6


def picture(label: str, result: Result, history: list[Event], path: str) -> bytes:
    stretch = _longest_stretch(history)

    def draw(figure: Figure) -> None:
        value = "" if result.objective_float is None else f", {result.objective_float:.12g}"
        figure.suptitle(f"{printable(label)}: {result.status}{value} (strategy {result.strategy})")
        panels = figure.subplots(1, 2 if stretch else 1, squeeze=False)[0]
        if not history:
            panels[0].set_axis_off()
            panels[0].text(0.5, 0.5, "No iteration was taken.", ha="center")
            return
        for axes in panels:
            axes.set_xlabel("iteration")
            axes.locator_params(axis="x", integer=True, min_n_ticks=1)
            label_powers(axes.yaxis)
        _draw_gap(panels[0], history)
        if stretch:
            _draw_layers(panels[1], stretch)

    return render(draw, path, size=(11 if stretch else 7, 4.4))


def _draw_gap(axes: Axes, history: list[Event]) -> None:
    iterations = np.array([event.iteration for event in history])
    gaps = np.array([finite(event.step.log10_gap) for event in history], dtype=float)
    kinds = np.array([event.step.kind for event in history])
    unknown = np.isnan(gaps)
    axes.plot(iterations, gaps, color="0.7", linewidth=1)
    for kind, (name, marker, size, colour) in _KINDS.items():
        if (chosen := kinds == kind).any():
            axes.plot(iterations[chosen], gaps[chosen], marker, ms=size, color=colour, label=name)
            edge = iterations[chosen & unknown]
            on_edge = {"transform": axes.get_xaxis_transform(), "clip_on": False}
            axes.plot(edge, 0 * edge, marker, ms=size, color=colour, **on_edge)
    if unknown.any():
        axes.set_xlabel("iteration (on the axis: gap zero, or not measured)")
    if unknown.all():
        axes.set_yticks([])
    _shade_auxiliary(axes, history)
    axes.set(title="Duality gap", ylabel="gap")
    axes.legend()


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
    opacity = min(0.9, max(0.15, 25 / deltas.shape[1]))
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
        name = _layers_label(event, len(layered)) if event is layered[-1] else None
        axes.axvline(event.iteration, color=COLOURS[1], linestyle=":", label=name)
    axes.set(title="Variables separating into layers", ylabel="δ = √(s/x), a line per variable")
    axes.legend()


def _layers_label(last: Event, count: int) -> str:
    sizes = last.step.layers or ()
    told = f"layers of {', '.join(map(str, sizes))}"
    if len(sizes) > _MOST_LAYERS_NAMED:
        told = f"{len(sizes)} layers"
    return f"LLS step, on {told}" if count == 1 else f"LLS steps, the last on {told}"
