"""Optional libraries, and what to say when one is missing."""

import shlex
import sys
from importlib.util import find_spec

# The library behind each of the package's extras.
_LIBRARIES = {
    "cluster": "distributed",
    "optlang": "optlang",
    "plot": "matplotlib",
    "pulp": "pulp",
    "pyomo": "pyomo",
}


class MissingExtra(ImportError):
    """An optional library is not installed. The message gives the command that installs it."""


def require(extra: str, purpose: str) -> None:
    """Raise `MissingExtra` unless the extra's library is there. It is not imported."""
    library = _LIBRARIES[extra]
    if find_spec(library) is None:
        command = shlex.join([sys.executable, "-m", "pip", "install", library])
        raise MissingExtra(
            f"{purpose} needs {library}, from the extra lpx[{extra}]. Install it with: {command}"
        )
