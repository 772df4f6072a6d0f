"""What lpx writes is read back as the same model: by lpx exactly, by others up to rounding."""

import gzip
import random
from dataclasses import replace

import highspy
import numpy as np
import pytest
from gmpy2 import mpq
from pysmps.smps_loader import load_mps

from lpx import solve
from lpx.io.answers.reader import read_answer
from lpx.io.constant_column import with_constant_as_column
from lpx.io.reader import read_model
from lpx.io.writer import model_bytes, write_model
from tests.support.files import numbers_of, read
from tests.support.models import INF, make_model
from tests.support.peers import LAYOUTS

both_formats = pytest.mark.parametrize("format", ["mps", "lp"])

AWKWARD_NAMES = [
    *("a b", "a_b", "a\tb", "a\xa0b", "a\nb", "", "_", "\x1b[31m", "[bold]", "x[0,1]", "x(0,1)"),
    *("f(a", "b)", "1", ".5", "2e", "e1", "a+b", "a-b", "a\u2212b", "a\u2013b", "a", "a:b", "a\\b"),
    *("a<=b", "a/2", "a;", ";a", "a^2", "*", "*a", "$", "$a", '"q"', "größe", "名", "obj"),
    *("R1_upper", "inf", "Infinity", "inflow", "nanny", "free", "end", "St", "s.t.", "max", "bin"),
    *("semi", "to", "subject", "RHS", "RNG", "BND", "NAME", "ROWS", "RANGES", "BOUNDS", "ENDATA"),
    *("MAXLOAD", "MIN"),
    *("OBJSENSE", "MARKER", "'MARKER'", "QSECTION", "SOS", "x" * 300, "é" * 200),
    *(
        "(1/2)x",
        "(a)",
        "|a|",
        "abs(a)",
        "#",
        "//",
        "∞",
        "objective_constant",
        "f(" + "y" * 300 + ")",
    ),
]


def ordinary_number(rng):
    return mpq(rng.randint(-9999, 9999), 10 ** rng.randint(0, 4))


def any_number(rng):
    scale = mpq(10) ** rng.choice([0, 0, 0, -70, -400, 20, 30, 500])
    return rng.choice([1, -1, ordinary_number(rng), mpq(rng.getrandbits(200), 21)]) * scale


def random_limits(rng, number, count):
    pairs = []
    for _ in range(count):
        low, high = sorted([number(rng), number(rng)])
        shapes = [(low, high), (low, low), (low, INF), (-INF, high), (-INF, INF), (0, INF)]
        pairs.append(rng.choice([*shapes, (0, abs(high))]))
    return [low for low, _ in pairs], [high for _, high in pairs]


def random_model(rng, number):
    m, n = rng.randint(0, 6), rng.choice([1, 2, 5, 30])

    def sparse():
        return [number(rng) * (rng.random() < 0.6) for _ in range(n)]

    return make_model(
        [sparse() for _ in range(m)],
        sparse(),
        *random_limits(rng, number, m),
        *random_limits(rng, number, n),
        maximize=rng.random() < 0.5,
        constant=mpq(number(rng) * rng.randint(0, 1)),
        integer=tuple(j for j in range(n) if rng.random() < 0.2),
        name="two words",
        objective_name="worth",
    )


def awkwardly_named(model, rng):
    return replace(
        model,
        column_names=rng.sample(AWKWARD_NAMES, model.matrix.columns),
        row_names=rng.sample(AWKWARD_NAMES, model.matrix.rows),
        objective_name=rng.choice(AWKWARD_NAMES),
        name=rng.choice(AWKWARD_NAMES),
    )


def names_of(model):
    return model.name, model.objective_name, model.row_names, model.column_names


@both_formats
def test_writing_then_reading_gives_the_same_model(format):
    rng = random.Random(1)
    for _ in range(150):
        model = random_model(rng, any_number)
        copy = read(model_bytes(model, "copy", format)[0])
        assert numbers_of(copy) == numbers_of(model)
        assert names_of(copy) == names_of(model)


@both_formats
def test_awkward_names_change_no_number_and_are_replaced_with_a_warning(format):
    rng = random.Random(2)
    for _ in range(150):
        model = awkwardly_named(random_model(rng, ordinary_number), rng)
        content, warnings = model_bytes(model, "copy", format)
        copy = read(content)
        assert numbers_of(copy) == numbers_of(model)
        assert content.decode().replace("\n", "").isprintable()
        if names_of(copy)[2:] != names_of(model)[2:]:
            assert any("is replaced" in warning for warning in warnings)


@both_formats
def test_a_legal_name_is_kept_when_a_replacement_would_collide_with_it(format):
    model = make_model([], [1, 2], column_names=["a b", "a_b"])
    assert read(model_bytes(model, "copy", format)[0]).column_names == ["a_b_2", "a_b"]


def test_crossed_bounds_stay_crossed():
    model = make_model([[1, 1]], [1, 1], [5], [3], [0, 2], [-1, 1])
    assert numbers_of(read(model_bytes(model, "copy.lp")[0])) == numbers_of(model)
    content, [warning] = model_bytes(model, "copy.mps")
    split = make_model([[1, 1], [1, 1]], [1, 1], [5, -INF], [INF, 3], [0, 2], [-1, 1])
    assert numbers_of(read(content)) == numbers_of(split)
    assert "two rows" in warning


def small_model(entry=1, **fields):
    return make_model([[entry, 2]], [1, 1], [1], **fields)


@pytest.mark.parametrize(
    ("model", "formats", "words"),
    [
        (
            small_model("1/3", lower=["2/3", 0]),
            "mps lp",
            "p/q, which few other solvers read (2 times",
        ),
        (small_model(upper=["1e25", 1]), "mps lp", "1e20"),
        (small_model("1e-12"), "mps lp", "outside 1e-9"),
        (small_model("1e400"), "mps lp", "outside 1e-9"),
        (small_model("1." + "3" * 30), "mps lp", "24 digits"),
        (small_model(row_names=["r" * 160]), "mps lp", "100 bytes"),
        (small_model(maximize=True), "mps", "CBC and Clp minimise"),
        (small_model(row_names=["größe"]), "lp", "outside ASCII"),
        (small_model(column_names=["e1", "egg"]), "lp", "(1 time, for 'e1')"),
        (small_model(column_names=["a.b", "c.d"], upper=[5, INF]), "lp", "(1 time, for 'a.b')"),
        (small_model(name="n" * 160), "mps", "name is shortened"),
        (make_model([], [1]), "lp", "GLPK refuses"),
    ],
)
@both_formats
def test_what_others_misread_earns_one_warning(format, model, formats, words):
    content, warnings = model_bytes(model, "copy", format)
    assert [words in warning for warning in warnings] == [True] * (format in formats)
    assert numbers_of(read(content)) == numbers_of(model)


@both_formats
def test_long_names_are_shortened_and_stay_distinct(format):
    names = ["a" * 150 + middle + "z" * 150 for middle in "xy"]
    content, [warning] = model_bytes(small_model(column_names=names), "copy", format)
    first, second = read(content).column_names
    assert first != second and len(first) <= 100 and "is replaced" in warning
    assert first.startswith("aaa") and first.endswith("zzz")


@both_formats
def test_the_constants_column_stays_a_column_once_it_is_edited(format):
    content, _ = model_bytes(small_model(constant=mpq(7)), "copy", format)
    assert (read(content).constant, len(read(content).cost)) == (7, 2)
    edited = content.replace(b" FX ", b" UP ").replace(b"constant = 1", b"constant <= 1")
    assert (read(edited).constant, len(read(edited).cost)) == (0, 3)


@pytest.mark.parametrize("suffix", [".gz", ".bz2", ".xz"])
def test_a_compression_suffix_compresses_the_file(tmp_path, suffix):
    model, path = random_model(random.Random(3), ordinary_number), tmp_path / f"copy.lp{suffix}"
    write_model(model, path)
    assert numbers_of(read_model(path)) == numbers_of(model)
    assert not path.read_bytes().isascii()
    assert suffix != ".gz" or gzip.decompress(path.read_bytes()) == model_bytes(model, "a.lp")[0]


@pytest.mark.parametrize("limits", [(-(10**17), 3), (-3, 10**17)])
def test_a_wide_range_keeps_its_small_limit_in_doubles(tmp_path, limits):
    write_model(make_model([[1]], [1], *([limit] for limit in limits)), path := tmp_path / "a.mps")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    assert (*highs.getLp().row_lower_, *highs.getLp().row_upper_) == limits


def doubles(values):
    return np.array(values, dtype=float)


def one_sided(model):
    """The rows as an LP file holds them: a two-sided one twice."""
    for row, low, high in zip(
        model.matrix.to_dense(), model.row_lower, model.row_upper, strict=True
    ):
        two_sided = -INF < low < high < INF
        yield from [(row, low, INF), (row, -INF, high)] if two_sided else [(row, low, high)]


@both_formats
def test_highs_reads_the_same_model(tmp_path, format):
    rng, path = random.Random(4), tmp_path / f"copy.{format}"
    for _ in range(100):
        model = awkwardly_named(random_model(rng, ordinary_number), rng)
        write_model(model, path)
        model = with_constant_as_column(model)
        highs = highspy.Highs()
        highs.silent()
        assert highs.readModel(str(path)) != highspy.HighsStatus.kError
        found = highs.getLp()
        rows = zip(model.matrix.to_dense(), model.row_lower, model.row_upper, strict=True)
        rows = list(one_sided(model) if format == "lp" else rows)
        dense, sparse = np.zeros((found.num_row_, found.num_col_)), found.a_matrix_
        dense[sparse.index_, np.repeat(range(found.num_col_), np.diff(sparse.start_))] = (
            sparse.value_
        )
        for theirs, ours in [
            (dense.ravel(), [entry for row, _, _ in rows for entry in row]),
            (found.row_lower_, [low for _, low, _ in rows]),
            (found.row_upper_, [high for _, _, high in rows]),
            (found.col_cost_, model.cost),
            (found.col_lower_, model.lower),
            (found.col_upper_, model.upper),
            ([found.offset_], [model.constant]),
        ]:
            np.testing.assert_allclose(theirs, doubles(ours), rtol=1e-14, atol=1e-11, strict=True)
        assert (found.sense_ == highspy.ObjSense.kMaximize) == model.maximize
        assert tuple(j for j, kind in enumerate(found.integrality_) if int(kind)) == model.integer


def solvable_model(rng):
    """A model with all kinds of rows and bounds, which a point meets and which has an optimum."""
    m, n = rng.randint(1, 5), rng.randint(1, 5)
    point = [rng.randint(-9, 9) for _ in range(n)]
    rows = [[mpq(rng.randint(-40, 40), 8) for _ in range(n)] for _ in range(m)] + np.eye(
        n, dtype=int
    ).tolist()

    def around(values):
        lower = [value - rng.choice([0, 1, 3, INF]) for value in values]
        return lower, [value + rng.choice([0, 1, 3, INF]) for value in values]

    lower, upper = around([np.dot(row, point) for row in rows[:m]])
    return make_model(
        rows,
        [rng.randint(-9, 9) for _ in range(n)],
        [*(-INF if low == -INF else low for low in lower), *[-20] * n],
        [*(INF if high == INF else high for high in upper), *[20] * n],
        *around(point),
        maximize=rng.random() < 0.3,
        constant=mpq(rng.randint(-99, 99) * rng.randint(0, 1), 4),
    )


@both_formats
@pytest.mark.parametrize("peer", ["glpk", "cbc", "scip", "soplex", "cplex"])
def test_others_find_the_same_optimum_unless_a_warning_says_otherwise(tmp_path, format, peer):
    rng, compared = random.Random(6), 0
    while compared < 12:
        model = solvable_model(rng)
        model = awkwardly_named(model, rng) if compared % 2 else model
        path, answer = tmp_path / f"{compared}.{format}", tmp_path / f"{compared}.sol"
        if any("is replaced" not in warning for warning in write_model(model, path)):
            continue
        compared += 1
        LAYOUTS[peer](path, answer)
        found = read_answer(answer.read_text(), peer, read_model(path))
        optimum = pytest.approx(float(solve(model).objective), rel=1e-6, abs=1e-5)
        assert float(np.dot(found.point, model.cost) + model.constant) == optimum
        assert found.objective is None or float(found.objective) == optimum


def plain_model(rng):
    """A model with nothing that pysmps skips or rejects."""
    m, n = rng.randint(1, 6), rng.randint(1, 6)
    sides = [ordinary_number(rng) for _ in range(m)]
    kinds = rng.choices("LGE", k=m)
    lower, upper = random_limits(rng, ordinary_number, n)
    model = make_model(
        [[ordinary_number(rng) * rng.randint(0, 1) for _ in range(n)] for _ in range(m)],
        [ordinary_number(rng) for _ in range(n)],
        [-INF if kind == "L" else side for kind, side in zip(kinds, sides, strict=True)],
        [INF if kind == "G" else side for kind, side in zip(kinds, sides, strict=True)],
        [min(high, 0) - 1 if low == -INF else low for low, high in zip(lower, upper, strict=True)],
        upper,
    )
    return model, kinds, sides


@pytest.mark.filterwarnings("ignore:the matrix subclass")
def test_pysmps_reads_the_same_plain_model(tmp_path):
    rng, path = random.Random(5), tmp_path / "copy.mps"
    for _ in range(50):
        model, kinds, sides = plain_model(rng)
        write_model(model, path)
        _, _, rows, columns, _, types, cost, matrix, _, rhs, _, bounds = load_mps(str(path))
        assert (rows, columns, types) == (model.row_names, model.column_names, kinds)
        default = {"LO": np.zeros(len(columns)), "UP": np.full(len(columns), INF)}
        for theirs, ours in [
            (matrix, model.matrix.to_dense()),
            (cost, model.cost),
            (rhs["RHS"], sides),
            (bounds.get("BND", default)["LO"], model.lower),
            (bounds.get("BND", default)["UP"], model.upper),
        ]:
            np.testing.assert_allclose(theirs, doubles(ours), rtol=1e-15, strict=True)
