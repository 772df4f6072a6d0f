"""The table of model families, with their parameters. It loads no NumPy, so `--help` can use it."""

from __future__ import annotations

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lpx.core.model import Model


@dataclass(frozen=True)
class Family:
    """A family: its generator as `module.function`, and that function's default arguments."""

    function: str
    defaults: dict[str, int]
    summary: str
    least_size: int = 1


FAMILIES = {
    "klee-minty": Family(
        "papers.klee_minty",
        {"size": 10, "digits": 1},
        "A cube in N dimensions, its edges K digits apart. Dantzig's rule visits all its vertices.",
    ),
    "tiered-flow": Family(
        "papers.tiered_flow",
        {"size": 200, "digits": 60, "tiers": 3, "seed": 0},
        "A minimum-cost flow on N arcs. Costs and supplies come in T tiers, K digits apart.",
        least_size=3,
    ),
    "abgj": Family(
        "papers.abgj",
        {"size": 4, "digits": 16},
        "The model of Allamigeon, Benchimol, Gaubert and Joswig in 2N variables, with t = 10^K. "
        "For large K its central path turns about 2^N times.",
    ),
    "hilbert": Family(
        "papers.hilbert",
        {"size": 12},
        "N inequalities on the Hilbert matrix, which doubles cannot invert beyond N = 12.",
    ),
    "example-2.18": Family(
        "papers.example_2_18",
        {"digits": 6},
        "Example 2.18 of Dadush, Huiberts, Natura and Végh: no rescaling brings κ below 10^K.",
    ),
    "zigzag": Family(
        "papers.zigzag",
        {"size": 2, "digits": 60},
        "N pairs of variables, K digits apart, on which Wallacher's rule gains one digit a step.",
    ),
    "delsarte": Family(
        "codes.delsarte",
        {"size": 24, "distance": 8},
        "Delsarte's bound on the size of a binary code of length N and minimum distance D.",
    ),
    "minimax": Family(
        "approximation.minimax",
        {"size": 20},
        "The best uniform approximation of 1/(5/4 − x) on a grid, in monomials up to degree N.",
    ),
    "markov": Family(
        "reachability.haddad_monmege",
        {"size": 100},
        "Reachability in Haddad and Monmege's chain, whose ends have probabilities of about 2^−N.",
    ),
    "rare-mdp": Family(
        "reachability.rare_mdp",
        {"size": 100, "digits": 15, "seed": 0},
        "Reachability in a random Markov decision process on N states, which it leaves with "
        "probabilities of about 10^−K.",
    ),
}


def generate(name: str, **parameters: int) -> Model:
    """The family's model for the given parameters, which are among those of its `defaults`."""
    family = FAMILIES[name]
    module, function = family.function.split(".")
    generator = getattr(import_module(f"lpx.families.{module}"), function)
    model: Model = generator(**family.defaults | parameters)
    return model
