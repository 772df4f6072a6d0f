"""Wall times on one core, beside SoPlex, QSopt_ex and HiGHS's interior point codes IPX and HiPO.

lpx's time includes start-up, unpacking, reading and the exact check. It solves `netlib` and `large`
as one batch each, and HiGHS is then timed without Python's start. On the other sets, every solver
has a process for each model, all of whose time counts. On `frontier` lpx also runs on two threads,
and must print the same record; there a peer runs only if it is asked for.

The peers read an unpacked copy. They take part if installed: `soplex` and `esolver` on the PATH,
and the packages highspy and highspy-extras. A peer that is cut off, fails or gives a wrong status
counts at its limit. ✗ marks an answer that is not the reference; one of lpx's fails the run, as
does a missed target. "Mean" is the geometric mean with a shift of 0.1 s.
"""

import os
import sys
from dataclasses import replace
from pathlib import Path

import click

from benchmarks.shared import options
from benchmarks.shared.instances import load_sets
from benchmarks.shared.peers import EXACT_PEERS, HIGHS_PEERS, installed_peers
from benchmarks.speed import tables
from benchmarks.speed.rules import LEFT_OUT, RULES
from benchmarks.speed.runs import Cores, run_set
from benchmarks.speed.targets import print_targets


@click.command(help=__doc__)
@options.instances
@click.option(
    "--set",
    "sets",
    type=click.Choice(list(RULES)),
    multiple=True,
    default=["netlib", "large"],
    help="May be repeated.",
)
@options.names
@click.option(
    "--peer",
    "peers",
    type=click.Choice([*EXACT_PEERS, *HIGHS_PEERS, "none"]),
    multiple=True,
    help="Only this peer; may be repeated.",
)
@click.option("--peer-limit", type=options.SECONDS, help="A peer's seconds, in place of the set's.")
@click.option("--core", type=int, help="The core to run on.  [default: the last]")
@click.option("--one-thread", is_flag=True, help="Leave out the runs on two threads.")
@click.option("--stages", is_flag=True, help="Solve once more, to split lpx's time by stage.")
@click.option("--plot", type=options.OUTPUT_FILE, help="Draw the performance profiles here.")
def command(
    *,
    folder: Path,
    sets: tuple[str, ...],
    names: tuple[str, ...],
    peers: tuple[str, ...],
    peer_limit: float | None,
    core: int | None,
    one_thread: bool,
    stages: bool,
    plot: Path | None,
) -> None:
    cores, installed, done = _cores(core, one_thread), installed_peers(), []
    if missing := set(peers) - {"none", *installed}:
        raise click.UsageError(f"not installed: {', '.join(sorted(missing))}")
    for name, instances in load_sets(folder, sets, names).items():
        rules = replace(RULES[name], peer_seconds=peer_limit or RULES[name].peer_seconds)
        chosen = [instance for instance in instances if names or instance.name not in LEFT_OUT]
        rivals = [peer for key, peer in installed.items() if key in (peers or rules.peers)]
        done.append(run_set(chosen, rules, rivals, cores))
    tables.print_totals(done)
    tables.print_details(done)
    tables.print_losses(done)
    is_on_target = print_targets(done)
    if plot is not None:
        from benchmarks.speed.profiles import plot_profiles

        plot_profiles(done, plot)
    if stages:
        tables.print_stages(done)
    sys.exit(not (is_on_target and all(each.is_right for each in done)))


def _cores(chosen: int | None, one_thread: bool) -> Cores:
    can_pin = hasattr(os, "sched_getaffinity")
    allowed = sorted(os.sched_getaffinity(0) if can_pin else range(os.cpu_count() or 1))
    first = allowed[-1] if chosen is None else chosen
    if first not in allowed:
        raise click.UsageError(f"--core must be one of {', '.join(map(str, allowed))}")
    others = [] if one_thread else [core for core in allowed if core != first]
    return Cores(first, *others[:1])
