"""What only a process of its own can show: start-up, pipes, terminals and encodings."""

import io
import os
import pty
import re
import shlex
import signal
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec

import pytest
from rich.console import Console

from lpx.cli import terminal
from lpx.cli.batch.progress import LiveProgress
from lpx.cli.main import COMMANDS
from tests.support.command import COMMAND, SAMPLES, lpx
from tests.support.files import CASES

BAKERY = str(SAMPLES / "bakery.mps")
AWKWARD = "NAME\nROWS\n N c\nCOLUMNS\n [red]é\x1b]0;x c 1\nBOUNDS\n LO b [red]é\x1b]0;x 1\nENDATA\n"
# The command, with a finish that reports its digits from two threads, starts again and never ends.
ENDLESS_FINISH = """
import signal, time
from lpx.cli.main import main
from lpx.core import progress, threads
from lpx.solver import methods

def lift():
    progress.report_digits(12345)
    while True:
        progress.report_digits(99)
        time.sleep(0.01)

def solve(form, options, run):
    run.estimate = -620.5
    run.set_located(True)
    with run.stage("finish"), threads.thread_limit(2):
        threads.in_parallel([lift, lift])

methods.solve = solve
signal.signal(signal.SIGINT, signal.default_int_handler)
main()
"""
# The command as it runs on macOS.
SPAWNING = """
import multiprocessing
from lpx.cli.batch import processes
from lpx.cli.main import main

processes._CONTEXT = multiprocessing.get_context("spawn")
main()
"""


def run(*arguments, env=None, **options):
    environment = os.environ | (env or {})
    return subprocess.run(
        [*COMMAND, *arguments], env=environment, text=True, check=False, **options
    )


def imported_by(*arguments):
    log = run(*arguments, env={"PYTHONPROFILEIMPORTTIME": "1"}, capture_output=True).stderr
    return set(re.findall(r"\| +(\w+)", log))


def on_terminal(*arguments, command=COMMAND, interrupt_at=None, **env):
    """All that the command writes to a terminal. It gets Ctrl-C once it shows `interrupt_at`."""
    near, far = pty.openpty()
    environment = {k: v for k, v in os.environ.items() if k != "NO_COLOR"} | {"TERM": "xterm"} | env
    with subprocess.Popen([*command, *arguments], stdout=far, stderr=far, env=environment) as child:
        os.close(far)
        shown = b""
        with suppress(OSError):
            while chunk := os.read(near, 4096):
                shown += chunk
                if interrupt_at and interrupt_at.encode() in shown:
                    child.send_signal(signal.SIGINT)
                    interrupt_at = None
    os.close(near)
    return shown.decode()


def left_on_screen(shown):
    """The lines that remain once the cursor's moves and the erasures are carried out."""
    lines, row = {}, 0
    for piece in re.split(r"(\n|\x1b\[[\d;?]*\w)", shown.replace("\r", "")):
        row += (piece == "\n") - (piece == "\x1b[1A")
        if piece == "\x1b[2K":
            lines[row] = ""
        elif not piece.startswith(("\n", "\x1b")):
            lines[row] = lines.get(row, "") + piece
    return [text for _, text in sorted(lines.items()) if text]


def test_progress_erases_itself_and_no_result(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    screen = io.StringIO()
    monkeypatch.setattr(terminal, "console", lambda err: Console(file=screen, force_terminal=True))
    progress = LiveProgress(3)
    for position in range(3):
        progress.show(position, "in work")
    for position in range(3):
        progress.refresh()
        progress.finish(position)
        progress.clear()
        screen.write(f"result {position}\n")
    assert "in work" in screen.getvalue()
    assert left_on_screen(screen.getvalue()) == ["result 0", "result 1", "result 2"]


def test_a_long_finish_shows_its_digits_and_ctrl_c_says_that_the_optimum_was_located():
    progress = "bakery.mps  exact finish, 12,345 digits, unproven objective 620.5"
    command = [sys.executable, "-c", ENDLESS_FINISH]
    shown = on_terminal("solve", BAKERY, "--time-limit=60", command=command, interrupt_at=progress)
    screen = "\n".join(left_on_screen(shown))
    assert "interrupted; the optimum was located but not yet proven" in screen
    assert "near 620.5" in screen and "digits" not in screen


def test_a_narrow_terminal_gets_whole_words():
    lines = left_on_screen(on_terminal("solve", BAKERY, COLUMNS="50"))
    assert max(map(len, lines[1:])) <= 50


def cells_by_heading(shown):
    """For each heading of the tables, the numbers that end where it ends, with their rows."""
    cells, headings, name = {}, {}, None
    for line in left_on_screen(shown):
        found = {cell.end(): cell[0] for cell in re.finditer(r"\S+( \S+)*", line)}
        if line.startswith(("  column ", "  row ")):
            headings, kind = found, tuple(found.values())[: 1 + ("end" in found.values())]
        elif headings:
            name = name if line.startswith("   ") else line.split()[0]
            for end, text in found.items():
                if re.fullmatch(r"-?(inf|[\d./]+)", text):
                    cells.setdefault((kind, headings.get(end)), []).append((name, text))
    return cells


@pytest.mark.parametrize(
    "arguments", [("solve", BAKERY, "--sensitivity"), ("range", BAKERY, "--gap=5%", "--curve")]
)
def test_a_narrow_terminal_has_each_number_under_its_heading(arguments):
    wide, *narrow = (
        cells_by_heading(on_terminal(*arguments, COLUMNS=width)) for width in ("200", "60", "40")
    )
    assert len(wide) >= 8 and narrow == [wide, wide]


def test_at_80_columns_no_line_of_a_table_wraps(tmp_path):
    name, denominator = "a_column_with_a_name_" * 2, 3**90
    model = tmp_path / f"{'a_long_file_name_' * 4}.lp"
    model.write_text(f"min {name}\nst\n {denominator} {name} >= {7**40}\nGeneral\n {name}\nend")
    (answer := tmp_path / "x.sol").write_text(f"{name} 1/{denominator}")
    for arguments in (
        ("solve", model, "--vertex"),
        ("solve", model, model),
        ("verify", model, answer),
        ("compare", model, "--strategy", "scaling-invariant"),
        ("kappa", model),
    ):
        lines = left_on_screen(on_terminal(*map(str, arguments), COLUMNS="80"))
        too_long = [line for line in lines if len(line) > 80 and str(tmp_path) not in line]
        assert len(lines) > 3 and not too_long


def test_the_summary_of_a_batch_marks_a_relaxation():
    screen = left_on_screen(on_terminal("solve", BAKERY, str(CASES / "user_cuts.lp")))
    assert ["(relaxation)" in line for line in screen if "optimal" in line][-3:-1] == [False, True]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no device is always full")
@pytest.mark.parametrize(
    "arguments", [["--help"], ["--version"], ["solve", "--help"], ["solve", BAKERY]]
)
def test_a_full_disk_is_an_error_without_a_traceback(arguments):
    with open("/dev/full", "w") as full:
        finished = run(*arguments, stdout=full, stderr=subprocess.PIPE)
    assert finished.returncode == 3
    assert re.fullmatch(r"error: [^\n]*No space left on device\n", finished.stderr)


@pytest.mark.parametrize("jobs", [1, 2])
def test_process_substitution_works_with_spawned_workers(jobs):
    command = shlex.join([sys.executable, "-c", SPAWNING, "solve", "-q", f"--jobs={jobs}"])
    pipe = f"<(cat {shlex.quote(BAKERY)})"
    shown = subprocess.check_output(["bash", "-c", f"{command} {pipe} {pipe}"], text=True)
    assert shown.count(": optimal 26690/43\n") == 2


def test_help_loads_nothing_heavy():
    modules = imported_by("--help") | imported_by("solve", "--help")
    assert "click" in modules and not modules & {"numpy", "gmpy2", "rich"}


def test_a_small_solve_loads_only_what_it_needs():
    modules = imported_by("solve", BAKERY, "--no-presolve")
    assert "numpy" in modules and not modules & {"scipy", "flint", "matplotlib", "rich"}
    assert "pymetis" not in modules or not find_spec("suitesparse_amd")
    assert not modules & {"numpy.ma", "lpx.solver.recovery", "lpx.solver.simplex._primal"}
    assert "lpx.io.basis" not in modules


@pytest.mark.parametrize("command", COMMANDS)
def test_each_commands_help_has_an_example(command):
    assert re.search(rf"Examples?:\s+lpx {command} ", lpx(command, "--help").stdout)


def test_the_version_is_printed():
    assert re.fullmatch(r"lpx \d+\.\d+\.\d+\n", lpx("--version").stdout)


def test_the_shell_completes_options():
    words = {"COMP_WORDS": "lpx solve --strategy sub", "COMP_CWORD": "3"}
    completed = run(env=words | {"_LPX_COMPLETE": "bash_complete"}, capture_output=True)
    assert completed.stdout == "plain,subspace\n"


def test_a_closed_pipe_ends_the_command_in_silence():
    reader, writer = os.pipe()
    os.close(reader)
    finished = run("solve", BAKERY, BAKERY, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (finished.returncode, finished.stderr) == (141, "")


def test_a_closed_pipe_for_the_trace_ends_it_too():
    reader, writer = os.pipe()
    os.close(reader)
    finished = run("solve", BAKERY, "--trace", stdout=writer, stderr=writer)
    os.close(writer)
    assert finished.returncode == 141


def test_a_mistyped_command_gets_a_suggestion():
    assert "did you mean 'solve'" in lpx("slove").stderr
    assert f"lpx solve {BAKERY}" in lpx(BAKERY).stderr


def test_a_name_is_escaped_where_the_stream_cannot_encode_it():
    ascii_only = {"PYTHONIOENCODING": "ascii"}
    finished = run(
        "solve", "-", env=ascii_only, input=AWKWARD, encoding="utf-8", capture_output=True
    )
    assert r"[red]\xe9\x1b]0;x" in finished.stdout


def test_a_terminal_gets_colour_but_no_markup_or_escape_from_a_name(tmp_path):
    (tmp_path / "model.mps").write_text(AWKWARD, encoding="utf-8")
    shown = on_terminal("solve", str(tmp_path / "model.mps"), PYTHONIOENCODING="utf-8")
    assert "\x1b[1;32moptimal" in shown and r"[red]é\x1b]0;x" in shown and "\x1b]" not in shown


def test_a_batch_on_a_terminal_ends_with_a_summary_and_honours_no_color():
    shown = on_terminal("solve", str(SAMPLES), NO_COLOR="1")
    assert re.search(r"\d models: \d optimal, 1 infeasible, 1 unbounded", shown)
    assert any(line.startswith("  bakery.mps  ") for line in left_on_screen(shown))
    assert not re.search(r"\x1b\[[\d;]*3\dm", shown)
