"""`.sol` files: a name and a value on each line.

lpx writes MIPLIB's layout. It reads that, Gurobi's, SCIP's, and HiGHS's raw, sparse and pretty
layouts. A column that a file leaves out is zero.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import dropwhile, takewhile

from gmpy2 import is_divisible, mpfr, mpq, remove

from lpx.certificate import ProofError
from lpx.core.arrays import Rationals, filled
from lpx.core.model import Model
from lpx.core.solution import Solution
from lpx.core.vector import Vector
from lpx.io.errors import FileError, quoted
from lpx.io.names import as_word, made_legal
from lpx.io.numbers import decimal_text, parse_number, rounded_text

# The significant digits of a rounded value. They are more than a double holds, so that a reader
# gets the double nearest to the exact value.
DIGITS = 25
# A terminating decimal of more characters than this is rounded, to fit other readers' line buffers.
_LONGEST_DECIMAL = 200
# A value is rounded to its digits from an approximation with far more.
_CLOSE_BITS = 256

Line = tuple[int, str]

_STATUS = re.compile(r"(?:solution status:|model status:?)\s*(.*)|=(infeas|unbounded)=", re.I)
_OBJECTIVE = re.compile(r"(?:=obj=|#?\s*objective value\s*[:=])\s*(\S+)", re.I)
_SCIP_COST = re.compile(r"\s+\(obj:[^)]*\)$")
_HIGHS_COLUMNS = re.compile(r"# Columns (-?)\d+")
_PRETTY_ENTRY = re.compile(
    r"\d+\s+(?:[A-Z]{2}\s+)?\S+\s+\S+\s+(\S+)\s+(?:[-\d]\S*\s+)?"
    r"(?:(?:Continuous|Integer|Semi-\w+)\s+)?(.+)"
)


@dataclass(frozen=True)
class Answer:
    """Another solver's answer: a point, taken as claimed optimal, or a status without a point.

    `statuses` has two entries where the solver says only "infeasible or unbounded".
    """

    point: Rationals | None
    statuses: tuple[str, ...] = ("optimal",)
    objective: mpq | None = None


def sol_text(model: Model, proof: Solution, optimum: mpq | None) -> tuple[str, list[str]]:
    """The file's text, and warnings about what it cannot hold."""
    if optimum is None or proof.primal is None:
        mark = "=infeas=" if proof.status == "infeasible" else "=unbounded="
        return f"{mark}\n", [f"a .sol file says only that the model is {proof.status}"]
    names = ["=obj=", *made_legal(model.column_names, as_word)]
    lines, rounded = [], 0
    values = Vector.joined(Vector(filled(1, optimum)), proof.primal)
    for name, (value, is_exact) in zip(names, _shortened(values), strict=True):
        text = decimal_text(value) if is_exact else None
        if text is None or len(text) > _LONGEST_DECIMAL:
            text, rounded = rounded_text(value, DIGITS), rounded + 1
        lines.append(f"{name} {text}\n")
    warning = f"the .sol file rounds {rounded:,} of its values to {DIGITS} digits; JSON is exact"
    return "".join(lines), [warning] if rounded else []


def _shortened(values: Vector) -> Iterator[tuple[mpq, bool]]:
    """Each value, or a close one if its decimals cannot end, and whether it is the value itself.

    This spares reducing long fractions to lowest terms.
    """
    without_tens = cache(lambda divisor: remove(remove(divisor, 2)[0], 5)[0])
    for dividend, divisor in zip(values.dividends, values.entry_divisors, strict=True):
        if is_divisible(dividend.numerator, without_tens(divisor)):
            yield dividend / mpq(divisor), True
        else:
            yield mpq(mpfr(dividend, _CLOSE_BITS)) / mpq(mpfr(divisor, _CLOSE_BITS)), False


def parse_sol(text: str, label: str, model: Model) -> Answer:
    """Read a `.sol` file for the model.

    Raises `FileError` if it is malformed, and `ProofError` if it holds no solution or names a
    column that the model lacks.
    """
    numbered = ((number, line.strip()) for number, line in enumerate(text.split("\n"), 1))
    lines = [(number, line) for number, line in numbered if line]
    if not lines:
        raise FileError(label, "the file is empty")
    if statuses := _statuses_without_optimum(lines):
        return Answer(None, statuses)
    positions = {name: j for j, name in enumerate(made_legal(model.column_names, as_word))}
    positions |= {name: j for j, name in enumerate(model.column_names)}
    point, seen = filled(len(model.cost)), set()
    for number, name, value_text in _entries(lines, positions, label):
        value = _number(value_text, label, number)
        if name not in positions:
            raise ProofError(f"line {number} names {quoted(name)}, which is no column of the model")
        if positions[name] in seen:
            raise FileError(label, f"the column {quoted(name)} has a second value", number)
        seen.add(positions[name])
        point[positions[name]] = value
    return Answer(point, objective=_stated_objective(lines, label))


def _statuses_without_optimum(lines: list[Line]) -> tuple[str, ...]:
    for (_, line), (_, following) in zip(lines, [*lines[1:], (0, "")], strict=True):
        if status := _STATUS.fullmatch(line):
            said = (status[1] or status[2] or following).lower()
            return tuple(name for name in ("infeasible", "unbounded") if name[:6] in said)
    return ()


def _stated_objective(lines: list[Line], label: str) -> mpq | None:
    is_highs = lines[0][1] == "Model status"
    for number, line in lines:
        if stated := re.fullmatch(r"Objective (\S+)" if is_highs else _OBJECTIVE, line):
            return _number(stated[1], label, number)
    return None


def _entries(
    lines: list[Line], positions: dict[str, int], label: str
) -> Iterator[tuple[int, str, str]]:
    """Each value's line number, column name and text."""
    if lines[0][1] == "Model status":
        lines = _highs_raw_lines(lines, label)
    elif lines[0][1] == "Columns":
        lines = _highs_pretty_lines(lines)
    for number, line in lines:
        if line == "no solution available":
            raise ProofError("the file holds no solution")
        *name, value = _SCIP_COST.sub("", line).rsplit(None, 1)
        is_column = bool(name) and name[0] in positions
        if not is_column and (line[0] == "#" or _STATUS.match(line) or _OBJECTIVE.match(line)):
            continue
        if not name:
            raise FileError(label, f"expected a name and a value, found {quoted(line)}", number)
        yield number, name[0], value


def _highs_raw_lines(lines: list[Line], label: str) -> list[Line]:
    """The primal values, under "# Columns N". A negative N says that each line ends in an index."""
    primal = list(takewhile(lambda line: not line[1].startswith(("# Rows", "# Dual")), lines))
    block = list(dropwhile(lambda line: not _HIGHS_COLUMNS.match(line[1]), primal))
    if not block:
        raise ProofError("the file holds no solution")
    (number, header), *entries = block
    count = header.split()[2]
    if count.lstrip("-") != str(len(entries)):
        raise FileError(label, f"{quoted(header)} is followed by {len(entries)} values", number)
    if count.startswith("-"):
        return [(number, line.rsplit(None, 1)[0]) for number, line in entries]
    return entries


def _highs_pretty_lines(lines: list[Line]) -> list[Line]:
    """The table under "Columns": index, status, two bounds, primal, dual, type and name."""
    table = takewhile(lambda line: line[1] != "Rows", lines[2:])
    matches = ((number, line, _PRETTY_ENTRY.fullmatch(line)) for number, line in table)
    return [(number, f"{m[2]} {m[1]}" if m else line) for number, line, m in matches]


def _number(text: str, label: str, line: int) -> mpq:
    try:
        return parse_number(text)
    except ValueError as error:
        raise FileError(label, str(error), line) from None
