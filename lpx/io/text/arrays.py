"""Operations on arrays of word codes (see `Words`) that both readers use."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from lpx.core.arrays import Indices, Mask
from lpx.io.text._words import Words
from lpx.io.text.document import Codes

UNKNOWN = -1


def first_appearances(codes: Codes, words: Words) -> Codes:
    """The distinct codes, in the order in which they first appear."""
    # Equal codes mostly come in runs, of which only the first entry matters.
    codes = np.concatenate([codes[:1], codes[1:][codes[1:] != codes[:-1]]])
    first = np.full(len(words), len(codes))
    np.minimum.at(first, codes, np.arange(len(codes)))
    return np.asarray(codes[first[codes] == np.arange(len(codes))])


def carried_down(codes: Codes) -> Codes:
    """The codes with each blank, code 0, replaced by the last word before it if there is one."""
    if codes.all():
        return codes
    return np.asarray(codes[np.maximum.accumulate(np.where(codes != 0, np.arange(len(codes)), 0))])


def numbering(codes: Codes, words: Words) -> Indices:
    """An array that maps each word's code to its position in the distinct `codes`, or UNKNOWN."""
    position = np.full(len(words), UNKNOWN)
    position[codes] = np.arange(len(codes))
    return position


def look_up_keywords(codes: Codes, words: Words, keywords: Mapping[str, int]) -> Indices:
    """For each code, the value that `keywords` has for its word in upper case, or UNKNOWN."""
    distinct = first_appearances(codes, words)
    meaning = np.empty(len(words), dtype=np.int64)
    meaning[distinct] = [keywords.get(word.upper(), UNKNOWN) for word in words.texts(distinct)]
    return meaning[codes]


def repeats(keys: NDArray[np.integer]) -> Mask:
    """A mask of the entries whose key also occurs at an earlier position."""
    repeated = np.zeros(len(keys), dtype=bool)
    ordered = np.sort(keys)
    if (same := ordered[1:] == ordered[:-1]).any():
        repeated[np.argsort(keys, kind="stable")[1:][same]] = True
    return repeated
