"""Names for formats that split their lines at white space."""

from collections.abc import Sequence


def as_words(names: Sequence[str]) -> list[str]:
    """Distinct names without white space, which becomes "_". Names that fit stay as they are."""
    taken, used = set(names), set()
    words = []
    for name in names:
        word = stem = "".join("_" if c.isspace() else c for c in name) or "_"
        repeat = 1
        while word in used or (word != name and word in taken):
            repeat += 1
            word = f"{stem}_{repeat}"
        used.add(word)
        words.append(word)
    return words
