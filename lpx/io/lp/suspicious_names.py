"""Warn of variable names that the grammar allows, but that are probably a slip.

A name may hold almost any character, so `x/2` and `y;` both parse as variables.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Container
from itertools import compress, pairwise

import numpy as np

from lpx.io.errors import nearest_name, quoted
from lpx.io.lp._lexer import Kind
from lpx.io.lp.contents import Contents
from lpx.io.lp.diagnosis import FOREIGN_COMMENTS
from lpx.io.lp.sections import KEYWORDS, Part
from lpx.io.text.document import Codes, Document

_DECORATED = re.compile(r"[×·]?(.*?)[;,!²³/]?")
_ASCII_DECORATIONS = (";", "!", "/", ",\n", ")(", "\n$")
# An amount of money before a name, or a division by a number after it.
_WITH_NUMBER = re.compile(r"^[$€£¥][0-9]|[/÷]\(?[0-9.]++\)?$")
_QUOTIENT_OR_PRODUCT = re.compile(r"\(?([^/÷()]++)(?:\)?[/÷]\(?|\)\()([^/÷()]++)\)?")
# A name that only Gurobi's dialect allows: it starts with a digit, or holds an operator.
_GUROBI_NAME = re.compile(r"(?m)^(?:[0-9.]|(?:[^-+*^<>=\[\n]|\[[^\]\n]*\])*+[-+*^<>=]).*")
# What switches a line off in other languages, and in MPS.
_COMMENT_STARTS = (*FOREIGN_COMMENTS, "*", "!", "%", "--")
_COMMENT_LINE = re.compile(rb"\n[ \t]*+(?:[#*!%]|//|--)")
# A list such as `x,y` or `x1..x5`, once the indices of names such as `x(1,2)` are taken away.
_LIST = re.compile(r"[,;&…]|\.\.")
_INDICES = re.compile(r"[(\[{][^()\[\]{}]*[)\]}]")
# A search for the nearest name goes through all names, so only this many stray ones get one.
_MOST_SEARCHES = 5
# A Fortran exponent, as in 1.5D+01. The grammar reads that as 1.5 times a variable D, plus 1.
_D_EXPONENT = rb"\.[0-9]*+[dD][+-][0-9]{2}"
# In East Asian code pages, the second byte of a character can be that of a backslash.
_SPLIT_CHARACTER = rb"(?m)^[^\\\n]*+(?<=[\x80-\xbf])\\"
_SPLIT_CHARACTER_WARNING = (
    "a backslash right after a non-ASCII character starts a comment; "
    "if the file is in Shift-JIS, GBK or Big5, save it as UTF-8"
)


def warn_of_names(document: Document, contents: Contents, codes: Codes, names: list[str]) -> None:
    """`codes` are the word codes of the variables' `names`."""
    listing = "\n".join([*names, ""])
    _warn_of_hyphens(document, contents, listing)
    _warn_of_foreign_comments(document, contents)
    _warn_of_stray_bounds(document, contents, codes, names)
    if not listing.isascii():
        _warn_of_numerals(document, names)
    folded = f"\n{listing.lower()}"
    if not listing.isascii() or any(mark in folded for mark in _ASCII_DECORATIONS):
        _warn_of_decorations(document, names)
    if not document.data.isascii():
        document.warn_of_pattern(_SPLIT_CHARACTER_WARNING, _SPLIT_CHARACTER)
    if "\nnan\n" in folded:
        document.warn("'nan' is read as the name of a variable, not as a number")
    if "\nd\n" in folded:
        message = "D after a number is read as a variable, not as an exponent"
        document.warn_of_pattern(message, _D_EXPONENT)
    _warn_of_keywords(document, contents, listing)


def _warn_of_hyphens(document: Document, contents: Contents, listing: str) -> None:
    """Warn of `buy-coal`, which is one name to Gurobi and a subtraction to other solvers."""
    tokens = contents.tokens
    if tokens.is_gurobi and (joined := _GUROBI_NAME.findall(listing)):
        message = "under Gurobi's header comment only a blank ends a name or a number"
        document.warn(message, len(joined), f"for {quoted(joined[0])}")
    hyphens = np.array(tokens.hyphens, dtype=np.int64)
    spans = [(s.start, s.end) for s in contents.sections if s.part != Part.END]
    # Those in no section's content belong to keywords, such as `semi-continuous`.
    hyphens = hyphens[np.searchsorted(np.ravel(spans), hyphens, side="right") % 2 == 1]
    if len(hyphens):
        text = "".join(map(tokens.text, range(hyphens[0] - 1, hyphens[0] + 2)))
        message = "a hyphen after a name is read as a minus sign, not as part of the name"
        document.warn(message, len(hyphens), f"for {quoted(text)}")


def _warn_of_foreign_comments(document: Document, contents: Contents) -> None:
    """Warn of `#c1: x <= 4`, which may be a row that was meant to be switched off.

    A word that also occurs within a line is an ordinary name.
    """
    if not _COMMENT_LINE.search(document.data):
        return
    line, kind, code = contents.tokens.table[: contents.sections[-1].end].T
    starts_line = np.diff(line, prepend=0) > 0
    is_word = np.isin(kind, (Kind.NAME, Kind.LABEL))
    first = contents.tokens.words.texts(np.setdiff1d(code[is_word], code[~starts_line]))
    marked = np.array([word.startswith(_COMMENT_STARTS) for word in first], dtype=bool)
    message = "a comment starts with a backslash; any other mark is read as part of a name"
    document.warn_for_names(message, first, marked)


def _warn_of_stray_bounds(
    document: Document, contents: Contents, codes: Codes, names: list[str]
) -> None:
    """Warn of a name that only bounds have, if it is near another or looks like a list of names."""
    is_used = np.zeros(len(contents.tokens.words), dtype=bool)
    is_used[contents.objective.terms.variable] = is_used[contents.rows.terms.variable] = True
    is_stray = ~is_used[codes] & np.isin(codes, contents.bounds.terms.variable)
    if not is_stray.any():
        return
    used = list(compress(names, is_used[codes]))
    folded, slips = {name.lower(): name for name in used}, []
    for count, name in enumerate(compress(names, is_stray)):
        near = folded.get(name.lower()) or (count < _MOST_SEARCHES and nearest_name(name, used))
        if _LIST.search(_INDICES.sub("", name)):
            slips.append(f"for {quoted(name)}, which looks like a list; give each name its line")
        elif near:
            slips.append(f"for {quoted(name)}, which is near {quoted(near)}")
    if slips:
        document.warn(
            "a name that only a bound has is read as a new variable", len(slips), slips[0]
        )


def _warn_of_numerals(document: Document, names: list[str]) -> None:
    numeral = np.array([unicodedata.category(name[0]) in ("Nd", "No") for name in names])
    message = "a numeral other than 0-9 is read as the start of a name, not as a coefficient"
    document.warn_for_names(message, names, numeral)


def _warn_of_decorations(document: Document, names: list[str]) -> None:
    """Warn of a name that is another one plus punctuation or arithmetic, such as `x;` or `x/2`."""
    bare = [match[1] if (match := _DECORATED.fullmatch(name)) else name for name in names]
    uses = Counter([*bare, ""])
    is_decorated = [
        (plain != name and uses[plain] > 1) or _is_arithmetic(name, uses)
        for plain, name in zip(bare, names, strict=True)
    ]
    message = "a name that looks like another one, or like arithmetic, is a variable of its own"
    document.warn_for_names(message, names, np.array(is_decorated))


def _is_arithmetic(name: str, known: Container[str]) -> bool:
    operands = _QUOTIENT_OR_PRODUCT.fullmatch(name)
    is_of_names = operands is not None and operands[1] in known and operands[2] in known
    return is_of_names or _WITH_NUMBER.search(name) is not None


def _warn_of_keywords(document: Document, contents: Contents, listing: str) -> None:
    """Warn where a keyword and a name may have been confused.

    In a General or Binary section, a variable named like a keyword is read as that keyword. And a
    keyword with a colon, such as `Bounds:`, is read as the label of a row.
    """
    tokens, sections, listing = contents.tokens, contents.sections, f"\n{listing}"
    titles: dict[str, list[int]] = {}
    for before, section in pairwise(sections):
        if before.part in (Part.GENERAL, Part.BINARY):
            titles.setdefault(section.title(tokens), []).append(tokens.line(section.header))
    for title, lines in titles.items():
        if f"\n{title}\n" in listing:
            document.warn_on_lines("a variable's name is read as a section keyword", lines)
    rows = contents.rows
    first_term = np.searchsorted(rows.terms.statement, np.arange(len(rows)))
    has_term = first_term < len(rows.terms.lines)
    lone = np.flatnonzero(has_term)[rows.terms.lines[first_term[has_term]] > rows.lines[has_term]]
    labels = tokens.words.texts(rows.label[lone])
    lines = [
        rows.lines[k] for k, label in zip(lone, labels, strict=True) if label.lower() in KEYWORDS
    ]
    document.warn_on_lines("a section keyword with a colon is read as the label of a row", lines)
