"""Whether lpx meets the targets in a set's rules, as far as the solvers and models for them ran."""

from collections.abc import Iterator
from dataclasses import dataclass

from benchmarks.shared.table import Number, code, mebibytes, print_table
from benchmarks.speed.results import LPX, LPX_ON_TWO, SetRuns


@dataclass(frozen=True)
class Target:
    title: str
    measured: Number
    bound: Number
    is_upper: bool = True

    @property
    def is_met(self) -> bool:
        excess = self.measured.value - self.bound.value
        return excess <= 0 if self.is_upper else excess >= 0


def print_targets(sets: list[SetRuns]) -> bool:
    """Print the targets of the sets that have any, and say whether all are met."""
    found = [(each.name, target) for each in sets for target in targets(each)]
    rows = [
        (
            target.title,
            code(name),
            target.measured,
            f"at {'most' if target.is_upper else 'least'} {target.bound}",
            "met" if target.is_met else "MISSED",
        )
        for name, target in found
    ]
    if rows:
        print_table(("Target", "Set", "Measured", "Bound", "Verdict"), rows)
    return all(target.is_met for _, target in found)


def targets(runs: SetRuns) -> Iterator[Target]:
    rules = runs.rules
    peaks = {m.instance.name: m.peak_mebibytes for m in runs.models if m.peak_mebibytes}
    if peaks:
        name = max(peaks, key=peaks.__getitem__)
        most = mebibytes(rules.allowance.mebibytes)
        yield Target(f"Peak memory, on {code(name)}", mebibytes(peaks[name]), most)
    for rival, ratio in rules.most_ratios.items():
        if rival in runs.times:
            measured = Number(runs.total(LPX) / runs.total(rival), 3)
            yield Target(f"lpx ÷ {runs.title(rival)}", measured, Number(ratio, 3))
    if (growth := rules.growth) and {growth.small, growth.large} <= set(peaks):
        times = {m.instance.name: m.answers[LPX].seconds for m in runs.models}
        for what, values in (("Time", times), ("Memory", peaks)):
            title = f"{what}, {code(growth.large)} ÷ {code(growth.small)}"
            measured = Number(values[growth.large] / values[growth.small], 1)
            yield Target(title, measured, Number(growth.most))
    if rules.least_speedup and LPX_ON_TWO in runs.times:
        measured = Number(runs.total(LPX) / runs.total(LPX_ON_TWO), 2)
        yield Target("One thread ÷ two", measured, Number(rules.least_speedup, 2), is_upper=False)
