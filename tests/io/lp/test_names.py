"""Where a name ends in an LP file, and which names are really slips."""

import pytest

from tests.support.files import bounds_of, lp, read, refusal, rows_of, warns
from tests.support.models import INF

GUROBI = "\\ Model m\n\\ LP format - for model browsing. Use MPS format to capture full detail.\n"


@pytest.mark.parametrize(
    "name",
    [
        *("x[a-b]", "x[1+2]", "x[a:b]", "x[a,-1]", "x[a[-1]]", "x[<=3]_low", "x(1_a)", "x(1,2)"),
        *("km/h", "(a,b)", "(a)", "max(k)", "x|y", "x#1"),
    ],
)
def test_a_name_with_brackets_or_punctuation_is_one_variable(name):
    model = read(lp(f"2 {name}-x<=1", f"bounds\n {name}<=3"))
    assert rows_of(model) == {"R1": (-INF, {name: 2, "x": -1}, 1)}
    assert bounds_of(model)[name] == (0, 3) and not model.warnings


@pytest.mark.parametrize("label", ["man-hours", "a_==_3", "a+b", "c*d", "cap<=9", "2-a", "-a"])
@pytest.mark.parametrize("colon", [":", ": ", " : "])
def test_a_label_may_hold_operators(label, colon):
    model = read(lp(f"x>=1\n {label}{colon}x-y<=2"))
    assert rows_of(model) == {"R1": (1, {"x": 1}, INF), label: (-INF, {"x": 1, "y": -1}, 2)}


def test_under_gurobis_header_a_name_ends_at_a_blank():
    model = read(GUROBI + lp("c: buy-coal + 1e-01 a+b - x >= -1e+06", "Bounds\n buy-coal <= 4"))
    assert model.column_names == ["x", "buy-coal", "a+b"]
    assert bounds_of(model)["buy-coal"] == (0, 4) and warns(model, "'buy-coal'")
    model = read(GUROBI + lp(objective="10in + 2 2024-01"))
    assert model.column_names == ["10in", "2024-01"] and warns(model, "'10in'")
    assert "operators need blanks" in str(refusal(GUROBI + lp("x+y<=3")))


def test_elsewhere_a_hyphen_subtracts_with_a_warning_if_other_signs_have_blanks():
    spaced, dense = read(lp("buy-coal + 2 x - y <= 1")), read(lp("buy-coal+2x-y<=1"))
    assert rows_of(spaced) == rows_of(dense)
    assert warns(spaced, "'buy-coal'") and not dense.warnings
    assert warns(read(lp("+3 buy-coal +5 buy-wind >= +10")), "'buy-coal'")  # As SCIP writes.
    assert not read(lp("p[1]-p[2] + x + y >= -1")).warnings


@pytest.mark.parametrize(
    "term",
    [
        *("(1/2)x", "(1/2) x", "(1/2)*x", "(0.5)x", "(-2)y", "(+2) y", "(3)", "(x)/2", "(2x)"),
        *("(x/2)", "(x + y)/2", "(x+y)/2", "2(x + y)", "1/2(x - y)", "(x + y\n + z)/3", "{x + y}"),
        *(
            "|x|",
            "|x - y|",
            "|x-y|",
            "| x - y |",
            "abs(x)",
            "abs(x - y)",
            "max(x,w)",
            "pow(x,2)",
            "x(a-b)",
        ),
    ],
)
def test_arithmetic_is_no_name(term):
    for line, text in (2, lp("x + w <= 1", objective=f"w + {term}")), (4, lp(f"w + {term} <= 1")):
        error = refusal(text)
        assert "arithmetic in brackets is no name" in error.cause and error.line == line


@pytest.mark.parametrize(
    ("text", "line"),
    [
        *((lp(f"x <= 1 {comment}"), 4) for comment in ("# note", "#note", "// note", "/* note */")),
        (lp("# the rows\n x <= 1"), 4),
        (lp(objective="x # profit"), 2),
        ("# a model\n" + lp(), 1),
        ("// a model\n" + lp(), 1),
    ],
)
def test_another_languages_comment_is_refused(text, line):
    error = refusal(text, "lp")
    assert "a comment starts with a backslash" in error.cause and error.line == line


@pytest.mark.parametrize("mark", ["#", "//", "*", "!", "%", "--"])
def test_a_row_that_seems_switched_off_counts_with_a_warning(mark):
    model = read(lp(f"{mark}c1: x <= 1"))
    assert model.row_names == [f"{mark}c1"] and warns(model, "backslash")


def test_a_name_with_such_a_mark_is_ordinary_if_it_occurs_within_a_line():
    assert not read(lp("#trucks <= 1", objective="x + 4 #trucks")).warnings
    assert warns(read(lp("%x - y <= 1")), "backslash")


@pytest.mark.parametrize("name", ["x/y", "(x/y)", "(x)(y)", "x(1/2)", "x/(2)", "x÷2", "z/2", "$3x"])
def test_a_name_that_may_be_arithmetic_gets_a_warning(name):
    assert warns(
        read(lp(f"x + y >= 1\n {name} <= 2")),
        f"like arithmetic, is a variable of its own (1 time, for '{name}')",
    )


@pytest.mark.parametrize("text", [lp(objective="- 4 t_08:00_ - 3 x"), lp("t_08:00_: x >= 1")])
def test_a_colon_in_a_name_is_refused_as_such(text):
    assert "cannot hold a colon" in refusal(text).cause


@pytest.mark.parametrize(
    ("bound", "words"),
    [
        ("Chairs <= 4", "near 'chairs'"),
        ("chair free", "near 'chairs'"),
        ("0 <= chairs,tables <= 4", "like a list"),
        ("x1..x5 <= 1", "like a list"),
        ("spare(1,2) <= 4", None),
    ],
)
def test_a_name_that_only_a_bound_has_gets_a_warning_if_it_looks_like_a_slip(bound, words):
    model = read(lp("chairs + tables <= 1", f"bounds\n {bound}"))
    assert len(model.column_names) == 4
    assert warns(model, words) if words else not model.warnings
