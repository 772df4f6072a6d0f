"""The shared kernels and the line index agree with plain versions."""

import random
import re
from fractions import Fraction

import numpy as np
from gmpy2 import mpq

from lpx.io.mps._scanner import Scanner
from lpx.io.numbers import number_text, parse_number
from lpx.io.text._line_ends import with_line_feeds
from lpx.io.text._numbers import Category, read_numbers
from lpx.io.text.document import Document


def interned(texts):
    scanner = Scanner("".join(f" {text}\n" for text in texts).encode(), "free")
    return scanner.words, scanner.records()[:, 2]


def random_number(rng):
    """A decimal or a fraction, short or long, and now and then malformed."""

    def digits(most):
        return "".join(rng.choices("001234567899", k=rng.randint(0, most)))

    def sign():
        return rng.choice(["", "", "+", "-"])

    most = rng.choice([3, 14, 22, 90])
    tail = rng.choice(["", ".", f".{digits(most)}", f"/{digits(most)}"])
    exponent = rng.choice(["", "", rng.choice("eEdD") + sign() + digits(3)])
    return sign() + digits(most) + tail + exponent + rng.choice([""] * 20 + list(".x-,/")) or "0"


def plain_value(text):
    try:
        return mpq(Fraction(re.sub("[dD]", "e", text)))
    except (ValueError, ZeroDivisionError):
        return None


def plain_category(text, value):
    if abs(value) < 10**30:
        return Category.PLAIN if abs(value) < 10**20 else Category.LARGE
    return Category.HUGE_BY_EXPONENT if re.search("[eEdD]", text) else Category.HUGE_IN_FULL


def test_words_share_a_code_only_if_they_are_equal():
    rng = random.Random(0)
    texts = ["".join(rng.choices("aaaaab", k=rng.randint(1, 20))) for _ in range(20_000)]
    words, codes = interned(texts)
    assert words.texts(codes) == texts
    assert len(words) == 1 + len(set(texts))


def test_ordinary_numbers_are_exact_and_other_words_are_left():
    rng = random.Random(1)
    texts = [random_number(rng) for _ in range(8000)]
    for edge in (2**64, 10**19, 10**20, 10**30):
        texts += [
            form.format(edge + step) for step in (-1, 0) for form in ("{}", "-{}0/10", "1/{}")
        ]
    texts += ["0e99", "1e20", "1e400", "1e401", f"1e{2**64}0/1", "1/-2", "+1/2", "010/08", "0x10"]
    words, codes = interned(texts * 2)
    value, category = np.empty(len(words), dtype=object), np.zeros(len(words), dtype=np.int8)
    left = set(read_numbers(words, codes, value, category, 400).tolist())
    for k, (text, code) in enumerate(zip(texts * 2, codes, strict=True)):
        exponent = re.search(r"[eEdD][+-]?(\d+)", text)
        expected = None if exponent and int(exponent[1]) > 400 else plain_value(text)
        assert value[code] == expected and (k in left) == (expected is None)
        assert category[code] == (Category.INVALID if k in left else plain_category(text, expected))
    assert set(category) == set(Category) - {Category.INFINITE}


def test_numbers_of_any_length_are_parsed_and_written_exactly():
    rng = random.Random(2)
    for text in (random_number(rng) for _ in range(2000)):
        if (value := plain_value(text)) is not None:
            assert parse_number(text) == value == parse_number(number_text(value))


def test_line_ends_become_line_feeds():
    rng = random.Random(3)
    for _ in range(1000):
        text = bytes(rng.choices(b"\r\n\0a", k=rng.randint(0, 9)))
        assert with_line_feeds(text) == re.sub(rb"\r\n?", b"\n", text)


def test_lines_are_found_across_blocks():
    rng = random.Random(4)
    lines = [str(k % 10) * rng.choice([0, 0, 1, 63, 4095, 4096, 9000]) for k in range(300)]
    document, offset = Document("model", "\n".join(lines).encode(), 0), 0
    for number, line in enumerate(lines, start=1):
        assert document.excerpt(number) == line[:1000]
        assert document.line_at(offset) == document.line_at(offset + len(line)) == number
        offset += len(line) + 1
