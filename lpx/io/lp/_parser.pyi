from collections.abc import Callable
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from lpx.io.text._words import Words

class Role(IntEnum):
    """What a constant is part of: one of a statement's limits, or the side with the variables."""

    LOWER = -1
    BOTH = 0
    UPPER = 1
    BODY = 2

class Unexpected(Exception):
    """The token that broke the grammar, what was expected, and the statement's first token."""

    args: tuple[int, str, int]

_Tables = tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int32]]

class Parser:
    """Parses `tokens[start:end]`, once, into three tables.

    Statements: first token, label's word or 0, whether it says `free`.
    Terms: statement, line, whether negative, number's word or 0, variable's word.
    Constants: statement, line, whether negative, number's word, role.
    """

    def __init__(self, words: Words, tokens: NDArray[np.int32], start: int, end: int) -> None: ...
    def objective(self) -> _Tables: ...
    def rows(self, is_wrapped: Callable[[int, int], bool]) -> _Tables:
        """`is_wrapped(a, b)` tells if the row from token a goes on at token b, where it may."""

    def bounds(self) -> _Tables: ...
