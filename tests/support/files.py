"""Model files for tests: the format cases, models in plain terms, and seeded damage."""

import csv
import re
from pathlib import Path

import pytest

from lpx.io.errors import FileError
from lpx.io.reader import read_bytes
from lpx.io.text.decoding import decode
from lpx.io.text.source import SIZE_LIMIT, unpack

CASES = Path(__file__).parents[1] / "io" / "cases"

# Pieces that steer a tokeniser or a parser into its rarer branches.
_SPLINTERS = (
    *(b"\n", b"\r", b"\t", b" ", b" " * 9, b" " * 70, b"\0", b"\xff", b"\xc2\xa0"),
    *(b"\xe2\x88\x92", b"\xc3\xa9", b"\xe2\x80\x93", b"\\", b"\\*", b"*\\", b"*", b"$", b" $x "),
    *(b":", b"[", b"(", b")", b"^", b"->", b"<=", b">=", b"=", b"+", b"-", b".", b"e", b"/"),
    *(b"/0", b",", b";", b" inf ", b"1e30", b"-1e30", b"1e99999", b"1e-400", b"9" * 25),
    *(b" free\n", b" 'MARKER' ", b" 'INTORG' ", b"\nend\n", b"\nst\n", b"\nbounds\n", b"\nbin\n"),
    *(b"\nmax\n", b"\nsos\n", b"\nlazy constraints\n", b"\nROWS\n", b"\nRHS\n", b"\nRANGES\n"),
    *(b"\nBOUNDS\n", b"\nOBJNAME\n", b"\nENDATA\n", b"\n FR "),
)


def expected_outcomes():
    with open(CASES / "expected.tsv", newline="") as table:
        return list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))


def case_texts():
    """Each format case as its format and its plain UTF-8 text."""
    texts = []
    for name in (case["file"] for case in expected_outcomes()):
        text = decode(unpack((CASES / name).read_bytes(), name, SIZE_LIMIT), name)
        texts.append(("lp" if ".lp" in name else "mps", text))
    return texts


def damaged(text, rng):
    """The text after a few random edits of its bytes, words or lines."""
    for _ in range(rng.choice([1, 1, 2, 5])):
        pieces = re.findall(rng.choice([rb"(?s).", rb"\S+|\s+", rb".*\n|.+"]), text) or [b""]
        at, other = rng.randrange(len(pieces)), rng.randrange(len(pieces))
        edit = rng.choice(["drop", "copy", "swap", "insert", "replace"] * 3 + ["cut", "noise"])
        if edit == "swap":
            pieces[at], pieces[other] = pieces[other], pieces[at]
        elif edit == "cut":
            del pieces[at:]
        else:
            pieces[at] = {
                "drop": b"",
                "copy": pieces[at] + pieces[other],
                "insert": pieces[at] + rng.choice(_SPLINTERS),
                "replace": rng.choice(_SPLINTERS),
                "noise": rng.randbytes(3),
            }[edit]
        text = b"".join(pieces)
    return text


def lp(rows="", tail="", objective="x"):
    """The objective is on line 2, and the rows start on line 4."""
    return f"min\n {objective}\nst\n {rows}\n{tail}\nend\n"


def read(text, format=None, **options):
    data = text.encode() if isinstance(text, str) else text
    return read_bytes(data, "model", format=format, **options)


def refusal(text, format=None, **options):
    with pytest.raises(FileError) as caught:
        read(text, format, **options)
    return caught.value


def rows_of(model):
    """Each row's name with its lower limit, its entries by column name, and its upper limit."""
    entries = [{} for _ in model.row_names]
    matrix = model.matrix
    for i, j, value in zip(matrix.index, matrix.column_of, matrix.value, strict=True):
        entries[i][model.column_names[j]] = value
    rows = zip(model.row_lower, entries, model.row_upper, strict=True)
    return dict(zip(model.row_names, rows, strict=True))


def bounds_of(model):
    return dict(zip(model.column_names, zip(model.lower, model.upper, strict=True), strict=True))


def costs_of(model):
    return dict(zip(model.column_names, model.cost, strict=True))


def numbers_of(model):
    """All of a model but its names, in a form that compares with ==."""
    vectors = model.cost, model.lower, model.upper, model.row_lower, model.row_upper
    lists = [array.tolist() for array in (model.matrix.to_dense(), *vectors)]
    return lists, model.constant, model.maximize, model.integer


def warns(model, words):
    return any(words in warning for warning in model.warnings)
