from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from lpx.io.text._words import Words

class Kind(IntEnum):
    """The kind of a token.

    A LABEL is a word with its colon. SQUARE marks a quadratic term: `^`, or `[` at the start of a
    word. ARROW is the `->` of an indicator constraint.
    """

    NAME = 0
    NUMBER = 1
    LABEL = 2
    PLUS = 3
    MINUS = 4
    TIMES = 5
    AT_MOST = 6
    AT_LEAST = 7
    EQUAL = 8
    ARROW = 9
    SQUARE = 10
    COLON = 11

def tokenise(
    words: Words, operators_end_names: bool = True
) -> tuple[NDArray[np.int32], list[int], list[int]]:
    """A row (line, kind, word code) for each token of the text that `words` was made from.

    Also the lines on which tokens follow the end of a block comment. And, if most other signs have
    blanks round them, the tokens of the minus signs that could be a hyphen in a name.
    """
