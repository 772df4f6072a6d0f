"""Read a basis file, in the MPS basis format or in HiGHS's, and fit it to a model."""

from lpx.core.model import Model
from lpx.io.basis.fitting import Fitted, Fitting
from lpx.io.basis.highs import HEADER, read_highs_basis
from lpx.io.basis.mps import read_mps_basis
from lpx.io.errors import FileError
from lpx.io.text.decoding import decode
from lpx.io.text.document import Document
from lpx.io.text.source import SIZE_LIMIT, unpack
from lpx.io.text.typography import INVISIBLES, SPACES

_AS_THEY_LOOK = str.maketrans(SPACES, " " * len(SPACES), INVISIBLES)
_NO_TEXT = "this is no basis file: it is empty, or not text"


def read_basis(data: bytes, label: str, model: Model, size_limit: int = SIZE_LIMIT) -> Fitted:
    """The basis in a file's content, and a warning for each way in which it does not fit the model.

    Raises `FileError` if the file is malformed.
    """
    content = unpack(data, label, size_limit)
    try:
        document = Document(label, decode(content, label), size_limit)
    except FileError as error:
        raise FileError(label, _NO_TEXT, error.line) from None
    text = document.data.decode().translate(_AS_THEY_LOOK)
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if not lines:
        raise FileError(label, _NO_TEXT)
    fitting = Fitting(model, label)
    read = read_highs_basis if HEADER.fullmatch(lines[0][1]) else read_mps_basis
    read(document, lines, fitting)
    return fitting.finished()
