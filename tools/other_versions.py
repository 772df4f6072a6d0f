"""Run `make test` in a copy of the checkout, with other versions than the checkout's own.

python tools/other_versions.py lowest   the lowest versions that pyproject.toml allows
python tools/other_versions.py newest   the newest Python on the path, and the newest libraries

The copy goes to build/lowest or build/newest, since the kernels are compiled in place.
"""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text())


def lowest_versions() -> list[str]:
    """A pin for each lower bound of what users install."""
    project = SETTINGS["project"]
    extras = [names for extra, names in project["optional-dependencies"].items() if extra != "dev"]
    groups = [SETTINGS["build-system"]["requires"], project["dependencies"], *extras]
    return [requirement.replace(">=", "==") for group in groups for requirement in group]


def pythons() -> list[str]:
    """The programs `python3.N` on the path that lpx allows and that start, the oldest first."""
    oldest = int(SETTINGS["project"]["requires-python"].rpartition(".")[2])
    names = {path.name for folder in os.get_exec_path() for path in Path(folder).glob("python3.*")}
    minors = {int(match[1]) for name in names if (match := re.fullmatch(r"python3\.(\d+)", name))}
    allowed = [f"python3.{minor}" for minor in sorted(minors) if minor >= oldest]
    return [name for name in allowed if _starts(name)] or [sys.executable]


def _starts(python: str) -> bool:
    return not subprocess.run([python, "--version"], capture_output=True, check=False).returncode


def copy_checkout(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listing, cwd=ROOT, text=True).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)


def main(kind: str) -> int:
    python = pythons()[{"lowest": 0, "newest": -1}[kind]]
    print(f"Testing the {kind} versions with {python}", flush=True)
    copy_checkout(folder := ROOT / "build" / kind)
    environment = dict(os.environ)
    if kind == "lowest":
        (pins := folder / "lowest.txt").write_text("\n".join(lowest_versions()))
        environment |= dict.fromkeys(("PIP_CONSTRAINT", "PIP_BUILD_CONSTRAINT"), str(pins))
    return subprocess.call(["make", "test", f"PYTHON={python}"], cwd=folder, env=environment)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
