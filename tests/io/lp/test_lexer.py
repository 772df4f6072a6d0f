import random
import re

from lpx.io.lp._lexer import Kind, tokenise
from lpx.io.text._words import Words
from tests.support.files import case_texts, damaged

WORD = r"[^ \t\f\v\n+\-*^<>=:\\]"
NUMBER = r"(?>(?:[0-9]+/[0-9]+|[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|(?=\.))"
RULES = {
    "SKIP": r"[ \t\f\v\n]+|\\\*[^\\]*\*\\|\\[^\n]*",
    "ARROW": "->",
    "PLUS": r"\+",
    "MINUS": "-",
    "AT_MOST": "<=?|=<",
    "AT_LEAST": ">=?|=>",
    "EQUAL": "==?",
    "TIMES": r"\*",
    "COLON": ":",
    "SQUARE": r"[\^\[]",
    "LABEL": rf"(?P<label>{WORD}+)[ \t\f\v]*:",
    "NUMBER": rf"{NUMBER}(?:(?=[.,/%]|[_'][0-9]){WORD}+)?|(?ai:inf(?:inity)?)(?!{WORD})",
    "NAME": f"{WORD}+",
}


def pattern(rules):
    return re.compile("|".join(f"(?P<{kind}>{rule})" for kind, rule in rules.items()))


LINE_START = pattern(RULES)
WITHIN_LINE = pattern(RULES | {"LABEL": f"(?![0-9.]){RULES['LABEL']}"})


def plain_tokens(text):
    tokens, at, line = [], 0, 1
    while at < len(text):
        match = (WITHIN_LINE if tokens and tokens[-1][0] == line else LINE_START).match(text, at)
        if match.lastgroup != "SKIP":
            tokens.append((line, Kind[match.lastgroup], match["label"] or match[0]))
        at, line = match.end(), line + match[0].count("\n")
    return tokens


def test_the_lexer_agrees_with_regular_expressions():
    rng, texts = random.Random(0), [text for format, text in case_texts() if format == "lp"]
    for _ in range(300):
        text = damaged(damaged(rng.choice(texts), rng), rng).decode("latin-1")
        table, _ = tokenise(words := Words(text.encode()))
        assert [(line, kind, words[code]) for line, kind, code in table] == plain_tokens(text)
