"""Exact answers to linear programs, with proofs.

Each name is imported on first use, so that the command line starts without NumPy.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lpx.api.kappa import KappaResult, kappa
    from lpx.api.linprog import LinprogResult, linprog
    from lpx.api.problem import Problem
    from lpx.api.ranges.find import ranges
    from lpx.api.ranges.result import RangesResult
    from lpx.api.result import Result
    from lpx.api.solve import read, solve
    from lpx.certificate import ProofError
    from lpx.core.clock import LimitReached
    from lpx.core.model import Model
    from lpx.io.errors import FileError

__all__ = [
    "FileError",
    "KappaResult",
    "LimitReached",
    "LinprogResult",
    "Model",
    "Problem",
    "ProofError",
    "RangesResult",
    "Result",
    "kappa",
    "linprog",
    "ranges",
    "read",
    "solve",
]

_HOMES = {
    "FileError": "lpx.io.errors",
    "KappaResult": "lpx.api.kappa",
    "LimitReached": "lpx.core.clock",
    "LinprogResult": "lpx.api.linprog",
    "Model": "lpx.core.model",
    "Problem": "lpx.api.problem",
    "ProofError": "lpx.certificate",
    "RangesResult": "lpx.api.ranges.result",
    "Result": "lpx.api.result",
    "kappa": "lpx.api.kappa",
    "linprog": "lpx.api.linprog",
    "ranges": "lpx.api.ranges.find",
    "read": "lpx.api.solve",
    "solve": "lpx.api.solve",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'lpx' has no attribute '{name}'")
    return getattr(importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
