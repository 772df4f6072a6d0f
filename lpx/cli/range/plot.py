"""The picture of `lpx range`: a bar for each range, or with `--curve` a panel for each column."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from gmpy2 import mpq

from lpx.cli.batch.job import Outcome, Record
from lpx.cli.numbers import approximate
from lpx.cli.plotting import COLOURS, render, short_name, title_name
from lpx.cli.range.scales import Linear, scale_for
from lpx.cli.terminal import relaxation_mark

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

# So many bars with names, or panels of curves, can be read on one screen.
MOST_NAMED = 30
MOST_PANELS = 12
_PANELS_ACROSS = 3
_BAR, _OPTIMUM, _ENDLESS = COLOURS[5], COLOURS[6], COLOURS[1]
# An infinite end is drawn beyond all finite values, by this share of their spread.
_OVERHANG = 0.15
_LABEL_DIGITS = 5


@dataclass(frozen=True)
class _Bar:
    name: str
    low: mpq | None
    value: mpq
    high: mpq | None

    @property
    def finite_values(self) -> list[mpq]:
        return [value for value in (self.low, self.value, self.high) if value is not None]

    @property
    def width(self) -> mpq | float:
        return math.inf if self.low is None or self.high is None else self.high - self.low

    @property
    def text(self) -> str:
        low = "-∞" if self.low is None else approximate(self.low, _LABEL_DIGITS)
        high = "∞" if self.high is None else approximate(self.high, _LABEL_DIGITS)
        return f"{low} to {high}" if self.width else f"fixed at {low}"


def picture(label: str, outcome: Outcome, path: str) -> bytes:
    record = outcome.record
    bars = [
        _Bar(name, _exact(low), mpq(record["primal"][name]), _exact(high))
        for name, (low, high) in (record["ranges"] or {}).items()
    ]
    has_curves = bool(record.get("curves")) and record["gap"] != "0"
    if has_curves:
        bars = [bar for bar in bars if bar.name in record["curves"]]
    shown = _widest(bars, MOST_PANELS if has_curves else MOST_NAMED)

    def draw(figure: Figure) -> None:
        subject = _subject(record, len(bars), outcome.details)
        title = f"{title_name(label)}{relaxation_mark(record)}: {subject}"
        if not bars:
            figure.text(0.5, 0.5, "There is no range to draw.", ha="center")
        elif has_curves:
            _draw_panels(figure, shown, record)
            title += f"\nthe {len(shown)} widest of {len(bars):,}" * (len(shown) < len(bars))
        else:
            _draw_ranges(figure, bars, shown)
        figure.suptitle(title, wrap=True)

    rows = math.ceil(len(shown) / _PANELS_ACROSS)
    height = 1.4 + 2.4 * rows if has_curves else 2.2 + 0.22 * len(shown)
    return render(draw, path, size=(10 if has_curves or shown == bars else 13, height))


def _exact(text: str | None) -> mpq | None:
    return None if text is None else mpq(text)


def _widest(bars: list[_Bar], count: int) -> list[_Bar]:
    return bars if len(bars) <= count else sorted(bars, key=lambda bar: -bar.width)[:count]


def _subject(record: Record, drawn: int, asked: int) -> str:
    if record["objective"] is None:
        return str(record["status"])
    gap, optimum = (approximate(mpq(record[field]), 6) for field in ("gap", "objective"))
    where = "at" if record["gap"] == "0" else f"within {gap} of"
    subject = f"ranges {where} the {record['sense']}imum {optimum}"
    if record["status"] == "limit":
        is_short = drawn < asked
        subject += f" (stopped after {drawn:,} of {asked:,})" if is_short else " (no curve traced)"
    return subject


def _draw_ranges(figure: Figure, bars: list[_Bar], named: list[_Bar]) -> None:
    if len(named) == len(bars):
        axes = figure.subplots()
    else:
        overview, axes = figure.subplots(1, 2)
        _draw_overview(overview, bars)
        axes.set_title(f"the {len(named)} widest")
    _draw_bars(axes, named, thickness=0.55, marker_size=5)
    places = range(len(named))
    axes.set_yticks(places, [short_name(bar.name) for bar in named])
    numbers = axes.secondary_yaxis("right")
    numbers.set_yticks(places, [bar.text for bar in named], color="0.35")
    numbers.spines["right"].set_visible(False)
    for side in (axes, numbers):
        side.tick_params(axis="y", length=0)
    axes.plot([], [], "s", color=_BAR, ms=9, label="range")
    axes.plot([], [], "o", color=_OPTIMUM, ms=5, label="value at one optimal point")
    if any(bar.width == math.inf for bar in named):
        axes.plot([], [], ">", color=_ENDLESS, label="unbounded")
    figure.legend(loc="outside lower center", ncols=3)


def _draw_overview(axes: Axes, bars: list[_Bar]) -> None:
    """All bars, sorted so that like ones form one shape, and the fixed columns come last."""

    def order(bar: _Bar) -> tuple[bool, mpq | float, mpq | float, mpq]:
        low = -math.inf if bar.low is None else bar.low
        return not bar.width, low, math.inf if bar.high is None else bar.high, bar.value

    _draw_bars(axes, sorted(bars, key=order), thickness=1, marker_size=25 / math.sqrt(len(bars)))
    fixed = sum(not bar.width for bar in bars)
    axes.set_title(f"all {len(bars):,} columns" + f", of which {fixed:,} cannot move" * (fixed > 0))
    axes.set_ylabel("columns, by their low end" + ", and then the fixed ones" * (fixed > 0))


def _draw_bars(axes: Axes, bars: list[_Bar], thickness: float, marker_size: float) -> None:
    scale = scale_for([bar.finite_values for bar in bars])
    values, places = np.array([scale(bar.value) for bar in bars]), np.arange(len(bars))
    lows = np.array([-math.inf if bar.low is None else scale(bar.low) for bar in bars])
    highs = np.array([math.inf if bar.high is None else scale(bar.high) for bar in bars])
    left, right = _edges(np.concatenate([lows, values, highs]).tolist())
    # One outline for all bars, with no width between them: thousands of rectangles would be slow.
    outline = np.add.outer(places, thickness * np.array([-0.5, -0.5, 0.5, 0.5])).ravel()
    starts, stops = (
        np.column_stack([values, ends, ends, values]).ravel()
        for ends in (np.maximum(lows, left), np.minimum(highs, right))
    )
    axes.fill_betweenx(outline, starts, stops, color=_BAR, linewidth=0)
    axes.plot(values, places, "o", color=_OPTIMUM, ms=max(marker_size, 1), mew=0)
    for ends, edge, marker in (lows, left, "<"), (highs, right, ">"):
        endless = places[np.isinf(ends)]
        axes.plot([edge] * len(endless), endless, marker, color=_ENDLESS, ms=2 + 1.5 * marker_size)
    axes.set_ylim(len(bars) - 0.4, -0.6)
    axes.grid(axis="y", visible=False)
    scale.label(axes.xaxis, "value")
    _label_infinities(axes.xaxis, (left, right), bars)


def _edges(places: list[float]) -> tuple[float, float]:
    """Where an infinite low and an infinite high end are drawn."""
    finite = [place for place in places if math.isfinite(place)]
    overhang = _OVERHANG * (max(finite) - min(finite) or abs(finite[0]) or 1)
    return min(finite) - overhang, max(finite) + overhang


def _label_infinities(axis: Axis, edges: tuple[float, float], bars: list[_Bar]) -> None:
    """Put ∞ at each edge where an infinite end is drawn, so that nobody reads a number there."""
    from matplotlib.ticker import ScalarFormatter

    has_low, has_high = any(bar.low is None for bar in bars), any(bar.high is None for bar in bars)
    if not (has_low or has_high):
        return
    room = (edges[1] - edges[0]) * _OVERHANG / 2
    least, most = sorted(axis.get_view_interval())
    least, most = edges[0] + room if has_low else least, edges[1] - room if has_high else most
    places = [place for place in axis.get_majorticklocs() if least <= place <= most]
    if isinstance(formatter := axis.get_major_formatter(), ScalarFormatter):
        formatter.set_useOffset(False)
    ticks = dict(zip(places, formatter.format_ticks(places), strict=True))
    ticks |= {edges[0]: "-∞"} if has_low else {}
    ticks |= {edges[1]: "∞"} if has_high else {}
    axis.set_ticks(list(ticks), list(ticks.values()))


def _draw_panels(figure: Figure, bars: list[_Bar], record: Record) -> None:
    across = min(len(bars), _PANELS_ACROSS)
    gaps = Linear.of([mpq(record["gap"])])
    for k, bar in enumerate(bars):
        axes = figure.add_subplot(math.ceil(len(bars) / across), across, k + 1)
        _draw_curves(axes, bar, record["curves"][bar.name], gaps)
        gaps.label(axes.xaxis, "gap to the optimum" if k >= len(bars) - across else "")
    legend = {line.get_label(): line for axes in figure.axes for line in axes.get_lines()}
    figure.legend(handles=list(legend.values()), loc="outside lower center", ncols=len(legend))


def _draw_curves(axes: Axes, bar: _Bar, curves: Record, gaps: Linear) -> None:
    """The two ends with their breakpoints, and the band between them."""
    scale = Linear.of(bar.finite_values)
    edges = _edges([scale(value) for value in bar.finite_values])
    band: list[tuple[float, float]] = []
    for side, edge, colour in zip(curves, edges, (COLOURS[2], COLOURS[0]), strict=True):
        points = [
            (gaps(mpq(gap)), edge if end is None else scale(mpq(end))) for gap, end in curves[side]
        ]
        band = band[::-1] + points
        x, y = zip(*points, strict=True)
        if curves[side][0][1] is None:
            axes.plot(x, y, "--", color=_ENDLESS, label="unbounded")
        else:
            axes.plot(x, y, "-o", color=colour, ms=4, label=f"{side} end, with its breakpoints")
    axes.fill(*zip(*band, strict=True), color=_BAR, alpha=0.25, linewidth=0)
    axes.set_title(short_name(bar.name))
    scale.label(axes.yaxis, "")
    _label_infinities(axes.yaxis, edges, [bar])
