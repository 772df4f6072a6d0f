"""Refuse variable names that the grammar allows, but that can only be arithmetic or a comment.

A name may hold almost any character, so `(1/2)x`, `|x|` and `3(x + y)` all parse, the last with
`(x` and `y)` as variables.
"""

from __future__ import annotations

import re

import numpy as np

from lpx.core.arrays import Mask
from lpx.io.errors import quoted
from lpx.io.lp.contents import Contents
from lpx.io.lp.diagnosis import BRACKETED_NUMBER, NO_BRACKETS, NO_COMMENT
from lpx.io.text.document import Codes, Document
from lpx.io.text.typography import DASHES

FUNCTIONS = (
    *("abs", "sqrt", "pow", "log", "ln", "exp", "sin", "cos", "tan"),
    *("floor", "ceil", "min", "max", "sum"),
)

_NUMBER = r"[0-9.][0-9./]*"
# Patterns for the list of all names, in which each stands between two line ends.
_COMMENT = re.compile(r"\n(#+(?=\n)|//.*)")
_ARITHMETIC = re.compile(rf"\n({BRACKETED_NUMBER.pattern}.*|\|.+\|(?:/{_NUMBER})?)(?=\n)")
# These are arithmetic if what is inside the brackets is made of other variables.
_OF_VARIABLES = re.compile(rf"\n((?i:{'|'.join(FUNCTIONS)}|)\((.+)\)(?:/{_NUMBER})?)(?=\n)")
_OPENS = re.compile(r"(?m)[(\[{][^()\[\]{}\n]*$|^\|[^|\n]*$")
_CLOSES = re.compile(r"[^(\[{]*[)\]}]|[^|]+\|[^|]*$")
_DASH = re.compile(f"[{DASHES}]")


def refuse_false_names(
    document: Document, contents: Contents, codes: Codes, names: list[str]
) -> None:
    """`codes` are the word codes of the variables' `names`."""
    listing = "\n".join(["", *names, ""])
    faults = [(name, NO_COMMENT) for name in _COMMENT.findall(listing)[:1]]
    if any(bracket in listing for bracket in "([{|"):
        faults += [(name, NO_BRACKETS) for name in _arithmetic(names, listing)[:1]]
        if _OPENS.search(listing):
            _refuse_split_brackets(document, contents, codes, names)
    if not listing.isascii():
        cause = "the dash in {} may be a minus or part of a name; write - or _"
        faults += [(name, cause.format(quoted(name))) for name in _with_unclear_dash(names)[:1]]
    for name, cause in faults[:1]:
        raise document.error(contents.tokens.first_line(codes[names.index(name)]), cause)


def _arithmetic(names: list[str], listing: str) -> list[str]:
    found = _ARITHMETIC.findall(listing)
    if suspects := _OF_VARIABLES.findall(listing):
        known = set(names)
        for name, inside in suspects:
            # `(a,b)` is a pair of indices, but `max(a,b)` is a function.
            arguments = [inside] if name[0] == "(" else inside.split(",")
            variables = set(map(_without_factors, arguments)) - {""}
            found += [name] * (bool(variables) and variables <= known)
    return found


def _without_factors(term: str) -> str:
    """The x in `2x` or `x/2`, and nothing for a number."""
    variable, _, divisor = term.lstrip("0123456789./").partition("/")
    return term if divisor.strip("0123456789./") else variable


def _refuse_split_brackets(
    document: Document, contents: Contents, codes: Codes, names: list[str]
) -> None:
    """Refuse a sum in which one name opens a bracket and a later one closes one."""
    opening = codes[[bool(_OPENS.search(name)) for name in names]]
    closing = codes[[bool(_CLOSES.match(name)) for name in names]]
    for terms in contents.objective.terms, contents.rows.terms:
        opens, closes = np.isin(terms.variable, opening), np.isin(terms.variable, closing)
        for line in terms.lines[opens & _has_later(closes, terms.statement)][:1]:
            raise document.error(line, f"{NO_BRACKETS}; in a name, only [ ] may hold a sign")


def _has_later(chosen: Mask, statement: Codes) -> Mask:
    """A mask of the terms after which their statement has a chosen one."""
    last = np.full(statement.max(initial=0) + 1, -1)
    last[statement[chosen]] = np.flatnonzero(chosen)
    return np.asarray(last[statement] > np.arange(len(statement)))


def _with_unclear_dash(names: list[str]) -> list[str]:
    """The names with a typographic dash where a minus would make sense too."""
    operands = {*names, "", "e", "E"}
    return [n for n in names if (dash := _DASH.search(n)) and n[: dash.start()] in operands]
