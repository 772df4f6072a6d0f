"""The outline of an LP file: its tokens, cut into sections at the keywords."""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import Enum

import numpy as np

from lpx.core.clock import checkpoint
from lpx.io.lp._lexer import Kind, tokenise
from lpx.io.text._words import Words
from lpx.io.text.arrays import UNKNOWN, look_up_keywords
from lpx.io.text.document import Codes, Document


class Part(Enum):
    """A kind of section. From SEMI on they are unsupported, and the value goes into the message."""

    PROBLEM = "problem"
    MINIMIZE = "minimize"
    MAXIMIZE = "maximize"
    ROWS = "subject to"
    LAZY = "lazy constraints"
    CUTS = "user cuts"
    BOUNDS = "bounds"
    GENERAL = "general"
    BINARY = "binary"
    END = "end"
    SEMI = "semi-continuous variables"
    SOS = "special ordered sets (SOS)"
    FUNCTIONS = "general constraints"
    OBJECTIVES = "several objectives"


_MINIMIZE = ("min", "minimize", "minimise", "minimum")
_MAXIMIZE = ("max", "maximize", "maximise", "maximum")
# Each keyword as its tokens, with a blank between them.
_SPELLINGS = {
    Part.MINIMIZE: _MINIMIZE,
    Part.MAXIMIZE: _MAXIMIZE,
    Part.ROWS: ("subject to", "such that", "st", "s.t.", "st."),
    Part.LAZY: ("lazy constraints",),
    Part.BOUNDS: ("bound", "bounds"),
    Part.GENERAL: ("gen", "general", "generals", "integer", "integers"),
    Part.BINARY: ("bin", "binary", "binaries"),
    Part.END: ("end",),
    Part.SEMI: ("semi", "semis", "semi - continuous", "semi - integer", "semi - integers"),
    Part.SOS: ("sos",),
    Part.CUTS: ("user cuts",),
    Part.FUNCTIONS: ("general constraints", "general constraint"),
    Part.OBJECTIVES: tuple(f"{sense} multi - objectives" for sense in _MINIMIZE + _MAXIMIZE),
}
# A hyphen is a token of its own, unless names end only at blanks.
KEYWORDS = {
    spelling.replace(" - ", hyphen): part
    for part, spellings in _SPELLINGS.items()
    for spelling in spellings
    for hyphen in (" - ", "-")
}
OBJECTIVES = (Part.MINIMIZE, Part.MAXIMIZE)
# The titles of other solvers' sections. They are legal variable names too, so they are taken for
# titles only at a syntax error, or if they occur in a General or Binary section and nowhere else.
VENDOR_SECTIONS = {
    *("cone", "cones", "gencons", "g.c.", "pwl", "pwlobj", "scenario", "scenarios"),
    *("lazycons", "usercuts", "sos1", "sos2", "sec", "sin", "free", "int"),
}
SIGNS = (Kind.PLUS, Kind.MINUS)
COMPARISONS = (Kind.AT_MOST, Kind.AT_LEAST, Kind.EQUAL)
_FIRST_WORDS = {spelling.split()[0].upper(): 0 for spelling in KEYWORDS}
_LONGEST_KEYWORD = max(len(spelling.split()) for spelling in KEYWORDS)
# Among the comments that open a file, this one says that Gurobi wrote it.
_GUROBI_HEADER = re.compile(rb"(?:\\[^\n]*\n|\n){0,9}?\\\W*LP\W+format\W+for\W+model")


@dataclass(frozen=True)
class Tokens:
    """The tokens of a file. `table` has a row (line, kind, word code) for each.

    In Gurobi's dialect a name ends only at a blank. `hyphens` are the tokens of the minus signs
    that may have been meant in that way.
    """

    words: Words
    table: Codes
    is_gurobi: bool
    hyphens: list[int]

    @classmethod
    def of(cls, document: Document) -> Tokens:
        words, is_gurobi = Words(document.data), bool(_GUROBI_HEADER.match(document.data))
        table, lines_after_comment, hyphens = tokenise(words, not is_gurobi)
        message = "text after a closed \\* *\\ comment is read, though some solvers skip its line"
        document.warn_on_lines(message, lines_after_comment)
        return cls(words, table, is_gurobi, hyphens)

    def __len__(self) -> int:
        return len(self.table)

    def line(self, token: int) -> int:
        return int(self.table[token, 0])

    def kind(self, token: int) -> Kind | None:
        return Kind(self.table[token, 1]) if token < len(self) else None

    def text(self, token: int) -> str:
        return self.words[self.table[token, 2]]

    def first_line(self, code: int) -> int:
        """The line on which a word first occurs."""
        return self.line(int(np.argmax(self.table[:, 2] == code)))

    def starts_line(self, token: int) -> bool:
        return token in (0, len(self)) or self.line(token) != self.line(token - 1)

    def is_alone(self, token: int) -> bool:
        return self.starts_line(token) and self.starts_line(token + 1)


@dataclass(frozen=True)
class Section:
    """A section, whose keyword starts at token `header` and whose content is `start:end`."""

    part: Part
    header: int
    start: int
    end: int

    def title(self, tokens: Tokens) -> str:
        return " ".join(map(tokens.text, range(self.header, self.start))).replace(" - ", "-")


def find_sections(tokens: Tokens) -> list[Section]:
    """The sections in order. End, if there is one, is the last and holds all that follows it."""
    headers: list[tuple[Part, int, int]] = []
    if len(tokens) and tokens.text(0).lower() == "problem" and tokens.kind(0) == Kind.NAME:
        headers.append((Part.PROBLEM, 0, 1))
    for token in _candidates(tokens):
        checkpoint()
        previous = headers[-1][0] if headers else None
        if keyword := _keyword_at(tokens, token, previous):
            headers.append((keyword[0], token, keyword[1]))
            if keyword[0] == Part.END:
                break
    ends = [header for _, header, _ in headers[1:]] + [len(tokens)]
    sections = [Section(*header, end) for header, end in zip(headers, ends, strict=False)]
    return [part for section in sections for part in _split_within_line(tokens, section)]


def _split_within_line(tokens: Tokens, section: Section) -> list[Section]:
    """An objective and the rows, if `subject to` follows it on its line. Else the section itself.

    Such a word is the keyword only where no variable could stand.
    """
    if section.part not in OBJECTIVES:
        return [section]
    kind = tokens.table[section.start : section.end, 1]
    is_name, is_value = kind == int(Kind.NAME), np.isin(kind, (Kind.NAME, Kind.NUMBER, Kind.LABEL))
    is_misplaced = np.append(is_value[1:], False)
    is_misplaced[1:] |= is_name[:-1]
    for token in (section.start + np.flatnonzero(is_name & is_misplaced)[:2]).tolist():
        keyword = _keyword_at(tokens, token, section.part)
        if keyword and keyword[0] == Part.ROWS and tokens.kind(token - 1) not in SIGNS:
            objective = Section(section.part, section.header, section.start, token)
            return [objective, Section(Part.ROWS, token, keyword[1], section.end)]
    return [section]


def _candidates(tokens: Tokens) -> list[int]:
    """The names that start a line and are a keyword's first word."""
    line, kind, word = tokens.table.T
    first = np.flatnonzero((kind == int(Kind.NAME)) & (np.diff(line, prepend=np.int32(0)) != 0))
    chosen: list[int] = first[
        look_up_keywords(word[first], tokens.words, _FIRST_WORDS) != UNKNOWN
    ].tolist()
    return chosen


def _keyword_at(tokens: Tokens, token: int, previous: Part | None) -> tuple[Part, int] | None:
    """The section that a word opens and where its content starts, unless the word is a variable."""
    for end in range(min(token + _LONGEST_KEYWORD, len(tokens)), token, -1):
        if tokens.line(end - 1) != tokens.line(token) or tokens.kind(end - 1) != Kind.NAME:
            continue
        if part := KEYWORDS.get(" ".join(map(tokens.text, range(token, end))).lower()):
            is_variable = end == token + 1 and _is_variable(tokens, token, part, previous)
            return None if is_variable else (part, end)
    return None


def _is_variable(tokens: Tokens, token: int, part: Part, previous: Part | None) -> bool:
    """Whether a keyword at the start of a line is a variable, as in `end <= 3` or `gen free`."""
    following = token + 1
    if tokens.kind(following) in COMPARISONS:
        # The first row may be an empty one, which starts with its comparison.
        opens_rows = part == Part.ROWS and previous in OBJECTIVES
        return not (opens_rows and tokens.starts_line(following))
    return (
        previous == Part.BOUNDS
        and not tokens.starts_line(following)
        and tokens.text(following).lower() == "free"
        and tokens.starts_line(following + 1)
    )
