"""Other solvers, each of which solves a model file and writes its own solution file.

A test is skipped if its solver is not installed. `.ci/install-peers` installs them.
"""

import re
import shutil
import subprocess

import highspy
import pytest


def _run(program, *arguments):
    if shutil.which(program) is None:
        pytest.skip(f"{program} is not installed")
    command = [program, *map(str, arguments)]
    finished = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, timeout=60, check=False
    )
    return finished.stdout.decode(errors="replace")


def glpk(model, answer, option="--write", *more):
    _run("glpsol", "--lp" if model.suffix == ".lp" else "--freemps", model, option, answer, *more)


def cbc(model, answer, *options):
    _run("cbc", model, "solve", *options, "solution", answer)


def soplex(model, answer, option="-x", *more):
    _run("soplex", *more, f"{option}={answer}", model)


def _solved_by_highs(model):
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(model))
    solver.run()
    return solver


def _solved_by_cplex(model):
    """The caller must hold on to it, since its `solution` refers to it only weakly."""
    solver = pytest.importorskip("cplex").Cplex()
    solver.set_results_stream(None)
    solver.read(str(model))
    solver.solve()
    return solver


def highs(model, answer, style=0):
    _solved_by_highs(model).writeSolution(str(answer), style)


def scip(model, answer):
    solver = pytest.importorskip("pyscipopt").Model()
    solver.hideOutput()
    solver.readProblem(str(model))
    solver.optimize()
    solver.writeBestSol(str(answer))


def cplex(model, answer):
    solver = _solved_by_cplex(model)
    solver.solution.write(str(answer))


def soplex_basis(model, basis):
    _run("soplex", f"--writebas={basis}", model)


def clp_basis(model, basis, *options):
    _run("clp", model, *options, "-dualSimplex", "-basisOut", basis)


def highs_basis(model, basis):
    _solved_by_highs(model).writeBasis(str(basis))


def cplex_basis(model, basis):
    solver = _solved_by_cplex(model)
    solver.solution.basis.write(str(basis))


def soplex_pivots(model, basis):
    """How many pivots SoPlex takes from the basis to an optimum."""
    printed = _run("soplex", f"--readbas={basis}", model)
    return int(re.search(r"\[optimal\].*\nIterations *: (\d+)", printed, re.DOTALL)[1])


def clp_pivots(model, basis):
    printed = _run("clp", model, "-presolve", "off", "-basisIn", basis, "-primalSimplex")
    return int(re.search(r"Optimal objective \S+ - (\d+) iterations", printed)[1])


def cplex_pivots(model, basis):
    solver = pytest.importorskip("cplex").Cplex()
    solver.set_results_stream(None)
    solver.read(str(model))
    solver.start.read_basis(str(basis))
    solver.solve()
    return solver.solution.progress.get_num_iterations()


def _with(peer, *options):
    return lambda model, answer: peer(model, answer, *options)


# Each layout of a solution file, by the call that writes it.
LAYOUTS = {
    "cbc": cbc,
    "cbc with rows": _with(cbc, "printingOptions", "all"),
    "cplex": cplex,
    "glpk": _with(glpk, "--write", "--nopresol"),
    "glpk report": _with(glpk, "--output", "--nopresol"),
    "highs": highs,
    "highs pretty": _with(highs, 1),
    "highs sparse": _with(highs, 4),
    "scip": scip,
    "soplex": soplex,
    "soplex exact": _with(soplex, "-X", "--readmode=1", "--solvemode=2", "-f0", "-o0"),
}
