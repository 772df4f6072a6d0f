"""Parse each section of an LP file, and refuse those that a linear program cannot have."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from lpx.core.clock import checkpoint
from lpx.io.errors import quoted
from lpx.io.lp._lexer import Kind
from lpx.io.lp._parser import Parser, Unexpected
from lpx.io.lp.diagnosis import explain, missing_objective
from lpx.io.lp.sections import (
    OBJECTIVES,
    SIGNS,
    VENDOR_SECTIONS,
    Part,
    Section,
    Tokens,
    find_sections,
)
from lpx.io.lp.statements import Statements
from lpx.io.text.document import LAZY_CONSTRAINT, USER_CUT, Codes, Document

_LISTS = (Part.GENERAL, Part.BINARY)
_REFUSED_UNLESS_EMPTY = (Part.SEMI, Part.SOS)
_REFUSED = (Part.FUNCTIONS, Part.OBJECTIVES)
_WARNINGS = {Part.LAZY: LAZY_CONSTRAINT, Part.CUTS: USER_CUT}


@dataclass(frozen=True)
class Contents:
    """The parsed sections of an LP file.

    `general` and `binary` are the rows of the token table for the names in those sections. `sense`
    is None if there is no objective.
    """

    tokens: Tokens
    sections: list[Section]
    sense: Part | None
    objective: Statements
    rows: Statements
    bounds: Statements
    general: Codes
    binary: Codes


def read_contents(document: Document) -> Contents:
    tokens = Tokens.of(document)
    sections = find_sections(tokens)
    if not sections or sections[0].header != 0:
        raise missing_objective(document, tokens)
    parsed: dict[Section, tuple[Codes, Codes, Codes]] = {}
    seen: set[Part] = set()
    for section in sections:
        checkpoint()
        _check_allowed(document, tokens, section, seen)
        seen.add(section.part)
        if section.part in (*OBJECTIVES, Part.ROWS, Part.LAZY, Part.CUTS, Part.BOUNDS):
            parsed[section] = _parse(document, tokens, section)
        else:
            _check_content(document, tokens, section)
    if Part.END not in seen:
        document.warn("the file has no End line; it is read as complete, but may be cut off")

    def statements(*parts: Part) -> Statements:
        tables = [tables for section, tables in parsed.items() if section.part in parts]
        return Statements.join(tables, tokens.table[:, 0])

    def listed(part: Part) -> Codes:
        pieces = [tokens.table[s.start : s.end] for s in sections if s.part == part]
        return np.concatenate([tokens.table[:0], *pieces])

    return Contents(
        tokens=tokens,
        sections=sections,
        sense=next((part for part in OBJECTIVES if part in seen), None),
        objective=statements(*OBJECTIVES),
        rows=statements(Part.ROWS, Part.LAZY),
        bounds=statements(Part.BOUNDS),
        general=listed(Part.GENERAL),
        binary=listed(Part.BINARY),
    )


def _check_allowed(document: Document, tokens: Tokens, section: Section, seen: set[Part]) -> None:
    """Refuse an unsupported section, a second objective, or a row that starts with a keyword."""
    line, title = tokens.line(section.header), quoted(section.title(tokens))
    is_empty = section.start == section.end
    if section.part in _REFUSED or (section.part in _REFUSED_UNLESS_EMPTY and not is_empty):
        raise document.not_linear(line, f"section {title} holds {section.part.value}")
    if section.part in OBJECTIVES and not seen.isdisjoint(OBJECTIVES):
        raise document.error(
            line, f"{title} starts a second objective; expected one objective only"
        )
    if Part.ROWS in seen and _starts_like_a_sum(tokens, section):
        cause = f"{title} is a keyword at the start of a line; if this is a row, give it a label"
        raise document.error(line, cause)


def _starts_like_a_sum(tokens: Tokens, section: Section) -> bool:
    if tokens.starts_line(section.start) or tokens.kind(section.start) not in SIGNS:
        return False
    return section.part != Part.BOUNDS or tokens.kind(section.start + 1) != Kind.NUMBER


def _parse(document: Document, tokens: Tokens, section: Section) -> tuple[Codes, Codes, Codes]:
    parser = Parser(tokens.words, tokens.table, section.start, section.end)
    try:
        if section.part in OBJECTIVES:
            return parser.objective()
        if section.part == Part.BOUNDS:
            return parser.bounds()
        tables = parser.rows(partial(_is_wrapped, document, tokens))
    except Unexpected as unexpected:
        raise explain(document, tokens, section, unexpected) from None
    if section.part in _WARNINGS:
        document.warn_on_lines(_WARNINGS[section.part], tokens.table[tables[0][:, 0], 0])
    return tables


def _is_wrapped(document: Document, tokens: Tokens, first: int, token: int) -> bool:
    """Whether the line at `token` continues the row that starts at token `first`, with a warning.

    `1 <= x` and a next line `- y <= 5` are two rows, unless that line is indented further than the
    row's first, or the row spans several lines already.
    """
    labelled = tokens.kind(first - 1) == Kind.LABEL
    head, line = tokens.line(first - labelled), tokens.line(token)
    wrapped = _indent(document, line) > _indent(document, head) or tokens.line(token - 1) > head
    reading = "the rest of a two-sided row" if wrapped else "a new row; indent it to continue"
    document.warn_on_lines(f"a line after 'limit <= sum' is read as {reading}", [line])
    return wrapped


def _indent(document: Document, line: int) -> int:
    text = document.excerpt(line).expandtabs()
    return len(text) - len(text.lstrip(" "))


def _check_content(document: Document, tokens: Tokens, section: Section) -> None:
    """Check a section that holds no statements."""
    if section.start == section.end:
        return
    if section.part in _LISTS:
        _check_list(document, tokens, section)
    elif section.part == Part.PROBLEM and section.end > section.start + 1:
        if tokens.line(section.end - 1) != tokens.line(section.start):
            raise missing_objective(document, tokens)
    elif section.part == Part.END:
        line = tokens.line(section.start)
        if not tokens.starts_line(section.start):
            raise document.error(line, "expected nothing after End on its line")
        document.warn_on_lines("text after End is ignored", [line])


def _check_list(document: Document, tokens: Tokens, section: Section) -> None:
    others = np.flatnonzero(tokens.table[section.start : section.end, 1] != int(Kind.NAME))
    for token in (section.start + others[:1]).tolist():
        unexpected = Unexpected(token, "list", max(token - 1, section.start))
        raise explain(document, tokens, section, unexpected)


def check_listed_names(document: Document, contents: Contents, known: Codes) -> None:
    """Warn of names that occur only in a General or Binary section, which are probably typos.

    Such a name is refused if it is the title of another solver's section.
    """
    listed = np.concatenate([contents.general, contents.binary])
    lines, _, words = listed[~np.isin(listed[:, 2], known)].T
    for line, name in zip(lines.tolist(), contents.tokens.words.texts(words), strict=True):
        if name.lower() in VENDOR_SECTIONS:
            raise document.error(line, f"unknown or unsupported section {quoted(name)}")
    if len(lines):
        message = "a name that only a General or Binary list has is read as a new variable"
        document.warn(message, len(lines), f"for {quoted(contents.tokens.words[words[0]])}")
