"""Basis files: both formats, what does not fit, what is malformed, and the peers' files."""

import gzip
import random
import re
from dataclasses import replace

import pytest
from gmpy2 import mpq

import lpx
from lpx.api.result import statuses_by_name
from lpx.io.basis.mps import basis_text
from lpx.io.basis.reader import read_basis
from lpx.io.writer import write_model
from tests.support import peers
from tests.support.bases import mixed_model
from tests.support.models import INF, make_model

# The columns are nonnegative, boxed, free and bounded above; the rows are ≤, ≥ and ranged.
MODEL = make_model(
    [[1, 1, 0, 0], [0, 1, 1, 0], [1, 0, 0, 1]],
    [1, 1, 0, -1],
    *([-INF, 1, 0], [4, INF, 9]),
    *([0, 0, -INF, -INF], [INF, 2, INF, 3]),
)
PLAIN = "NAME          model\n XU x1        R3\n UL x2\nENDATA\n"
STATUSES = "basic upper free upper | basic basic upper"
HIGHS = (
    "HiGHS_basis_file v2\nValid\n# Columns 4\nx1 1\nx2 2\nx3 3\nx4 2\n# Rows 3\nR1 1\nR2 1\nR3 2\n"
)


def read(content, model=MODEL):
    data = content if isinstance(content, bytes) else content.encode()
    basis, warnings = read_basis(data, "a.bas", model)
    parts = () if basis is None else statuses_by_name(model, basis).values()
    return " | ".join(" ".join(part.values()) for part in parts), warnings


def records(*lines):
    return "\n".join(["NAME", *lines, "ENDATA"])


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.replace("\n", "\r\n").encode("utf-16"),
        PLAIN.replace(" ", "\xa0"),
        gzip.compress(PLAIN.encode(), mtime=0),
        "* a comment\n\nxu\tx1\tR3\n  * another\nul x2 $ why\nendata\nanything",
        records(" XU x1 R3 2.5", " UL x2 _dummy_ 2.", " BS x3 _dummy_ 0.0"),
        records(" XU x1 C3", " UL x2"),
        HIGHS,
        HIGHS.replace("R1", "HiGHS_R0").replace("R3", "r2"),
        "HiGHS v1\nValid\n# Columns 4\n1 2 3 2 \n# Rows 3\n1 1 2 \n",
    ],
)
def test_each_layout_gives_the_same_basis(content):
    assert read(content) == (STATUSES, [])


@pytest.mark.parametrize("pattern", ["c{}", "r{}"])
@pytest.mark.parametrize("first", [0, 1])
def test_the_status_of_a_removed_row_goes_to_no_other_row(pattern, first):
    removed, *kept = (pattern.format(first + k) for k in range(4))
    rows = "".join(f"{name} {code}\n" for name, code in zip([removed, *kept], "2112", strict=True))
    content = HIGHS.partition("# Rows")[0] + f"# Rows 4\n{rows}"
    statuses, [warning] = read(content, replace(MODEL, row_names=kept))
    assert statuses == STATUSES and f"skipped (1 time, for '{removed}'" in warning


def test_the_basis_of_a_model_that_highs_had_without_names_is_matched_by_position():
    content = re.sub(r"x(\d)", lambda name: f"c{int(name[1]) - 1}", HIGHS)
    content = re.sub(r"R(\d)", lambda name: f"r{int(name[1]) - 1}", content)
    assert read(content, replace(MODEL, row_names=["a", "b", "c"])) == (STATUSES, [])


def test_a_row_with_one_limit_is_at_it_whichever_side_is_named():
    found = read(records(" XL x1 R1", " XU x2 R2"))
    assert found == ("basic basic free upper | upper lower basic", [])


@pytest.mark.parametrize(
    "lines",
    [
        (" XU x 1       row 3", " UL x 1 b"),
        (" XU x_1 row_3", " UL x_1_b"),
        (" XU x1 row3", " UL x1b"),
    ],
)
def test_names_with_blanks_are_found_as_each_solver_spells_them(lines):
    names = {"column_names": ["x 1", "x 1 b", "x", "$"], "row_names": ["a", "b", "row 3"]}
    assert read(records(*lines), replace(MODEL, **names)) == (STATUSES, [])


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        (" XL y R1", "a column that the model lacks is skipped (1 time, for 'y' on line 4)"),
        (" XL x3 S", "a row that the model lacks is skipped (1 time, for 'S' on line 4)"),
        (" XL x3 R3", "a second status for a row is skipped (1 time, for 'R3' on line 4)"),
        (" LL x1", "a second status for a column is skipped (1 time, for 'x1' on line 4)"),
        (" UL x3", "a status at a bound that the model lacks is changed"),
        (" LL x4", "a status at a bound that the model lacks is changed"),
    ],
)
def test_a_record_that_does_not_fit_gets_a_warning_and_leaves_a_basis(line, warning):
    statuses, (found,) = read(records(" XU x1 R3", " UL x2", line))
    assert statuses == STATUSES and found.startswith(f"a.bas: {warning}")


def test_a_basis_of_which_nothing_fits_is_not_used():
    statuses, warnings = read(records(" XL a b", " UL c"))
    assert not statuses and "2 times, first for 'a'" in warnings[0] and "not used" in warnings[1]


def test_the_column_that_convert_adds_for_a_constant_is_no_misfit():
    content = PLAIN.replace("ENDATA", " UL objective_constant\nENDATA")
    assert read(content, replace(MODEL, constant=mpq(3))) == (STATUSES, [])


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", None, "empty, or not text"),
        (b"\0\1\2", 1, "empty, or not text"),
        (gzip.compress(PLAIN.encode(), mtime=0)[:-9], None, "cut off"),
        (PLAIN.removesuffix("ENDATA\n"), 3, "no ENDATA"),
        ("NAME x\nROWS\n N cost\nENDATA", 2, "this is a model"),
        ('{"basis": {}}', 1, "this is no basis file"),
        (records(" XX x1 R1"), 2, "expected XL, XU, LL, UL, BS or ENDATA"),
        (records(" UL x2", " XL x1"), 3, "expected a column and a row"),
        (records(" UL"), 2, "expected a column,"),
        (records(" XL x1 R1 XL x2 R2"), 2, "at most a value"),
        ("HiGHS_basis_file v2\nNone\n", 2, "holds no basis"),
        (HIGHS.replace("v2", "v3"), 1, "versions 1 and 2"),
        (HIGHS.replace("x2 2", "x2 7"), 5, "from 0 to 4"),
        (HIGHS.replace("x2 2", "x2"), 5, "a name and its status"),
        (HIGHS.removesuffix("R3 2\n"), 8, "the list below, 2"),
        (HIGHS.partition("# Rows")[0], 7, "cut off"),
    ],
)
def test_a_malformed_file_is_refused_with_its_line_and_cause(content, line, cause):
    with pytest.raises(lpx.FileError) as caught:
        read(content)
    assert (caught.value.file, caught.value.line) == ("a.bas", line) and cause in caught.value.cause


def test_damage_to_a_file_raises_nothing_but_a_file_error():
    rng, refused = random.Random(0), 0
    for _ in range(1000):
        data = bytearray(rng.choice([PLAIN, HIGHS]).encode())
        at = rng.randrange(len(data))
        data[at : at + rng.randrange(12)] = rng.choices(b" \n\t#*$19XU\xff\0", k=rng.randrange(4))
        try:
            read(bytes(data))
        except lpx.FileError:
            refused += 1
    assert 0 < refused < 1000


@pytest.mark.parametrize("seed", range(10))
def test_a_written_basis_is_read_back(seed):
    names = ["a b", "a_b", "$x", "*", "ENDATA", "größe" * 9]
    result = lpx.solve(mixed_model(seed, degenerate=True, column_names=names), vertex=True)
    text, warnings = basis_text(result.model, result.proof.basis)
    basis, misfits = read_basis(text.encode(), "a.bas", result.model)
    assert statuses_by_name(result.model, basis) == result.basis and not misfits
    assert bool(warnings) == ("a_b_2" in text)


@pytest.fixture(params=range(3))
def model_file(request, tmp_path):
    """Names of all lengths, since readers guess between fixed and free fields."""
    rng = random.Random(request.param)
    names = {
        field: [f"{letter * rng.randint(1, 24)}{k}" for k in range(count)]
        for field, letter, count in (("row_names", "r", 20), ("column_names", "x", 30))
    }
    model = mixed_model(request.param, 20, 30, maximize=False, **names)
    write_model(model, path := tmp_path / "model.mps", None)
    return path


@pytest.mark.parametrize("pivots", [peers.soplex_pivots, peers.clp_pivots, peers.cplex_pivots])
def test_a_peer_takes_no_pivot_from_our_basis(pivots, model_file):
    result = lpx.solve(model_file, vertex=True)
    (path := model_file.with_suffix(".bas")).write_text(
        basis_text(result.model, result.proof.basis)[0]
    )
    assert pivots(model_file, path) == 0


@pytest.mark.parametrize("write", [peers.soplex_basis, peers.clp_basis, peers.highs_basis])
def test_we_take_no_pivot_from_a_peers_basis(write, model_file):
    write(model_file, path := model_file.with_suffix(".bas"))
    result = lpx.solve(model_file, start=path)
    assert (result.status, result.iterations) == ("optimal", 0)
    assert result.warnings == list(result.model.warnings)


@pytest.mark.parametrize(
    "write", [peers.soplex_basis, peers.clp_basis, peers.highs_basis, peers.cplex_basis]
)
def test_a_peers_basis_fits_an_lp_file_with_unnamed_rows(write, tmp_path):
    (model := tmp_path / "a.lp").write_text(
        "Minimize\n obj: - x - 2 y + z\nSubject To\n x + y <= 4\n x + z <= 9\n y + z >= 5\n"
        "Bounds\n y <= 2\nEnd\n"
    )
    write(model, path := tmp_path / "a.bas")
    assert read(path.read_bytes(), lpx.read(model)) == ("basic upper basic | upper basic lower", [])
