"""Takes a text, and gives its tokens, by one regular expression. The words of the language are listed here."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .errors import Source, Span, SpecError

RESERVED = frozenset(
    re.findall(
        r"\w+",
        """problem algorithm instance family lemma reduction use solve verify worst expect given assume let find
        require minimize maximize guarantee show any assign draw sample greedily guess best while if then else for in
        not and or implies div mod default with of on true false bool int real set subset permutation table""",
    )
)
# Keywords that start a step or a member, and are names everywhere else.
SOFT_KEYWORDS = frozenset({"var", "function", "return", "break", "continue", "invariant", "decreases", "induction"})
UPDATES = ("=", "+=", "-=", "|=")
CLOSERS = {"(": ")", "[": "]", "{": "}"}

NUMBER = r"[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?"
TEXT = r'"(?:[^"\\\n]|\\.)*"'
WORD = r"[^\W\d]\w*"

_FOREIGN = {
    "&&": "and",
    "||": "or",
    "!": "not",
    "=>": "implies",
    "**": "^",
    "%": "mod",
    "<>": "!=",
    "=<": "<=",
    "===": "==",
    ":=": "=",
    "...": "..",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "−": "-",
    "–": "-",
    "—": "-",
    "×": "*",
    "·": "*",
    "÷": "/",
    "∈": "in",
    "∉": "not in",
    "∧": "and",
    "∨": "or",
    "¬": "not",
    "∪": "|",
    "∩": "&",
    "→": "->",
    "⇒": "implies",
    "…": "..",
    "∑": "sum",
}
_FIXES = {
    **{symbol: f"write `{ours}`" for symbol, ours in _FOREIGN.items()},
    **dict.fromkeys("'“”„‘’«»`", 'write text between straight double quotes, as in "a"'),
    "//": "write `div` to divide and round down, or `#` to start a comment",
    "/*": "write `#` to start a comment",
}
_TOKEN = re.compile(
    rf"(?P<SPACE>[\s;\ufeff]+)|(?P<COMMENT>#.*)|(?P<NUMBER>{NUMBER})|(?P<TEXT>{TEXT})|(?P<NAME>{WORD})"
    rf"|(?P<FOREIGN>{'|'.join(re.escape(symbol) for symbol in _FIXES if len(symbol) > 1)})"
    r"|(?P<SYMBOL>\.\.|->|[-+|=!<>]=|[-+*/^|&<>=.,:()\[\]{}])|(?P<OTHER>.)"
)


@dataclass(slots=True)
class Token:
    """`type` is NAME (for any word), NUMBER, TEXT, SYMBOL or COMMENT, until the parser narrows it."""

    type: str
    text: str
    span: Span


def source_of(text: str, name: str, path: Path | None = None) -> Source:
    return Source(name, text.replace("\r\n", "\n").replace("\r", "\n"), path)


def tokenize(source: Source) -> Iterator[Token]:
    text, start = source.text, 0
    while match := _TOKEN.match(text, start):
        kind, word = str(match.lastgroup), match.group()
        end = match.end()
        if kind == "NAME" and not text[start : end + 1].isascii():
            end = _end_of_name(text, end)
            word = unicodedata.normalize("NFC", text[start:end])
        if kind in ("FOREIGN", "OTHER"):
            raise _stray(Span(source, start, end))
        if kind == "NUMBER" and text[end : end + 1].isidentifier():
            fix = "write a product with `*`, as in `2 * x`; a name cannot start with a digit"
            raise SpecError("a number runs into a name", Span(source, start, end), fix)
        if kind != "SPACE":
            yield Token(kind, word, Span(source, start, end))
        start = end


def _end_of_name(text: str, end: int) -> int:
    """Accents and vowel signs belong to a name, though `\\w` does not match them."""
    while end < len(text) and (text[end] == "_" or unicodedata.category(text[end])[0] in "LMN"):
        end += 1
    return end


def _stray(span: Span) -> SpecError:
    if span.text == '"':
        return SpecError("this text is never closed", span, 'end it with `"` on the same line')
    shown = f"`{span.text}`" if span.text.isprintable() else f"the character U+{ord(span.text):04X}"
    return SpecError(f"{shown} is not part of the language", span, _FIXES.get(span.text))
