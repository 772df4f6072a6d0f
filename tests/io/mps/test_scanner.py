import random

import pytest

from lpx.io.mps._scanner import Scanner

FIELDS = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)]
NUMBER_FIELDS = (3, 5)


def free_line(rng):
    return " " + "".join(rng.choices("ab1é+ \t    ", k=rng.randint(0, 18)))


def fixed_line(rng):
    line = ""
    for field, (start, end) in enumerate(FIELDS):
        text = "".join(rng.choices("12" if field in NUMBER_FIELDS else "aé  ", k=end - start))
        line = line.ljust(start) + rng.choice([str.ljust, str.rjust])(
            text[: rng.randint(0, len(text))], end - start
        )
    return line


def split_fixed(line):
    return [text for start, end in FIELDS if (text := line[start:end].strip())]


@pytest.mark.parametrize(
    ("layout", "random_line", "split"),
    [("free", free_line, str.split), ("fixed", fixed_line, split_fixed)],
)
def test_the_scanner_agrees_with_splitting_and_slicing(layout, random_line, split):
    rng = random.Random(0)
    lines = [random_line(rng) for _ in range(2000)]
    scanner = Scanner("\n".join(lines).encode(), layout)
    found = [
        (record[0], record[1], scanner.words.texts(record[2 : 2 + record[1]]))
        for record in scanner.records()
    ]
    numbered = enumerate(map(split, lines), start=1)
    assert found == [(line, min(len(words), 7), words[:6]) for line, words in numbered if words]
