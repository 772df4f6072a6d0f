"""Imports run one way, between the folders of the package and between the files of each."""

import ast
import re
from collections import defaultdict
from graphlib import TopologicalSorter

import pytest

from tests.support.command import ROOT

# The parts of a folder, from the bottom up. A part may import only those on earlier lines.
LAYERS = {
    "lpx": [
        "core",
        "certificate",
        "io solver families",
        "api",
        "plugins",
        "__init__ optlang pulp pyomo",
        "cli",
        "__main__",
    ],
    "lpx.solver": [
        "__init__ options run linalg",
        "scaling",
        "transforms ipm imbalance",
        "prepared presolve lls",
        "refinement simplex engine_cost",
        "crossover attempt tall basis_path",
        "ipm_run history papers warm_start",
        "recovery",
        "driver",
        "methods",
    ],
}
DRAWING = {"click", "rich", "matplotlib", "distributed"}
OTHER_SOLVERS = ("highspy", "scipy.optimize", "pysmps", "tests", "benchmarks")

SOURCES = {
    path: ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for suffix in ("py", "pyi", "pyx", "pxd")
    for path in sorted((ROOT / "lpx").rglob(f"*.{suffix}"))
}
MODULES = set(SOURCES.values())
TREES = {
    path: ast.parse(path.read_text(encoding="utf-8"))
    for path in SOURCES
    if path.suffix in (".py", ".pyi")
}


def imported_names(path):
    """All imports of a source file, also those inside functions and under TYPE_CHECKING."""
    if path not in TREES:
        text = path.read_text(encoding="utf-8")
        yield from re.findall(r"^\s*(?:from|c?import) ([\w.]+)(?: c?import|$| as)", text, re.M)
        return
    for node in ast.walk(TREES[path]):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def module_of(name):
    """The source file that holds an imported name."""
    while True:
        for module in (name, f"{name}.__init__"):
            if module in MODULES:
                return module
        name, _ = name.rsplit(".", 1)


def imports_by_folder(imports):
    """For each folder, which of its files and subfolders import which others."""
    graphs = defaultdict(lambda: defaultdict(set))
    for module, target in imports:
        own, other = module.split("."), target.split(".")
        for depth, (part, other_part) in enumerate(zip(own, other, strict=False)):
            if part != other_part:
                graphs[".".join(own[:depth])][part].add(other_part)
                break
    return graphs


IMPORTS = [(module, name) for path, module in SOURCES.items() for name in imported_names(path)]
OWN_IMPORTS = [(module, module_of(name)) for module, name in IMPORTS if name.split(".")[0] == "lpx"]
GRAPHS = imports_by_folder(OWN_IMPORTS)


@pytest.mark.parametrize("folder", sorted(GRAPHS))
def test_the_files_and_subfolders_of_a_folder_form_no_cycle(folder):
    """Then no files form one either. A cycle raises an error that lists its members."""
    assert set(TopologicalSorter(GRAPHS[folder]).static_order()) >= set(GRAPHS[folder])


@pytest.mark.parametrize("folder", LAYERS)
def test_each_part_imports_only_lower_layers(folder):
    layer = {part: k for k, line in enumerate(LAYERS[folder]) for part in line.split()}
    inside = [name.removeprefix(f"{folder}.") for name in MODULES if name.startswith(f"{folder}.")]
    assert set(layer) == {name.split(".")[0] for name in inside}
    graph = GRAPHS[folder]
    assert not [(a, b) for a in graph for b in graph[a] if layer[a] <= layer[b]]


def test_an_init_file_holds_only_a_docstring():
    """Except for the package's own, which exports the public names."""
    inits = [path for path in TREES if path.name == "__init__.py" and path.parent.name != "lpx"]
    assert inits
    for path in inits:
        assert ast.get_docstring(TREES[path]) and len(TREES[path].body) == 1, path


def test_the_checker_imports_only_the_exact_data_types():
    assert GRAPHS["lpx"]["certificate"] == {"core"}


def test_only_the_command_line_draws():
    users = {module.split(".")[1] for module, name in IMPORTS if name.split(".")[0] in DRAWING}
    assert users == {"cli"}


def test_the_product_imports_no_other_solver():
    assert not [pair for pair in IMPORTS if pair[1].startswith(OTHER_SOLVERS)]


def test_the_solver_neither_prints_nor_opens_files():
    offenders = [
        path
        for path, tree in TREES.items()
        if SOURCES[path].startswith("lpx.solver.")
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) in ("print", "open")
    ]
    assert not offenders
