"""Takes a text, and gives the places at which a word such as `var` or `return` is a keyword if it starts a step.

These words are not reserved. One is a name when a value is given to it, as in `var = 3`, and when an algorithm of that
name has been declared, since a bare name is then a step too.
"""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import pairwise

from .errors import Source, SpecError
from .literals import text_value
from .tokens import SOFT_KEYWORDS, UPDATES, Token, tokenize

_ANY_SOFT_KEYWORD = re.compile(rf"\b({'|'.join(sorted(SOFT_KEYWORDS))})\b")


def keyword_positions(source: Source, imported: Iterable[str]) -> set[int]:
    """`imported` names the algorithms of other files."""
    tokens = _code(source) if _ANY_SOFT_KEYWORD.search(source.text) else []
    hidden, positions, depth = set(imported), set(), 0
    declaring: set[str] = set()  # An algorithm cannot run itself, so its name hides nothing until it has ended.
    for at, token in enumerate(tokens):
        depth += (token.text == "{") - (token.text == "}")
        if token.text == "}" and not depth:
            hidden |= declaring
        elif at and tokens[at - 1].text == "algorithm":
            declaring.add(token.text)
        elif token.text in SOFT_KEYWORDS and not (depth and token.text in hidden) and not _is_target(tokens, at):
            positions.add(token.span.start)
    return positions


def declared_algorithms(source: Source) -> set[str]:
    return {name.text for word, name in pairwise(_code(source)) if word.text == "algorithm"}


def used_files(source: Source) -> list[str]:
    """The paths after `use`, as they are written."""
    paths = []
    for word, path in pairwise(_code(source) if '"' in source.text else []):
        if word.text == "use" and path.type == "TEXT":
            with suppress(SpecError):
                paths.append(text_value(path))
    return paths


def _code(source: Source) -> list[Token]:
    """The tokens before the first fault, which the parser will report."""
    tokens = []
    with suppress(SpecError):
        for token in tokenize(source):
            if token.type != "COMMENT":
                tokens.append(token)
    return tokens


def _is_target(tokens: Sequence[Token], at: int) -> bool:
    """Whether `=` or the like follows this word and its indices."""
    depth = 0
    for later in range(at + 1, len(tokens)):
        text = tokens[later].text
        if not depth and text != "[":
            return text in UPDATES
        depth += (text == "[") - (text == "]")
    return False
