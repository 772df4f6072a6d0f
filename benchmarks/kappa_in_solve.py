"""The share of a solve's CPU time that goes into the circuit imbalance that it reports."""

import statistics
import sys
import time
from unittest.mock import patch

import click

import lpx
from benchmarks.instances import Instance, load_instances
from lpx.solver import walk
from lpx.solver.path.imbalance import sample_imbalance

MOST_SHARE = 0.05


def measure(instance: Instance) -> tuple[float, float, bool]:
    """The seconds on the imbalance and on the whole solve, and whether the trace showed one."""
    model, spent, steps = lpx.read(instance.path), [], []

    def timed(*arguments):
        began = time.process_time()
        found = sample_imbalance(*arguments)
        spent.append(time.process_time() - began)
        return found

    began = time.process_time()
    with patch.object(walk, "sample_imbalance", timed):
        lpx.solve(model, on_step=steps.append)
    whole = time.process_time() - began
    return sum(spent), whole, any(step["log10_kappa"] is not None for step in steps)


@click.command(help=__doc__)
@click.argument("instances")
@click.argument("names", nargs=-1)
def main(instances: str, names: tuple[str, ...]) -> None:
    chosen = load_instances(instances, ["netlib"], names)
    measure(min(chosen, key=lambda instance: instance.nonzeros))  # Imports are not counted.
    spent, whole, shown = zip(*map(measure, chosen), strict=True)
    shares = {i.name: part / total for i, part, total in zip(chosen, spent, whole, strict=True)}
    worst = max(shares, key=shares.__getitem__)
    print(f"{len(chosen)} models, {sum(shown)} with an imbalance in the trace")
    print(f"in all {sum(spent):.2f} s of {sum(whole):.1f} s, {sum(spent) / sum(whole):.1%}")
    print(f"median {statistics.median(shares.values()):.1%}, most {shares[worst]:.1%} on {worst}")
    sys.exit(shares[worst] > MOST_SHARE)


if __name__ == "__main__":
    main()
