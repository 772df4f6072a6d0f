"""Run the examples of the README and of docs/, each page in a scratch folder with the samples.

In a `console` block, a line that starts with "$ " is a command, and the lines under it are its
output: "..." stands for anything, and spacing and times are ignored. A command without output
only has to succeed. A command may go on after a backslash, or hold a here-document that ends with
EOF. A `pycon` block is a doctest, and a `python` block is run.

The links must lead somewhere, and the glossary must have the words that lpx prints.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from typing import get_args

import pulp
import pytest
from click.testing import CliRunner

from lpx.cli.main import main
from lpx.core.basis import STATUS_NAMES
from lpx.core.solution import Side, Status
from lpx.solver.imbalance.bounds import Method
from lpx.solver.methods import STRATEGIES
from lpx.solver.papers.circuit_augmentation.augmentation import Rule
from lpx.solver.run import Finisher, StepKind
from tests.support.command import ROOT, SAMPLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(console|pycon|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(
    r"^\$ (.*<<'EOF'\n(?:.*\n)*?EOF|(?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE
)
TIME = re.compile(r'\b\d+\.\d+ s\b|(?<="seconds": )[\d.e-]+')
FENCED = re.compile(r"^```.*?^```", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!\w+:)([^)#\s]*)(?:#([^)\s]+))?\)")
# The label that opens a line of a printed result.
LABEL = re.compile(r"^  (\S+)  ", re.MULTILINE)

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def run(command):
    """The exit code and all output. A command that needs no shell is spared starting Python."""
    command = command.replace(".venv/bin/", "")
    if re.fullmatch(r"lpx [\w ./=-]*", command):
        result = CliRunner().invoke(main, shlex.split(command)[1:], catch_exceptions=False)
        return result.exit_code, result.output
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    finished = subprocess.run(
        ["bash", "-c", command],
        env=os.environ | {"PATH": path},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    return finished.returncode, finished.stdout


def matches(shown, printed):
    shown, printed = (" ".join(TIME.sub("TIME", text).split()) for text in (shown, printed))
    pattern = ".*".join(re.escape(piece.strip()) for piece in shown.split("..."))
    return re.fullmatch(pattern, printed) is not None


def check_console(block):
    for command, shown in COMMAND.findall(block):
        code, printed = run(command)
        assert matches(shown, printed) if shown.strip() else code == 0, f"$ {command}\n{printed}"


def check_doctest(block, names, page):
    test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert not runner.run(test, clear_globs=False).failed
    names.update(test.globs)


def prose(page):
    return FENCED.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """The anchors that GitHub gives to the page's headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def glossary_words():
    """All that is set as code in the glossary's tables."""
    rows = re.findall(r"^\|.*", prose(ROOT / "docs" / "glossary.md"), re.MULTILINE)
    return set(re.findall(r"`([^`]+)`", "".join(rows)))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@every_page
def test_the_examples_do_what_the_page_shows(page, tmp_path, monkeypatch):
    if "import cobra" in page.read_text(encoding="utf-8"):
        pytest.importorskip("cobra")
    if not hasattr(pulp.LpProblem, "add_variable"):  # It came with PuLP 3.3.
        add = staticmethod(pulp.LpVariable)
        monkeypatch.setattr(pulp.LpProblem, "add_variable", add, raising=False)
    shutil.copytree(SAMPLES, tmp_path / SAMPLES.name)
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "console":
            check_console(block)
        elif language == "pycon":
            check_doctest(block, names, page)
        else:
            exec(block, names)


@every_page
def test_links_lead_to_files_and_headings(page):
    broken = []
    for path, anchor in LINK.findall(prose(page)):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append((path, anchor))
    assert not broken


def test_the_glossary_has_every_enumerated_value():
    literals = (Status, Side, Finisher, StepKind, Rule, Method)
    values = {value for literal in literals for value in get_args(literal)}
    assert not {*values, *STATUS_NAMES, *STRATEGIES} - glossary_words()


@pytest.mark.parametrize(
    "command",
    [
        "lpx solve bakery.mps --vertex",
        "lpx solve bakery.mps --time-limit 0",
        "lpx solve short_staffed.lp --vertex",
        "lpx compare bakery.mps --strategy vy --complexity",
        "lpx solve bakery.mps --sensitivity",
        "lpx range bakery.mps --gap 5%",
        "lpx kappa alloy.lp",
        "echo light 100 | lpx verify near_parallel.lp -",
    ],
)
def test_the_glossary_has_the_label_of_every_printed_field(command, monkeypatch):
    monkeypatch.chdir(SAMPLES)
    fields, *_ = run(command)[1].split("\n\n")
    labels = set(LABEL.findall(fields))
    assert labels
    assert not labels - glossary_words()


def test_wrong_output_does_not_match():
    assert matches("optimal ... time 0.10 s", "optimal\n  3/2\n  time  12.34 s\n")
    assert not matches("optimal 3/2", "optimal 3/20")


def test_a_here_document_belongs_to_its_command():
    block = "$ cat <<'EOF'\nEnd\nEOF\nEnd\n$ true\n"
    assert COMMAND.findall(block) == [("cat <<'EOF'\nEnd\nEOF", "End\n"), ("true", "")]
