"""Dolan and Moré's performance profiles: the share solved within a factor of the fastest time."""

from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.shared.peers import EXACT_PEERS, HIGHS_PEERS
from benchmarks.speed.results import LPX, LPX_ON_TWO, SetRuns
from lpx.cli.plotting import COLOURS

_COLOUR_OF = dict(zip((LPX, *EXACT_PEERS, *HIGHS_PEERS, LPX_ON_TWO), COLOURS, strict=False))


def plot_profiles(sets: list[SetRuns], path: Path) -> None:
    figure = Figure(figsize=(5 * len(sets), 3.6), layout="constrained")
    for axes, each in zip(figure.subplots(1, len(sets), squeeze=False)[0], sets, strict=True):
        best = [min(model) for model in zip(*each.times.values(), strict=True)]
        for solver, title in each.solvers.items():
            factors = sorted(
                model.answers[solver].seconds / fastest
                for model, fastest in zip(each.models, best, strict=True)
                if model.instance.accepts_status(model.answers[solver].status)
            )
            shares = [k / len(best) for k in range(len(factors) + 1)]
            line = "--" if solver in HIGHS_PEERS else "-"
            style = {"where": "post", "c": _COLOUR_OF[solver], "label": title}
            axes.step([1, *factors, 1e3], [*shares, shares[-1]], line, **style)
        axes.set(xscale="log", xlim=(1, 64), ylim=(0, 1.02))
        axes.set_title(f"{each.name}, {len(best)} models")
        axes.set_xticks([2**k for k in range(7)], [str(2**k) for k in range(7)])
        axes.minorticks_off()
        axes.set(xlabel="time, as a multiple of the fastest solver's", ylabel="share of models")
        axes.legend(loc="lower right")
    figure.savefig(path, dpi=110)
