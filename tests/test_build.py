"""The build: what makes a kernel be compiled again, and what is said meanwhile."""

import re
import runpy
import subprocess
from pathlib import Path

from tests.support.command import ROOT
from tools.install import messages

INCLUDE = re.compile(r'^(?:cdef extern from|#include) "(.+\.h)"', re.MULTILINE)
SOURCES = [path for suffix in ("pyx", "pxd", "h") for path in ROOT.glob(f"lpx/**/*.{suffix}")]


def included_headers(sources=SOURCES):
    """The project's headers as these kernels and headers name them."""
    names = {name for path in sources for name in INCLUDE.findall(path.read_text(encoding="utf-8"))}
    own = {path.name for path in SOURCES}
    return {name for name in names if Path(name).name in own}


def test_every_kernel_depends_on_every_header_that_its_folder_includes(monkeypatch):
    monkeypatch.chdir(ROOT)
    kernel = runpy.run_path("setup.py")["kernel"]
    assert included_headers()
    for source in Path("lpx").rglob("*.pyx"):
        beside = [path for path in SOURCES if path.parent == ROOT / source.parent]
        assert included_headers(beside) <= set(kernel(source).depends)


def test_make_builds_again_after_a_header_changes():
    rules = subprocess.run(["make", "-npq"], cwd=ROOT, capture_output=True, text=True, check=False)
    prerequisites = re.search(r"^\.venv/built:(.*)$", rules.stdout, re.MULTILINE)[1]
    assert included_headers() <= set(prerequisites.split())


def test_progress_names_each_stage_once_and_counts_the_kernels():
    output = [
        "  Running command Getting requirements to build editable",
        "  Getting requirements to build editable: finished with status 'done'",
        "  building 'lpx.a._b' extension",
        "  gcc -O3 -c build/lpx/a/_b.c",
        "  building 'lpx._c' extension",
    ]
    assert list(messages(output, 2)) == [
        "Translating the kernels from Cython to C",
        "Compiling 1 of 2: lpx.a._b",
        "Compiling 2 of 2: lpx._c",
    ]
