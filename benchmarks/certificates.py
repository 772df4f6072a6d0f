"""Independent check of lpx's VIPR certificates by `viprchk`.

`viprchk` is a release build from the scipopt/vipr repository. The run fails unless it accepts the
certificate of every model, and each one states the reference answer.
"""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import click

from benchmarks.shared import options
from benchmarks.shared.instances import Instance, load_sets
from benchmarks.shared.processes import lpx_solve, run_child
from benchmarks.shared.table import Row, code, megabytes, out_of, print_as_measured, print_table


@dataclass(frozen=True)
class Judgement:
    name: str
    verdict: str
    size: int = 0

    @property
    def is_accepted(self) -> bool:
        return self.verdict == "accepted"

    def row(self) -> Row:
        return code(self.name), megabytes(self.size, 2), self.verdict


def judge(instance: Instance, viprchk: str, certificate: Path) -> Judgement:
    if not certificate.exists():
        return Judgement(instance.name, "no certificate")
    checked = run_child([viprchk, certificate])
    claim = "infeasibility"
    if instance.status == "optimal":
        claim = f"optimal value range [{instance.objective}, {instance.objective}]"
    verdict = "accepted" if f"Successfully verified {claim}." in checked.stdout else "wrong claim"
    size = certificate.stat().st_size
    return Judgement(instance.name, "refused" if checked.exit_code else verdict, size)


def judge_set(instances: list[Instance], viprchk: str, time_limit: float) -> Iterator[Judgement]:
    """One batch for one set, since two sets may have a name in common."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [instance.path for instance in instances]
        lpx_solve(paths, "--quiet", "--time-limit", str(time_limit), "--certificate", f"{folder}/")
        for instance in instances:
            yield judge(instance, viprchk, Path(folder) / f"{instance.name}.vipr")


def summary(name: str, done: list[Judgement]) -> Row:
    largest = max(done, key=lambda each: each.size)
    accepted = out_of(sum(each.is_accepted for each in done), len(done))
    return code(name), accepted, megabytes(largest.size), code(largest.name)


@click.command(help=__doc__)
@options.instances
@click.option("--viprchk", default="viprchk", help="The checker's command.")
@options.sets("netlib", "infeasible")
@options.names
@options.time_limit(60)
def command(
    folder: Path, viprchk: str, sets: tuple[str, ...], names: tuple[str, ...], time_limit: float
) -> None:
    if shutil.which(viprchk) is None:
        raise click.UsageError(f"there is no command {viprchk}; name it with --viprchk")
    by_set = {
        name: print_as_measured(
            (code(name), "Size", "Verdict"),
            judge_set(instances, viprchk, time_limit),
            Judgement.row,
        )
        for name, instances in load_sets(folder, sets, names).items()
    }
    print_table(
        ("Set", "Accepted", "Largest", "Largest model"),
        [summary(name, done) for name, done in by_set.items()],
    )
    sys.exit(not all(each.is_accepted for done in by_set.values() for each in done))
