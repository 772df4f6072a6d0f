"""The outline of an MPS file: its sections, its name and its sense."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from lpx.core.arrays import Mask
from lpx.core.clock import checkpoint
from lpx.io.errors import FileError, quoted, suggestion
from lpx.io.mps._scanner import Scanner
from lpx.io.text._words import Words
from lpx.io.text.document import Codes, Document

Layout = Literal["free", "fixed", "fixed bytes"]

# Each section of data lines, and the field in which it declares a name, or -1 if it declares none.
ROW_SECTIONS = ("ROWS", "LAZYCONS", "USERCUTS")
DATA_SECTIONS = {
    **dict.fromkeys(ROW_SECTIONS, 1),
    "COLUMNS": 0,
    **dict.fromkeys(("RHS", "RANGES", "BOUNDS"), -1),
}
SETTINGS = ("OBJSENSE", "OBJNAME")
# Unsupported sections that some writers emit, empty, for a linear model too.
REFUSED_UNLESS_EMPTY = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets (SOS)"),
    "INDICATORS": "indicator constraints",
}
REFUSED = {
    **dict.fromkeys(("CSECTION", "CONES"), "cones"),
    **dict.fromkeys(("PWLOBJ", "PWLNAM", "PWLCON", "PWL"), "piecewise linear functions"),
    "GENCONS": "general constraints",
    "SCENARIOS": "several scenarios",
}
SECTIONS = ("NAME", *DATA_SECTIONS, *SETTINGS, "ENDATA")
KEYWORDS = {*SECTIONS, *REFUSED_UNLESS_EMPTY, *REFUSED}
SENSES = {"MAX": True, "MAXIMIZE": True, "MIN": False, "MINIMIZE": False}

_HEADER = re.compile(r"([^ \t\f\v]*)[ \t\f\v]*(.*)")
_TRAILING_COMMENT = re.compile(r"(?:^|[ \t])[$*].*")
_BARE_COMMENT = re.compile(r"[$*][ \t]")
# Punched cards kept a serial number in columns 73 to 80.
_CARD_NUMBER = re.compile(r"([A-Za-z ]{71} )[^ ]{1,8} *")
# A record is a line number, a count of fields and six words.
_NO_RECORDS = np.empty((0, 8), dtype=np.int32)
_MISFIT = "a name or number lies outside the fixed columns 2-3, 5-12, 15-22, 25-36, 40-47, 50-61"


@dataclass(frozen=True)
class Records:
    """Data lines as the scanner gives them: line number, count of fields, and six word codes."""

    table: Codes

    def __len__(self) -> int:
        return len(self.table)

    @property
    def lines(self) -> Codes:
        return self.table[:, 0]

    @property
    def counts(self) -> Codes:
        return self.table[:, 1]

    def field(self, position: int) -> Codes:
        """Each line's word code at that position, from 0; code 0 where the line is shorter."""
        return self.table[:, 2 + position]

    def take(self, chosen: Mask) -> Records:
        return self if chosen.all() else Records(self.table[chosen])

    def expect(self, document: Document, fits: Mask, expected: str) -> Records:
        """The records for which `fits` holds. Records an error if there is any other."""

        def describe(k: int) -> str:
            if document.excerpt(int(self.lines[k])).lstrip().startswith("*"):
                return f"expected {expected}; a comment needs its * in the first column"
            return _MISFIT if self.counts[k] < 0 else f"expected {expected}"

        document.check(~fits, self.lines, describe)
        return self.take(fits)


@dataclass
class Outline:
    """An MPS file cut into sections, with its data lines tokenised but not yet interpreted.

    `settings` gives the line and value of OBJSENSE and OBJNAME, and `tables` the records of each
    data section. `start` is the offset of the first data line, and `end` that of the text after
    ENDATA.
    """

    words: Words
    name: str = ""
    settings: dict[str, tuple[int, str]] = field(default_factory=dict)
    tables: dict[str, list[Codes]] = field(default_factory=dict)
    start: int = 0
    end: int = 0

    def records(self, *sections: str) -> Records:
        tables = [table for section in sections for table in self.tables.get(section, [])]
        if len(tables) == 1:
            return Records(tables[0])
        return Records(np.concatenate([_NO_RECORDS, *tables]))


def read_outline(document: Document, layout: Layout) -> Outline:
    return _OutlineReader(document, layout).run()


class _OutlineReader:
    """One pass over the sections. `_line` and `_text` are the header to be handled next."""

    def __init__(self, document: Document, layout: Layout) -> None:
        self._document = document
        self._scanner = Scanner(document.data, layout)
        self._outline = Outline(self._scanner.words)
        self._line, self._text, self._keyword, self._rest = 1, "", "", ""

    def run(self) -> Outline:
        self._advance()
        while self._keyword != "ENDATA":
            checkpoint()
            if self._keyword in DATA_SECTIONS:
                self._read_data()
            elif self._keyword in SETTINGS:
                self._read_setting()
            elif self._keyword == "NAME":
                self._outline.name = self._rest.removesuffix(" FREE").strip()
                self._advance()
            elif self._keyword in REFUSED_UNLESS_EMPTY or self._keyword in REFUSED:
                self._skip_if_empty()
            else:
                raise self._stray_line()
        self._outline.end = self._scanner.position
        return self._outline

    def _advance(self) -> None:
        line, text = self._scanner.line, self._scanner.header()
        if text is None:
            raise self._cut_off()
        header = _HEADER.match(card[1] if (card := _CARD_NUMBER.fullmatch(text)) else text)
        assert header is not None
        self._line, self._text = line, text
        self._keyword, self._rest = header[1].upper(), header[2].rstrip(" \t\f\v")

    def _read_data(self) -> None:
        if _TRAILING_COMMENT.sub("", self._rest):
            cause = f"expected nothing after {self._keyword}; a data line must start with a blank"
            raise self._document.error(self._line, cause)
        self._outline.start = self._outline.start or self._scanner.position
        table = self._scanner.records(DATA_SECTIONS[self._keyword])
        self._outline.tables.setdefault(self._keyword, []).append(table)
        if len(table):
            self._line = int(table[-1, 0])
        self._advance()

    def _read_setting(self) -> None:
        keyword, line, value = self._keyword, self._line, self._rest
        if keyword in self._outline.settings:
            raise self._document.error(line, f"{keyword} is given twice")
        if not value or _BARE_COMMENT.match(value):
            self._advance()
            if self._keyword in KEYWORDS:
                raise self._document.error(line, f"expected a value after {keyword}")
            line, value = self._line, self._text.strip(" \t\f\v")
        value = value[0] + _TRAILING_COMMENT.sub("", value[1:]).rstrip(" \t")
        if keyword == "OBJSENSE" and value.upper() not in SENSES:
            cause = f"expected MAX, MAXIMIZE, MIN or MINIMIZE for OBJSENSE, found {quoted(value)}"
            raise self._document.error(line, cause + suggestion(value, SENSES))
        self._outline.settings[keyword] = line, value
        self._advance()

    def _skip_if_empty(self) -> None:
        keyword, line = self._keyword, self._line
        if keyword in REFUSED_UNLESS_EMPTY and len(self._rest.split()) <= 1:
            self._advance()
            if self._keyword in KEYWORDS:
                return
        content = (REFUSED_UNLESS_EMPTY | REFUSED)[keyword]
        raise self._document.not_linear(line, f"section {keyword} holds {content}")

    def _stray_line(self) -> FileError:
        word = (self._text.split(maxsplit=1) or [self._text])[0]
        if self._outline.tables and self._scanner.header() is None:
            return self._cut_off()
        if self._keyword:
            cause = f"unknown section {quoted(word)}" + (
                suggestion(word, SECTIONS)
                or "; expected ROWS, COLUMNS, RHS, RANGES, BOUNDS, ENDATA or an indented data line"
            )
        elif word.upper() in KEYWORDS:
            cause = f"the section name {quoted(word)} must start in the first column"
        else:
            cause = "expected a section name such as ROWS before this data line"
        return self._document.error(self._line, cause)

    def _cut_off(self) -> FileError:
        cause = "the file ends without ENDATA at the start of a line, so it may be cut off"
        return self._document.error(self._line, cause)
