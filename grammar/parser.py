"""Takes a spec's text, and gives its syntax tree, by feeding our own tokens to Lark's LALR(1) parser."""

import os
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, UnexpectedToken

from .errors import Source, Span, SpecError
from .limits import enforce
from .soft_keywords import keyword_positions
from .syntax import Expr, File, Node
from .syntax_errors import END, ParseFailure
from .tokens import CLOSERS, RESERVED, Token, source_of, tokenize
from .tree_builder import Builder

GRAMMAR = Path(__file__).with_name("spec.lark")
STARTS = ["file", "expression"]


def parse(text: str, name: str = "<text>", path: Path | None = None, imported: Iterable[str] = ()) -> File:
    """`imported` names the algorithms of the files that the text uses, since those hide soft keywords."""
    source = source_of(text, name, path)
    return File(source, _parse(source, "file", frozenset(imported)))


def parse_expression(text: str, name: str = "<text>") -> Expr:
    expression: Expr = _parse(source_of(text, name), "expression", frozenset())[0]
    return expression


def _cache_file() -> str | None:
    """Lark unpickles its cache, so that must lie in a folder to which only this user can write."""
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "approxspec"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.stat()
    except (OSError, RuntimeError):
        return None
    if sys.platform != "win32" and (status.st_uid != os.getuid() or status.st_mode & 0o022):
        return None
    return str(folder / f"grammar-{sys.implementation.cache_tag}.pickle")


@cache
def _lark() -> Lark:
    return Lark(
        GRAMMAR.read_text(encoding="utf-8"),
        parser="lalr",
        lexer="basic",
        start=STARTS,
        transformer=Builder(),
        keep_all_tokens=True,
        maybe_placeholders=False,
        cache=_cache_file() or False,
    )


@cache
def _terminals() -> dict[str, str]:
    """Lark's name for each keyword and symbol."""
    return {terminal.pattern.value: terminal.name for terminal in _lark().terminals}


def _tokens(source: Source) -> Iterator[Token]:
    end = 0
    for token in tokenize(source):
        if token.type != "COMMENT":
            end = token.span.end
            yield token
    yield Token(END, "", Span(source, end, end))


def _narrow(token: Token, parser: Any, keywords: set[int]) -> Token:
    """Give a keyword or a symbol its own terminal. `keywords` are where a soft keyword wins over a name."""
    terminal = _terminals().get(token.text)
    if terminal is not None:
        is_free_word = token.type == "NAME" and token.text not in RESERVED
        choices = parser.choices()
        if not is_free_word or (terminal in choices and ("NAME" not in choices or token.span.start in keywords)):
            token.type = terminal
    return token


def _parse(source: Source, start: str, imported: frozenset[str]) -> tuple[Any, ...]:
    keywords = keyword_positions(source, imported)
    parser: Any = _lark().parse_interactive(start=start)
    brackets: list[Token] = []
    previous = None
    tokens = _tokens(source)
    for token in tokens:
        try:
            nodes: tuple[Any, ...] = parser.feed_token(_narrow(token, parser, keywords))
        except UnexpectedToken:
            expected = _expected(source, start, token, keywords)
            raise ParseFailure(token, previous, _next_if_any(tokens), expected, brackets).error() from None
        if token.text in CLOSERS:
            brackets.append(token)
            enforce("nesting", len(brackets), token.span)
        elif token.text in CLOSERS.values():
            brackets.pop()
        previous = token
    _enforce_depth(nodes)
    return nodes


def _next_if_any(tokens: Iterator[Token]) -> Token | None:
    try:
        return next((token for token in tokens if token.type != END), None)
    except SpecError:
        return None


def _expected(source: Source, start: str, stop: Token, keywords: set[int]) -> set[str]:
    """What could stand in place of `stop`. A failed parser has reduced too far to say, so this parses again."""
    parser: Any = _lark().parse_interactive(start=start)
    parser.parser_state.parse_conf.callbacks = defaultdict(lambda: len)  # Build nothing.
    for token in _tokens(source):
        if token.span == stop.span:
            break
        parser.feed_token(_narrow(token, parser, keywords))
    words = {terminal: word for word, terminal in _terminals().items()}
    return {words.get(terminal, str(terminal)) for terminal in parser.accepts()}


def _enforce_depth(roots: tuple[Node, ...]) -> None:
    level, depth = list(roots), 0
    while level:
        depth += 1
        enforce("nesting", depth, level[0].span)
        level = [child for node in level for child in node.children()]
