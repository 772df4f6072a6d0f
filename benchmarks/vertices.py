"""What `--vertex` costs, and whether its bases and conflicts hold.

    python -m benchmarks.vertices INSTANCES [netlib] [infeasible] [--name NAME]...

Each model is read and solved twice in this process, without and with the option. The exit code is 1
if an answer is wrong, or if the option more than doubles a set's CPU time.
"""

import sys
from collections import Counter

import click

import lpx
from benchmarks.instances import Instance, load_instances
from benchmarks.timing import cpu_timed
from tests.support.vertices import check_basis, check_conflict_by_rank

MOST_RATIO = 2.0


def run(instances: list[Instance]) -> bool:
    """Print a line for each model and a summary. Is the set within its limit?"""
    totals: Counter[str] = Counter()
    for instance in instances:
        plain, before = cpu_timed(lpx.solve, instance.path)
        result, after = cpu_timed(lpx.solve, instance.path, vertex=True)
        assert (result.status, result.optimum) == (instance.status, instance.objective)
        (check_basis if result.status == "optimal" else check_conflict_by_rank)(result)
        row = {
            "circuit steps": result.steps["circuit"],
            "pivots": result.steps["pivot"] - plain.steps["pivot"],
            "members": sum(map(len, (result.iis or {}).values())),
        }
        totals.update(row | {"before": before, "after": after, "mended": int(row["pivots"] > 0)})
        counts = "".join(f"{count:>7} {title}" for title, count in row.items())
        print(f"{instance.name:<10}{before:7.2f} s{after:7.2f} s{counts}", flush=True)
    ratio = totals["after"] / totals["before"]
    print(
        f"{len(instances)} models: {totals['before']:.1f} s without and {totals['after']:.1f} s "
        f"with --vertex, {ratio:.2f} times as long; {totals['circuit steps']} circuit steps, and "
        f"{totals['pivots']} pivots on {totals['mended']} models"
    )
    return ratio <= MOST_RATIO


@click.command(help=__doc__)
@click.argument("instances", type=click.Path(exists=True))
@click.argument("sets", nargs=-1)
@click.option("--name", "names", multiple=True, help="Only this model.")
def main(instances: str, sets: tuple[str, ...], names: tuple[str, ...]) -> None:
    chosen = [load_instances(instances, [name], names) for name in sets or ["netlib"]]
    verdicts = [run(models) for models in chosen if models]
    sys.exit(not all(verdicts))


if __name__ == "__main__":
    main()
