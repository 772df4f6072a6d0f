"""Names that an editor or an encoding may have split in two. They are never merged."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter

import numpy as np

from lpx.io.text.decoding import WESTERN
from lpx.io.text.document import Document

# A character of UTF-8, as it looks when read a byte at a time.
_FOLLOWER = f"[{WESTERN[0x80:0xC0]}]"
_MISREAD = re.compile(f"[\xc2-\xdf]{_FOLLOWER}|[\xe0-\xf4]{_FOLLOWER}{{2}}")


def warn_of_garbled_names(document: Document, names: list[str]) -> None:
    document.warn_for_names(
        "a name looks garbled, as when a file mixes encodings; save the file as UTF-8",
        names,
        np.array([bool(_MISREAD.search(name)) for name in names]),
    )
    composed = [unicodedata.normalize("NFC", name) for name in names]
    counts = Counter(composed)
    pairs = zip(names, composed, strict=True)
    document.warn_for_names(
        "a name differs from another only in how its accents are encoded; the two are kept apart",
        names,
        np.array([name != plain and counts[plain] > 1 for name, plain in pairs]),
    )
