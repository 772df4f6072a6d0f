"""The judge of a witness for κ, at any size. It uses none of the solver's code."""

from collections import defaultdict
from fractions import Fraction

# Columns that are independent modulo a prime are truly so. The solver never uses this one.
_PRIME = 2**62 - 57


def check_witness(model, witness, kappa_lower):
    """The witness, by name, is a circuit of the model with its slacks, and has that imbalance."""
    position = {name: j for j, name in enumerate(model.column_names)}
    matrix, activity, columns = model.matrix, defaultdict(Fraction), []
    for name, value in witness["columns"].items():
        stored = range(*matrix.start[position[name] : position[name] + 2])
        columns.append({model.row_names[matrix.index[k]]: _exact(matrix.value[k]) for k in stored})
        for row, entry in columns[-1].items():
            activity[row] += entry * value
    assert {row: value for row, value in activity.items() if value} == witness["rows"]
    bounds = zip(model.row_names, model.row_lower, model.row_upper, strict=True)
    assert not witness["rows"].keys() & {name for name, low, high in bounds if low == high}
    sizes = [abs(value) for part in witness.values() for value in part.values()]
    assert max(sizes) / min(sizes) == kappa_lower
    slacks = [{row: Fraction(1)} for row in witness["rows"]]
    assert _are_independent([*columns, *slacks][1:])


def _exact(value):
    return Fraction(int(value.numerator), int(value.denominator))


def _are_independent(columns):
    """Sparse elimination modulo the prime, shortest column first."""
    left = {
        j: {i: a.numerator * pow(a.denominator, -1, _PRIME) % _PRIME for i, a in column.items()}
        for j, column in enumerate(columns)
    }
    users = defaultdict(set)
    for j, column in left.items():
        for i in column:
            users[i].add(j)
    while left:
        j = min(left, key=lambda k: len(left[k]))
        column = left.pop(j)
        for i in column:
            users[i].remove(j)
        row = min((i for i in column if column[i]), key=lambda i: len(users[i]), default=None)
        if row is None:
            return False
        inverse = pow(column.pop(row), -1, _PRIME)
        for k in users.pop(row):
            multiple = left[k].pop(row) * inverse
            for i, entry in column.items():
                left[k][i] = (left[k].get(i, 0) - multiple * entry) % _PRIME
                users[i].add(k)
    return True
