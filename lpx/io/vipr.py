"""Write a proof as a VIPR 1.1 certificate, for checkers that share no code with lpx.

VIPR (Cheung, Gleixner and Steffy) is a format for verifying integer programming results.
A certificate restates the model as one-sided constraints and equations, bounds first. Its one
derivation adds them up, with the proof's multipliers, to the bound on the objective or to 0 ≥ 1.
VIPR has no objective constant, so a constant is the cost of an extra variable fixed at 1.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from gmpy2 import mpq

from lpx.core.arrays import ONE, ZERO, Rationals, filled
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.io.constant_column import with_constant_as_column
from lpx.io.names import as_word, made_legal

Entries = Iterable[tuple[int, mpq]]


@dataclass(frozen=True)
class _Constraint:
    name: str
    sense: str
    side: mpq
    terms: str
    multiplier: mpq


def certificate_text(model: Model, proof: Solution, optimum: mpq | None) -> str:
    """The certificate of a checked proof that the model is optimal or infeasible."""
    if model.constant and proof.primal is not None:
        proof = replace(proof, primal=Vector.joined(proof.primal, Vector(filled(1, ONE))))
    model = with_constant_as_column(model)
    bounds, rows = _constraints(model, proof)
    # The reference checker refuses a problem with no constraint at all.
    constraints = bounds + rows or [_Constraint("always", "G", ZERO, "0", ZERO)]
    # It also takes a name that starts with % for a comment.
    names = made_legal([c.name for c in constraints], lambda n: as_word(n).replace("%", "_"))
    lines = [
        "VER 1.1",
        f"VAR {len(model.cost)}",
        *made_legal(model.column_names, as_word),
        "INT 0",
        f"OBJ {'max' if model.maximize else 'min'}",
        _terms(Vector(model.cost).nonzero_entries()),
        f"CON {len(constraints)} {len(bounds)}",
        *(
            f"{name} {c.sense} {c.side} {c.terms}"
            for name, c in zip(names, constraints, strict=True)
        ),
    ]
    reason = _terms((k, c.multiplier) for k, c in enumerate(constraints) if c.multiplier)
    if optimum is None or proof.primal is None:
        lines += ["RTP infeas", "SOL 0", "DER 1", f"absurdity G 1 0 {{ lin {reason} }} -1"]
    else:
        lines += [f"RTP range {optimum} {optimum}", "SOL 1"]
        lines += [f"optimum {_terms(proof.primal.nonzero_entries())}", "DER 1"]
        lines += [f"bound {'L' if model.maximize else 'G'} {optimum} OBJ {{ lin {reason} }} -1"]
    return "\n".join(lines) + "\n"


def _constraints(model: Model, proof: Solution) -> tuple[list[_Constraint], list[_Constraint]]:
    """The bounds and the rows, each with its multiplier."""
    y = proof.dual or Vector(filled(model.matrix.rows))
    is_optimal = proof.status == "optimal"
    z = model.matrix.transposed_residual(model.cost if is_optimal else filled(len(model.cost)), y)
    lower_sign = -1 if is_optimal and model.maximize else 1
    by_row = model.matrix.transposed
    index, value, start = by_row.index.tolist(), by_row.value.tolist(), by_row.start.tolist()
    row_terms = [
        _terms(sorted(zip(index[begin:end], value[begin:end], strict=True)))
        for begin, end in pairwise(start)
    ]
    unit_terms = [f"1 {j} 1" for j in range(len(model.cost))]
    bounds = _Limits(model.column_names, model.lower, model.upper, unit_terms)
    rows = _Limits(model.row_names, model.row_lower, model.row_upper, row_terms)
    return list(bounds.constraints(z, lower_sign, True)), list(
        rows.constraints(y, lower_sign, False)
    )


@dataclass(frozen=True)
class _Limits:
    """The lower and upper limits of the columns, or of the rows, and the sums that they bound."""

    names: list[str]
    lower: Rationals
    upper: Rationals
    terms: list[str]

    def constraints(
        self, multipliers: Vector, lower_sign: int, always_tag: bool
    ) -> Iterator[_Constraint]:
        """An equation, or an inequality for each finite limit, with its multiplier.

        A multiplier whose sign is `lower_sign` goes to the lower limit, and any other to the upper.
        A name gets a suffix such as `_lower` if `always_tag` is set or there are two inequalities.
        """
        columns = zip(
            self.names, self.lower, self.upper, self.terms, multipliers.reduced(), strict=True
        )
        for name, lower, upper, terms, multiplier in columns:
            if lower == upper:
                yield _Constraint(name + "_fixed" * always_tag, "E", lower, terms, multiplier)
                continue
            shares = (multiplier, ZERO) if multiplier * lower_sign > 0 else (ZERO, multiplier)
            if lower > upper:  # Crossed limits prove infeasibility alone: 0 ≥ lower − upper > 0.
                shares = shares[0] + ONE, shares[1] - ONE
            sides = zip(("_lower", "_upper"), "GL", (lower, upper), shares, strict=True)
            finite = [side for side in sides if not isinstance(side[2], float)]
            for tag, sense, side, share in finite:
                yield _Constraint(
                    name + tag * (always_tag or len(finite) > 1), sense, side, terms, share
                )


def _terms(entries: Entries) -> str:
    pairs = [f"{position} {value}" for position, value in entries]
    return " ".join([str(len(pairs)), *pairs])
