import pytest
from gmpy2 import mpq

from lpx.io.lp.ranged_rows import UPPER_LIMIT_MARK
from tests.support.files import bounds_of, costs_of, lp, read, refusal, rows_of, warns
from tests.support.models import INF


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("2x+3y<=10", [(-INF, {"x": 2, "y": 3}, 10)]),
        ("3e1x + 2e + 1E+1e1 + 2d1 = 0", [(0, {"x": 30, "e": 2, "e1": 10, "d1": 2}, 0)]),
        ("1/4x - 7/2 y + 2.z > -1/8", [(-0.125, {"x": 0.25, "y": -3.5, "z": 2}, INF)]),
        ("2 * x + - - -2*y =< +3", [(-INF, {"x": 2, "y": -2}, 3)]),
        ("−∞ ≤ x ≤ +∞", [(-INF, {"x": 1}, INF)]),
        ("x <-1", [(-INF, {"x": 1}, -1)]),
        ("x - x + y - 4 == 1 + 2", [(7, {"y": 1}, 7)]),
        ("1 + 2 = 4 + x", [(-1, {"x": 1}, -1)]),
        ("5 => x", [(-INF, {"x": 1}, 5)]),
        ("-inf <= x + 1 <= 1e30", [(-INF, {"x": 1}, INF)]),
        ("x >= 1e30", [(10**30, {"x": 1}, INF)]),
        ("1e30 x <= 1e20", [(-INF, {"x": 10**30}, 10**20)]),
        ("3 >= x - 1 >= -3", [(-2, {"x": 1}, 4)]),
        ("0 >= 1", [(1, {}, INF)]),
        ("1 <= 2 <= 3", [(-1, {}, 1)]),
        (">= -1", [(-1, {}, INF)]),
        ("x >= 10\n - 2 y <= 4", [(10, {"x": 1}, INF), (-INF, {"y": -2}, 4)]),
        ("x >= 2\n y <= 4", [(2, {"x": 1}, INF), (-INF, {"y": 1}, 4)]),
        ("a: x >= 1 b: y <= 4", [(1, {"x": 1}, INF), (-INF, {"y": 1}, 4)]),
        ("a: 1 <= x\n - y <= 5", [(1, {"x": 1}, INF), (-INF, {"y": -1}, 5)]),
        ("a: 1 <= x\n    - y <= 5", [(1, {"x": 1, "y": -1}, 5)]),
        ("a: 1 <= 3\n    x - y <= 5", [(1, {"x": 3, "y": -1}, 5)]),
        ("a:\n1 <=\n+3 x\n-1 y\n<= 5", [(1, {"x": 3, "y": -1}, 5)]),
        ("1 <= x -\n y\n <= 5", [(1, {"x": 1, "y": -1}, 5)]),
        ("1 <= x\n    - 2 <= y", [(1, {"x": 1}, INF), (-2, {"y": 1}, INF)]),
        ("end <= 3\n bounds\n >= 1", [(-INF, {"end": 1}, 3), (1, {"bounds": 1}, INF)]),
        ("a : 2 bin + st + max >= 1", [(1, {"bin": 2, "st": 1, "max": 1}, INF)]),
        ("x \\* + y\n + z *\\\n + w >= 1 \\* + v", [(1, {"x": 1, "w": 1}, INF)]),
        ("x \\* + y\n + z \\ *\\\n >= 1", [(1, {"x": 1, "z": 1}, INF)]),
        ("cones + a!\"#$%&/,.;?@_`'|~b >= 1", [(1, {"cones": 1, "a!\"#$%&/,.;?@_`'|~b": 1}, INF)]),
    ],
)
def test_rows_are_read_as_written(text, rows):
    assert list(rows_of(read(lp(text))).values()) == rows


@pytest.mark.parametrize(
    ("tail", "bounds", "warning"),
    [
        ("bounds\n x >= -1e30", (-INF, INF), "infinite"),
        ("bounds -1 <= x <= 1/2", (-1, 0.5), None),
        ("bounds\n 4 >= x\n -Inf <= x", (-INF, 4), None),
        ("bounds\n 3 = x", (3, 3), None),
        ("bounds\n x <= 1\n x <= 7", (0, 7), "given again"),
        ("bounds\n x <= 1\n x FREE", (-INF, INF), "given again"),
        ("bounds\n x <= -1", (0, -1), "infeasible"),
        ("bounds\n 1 <= x\n   -2 <= y", (1, INF), None),
        ("binary x\nbounds\n -3 <= x <= 5", (0, 1), "relaxation"),
        ("bounds\n x >= 0.5\nbin\n x", (0.5, 1), "relaxation"),
        ("bounds\n x <= 2.5\nintegers\n x", (0, 2.5), "relaxation"),
        ("bin\ngen\nSemi-Continuous\nsos", (0, INF), None),
    ],
)
def test_bounds_and_lists_give_these_bounds(tail, bounds, warning):
    model = read(lp(tail=tail))
    assert bounds_of(model)["x"] == bounds
    assert warns(model, warning) if warning else not model.warnings


def test_a_variable_named_like_a_keyword_can_be_free():
    assert bounds_of(read(lp(tail="bounds\n gen free\n free free")))["gen"] == (-INF, INF)


def test_the_objective_sums_its_terms_and_constants():
    model = read("MAXIMUM 1/3 + x - 2\n y + 0.1 + x\nEnd")
    assert (model.maximize, costs_of(model), model.constant) == (
        True,
        {"x": 2, "y": -2},
        mpq(13, 30),
    )


def test_rows_are_named_by_position_and_never_alike():
    model = read(lp("R2: x >= 1\n x >= 2\n c: x >= 3\n c: x >= 4\n c: x >= 5\n x >= 6\n 7: x >= 7"))
    assert model.row_names == ["R2", "R2_2", "c", "c_2", "c_3", "R6", "7"]
    assert warns(model, "(2 times, first for 'c')")


@pytest.mark.parametrize(
    ("before", "after"),
    [(f"{UPPER_LIMIT_MARK}\n", ""), ("", UPPER_LIMIT_MARK)],
    ids=["today", "first release"],
)
def test_the_halves_of_a_ranged_row_are_joined_only_if_their_terms_agree(before, after):
    text = lp(f"a: x + y >= 1\n{before} a_upper: x + y <= 5 {after}")
    assert rows_of(read(text)) == {"a": (1, {"x": 1, "y": 1}, 5)}
    for edited in (
        text.replace("y <=", "2 y <="),
        text.replace(">=", "="),
        text.replace(UPPER_LIMIT_MARK, ""),
    ):
        assert read(edited).row_names == ["a", "a_upper"]


@pytest.mark.parametrize(
    ("objective", "costs"),
    [
        ("3 x + 2 y st", {"x": 3, "y": 2}),
        ("profit: x + 3 Subject To", {"x": 1}),
        ("x such that", {"x": 1}),
        ("profit: s.t.", {"x": 0}),
        ("x + st\nst", {"x": 1, "st": 1}),
        ("2 st\nst", {"st": 2, "x": 0}),
    ],
)
def test_the_rows_may_start_on_the_line_of_a_complete_objective(objective, costs):
    model = read(f"max {objective} c: x <= 4\nend")
    assert (costs_of(model), rows_of(model)) == (costs, {"c": (-INF, {"x": 1}, 4)})


def test_user_cuts_are_dropped_with_their_variables():
    model = read(lp("c: x >= 1", "User Cuts\n u: x + y <= 4"))
    assert (model.row_names, model.column_names) == (["c"], ["x"]) and warns(model, "user cut")


def test_the_name_comes_from_a_comment_or_a_problem_section():
    assert read("\\ENCODING=ISO-8859-1\n\\Problem name: my plan\n\n" + lp()).name == "my plan"
    assert costs_of(read("Problem\n plan\n" + lp())) == {"x": 1}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (lp("x >= 1", "lazy constraints\n x <= 4"), "lazy"),
        (lp("x <= 3\n >= 1"), "empty row"),
        (lp("1 <= x\n - y <= 5"), "a new row"),
        (lp("\\* note *\\ x >= 1"), "comment"),
        (lp("x/2 + y >= 1"), "'x/2'"),
        (lp("x!=3"), "'x!'"),
        (lp("x + x² >= 1"), "'x²'"),
        (lp(objective="x + nan"), "'nan'"),
        (lp("x + ３y + ½z >= 1"), "not as a coefficient (2 times"),
        (lp("1.5D+01 x >= 1"), "exponent"),
        (lp(objective="x + 2 表 + y").encode("shift-jis"), "Shift-JIS"),
        (lp(tail="binary\n x, y"), "'x,'"),
        (lp("c: bin + x >= 1", "general\n bin\n x"), "keyword"),
        (lp("x >= 1", "Bounds:\n -1 <= x <= 4"), "colon"),
        (lp() + "x >= 1", "after End"),
        ("min x\nst x >= 1", "no End"),
        ("st x >= 1\nend", "objective is zero"),
    ],
)
def test_an_ambiguous_text_is_read_with_a_warning(text, words):
    assert warns(read(text), words)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (lp("x y <= 1"), 4, "sign is missing"),
        (lp("3 x 2 y <= 1"), 4, "sign is missing"),
        (lp("x <= 1 000"), 4, "sign is missing"),
        (lp("x <= y"), 4, "both sides"),
        (lp("x <=\n 2 y <= 4"), 5, "both sides"),
        (lp("1 <= x <= y"), 4, "both sides"),
        (lp("1 <= x >= 0"), 4, "mixed directions"),
        (lp("1 = x = 1"), 4, "mixed directions"),
        (lp("x <= 1 <= 2"), 4, "end of the line"),
        (lp("x <> 1"), 4, "a number"),
        (lp("x + y\n c: x >= 1"), 4, "incomplete"),
        (lp("x + <= 1"), 4, "after the sign"),
        (lp("x >="), 4, "incomplete"),
        (lp("x * 2 <= 1"), 4, "2 * x"),
        (lp("inf x <= 1"), 4, "finite"),
        (lp("x <= inf - 1"), 4, "finite"),
        (lp("x = inf"), 4, "infinite"),
        (lp("x >= nan"), 4, "'nan'"),
        (lp("3 (x + y) <= 1"), 4, "brackets"),
        (lp("3x\u20132y <= 1"), 4, "dash"),
        (lp("x >= 0\n bound + x <= 4"), 5, "label"),
        (lp("x >= 0\n end - x <= 4"), 5, "label"),
        (lp("x * y <= 1"), 4, "quadratic"),
        (lp("x <= 2 y ^ 2"), 4, "quadratic"),
        (lp("x <= y * z"), 4, "quadratic"),
        (lp("2 x * 3 y <= 1"), 4, "quadratic"),
        (lp("x ** 2 <= 1"), 4, "quadratic"),
        (lp("s: S1:: x:1 y:2"), 4, "SOS"),
        (lp("7 / 2 x <= 1"), 4, "as in 7/2 x"),
        (lp("x / 2 <= 1"), 4, "as in 7/2 x"),
        (lp(objective="x +\n max + y"), 2, "'max' at the start of a line is a keyword"),
        (lp(objective="x^2"), 2, "quadratic"),
        (lp(objective="x + [ x * y ] / 2"), 2, "quadratic"),
        (lp("b = 1 <-> x >= 4"), 4, "indicator"),
        (lp("c: b = 0\n -> x >= 4"), 5, "indicator"),
        (lp(tail="semis\n x"), 5, "semi-continuous"),
        (lp(tail="SOS\n s: S2:: x:1"), 5, "SOS"),
        (lp(objective="a: x\n b: y"), 3, "'b' starts a second objective"),
        (lp(tail="gen\n x\nGeneral Constraints\n g: x = MAX ( y )"), 7, "General Constraints"),
        (lp(tail="PWLObj\n x: (0, 0) (1, 1)"), 5, "PWLObj"),
        (lp(tail="bounds\n x <= 1\nCones\n k: x"), 7, "Cones"),
        (lp(tail="bin\n x\nsec\n x"), 7, "'sec'"),
        (lp(tail="Bonds\n x <= 1"), 5, "did you mean 'Bounds'?"),
        (lp(tail="max\n y"), 5, "second objective"),
        ("Minimize multi-objectives\n a: Priority=2\n x\nend", 1, "several objectives"),
        (lp(tail="bounds\n 2 x <= 1"), 6, "one variable"),
        (lp(tail="bounds\n -x <= 1"), 6, "one variable"),
        (lp(tail="bounds\n x + 1 <= 3"), 6, "one variable"),
        (lp(tail="bounds\n x fre"), 6, "did you mean 'free'?"),
        (lp(tail="general\n x <= 3"), 6, "only names"),
        (lp(objective="z = 3 x"), 2, "colon"),
        ("Maximze\n x\nend", 1, "did you mean 'Maximize'?"),
        ("Maximize:\n x\nend", 1, "no colon"),
        ("max x\nSubject To:\n x <= 1\nend", 2, "no colon"),
        ("max x\nsubjet to\n x <= 1\nend", 2, "did you mean 'Subject To'?"),
        ("max x\nst\n x + y", 3, "cut off"),
        ("max: 3x + 2y;\nc: x <= 4;", 1, "lp_solve"),
        (lp("x <= 4;"), 4, "lp_solve"),
        ("max:\n" + " + x\n" * 9 + ";", 11, "lp_solve"),
    ],
)
def test_a_malformed_or_nonlinear_file_is_refused_with_its_line_and_cause(text, line, words):
    error = refusal(text, "lp")
    assert words in str(error)
    assert error.line == line


@pytest.mark.parametrize("word", ["7,5", "1_000", "1.2.3", "1/0", "1.5/2", "5%", "1e100001", "."])
@pytest.mark.parametrize("form", ["{} x >= 1", "x >= {}", "x + {} >= 1"])
def test_a_malformed_number_is_refused(word, form):
    error = refusal(lp(form.format(word)))
    assert error.line == 4
    assert f"'{word}'" in str(error)


def test_a_decimal_comma_does_not_start_a_name():
    assert "decimal point" in str(refusal(lp("7,5x >= 1")))
