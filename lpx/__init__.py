"""Exact answers to linear programs, with proofs.

Each name is imported on first use, so that the command line starts without NumPy.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lpx.api import read, solve
    from lpx.certificate import ProofError
    from lpx.clock import LimitReached
    from lpx.imbalance import KappaResult, kappa
    from lpx.io.errors import FileError
    from lpx.model import Model
    from lpx.result import Result
    from lpx.scipy_style import LinprogResult, linprog

__all__ = [
    "FileError",
    "KappaResult",
    "LimitReached",
    "LinprogResult",
    "Model",
    "ProofError",
    "Result",
    "kappa",
    "linprog",
    "read",
    "solve",
]

_HOMES = {
    "FileError": "lpx.io.errors",
    "KappaResult": "lpx.imbalance",
    "LimitReached": "lpx.clock",
    "LinprogResult": "lpx.scipy_style",
    "Model": "lpx.model",
    "ProofError": "lpx.certificate",
    "Result": "lpx.result",
    "kappa": "lpx.imbalance",
    "linprog": "lpx.scipy_style",
    "read": "lpx.api",
    "solve": "lpx.api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'lpx' has no attribute '{name}'")
    return getattr(importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
