"""Turn a syntax error in an LP file into a message that names its likely cause."""

from __future__ import annotations

import re

import numpy as np

from lpx.io.errors import FileError, quoted, suggestion
from lpx.io.lp._lexer import Kind
from lpx.io.lp._parser import Unexpected
from lpx.io.lp.sections import COMPARISONS, KEYWORDS, SIGNS, VENDOR_SECTIONS, Part, Section, Tokens
from lpx.io.text.document import Document, Unsupported

_EXPECTED = {
    "objective": "+ or - and a further term of the objective, or the keyword Subject To",
    "comparison": "+ or - and a further term, or one of <=, >= and =",
    "line end": "+ or - and a further term, or the end of the line",
    "right side": "a number after the comparison",
    "term": "a number or a variable after the sign",
    "variable": "a variable after *",
    "list": "only names of variables in this list",
    "left side": "a number or a sum before the comparison",
    "constant": "variables on one side of the comparison only, but they stand on both sides",
    "same direction": "two <= or two >= in a two-sided statement, not mixed directions",
}
_LP_SOLVE_LINE = re.compile(r"\s*/\*|[^\\]*;\s*(/\*.*|//.*)?$")
_TITLES = ("Minimize", "Maximize", "Subject To", "Such That", "Bounds", "General", "Binary", "End")
_VALUES = (Kind.NAME, Kind.NUMBER)
# The lines from an error on that are searched for lp_solve's comments and semicolons. The file's
# last line is searched too.
_LP_SOLVE_LOOKAHEAD = 5
# The tokens from an error on that are searched for a power or a product, as in `x <= 2 y ^ 2`.
_NONLINEAR_LOOKAHEAD = 20
# What starts a comment in other languages. All are legal in names too.
FOREIGN_COMMENTS = ("#", "//")
NO_COMMENT = "a comment starts with a backslash (\\), not with # or //"
NO_BRACKETS = "arithmetic in brackets is no name; expected a plain sum, such as 1/2 x - 2 y"
BRACKETED_NUMBER = re.compile(r"\([0-9.][0-9./]*(?:[eE][0-9]+)?\)")
_BRACKETS_ALONE = re.compile(rf"[()|]|{BRACKETED_NUMBER.pattern}")
# The tokens before an error that are searched for the start of such a comment.
_COMMENT_LOOKBACK = 50
# A word with two colons, or with one inside it where a variable belongs.
_COLON_IN_NAME = re.compile(r":[^\s:]++:|[-+0-9] ++[^\s:]++:\w")
_SET_TYPE = re.compile(r"[sS][12]")


def missing_objective(document: Document, tokens: Tokens) -> FileError:
    """The error for a file whose first token opens no section."""
    if not len(tokens):
        return FileError(document.label, "the file holds no model, only comments")
    cause = f"expected Minimize or Maximize, found {quoted(tokens.text(0))}"
    return (
        _other_dialect(document, tokens, 0)
        or _foreign_syntax(document, tokens, 0, 0)
        or document.error(tokens.line(0), cause + _keyword_hint(tokens, 0))
    )


def explain(
    document: Document, tokens: Tokens, section: Section, unexpected: Unexpected
) -> FileError:
    token, expected, first = unexpected.args
    at_end = token == section.end
    line = tokens.line(token - at_end)
    if error := _other_dialect(document, tokens, token - at_end):
        return error
    if error := _foreign_syntax(document, tokens, max(token - 1, section.start), token - at_end):
        return error
    if not at_end and (feature := _nonlinear_feature(tokens, token, section.end)):
        return document.not_linear(line, f"this is {feature}")
    if tokens.kind(token) == Kind.LABEL and _COLON_IN_NAME.search(document.excerpt(line)):
        return document.error(line, "a name cannot hold a colon, which ends a label")
    if expected == "objective" and _starts_objective(tokens, token, section.end):
        cause = f"{quoted(tokens.text(token))} starts a second objective"
        return document.error(line, f"{cause}; expected one objective only")
    for suspect in sorted({first, token - 1, token - at_end}):
        if suspect >= section.start and _is_unknown_title(tokens, suspect, first):
            cause = f"unknown or unsupported section {quoted(tokens.text(suspect))}"
            hint = suggestion(tokens.text(suspect), _TITLES)
            return document.error(tokens.line(suspect), cause + hint)
    if token == len(tokens):
        cause = "the file ends inside a statement and has no End, so it may be cut off"
        return document.error(line, f"{cause}: expected {_EXPECTED[expected]}")
    next_has_begun = at_end or (tokens.kind(token) == Kind.LABEL and tokens.starts_line(token))
    if next_has_begun and expected not in ("objective", "list"):
        cause = f"the statement is incomplete: expected {_EXPECTED[expected]}"
        if tokens.is_gurobi:
            cause += "; under Gurobi's header comment, operators need blanks round them"
        if at_end and tokens.kind(token + 1) in SIGNS and not tokens.is_alone(token):
            cause += f"; {quoted(tokens.text(token))} at the start of a line is a keyword"
        return document.error(tokens.line(token - 1), cause)
    found = quoted(tokens.text(token) + ":" * (tokens.kind(token) == Kind.LABEL))
    cause = f"expected {_EXPECTED[expected]}; found {found}"
    return document.error(line, cause + _hint(tokens, section, token, expected))


def _other_dialect(document: Document, tokens: Tokens, token: int) -> FileError | None:
    """The error for a file in lp_solve's LP format, or None if it does not look like one."""
    line, last = tokens.line(token), tokens.line(len(tokens) - 1)
    for near in *range(line, min(line + _LP_SOLVE_LOOKAHEAD, last)), last:
        if _LP_SOLVE_LINE.match(document.excerpt(near)):
            cause = (
                "this looks like lp_solve format; expected CPLEX LP format, which has no ; or /* */"
            )
            return document.error(near, cause, Unsupported)
    return None


def _foreign_syntax(document: Document, tokens: Tokens, first: int, last: int) -> FileError | None:
    """The error for another language's comment or brackets, on the line of one of two tokens."""
    lines = tokens.table[:, 0]
    start = max(int(lines.searchsorted(lines[min(first, last)])), last - _COMMENT_LOOKBACK)
    for token in range(start, last + 1):
        opens_block = tokens.text(token) == "/" and tokens.kind(token + 1) == Kind.TIMES
        if opens_block or tokens.text(token).startswith(FOREIGN_COMMENTS):
            return document.error(tokens.line(token), NO_COMMENT)
    for token in first, last:
        if token <= last and _BRACKETS_ALONE.fullmatch(tokens.text(token)):
            return document.error(tokens.line(token), NO_BRACKETS)
    return None


def _starts_objective(tokens: Tokens, token: int, end: int) -> bool:
    """Whether the token is a label, and no comparison follows in its section."""
    is_row = np.isin(tokens.table[token:end, 1], COMPARISONS).any()
    return tokens.kind(token) == Kind.LABEL and not is_row and not _keyword_hint(tokens, token)


def _nonlinear_feature(tokens: Tokens, start: int, end: int) -> str | None:
    """The name of a feature beyond linear programming in the rest of the line, if any."""
    for token in range(start, min(start + _NONLINEAR_LOOKAHEAD, end)):
        if token > start and tokens.starts_line(token):
            break
        kind = tokens.kind(token)
        if kind == Kind.ARROW:
            return "an indicator constraint"
        if kind == Kind.SQUARE or (kind == Kind.TIMES and _is_product(tokens, token)):
            return "a quadratic term"
        if tokens.kind(token + 1) == Kind.COLON and _SET_TYPE.fullmatch(tokens.text(token)):
            return "a special ordered set (SOS)"
    return None


def _is_product(tokens: Tokens, times: int) -> bool:
    """Whether `*` stands in `x * y`, `x * 3 y` or `x ** 2`."""
    factor = times + 1 + (tokens.kind(times + 1) == Kind.NUMBER)
    return tokens.kind(times - 1) == Kind.NAME and tokens.kind(factor) in (Kind.NAME, Kind.TIMES)


def _is_unknown_title(tokens: Tokens, token: int, first: int) -> bool:
    """Whether the token is a word that starts its line and is likely meant to open a section."""
    if tokens.kind(token) != Kind.NAME or not tokens.starts_line(token):
        return False
    if tokens.text(token).lower() in VENDOR_SECTIONS:
        return tokens.is_alone(token) or tokens.kind(token + 1) == Kind.NAME
    is_word = len(tokens.text(token)) > len("end") and tokens.text(token).isalpha()
    is_term = token > first and tokens.kind(token - 1) in (*SIGNS, Kind.LABEL)
    return is_word and tokens.is_alone(token) and not is_term and token + 1 < len(tokens)


def _hint(tokens: Tokens, section: Section, token: int, expected: str) -> str:
    if expected in ("constant", "left side"):
        return ""
    if tokens.starts_line(token) and (hint := _keyword_hint(tokens, token)):
        return hint
    if "/" in (tokens.text(token)[0], tokens.text(max(token - 1, 0))[-1]):
        return "; a fraction has no blanks and stands before its variable, as in 7/2 x"
    if tokens.kind(token) in _VALUES and tokens.kind(token - 1) in _VALUES:
        if section.part == Part.BOUNDS and tokens.kind(token - 1) == Kind.NAME:
            return suggestion(tokens.text(token), ["free"])
        return "; a sign is missing before it"
    if tokens.kind(token) == Kind.TIMES:
        return "; one coefficient may stand before a variable, as in 2 * x"
    if tokens.kind(token) in COMPARISONS and expected == "objective":
        return "; name the objective with a colon, as in z: 3 x + 2 y"
    return ""


def _keyword_hint(tokens: Tokens, token: int) -> str:
    last = min(token + 1, len(tokens) - 1)
    for end in token, last:
        words = " ".join(map(tokens.text, range(token, end + 1)))
        if words.lower() in KEYWORDS and tokens.kind(end) == Kind.LABEL:
            return "; a section keyword takes no colon"
    if tokens.kind(token) != Kind.NAME:
        return ""
    return suggestion(
        words if tokens.line(last) == tokens.line(token) else tokens.text(token), _TITLES
    )
