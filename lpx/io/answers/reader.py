"""Read another solver's answer to a model. A column that the file leaves out is zero."""

from dataclasses import dataclass
from itertools import compress

from gmpy2 import mpq

from lpx.certificate import ProofError
from lpx.core.arrays import Rationals, filled, is_finite
from lpx.core.model import Model
from lpx.io.answers.cbc import read_cbc
from lpx.io.answers.cplex import read_cplex
from lpx.io.answers.glpk import read_glpk_plain, read_glpk_report
from lpx.io.answers.highs import read_highs
from lpx.io.answers.listing import Entry, SolutionFile
from lpx.io.answers.name_value import read_name_value
from lpx.io.constant_column import is_constant_column
from lpx.io.errors import FileError, quoted
from lpx.io.names import positions_by_spelling
from lpx.io.numbers import parse_number

# Each gives None for a file that is not in its layout.
_LAYOUTS = (read_highs, read_cbc, read_cplex, read_glpk_plain, read_glpk_report)


@dataclass(frozen=True)
class Answer:
    """Another solver's answer: a point, taken as claimed optimal, or a status without a point.

    `statuses` has two entries where the solver says only "infeasible or unbounded".
    """

    point: Rationals | None
    statuses: tuple[str, ...] = ("optimal",)
    objective: mpq | None = None


def read_answer(text: str, label: str, model: Model) -> Answer:
    """Raises `FileError` if the file is malformed or its layout unknown.

    Raises `ProofError` if it holds no solution, or names a column that the model lacks.
    """
    numbered = ((number, line.strip()) for number, line in enumerate(text.split("\n"), 1))
    lines = [(number, line) for number, line in numbered if line]
    if not lines:
        raise FileError(label, "the file is empty")
    file = SolutionFile(label, text, lines, model, positions_by_spelling(model.column_names))
    listing = next(filter(None, (read(file) for read in _LAYOUTS)), None) or read_name_value(file)
    if listing.statuses:
        return Answer(None, listing.statuses)
    if listing.objective is None:
        return Answer(_point(file, listing.entries))
    point, objective = _point(file, listing.entries), _number(file, *listing.objective)
    if listing.is_unsigned and objective * (point @ model.cost + model.constant) < 0:
        objective = -objective
    return Answer(point, objective=objective)


def _point(file: SolutionFile, entries: list[Entry]) -> Rationals:
    point, seen = filled(len(file.model.cost)), set()
    slacks = _range_slacks(file.model)
    for line, name, text in entries:
        value, position = _number(file, line, text), file.columns.get(name)
        if position is None:
            is_constant = file.model.constant and is_constant_column(name) and value == 1
            if is_constant or name in slacks:
                continue
            raise ProofError(f"line {line} names {quoted(name)}, which is no column of the model")
        if position in seen:
            raise file.error(line, f"the column {quoted(name)} has a second value")
        seen.add(position)
        point[position] = value
    return point


def _range_slacks(model: Model) -> set[str]:
    """The columns that Gurobi adds for the ranged rows of an MPS file."""
    is_ranged = is_finite(model.row_lower) & is_finite(model.row_upper)
    return {f"MPS_Rg{name}" for name in compress(model.row_names, is_ranged)}


def _number(file: SolutionFile, line: int, text: str) -> mpq:
    try:
        return parse_number(text)
    except ValueError as error:
        raise file.error(line, str(error)) from None
