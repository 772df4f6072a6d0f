import random
import re

import pytest

from lpx.io.lp._lexer import Kind, tokenise
from lpx.io.text._words import Words
from tests.support.files import case_texts, damaged

NUMBER = r"(?>(?:[0-9]+/[0-9]+|[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|(?=\.))"
IN_WORD = r"[^ \t\f\v\n+\-*^<>=:\\]"
IN_LABEL = r"[^ \t\f\v\n:\\]"
IN_BRACKETS = r"[^ \t\f\v\n\\\[\]]"
# Two levels of brackets are as deep as the tests' texts go.
BRACKETS = rf"\[(?:{IN_BRACKETS}|\[{IN_BRACKETS}*\])*\]"
OPERATORS = {
    "ARROW": "->",
    "PLUS": r"\+",
    "MINUS": "-",
    "AT_MOST": "<=?|=<",
    "AT_LEAST": ">=?|=>",
    "EQUAL": "==?",
    "TIMES": r"\*",
    "COLON": ":",
    "SQUARE": r"[\^\[]",
}


def word(character):
    """After a bracket that stays open, brackets count for nothing."""
    return rf"(?={character})(?>(?:{BRACKETS}|(?!\[){character})*{character}*)"


def pattern(label, in_name):
    number = rf"{NUMBER}(?:(?=[.,/%]|[_'][0-9]){IN_WORD}+)?"
    number = number if in_name == IN_WORD else f"(?>{number})(?!{IN_LABEL})"
    rules = {
        "SKIP": r"[ \t\f\v\n]+|\\\*[^\\]*\*\\|\\[^\n]*",
        "LABEL": rf"(?P<label>{label})[ \t\f\v]*:",
        **OPERATORS,
        "NUMBER": rf"{number}|(?ai:inf(?:inity)?)(?!{in_name})",
        "NAME": word(in_name),
    }
    return re.compile("|".join(f"(?P<{kind}>{rule})" for kind, rule in rules.items()))


def plain_tokens(text, in_name):
    later = rf"(?![0-9.\[])(?={IN_WORD})(?:(?<=[ \t\f\v]){word(IN_LABEL)}|{word(IN_WORD)})"
    line_start, within_line = pattern(word(IN_LABEL), in_name), pattern(later, in_name)
    tokens, at, line = [], 0, 1
    while at < len(text):
        match = (within_line if tokens and tokens[-1][0] == line else line_start).match(text, at)
        if match.lastgroup != "SKIP":
            tokens.append((line, Kind[match.lastgroup], match["label"] or match[0]))
        at, line = match.end(), line + match[0].count("\n")
    return tokens


@pytest.mark.parametrize("in_name", [IN_WORD, IN_LABEL], ids=["CPLEX", "Gurobi"])
def test_the_lexer_agrees_with_regular_expressions(in_name):
    rng, texts = random.Random(0), [text for format, text in case_texts() if format == "lp"]
    for _ in range(300):
        text = damaged(damaged(rng.choice(texts), rng), rng).decode("latin-1")
        table, _, _ = tokenise(words := Words(text.encode()), in_name == IN_WORD)
        found = [(line, kind, words[code]) for line, kind, code in table]
        assert found == plain_tokens(text, in_name)
