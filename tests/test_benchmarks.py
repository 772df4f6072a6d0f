"""The benchmarks' table printer, and tiny runs of their subcommands. Nothing here judges a time."""

import csv
import gzip
import os
import re
import shlex
import subprocess
import sys
from dataclasses import replace

import pytest
from click.testing import CliRunner
from gmpy2 import mpq

import lpx
from benchmarks import loops, reference, stress, tiers
from benchmarks.main import SUBCOMMANDS, main
from benchmarks.shared import comparison, table
from benchmarks.shared.instances import load_instances
from benchmarks.shared.peers import HIGHS_PEERS, Answer, Peer, installed_peers, qsopt_ex_answer
from benchmarks.shared.processes import run_child
from benchmarks.shared.solves import FINISHERS
from benchmarks.speed.results import ModelRuns, SetRuns
from benchmarks.speed.rules import FASTER_EXACT_PEER, FASTER_HIGHS, RULES
from benchmarks.speed.runs import Cores, run_set
from benchmarks.speed.targets import targets
from lpx.core.threads import cores
from lpx.io.writer import write_model
from lpx.solver.recovery import RECOVERIES
from tests.support.command import ROOT, SAMPLES

# Set, sample, status and optimum, which is approximate after a tab. The last is wrong on purpose.
MODELS = (
    ("netlib", "bakery.mps", "optimal", "26690/43"),
    ("netlib", "alloy.lp", "optimal", "-1175000/51"),
    ("infeasible", "short_staffed.lp", "infeasible", ""),
    ("theory", "bakery.mps", "optimal", "26690/43"),
    ("theory", "alloy.lp", "unknown", ""),
    ("applied", "bakery.mps", "unknown", "\t620.6977"),
    ("frontier", "bakery.mps", "optimal", "26690/43"),
    ("misprinted", "bakery.mps", "optimal", "620"),
)
ANY_CORE = min(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else 0


@pytest.fixture(scope="module")
def instances(tmp_path_factory):
    folder = tmp_path_factory.mktemp("instances")
    lines = ["set\tname\trows\tcols\tnnz\tstatus\tobjective\tobjective_17"]
    for set_name, sample, status, optimum in MODELS:
        model, name = lpx.read(SAMPLES / sample), sample.split(".")[0]
        (folder / set_name).mkdir(exist_ok=True)
        write_model(model, plain := folder / "plain.mps")
        (folder / set_name / f"{name}.mps.gz").write_bytes(gzip.compress(plain.read_bytes()))
        sizes = model.matrix.rows, model.matrix.columns, model.matrix.nonzeros
        lines.append("\t".join(map(str, (set_name, name, *sizes, status, optimum))))
    (folder / "reference.tsv").write_text("\n".join(lines) + "\n")
    return folder


def benchmark(*arguments, exit_codes=(0,)):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code in exit_codes, result.output
    return result.output


def tables(output):
    """Each Markdown table as {first cell: {title: cell}}, without the marks of code."""
    found = []
    for block in re.findall(r"(?:^\|.*\n)+", output.replace("`", ""), re.MULTILINE):
        header, _, *rows = (
            [cell.strip() for cell in line.split("|")[1:-1]] for line in block.splitlines()
        )
        found.append({row[0]: dict(zip(header, row, strict=True)) for row in rows})
    return found


def figures(found):
    return {name: row["Value"] for name, row in found.items()}


def test_a_table_is_markdown_with_its_numbers_on_the_right(capsys):
    rows = [("a|b", 13795, table.seconds(1.25, 2)), ("c", None, table.growth(345, 344))]
    table.print_table(("Set", "Steps", "Time"), rows)
    assert capsys.readouterr().out == (
        "| Set  |  Steps |   Time |\n"
        "| ---- | -----: | -----: |\n"
        "| a\\|b | 13,795 | 1.25 s |\n"
        "| c    |        |  −0.3% |\n\n"
    )


def test_a_row_is_printed_before_the_next_is_measured(capsys):
    def measurements():
        yield 1234
        assert "1,234" in capsys.readouterr().out
        yield 5

    assert table.print_as_measured(["Steps"], measurements(), lambda n: [n]) == [1234, 5]


def test_csv_holds_plain_numbers(tmp_path):
    rows = [("a, b", 13795, table.seconds(-1234.56), None, table.Number(-0.01, 1))]
    table.write_csv(tmp_path / "t.csv", "vwxyz", rows)
    assert (tmp_path / "t.csv").read_text() == 'v,w,x,y,z\n"a, b",13795,-1234.6,,0.0\n'


def test_a_child_is_killed_at_its_time_limit():
    assert run_child(["sleep", "60"], time_limit=0.05).exit_code < 0


def test_every_module_is_a_subcommand():
    modules = {path.stem.replace("_", "-") for path in (ROOT / "benchmarks").glob("[a-z]*")}
    assert modules == {"main", "shared", *SUBCOMMANDS}


@pytest.mark.parametrize("name", [*SUBCOMMANDS, "circuit digits"])
def test_help(name):
    assert f"{name} [OPTIONS]" in benchmark(*name.split(), "--help")


@pytest.mark.parametrize(
    ("selection", "message"),
    [(["netlbi"], "has no set netlbi"), (["netlib", "--name", "x"], "netlib has no model x")],
)
def test_a_typo_in_the_selection_is_refused(instances, selection, message):
    assert message in benchmark("reference", instances, *selection, exit_codes=[2])


def test_reference_fails_on_another_optimum(instances):
    sets = "infeasible", "misprinted"
    output = benchmark("reference", instances, *sets, "--memory", 1e6, exit_codes=[1])
    _, misprinted, summary = tables(output)
    assert misprinted["bakery"]["Verdict"] == "FAILED"
    assert [row["Right"] for row in summary.values()] == ["1 of 1", "0 of 1", "1 of 2"]
    assert reference.FINISHERS == FINISHERS


def test_speed_runs_as_a_module(instances):
    command = [sys.executable, "-m", "benchmarks", "speed", instances, "--set", "netlib"]
    command += ["--peer", "none", "--stages"]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    models, totals, details, stages = tables(output)
    assert list(models) == ["bakery", "alloy"] and list(totals) == ["lpx"]
    assert details and stages["netlib"]["check"].endswith("%")


@pytest.mark.parametrize("key", HIGHS_PEERS)
def test_both_codes_of_highs_give_the_reference(key, instances, tmp_path):
    if not (peer := installed_peers([key]).get(key)):
        pytest.skip(f"{key} is not installed")
    [bakery] = load_instances(instances, ["netlib"], ["bakery"])
    answer = peer.solve(bakery.unpack(tmp_path), 60)
    assert bakery.accepts(answer.status, answer.objective)
    assert answer.seconds_once_started < answer.seconds


def test_speed_on_frontier_compares_two_threads_with_one(instances, tmp_path):
    arguments = "--set", "frontier", "--plot", tmp_path / "profiles.png"
    models, *_, verdicts = tables(benchmark("speed", instances, *arguments, exit_codes=[0, 1]))
    assert not any("✗" in cell for cell in models["bakery"].values())
    assert ("One thread ÷ two" in verdicts) == (cores() > 1)
    assert (tmp_path / "profiles.png").stat().st_size


def run_with_peers(instances, name, **answers):
    peers = [Peer(key.replace("_", "-"), key, lambda *_, a=a: a) for key, a in answers.items()]
    return run_set(load_instances(instances, [name]), RULES[name], peers, Cores(ANY_CORE))


def test_a_peer_that_fails_on_theory_counts_at_its_limit(instances, capsys):
    answers = {"soplex": Answer("error", 0.01), "qsopt_ex": Answer("optimal", 1e-6, 600.0)}
    done = run_with_peers(instances, "theory", **answers)
    [models] = tables(capsys.readouterr().out)
    assert list(models["alloy"]) == ["Model", "lpx", "soplex", "qsopt_ex", "lpx's memory"]
    # Any proven status passes for alloy, whose reference is unknown.
    assert done.times["soplex"] == [20, 20] and done.times[FASTER_EXACT_PEER] == [20, 1e-6]
    assert done.faults("qsopt-ex") == {"another objective": ["bakery"]} and done.is_right
    assert [name for name, *_ in done.losses(FASTER_EXACT_PEER)] == ["alloy"]


def test_a_wrong_status_is_no_time_and_only_a_batch_leaves_out_pythons_start(instances):
    answers = {"ipx": Answer("infeasible", 1, None, 0.5), "hipo": Answer("optimal", 3, 0.0, 2)}
    assert run_with_peers(instances, "applied", **answers).times[FASTER_HIGHS] == [3]
    assert run_with_peers(instances, "netlib", **answers).times[FASTER_HIGHS] == [2, 2]


@pytest.mark.parametrize(
    ("seconds", "peak", "highs_seconds", "missed"),
    [(9, 2048, 4, []), (9, 2048, 3, ["lpx"]), (10, 2049, 4, ["Peak", "Time,"])],
)
def test_the_targets_on_applied(seconds, peak, highs_seconds, missed, instances):
    rules, [instance] = RULES["applied"], load_instances(instances, ["applied"])
    highs = dict.fromkeys(HIGHS_PEERS, Answer("optimal", highs_seconds))
    models = [
        ModelRuns(replace(instance, name=name), {"lpx": Answer("optimal", time)} | highs, memory)
        for name, time, memory in (
            (rules.growth.small, 1, 300),
            (rules.growth.large, seconds, peak),
        )
    ]
    found = list(targets(SetRuns("applied", rules, {key: key for key in ("lpx", *highs)}, models)))
    assert len(found) == 4
    assert [target.title.split()[0] for target in found if not target.is_met] == missed


def test_an_objective_that_qsopt_ex_cuts_short_is_not_held_against_it(instances):
    [bakery] = load_instances(instances, ["applied"])
    whole = qsopt_ex_answer("status = OPTIMAL\n\tValue = 26691/43\nVARS:\n", 1)
    cut = qsopt_ex_answer("status = OPTIMAL\n\tValue = 26690/4VARS:\n", 1)
    assert [bakery.accepts(each.status, each.objective) for each in (whole, cut)] == [False, True]


def test_an_approximate_reference_asks_for_six_digits(instances):
    [bakery] = load_instances(instances, ["applied"])
    assert bakery.accepts("optimal", mpq(26690, 43))
    assert not bakery.accepts("optimal", mpq(26691, 43)) and not bakery.accepts("infeasible", None)


def test_reference_accepts_any_proof_where_the_answer_is_unknown(instances):
    models, _ = tables(benchmark("reference", instances, "theory", "--memory", 1e6))
    assert [row["Verdict"] for row in models.values()] == ["right", "no reference"]


def test_stress_lists_every_recovery_and_the_runs_that_used_one():
    arguments = "--kind", "by_a_hair", "--small", 8, "--large", 0, "--presolve", "off"
    output = benchmark("stress", *arguments, "--show-recovery", "basis engine")
    _, endings, recoveries = tables(output)
    assert endings["8 small models"]["Runs"] == "8"
    assert list(recoveries) == [*RECOVERIES, *stress.KNOWN_RECOVERIES[len(RECOVERIES) :]]
    assert {row["Uses, large"] for row in recoveries.values()} == {"0"}

    listed = re.findall(r"^\w+: (--kind .*)", output, re.MULTILINE)
    assert len(listed) == int(recoveries["basis engine"]["Runs, small"]) > 0
    repeated = tables(benchmark("stress", *shlex.split(listed[-1], comments=True)))[-1]
    assert repeated["basis engine"]["Runs, small"] == "1"


def test_stress_counts_a_recovery_that_it_does_not_know(capsys):
    case = stress.Case("nudged", 0, False, None)
    runs = [stress.Outcome(case, "vy", True, recoveries=used) for used in ({"new": 3}, {})]
    stress.print_recoveries({"small": runs})
    [recoveries] = tables(capsys.readouterr().out)
    assert list(recoveries["new"].values()) == ["new", "3", "1"]


def test_startup(instances):
    [commands] = tables(benchmark("startup", instances, "--name", "bakery", "--rounds", 1))
    assert {"lpx --help", "lpx solve bakery.mps.gz"} < set(commands)


def test_strategies(instances):
    _, netlib, infeasible = tables(benchmark("strategies", instances, "netlib", "infeasible"))
    assert list(netlib["Models proven, of 2"].values())[1:] == ["2"] * 4
    assert list(infeasible["Models proven, of 1"].values())[1:] == ["1"] * 4
    assert netlib["Finished by step"]["affine"] == netlib["LLS steps"]["affine"] == "0"
    assert int(netlib["LLS steps"]["subspace"]) >= int(netlib["Finished by step"]["subspace"]) > 0


def test_strategies_fails_on_a_wrong_answer(instances):
    models, _ = tables(benchmark("strategies", instances, "misprinted", exit_codes=[1]))
    assert models["bakery"]["vy"] == "WRONG"


def test_a_comparison_sums_over_the_models_that_every_strategy_proved(capsys):
    whole = comparison.solve_by_each(lpx.read(SAMPLES / "bakery.mps"))
    whole["vy"].trace[0]["layers"] = [1, 2, 3]
    stopped = whole | {"affine": replace(whole["affine"], status="limit")}
    comparison.print_comparison("Title", [whole, stopped])
    [summary] = tables(capsys.readouterr().out)
    assert list(summary["Models proven, of 2"].values())[1:] == ["1", "2", "2", "2"]
    assert summary["Iterations"]["vy"] == str(whole["vy"].iterations)
    assert summary["... of more than two layers"]["subspace"] == "0"
    assert int(summary["... of more than two layers"]["vy"]) > 0


def test_tiers():
    # So small a graph may well miss the target on iterations.
    output = benchmark("tiers", "--arcs", 10, "--tiers", 2, "--tiers", 3, exit_codes=[0, 1])
    distances, two, three = tables(output)
    assert list(two["Models proven, of 1"].values()) == ["Models proven, of 1", *["1"] * 4]
    assert "2 tiers" in two["Iterations"]
    assert three["Iterations"]["vy"] == distances["vy"]["60 digits"]


def test_tiers_finds_the_straight_pieces_of_a_path():
    gaps = [100, 99.9, 90, 60, 59.9, 59.8, 20, None]
    trace = [{"log10_gap": gap, "step": "lls" if gap == 60 else "affine"} for gap in gaps]
    assert tiers.straight_pieces(trace) == [["10", "30 (lls)"]]


def test_scaling(instances):
    # Two tiny models may well miss the target on iterations.
    _, summary = tables(benchmark("scaling", instances, exit_codes=[0, 1]))
    assert figures(summary)["Right both times"] == "2 of 2"


def test_vertices(instances):
    output = benchmark("vertices", instances, "netlib", "infeasible", exit_codes=[0, 1])
    _, infeasible, summary = tables(output)
    assert infeasible["short_staffed"]["IIS members"] == "5"
    assert [row["Models"] for row in summary.values()] == ["2", "1"]


def test_loops(monkeypatch):
    pytest.importorskip("cdd.gmp")
    monkeypatch.setattr(loops, "ROUNDS", 1)
    monkeypatch.setattr(loops, "LPS", 2)
    cold, warm = tables(benchmark("loops", exit_codes=[0, 1]))
    assert (list(cold), len(warm)) == (["5 × 20", "8 × 60", "10 × 200"], 2)


def test_resolves(instances):
    models, _ = tables(benchmark("resolves", instances, exit_codes=[0, 1]))
    assert int(models["bakery"]["Pivots"]) > 0


def test_starts(instances):
    models, summary = tables(benchmark("starts", instances))
    assert models["bakery"]["Pivots"] == "0" and summary["netlib"]["Proven"] == "2 of 2"
    _, summary = tables(benchmark("starts", instances, "misprinted", exit_codes=[1]))
    assert summary["misprinted"]["Proven"] == "0 of 1"


def test_kappa_writes_its_bounds_rounded_outward(instances, tmp_path):
    _, summary = tables(benchmark("kappa", instances, "alloy", "--csv", tmp_path / "kappa.csv"))
    assert figures(summary)["Witnesses checked"] == "1 of 1"
    [row] = csv.DictReader((tmp_path / "kappa.csv").read_text().splitlines())
    # κ is 500,000, and its logarithm 5.699.
    assert (row["log10_kappa_lower"], row["log10_kappa_upper"]) == ("5.6", "5.7")


def test_kappa_in_solve(instances):
    [summary] = tables(benchmark("kappa-in-solve", instances, "bakery", exit_codes=[0, 1]))
    assert figures(summary)["Solves that report an imbalance"] == "1 of 1"


def test_circuit_on_a_family():
    members, _ = tables(benchmark("circuit", "families", "--family", "example-2.18"))
    assert [members["example-2.18"][title] for title in ("n", "SLC", "Steps")] == ["4", "4", "3"]


def test_circuit_on_netlib(instances):
    _, summary, _ = tables(benchmark("circuit", "netlib", instances))
    assert figures(summary)["Right and in time"] == "2 of 2"


def test_tardos():
    members, summary = tables(benchmark("tardos", "--family", "example-2.18"))
    assert members["example-2.18"]["Solves"] == "1"
    assert int(members["example-2.18"]["Path steps"]) > 0
    assert figures(summary)["Pivots in both modes"] == "0"


def test_certificates_must_state_the_reference_answer(instances, tmp_path):
    checker = tmp_path / "checker"
    checker.write_text('#!/bin/sh\necho "Successfully verified infeasibility."\n')
    checker.chmod(0o755)
    names = "--name", "bakery", "--name", "short_staffed"
    output = benchmark("certificates", instances, "--viprchk", checker, *names, exit_codes=[1])
    netlib, infeasible, _ = tables(output)
    assert netlib["bakery"]["Verdict"] == "wrong claim"
    assert infeasible["short_staffed"]["Verdict"] == "accepted"
