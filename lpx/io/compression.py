"""Compress an output file as its suffix asks: `.gz`, `.bz2` or `.xz`."""

import zlib
from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from typing import Any

from lpx.io.formats import split_suffixes

# With these window bits zlib writes a gzip file. It has no time stamp, so runs give the same bytes.
_GZIP = 16 + zlib.MAX_WBITS
_COMPRESSORS: dict[str, Callable[[], Any]] = {
    ".gz": lambda: zlib.compressobj(wbits=_GZIP),
    ".bz2": lambda: import_module("bz2").BZ2Compressor(),
    ".xz": lambda: import_module("lzma").LZMACompressor(),
}


def compressed(pieces: Iterable[bytes], name: str) -> Iterator[bytes]:
    """The pieces of a file called `name`, which stay as they are unless it has such a suffix."""
    if suffix := split_suffixes(name)[1]:
        compressor = _COMPRESSORS[suffix]()
        yield from map(compressor.compress, pieces)
        yield compressor.flush()
    else:
        yield from pieces
