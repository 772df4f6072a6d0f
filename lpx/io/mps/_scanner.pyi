from typing import Literal

import numpy as np
from numpy.typing import NDArray

from lpx.io.text._words import Words

class Scanner:
    """Walks over the lines of an MPS file, past blank lines and comments.

    The layout "free" splits a data line at blanks. "fixed" splits it by column, counting
    characters; "fixed bytes" counts bytes.
    """

    def __init__(self, data: bytes, layout: Literal["free", "fixed", "fixed bytes"]) -> None: ...
    @property
    def words(self) -> Words: ...
    @property
    def line(self) -> int:
        """The number of the next line to be read."""

    @property
    def position(self) -> int:
        """The offset of the next line to be read."""

    def header(self) -> str | None:
        """Read one line as text. None at the end of the file."""

    def records(self, declaring: int = -1) -> NDArray[np.int32]:
        """Read indented lines. Each gives a row: line number, count of fields, six word codes.

        Blank fields are left out. The count is 7 for any surplus, and -1 where the line does not
        fit the fixed layout. Field number `declaring` declares a name, which from then on starts
        no `$` comment.
        """
