"""What all plots share: their style, logarithmic axes, and rendering to a file's bytes."""

from __future__ import annotations

import io
import os
import threading
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from lpx.cli.numbers import scientific
from lpx.cli.outputs import Output
from lpx.io.errors import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")

_STYLE: Any = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "grid.color": "0.9",
    "legend.frameon": False,
    "savefig.dpi": 130,
    "svg.hashsalt": "lpx",
    # Names come from files, and a dollar sign in one starts no formula.
    "text.parse_math": False,
}
# Matplotlib's settings are global, and a Dask worker may have many threads.
_DRAWING = threading.Lock()
# A longer name would push the rest of a title off the picture.
_LONGEST_NAME = 32
# Without a date, the same run gives the same file.
_METADATA: dict[str, Any] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def plot_output(path: str | None) -> Output:
    return Output("--plot", path, ".png", allowed=tuple(f".{kind}" for kind in _METADATA))


def title_name(label: str) -> str:
    """A model's file name, short enough for a title."""
    return short_name(os.path.basename(label))


def short_name(text: str) -> str:
    name = printable(text)
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 3]}..."


def render(draw: Callable[[Figure], None], path: str, size: tuple[float, float] = (10, 4)) -> bytes:
    """The picture that `draw` puts on a new figure, in the format of the path's suffix.

    No text is read as a formula, so plot logarithms on linear axes and label them with
    `label_powers`.
    """
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    kind = os.path.splitext(path)[1][1:].lower()
    content = io.BytesIO()
    with _DRAWING, rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=size, layout="constrained")
        draw(figure)
        figure.savefig(content, format=kind, metadata=_METADATA[kind])
    return content.getvalue()


def label_powers(axis: Any) -> None:
    """Label an axis that holds base-10 logarithms with powers of ten."""
    from matplotlib.ticker import MaxNLocator

    axis.set_major_locator(MaxNLocator(integer=True, nbins=7, min_n_ticks=1))
    axis.set_major_formatter(lambda value, _: power_label(value))


def power_label(log10: float) -> str:
    """A tick's label, such as "10⁻³". Ticks between the powers get scientific notation."""
    if round(log10, 6) != round(log10):
        return scientific(log10)
    return "10" + str(round(log10)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
