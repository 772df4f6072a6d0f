import pytest
from gmpy2 import mpq

from tests.support.files import bounds_of, costs_of, read, refusal, rows_of, warns
from tests.support.models import INF


def mps(*, head="", kind="L", rows="", columns="", tail=""):
    """Lines 1 to 6 are NAME, ROWS, the objective, row r, COLUMNS and column x."""
    return (
        f"NAME t\n{head}ROWS\n N c\n {kind} r\n{rows}COLUMNS\n x c 2 r 3\n{columns}{tail}ENDATA\n"
    )


def fixed(*fields):
    return " {:2} {:8}  {:8}  {:>12}   {:8}  {:>12}\n".format(*fields, *[""] * 6)


def card_deck(column="MIX 1", number="3"):
    rows = fixed("N", "NET COST") + fixed("G", "JAR A")
    columns = fixed("", column, "NET COST", "2", "JAR A", number)
    return f"NAME\nROWS\n{rows}COLUMNS\n{columns}RHS\n{fixed('', '', 'JAR A', '5')}ENDATA\n"


@pytest.mark.parametrize(
    ("kind", "side", "width", "limits"),
    [
        ("G", "4", "-3", (4, 7)),
        ("L", "4", "-3", (1, 4)),
        ("E", "4", "3", (4, 7)),
        ("E", "4", "-3", (1, 4)),
        ("E", "4", "0", (4, 4)),
        ("L", "4", "0", (4, 4)),
        ("L", None, "2", (-2, 0)),
        ("E", "4", "1e30", (4, INF)),
        ("E", "4", "-inf", (-INF, 4)),
        ("G", "4", "-1D30", (4, INF)),
        ("L", "1e30", None, (-INF, INF)),
        ("G", "-Infinity", None, (-INF, INF)),
        ("G", "1e30", None, (10**30, INF)),
        ("E", "1e30", None, (10**30, 10**30)),
        ("L", "1e30", "1", (10**30 - 1, 10**30)),
        ("L", "9.9e29", None, (-INF, 99 * 10**28)),
        ("L", f"{10**30}/1", None, (-INF, 10**30)),
        ("G", "1e-400", "inf", (mpq(1, 10**400), INF)),
    ],
)
def test_row_limits_follow_from_row_type_rhs_and_range(kind, side, width, limits):
    tail = (f"RHS\n b r {side}\n" if side else "") + (f"RANGES\n g r {width}\n" if width else "")
    assert rows_of(read(mps(kind=kind, tail=tail)))["r"][::2] == limits


@pytest.mark.parametrize(
    ("records", "bounds", "warning"),
    [
        ("UP b x 0", (0, 0), None),
        ("UP b x -2", (-INF, -2), "negative upper"),
        ("UI b x -2.5", (-INF, -2.5), "negative upper"),
        ("UP b x -2|LO b x -7", (-7, -2), None),
        ("UP b x -2|LO b x 0", (0, -2), "infeasible"),
        ("UP b x -2|UP b x 5", (0, 5), "given again"),
        ("UP b x -2|LO other x -7", (-INF, -2), "several sets"),
        ("UP b x 4|MI b x", (-INF, 4), None),
        ("LO b x 1|pl b x", (1, INF), None),
        ("FR b x|UP b x 3", (-INF, 3), "given again"),
        ("FX b x -3", (-3, -3), None),
        ("FX b x 1e30", (10**30, 10**30), "finite"),
        ("LO b x -1e30|UP b x 1E+31", (-INF, INF), "infinite (2 times"),
        ("LO b x 1e30", (10**30, INF), "finite"),
        ("UP b x 1e20", (0, 10**20), "finite"),
        ("LI b x -10E20|UI b x 10E20", (-INF, INF), "LI or UI"),
        ("BV b x 7", (0, 1), "relaxation"),
        ("BV x 1", (0, 1), "relaxation"),
        ("MI x", (-INF, INF), None),
        ("MI x x", (-INF, INF), None),
        ("FR b x 1e30", (-INF, INF), None),
        ("FR x $ no limit", (-INF, INF), None),
        ("LO b x 1|UP x 4", (1, 4), "without a set name"),
    ],
)
def test_bound_records_give_these_bounds(records, bounds, warning):
    model = read(mps(tail="BOUNDS\n" + "".join(f" {line}\n" for line in records.split("|"))))
    assert bounds_of(model) == {"x": bounds}
    assert warns(model, warning) if warning else not model.warnings


def test_other_lines_tell_a_set_name_from_a_column_named_like_a_number():
    def bounds(records):
        return bounds_of(read(mps(columns=" 1 r 1\n", tail=f"BOUNDS\n{records}")))

    assert bounds(" LO 1 2\n BV x 1\n") == {"x": (0, 1), "1": (2, INF)}
    assert bounds(" LO x x 2\n BV x 1\n") == {"x": (2, INF), "1": (0, 1)}


def test_only_a_marked_column_without_bounds_is_binary():
    marked = " m 'MARKER' 'INTORG'\n a r 1\n b r 1\n d r 1\n m 'marker' 'intend'\n z r 1\n"
    model = read(mps(columns=marked, tail="BOUNDS\n LO s b 2\n UP later d 9\n"))
    assert list(bounds_of(model).values()) == [(0, INF), (0, 1), (2, INF), (0, 1), (0, INF)]
    assert model.integer == (1, 2, 3)


@pytest.mark.parametrize(
    ("text", "maximize"),
    [
        (mps(head="OBJSENSE\nMAX\n"), True),
        (mps(head="objsense  maximize $ profit\n"), True),
        ("OBJSENSE\n MAX\n" + mps(), True),
        (mps(tail="OBJSENSE\n\n* why\n\tMAXIMIZE\n"), True),
        ("*SENSE:Maximize\n" + mps(), True),
        ("*SENSE:Minimize\n" + mps(), False),
        ("* not *SENSE:Maximize\n" + mps(), False),
        ("*SENSE:Maximize\n" + mps(head="OBJSENSE MIN\n"), False),
        (mps() + "*SENSE:Maximize\nOBJSENSE MAX\n", False),
    ],
)
def test_the_sense_is_found_wherever_it_stands(text, maximize):
    assert read(text).maximize is maximize


def test_other_n_rows_are_dropped_with_their_rhs_and_ranges():
    tail = "RHS\n b c 5 d -7\nRANGES\n g c 1 d 1\n"
    model = read(mps(head="OBJNAME d\n", rows=" N d\n", columns=" x d 9\n", tail=tail))
    assert (model.objective_name, costs_of(model), model.constant) == ("d", {"x": 9}, 7)
    assert rows_of(model) == {"r": (-INF, {"x": 3}, 0)}


def test_without_an_n_row_the_objective_is_zero():
    assert costs_of(read("ROWS\n G r\nCOLUMNS\n x r 1\nENDATA")) == {"x": 0}


def test_a_resumed_column_is_merged_and_a_column_of_zeros_is_kept():
    model = read(mps(rows=" E s\n", columns=" y r 0\n x s 4\n"))
    assert rows_of(model) == {"r": (-INF, {"x": 3}, 0), "s": (0, {"x": 4}, 0)}
    assert model.column_names == ["x", "y"]
    assert warns(model, "resumed")


def test_lazy_rows_are_ordinary_rows():
    model = read(mps(rows="LAZYCONS\n G s\n", columns=" x s 4\n"))
    assert rows_of(model)["s"] == (0, {"x": 4}, INF)
    assert warns(model, "lazy")


def test_user_cuts_are_dropped():
    model = read(mps(rows="USERCUTS\n L u\n", columns=" x u 1\n", tail="RHS\n b u 3 r 1\n"))
    assert rows_of(model) == {"r": (-INF, {"x": 3}, 1)} and warns(model, "user cut")


@pytest.mark.parametrize(
    ("record", "bounds"), [("UP b X 1", (0, 1)), ("UP X 1", (0, 1)), ("FR b X", (-INF, INF))]
)
def test_a_column_that_only_bounds_name_is_empty(record, bounds):
    model = read(mps(tail=f"BOUNDS\n {record}\n"))
    assert bounds_of(model) == {"x": (0, INF), "X": bounds} and warns(model, "did you mean 'x'?")


def test_a_blank_column_field_continues_the_column_above():
    more = fixed("", "MIX 2", "JAR A", "4") + fixed("", "", "NET COST", "6")
    model = read(card_deck().replace("RHS", f"{more}RHS"))
    assert costs_of(model) == {"MIX 1": 2, "MIX 2": 6}


def test_a_star_after_the_last_field_starts_a_comment():
    columns = " y r 1 * one two three four\n y *s 1 c 2 *five\n"
    tail = "RHS * sides\n b r 1 * a\nBOUNDS\n UP b x 1 * b\n FR b y * c\n"
    model = read(mps(rows=" G *s * a row\n", columns=columns, tail=tail))
    assert rows_of(model) == {"r": (-INF, {"x": 3, "y": 1}, 1), "*s": (0, {"y": 1}, INF)}
    assert bounds_of(model) == {"x": (0, 1), "y": (-INF, INF)} and not model.warnings
    assert warns(read(mps(columns=" y r 2 * 3\n")), "not a product")


def test_a_dollar_starts_a_comment_unless_it_starts_a_declared_name():
    columns, tail = " $y c 1 $s 2 $ a b c d e f\n x $s 5 $r 6\n", "BOUNDS\n UP b $y 4 $z\n"
    model = read(mps(rows=" G $s $note\n", columns=columns, tail=tail))
    assert rows_of(model)["$s"] == (0, {"x": 5, "$y": 2}, INF)
    assert bounds_of(model)["$y"] == (0, 4)


def test_empty_nonlinear_sections_are_harmless():
    empty = "QUADOBJ\nQSECTION c\nSOS\nINDICATORS\n"
    assert not read(
        mps(columns=" s 'MARKER' 'SOSORG'\n s 'MARKER' 'SOSEND'\n", tail=empty)
    ).warnings


def test_a_quadratic_part_after_endata_gets_a_warning():
    assert warns(read(mps() + "NAME t\nQUADOBJ\n x x 1\nENDATA\n"), "QUADOBJ")


@pytest.mark.parametrize(
    ("text", "column", "entry"),
    [
        (card_deck(), "MIX 1", 3),
        (card_deck(column="A  B  C"), "A  B  C", 3),
        (card_deck(column="é à ü ö"), "é à ü ö", 3),
        (card_deck(column="é à ü").replace("ü   ", "ü"), "é à ü", 3),
        (card_deck().replace(" " * 14 + "JAR A", "\t      JAR A"), "MIX 1", 3),
        (card_deck(number="1.000000000000000001"), "MIX 1", 1 + mpq(1, 10**18)),
        (card_deck(number="3 $ a long remark about it"), "MIX 1", 3),
        (
            "".join(f"{line:72}{k:08}\n" for k, line in enumerate(card_deck().splitlines())),
            "MIX 1",
            3,
        ),
    ],
)
def test_fixed_columns_hold_names_with_blanks(text, column, entry):
    assert rows_of(read(text)) == {"JAR A": (5, {column: entry}, INF)}


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (mps(rows=" G r\n"), 5, "'r' is declared twice"),
        (mps(rows=" X s\n"), 5, "row type"),
        (mps(rows=" G\n"), 5, "row type"),
        (mps(rows=" N d 2 1 0 0\n"), 5, "several objectives"),
        (mps(columns=" x c 2\n"), 7, "second entry"),
        (mps(columns=" y r 1 r 1\n"), 7, "second entry"),
        (mps(columns=" y r 1\n x r 0\n"), 8, "second entry"),
        (mps(columns=" y R 1\n"), 7, "did you mean 'r'?"),
        (mps(columns=" y r\n"), 7, "expected a column name"),
        (mps(columns=" y r 1 c 1 r 1\n"), 7, "expected a column name"),
        (mps(columns=" y r inf\n"), 7, "finite"),
        (mps(columns=" y r 1\n z r bad\n y q 1\n"), 8, "'bad'"),
        (mps(columns="y r 1\n"), 7, "unknown section 'y'"),
        (mps(columns="RHS r 1\n"), 7, "must start with a blank"),
        (mps(columns="  * remark\n"), 7, "first column"),
        (mps(columns=" m 'MARKER' 'OTHER'\n"), 7, "INTORG"),
        (mps(columns=" S1 s 'MARKER' 'SOSORG'\n y r 1\n"), 7, "SOS"),
        (mps(tail="RHS\n b r 1\n b r 1\n"), 9, "second entry"),
        (mps(tail="RANGES\n r 1 r 2\n"), 8, "second entry"),
        (mps(tail="RHS\n b r -inf\n"), 8, "infinite"),
        (mps(tail="RHS\n b c inf\n"), 8, "finite"),
        (mps(tail="RHS\n b r 1\n later q 1\n"), 9, "'q' is not declared"),
        (mps(tail="BOUNDS\n UP b x\n"), 8, "expected a number"),
        (mps(tail="BOUNDS\n UP b x 1\n UP b 2\n"), 9, "'b' is not declared"),
        (mps(tail="BOUNDS\n LO b x inf\n"), 8, "infinite"),
        (mps(tail="BOUNDS\n UB b x 1\n"), 8, "bound type"),
        (mps(tail="BOUNDS\n si b x 1\n"), 8, "semi-continuous"),
        (mps(tail="BOUND\n UP b x 1\n"), 7, "did you mean 'BOUNDS'?"),
        (mps(tail="QCMATRIX r\n x x 1\n"), 7, "quadratic"),
        (mps(tail="SETS\nS1 s\n"), 7, "SOS"),
        (mps(tail="INDICATORS\n IF r x 1\n"), 7, "indicator"),
        (mps(tail="CSECTION k 0 QUAD\n x\n"), 7, "CSECTION"),
        (card_deck(column=""), 6, "expected a column name"),
        (mps(head="OBJSENSE\n LARGEST\n"), 3, "MAXIMIZE"),
        (mps(head="OBJSENSE\n"), 2, "expected a value"),
        (mps(head="OBJSENSE MAX\nOBJSENSE MIN\n"), 3, "twice"),
        (mps(head="OBJSENSE MAX\n MIN\n"), 3, "section name"),
        (mps(head="OBJNAME r\n"), 2, "not an N row"),
        (mps().replace("ROWS", " ROWS"), 2, "first column"),
        (mps()[:-3], 7, "ENDATA"),
        (mps()[:-10], 6, "ENDATA"),
        (card_deck(number="3,5"), 6, "'3,5'"),
        (card_deck(column="MIXTURE 1"), 6, "fixed columns"),
    ],
)
def test_a_malformed_or_nonlinear_file_is_refused_with_its_line_and_cause(text, line, words):
    error = refusal(text, "mps")
    assert error.line == line
    assert words in str(error)


@pytest.mark.parametrize(
    "word", ["7,5", "nan", "1_000", "1.2.3", "1/0", "1.5/2", "0x10", "٣", "1e", "-"]
)
def test_a_malformed_number_is_refused(word):
    error = refusal(mps(columns=f" y r {word}\n"))
    assert error.line == 7
    assert f"'{word}'" in str(error)
