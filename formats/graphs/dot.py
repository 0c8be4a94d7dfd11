"""Graphviz's DOT language."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from ...grammar.errors import SpecError
from ...grammar.limits import enforce, limit
from ..common.cells import quoted
from ..common.document import Document
from ..common.field_matching import Content
from ..common.schema import Schema
from .attributed_graph import Item, attributed_content

_TOKEN = re.compile(
    r"""(?P<skip>^[ \t]*\#[^\n]*|\n|[^\S\n]+|//[^\n]*|/\*.*?\*/)
      | "(?P<text>[^"\\]*(?:\\.[^"\\]*)*)"
      | (?P<mark>->|--|[{}\[\];,=:+<])
      | (?P<word>-?(?:\.[0-9]+|[0-9]+\.?[0-9]*)(?![\w.])|[A-Za-z_\x80-\U0010ffff][\w\x80-\U0010ffff]*)""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_Defaults = dict[str, dict[str, str]]


class _Token(NamedTuple):
    """`kind` is "name", "end", a keyword or a mark."""

    kind: str
    text: str
    offset: int


def read(document: Document, schemas: Sequence[Schema]) -> Content:
    parser = _Parser(document)
    try:
        parser.graph()
    except RecursionError:
        raise parser.error("fewer levels of nesting") from None
    return attributed_content(document, parser.nodes, list(parser.edges.values()), parser.directed, schemas)


def _tokens(document: Document) -> Iterator[_Token]:
    text, offset = document.text, 0
    while offset < len(text):
        match = _TOKEN.match(text, offset)
        if match is None:
            cause = f"{quoted(text[offset : offset + 40].split()[0])} is not DOT"
            raise SpecError(cause, document.at(offset), "put a name in quotes, and close each quote and comment")
        end = match.end()
        if match["text"] is not None:
            yield _Token("name", match["text"].replace("\\\n", "").replace('\\"', '"'), offset)
        elif match["mark"] == "<":
            end = _markup_end(document, offset)
            yield _Token("name", text[offset + 1 : end - 1], offset)
        elif match["mark"] or match[0].lower() in _KEYWORDS:
            yield _Token(match[0].lower(), match[0], offset)
        elif match["word"]:
            yield _Token("name", match[0], offset)
        offset = end
    yield _Token("end", "", len(text.rstrip()))


def _markup_end(document: Document, start: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(document.text, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    raise SpecError("this `<` is never closed", document.at(start))


class _Parser:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.tokens = _tokens(document)
        self.next = next(self.tokens)
        self.nodes: dict[str, Item] = {}
        self.edges: dict[object, Item] = {}
        self.subgraphs: dict[str, dict[str, None]] = {}
        self.strict = self.directed = False

    def error(self, expected: str) -> SpecError:
        found = "the end of the file" if self.next.kind == "end" else quoted(self.next.text)
        return SpecError(f"expected {expected}, found {found}", self.document.at(self.next.offset))

    def accept(self, *kinds: str) -> _Token | None:
        if self.next.kind not in kinds:
            return None
        token, self.next = self.next, next(self.tokens, self.next)
        return token

    def expect(self, kind: str) -> _Token:
        if token := self.accept(kind):
            return token
        raise self.error({"name": "a name", "end": "the end of the file"}.get(kind, f"`{kind}`"))

    def name(self) -> str:
        pieces = [self.expect("name").text]
        while self.accept("+"):
            pieces.append(self.expect("name").text)
        return "".join(pieces)

    def graph(self) -> None:
        self.strict = bool(self.accept("strict"))
        self.directed = (self.accept("digraph") or self.expect("graph")).kind == "digraph"
        self.accept("name")
        self.block({"node": {}, "edge": {}, "graph": {}}, {}, 1)
        self.accept(";")
        self.expect("end")

    def block(self, outer: _Defaults, members: dict[str, None], depth: int) -> list[str]:
        """Read `{ … }`, and give its vertices."""
        if depth > limit("nesting"):
            enforce("nesting", depth, self.document.at(self.next.offset))
        defaults = {kind: dict(attributes) for kind, attributes in outer.items()}
        self.expect("{")
        while not self.accept("}"):
            if keyword := self.accept("node", "edge", "graph"):
                defaults[keyword.kind] |= self.attributes()
            elif not self.accept(";"):
                members |= dict.fromkeys(self.statement(defaults, depth))
        return list(members)

    def statement(self, defaults: _Defaults, depth: int) -> list[str]:
        offset, is_node = self.next.offset, self.next.kind == "name"
        groups = [self.operand(defaults, depth)]
        while self.next.kind in ("->", "--"):
            self.expect("->" if self.directed else "--")
            groups.append(self.operand(defaults, depth))
        attributes = self.attributes()
        for name in groups[0] if is_node and len(groups) == 1 else ():
            self.nodes[name].attributes |= attributes
        for tails, heads in pairwise(groups):
            if (total := len(self.edges) + len(tails) * len(heads)) > limit("items"):
                enforce("items", total, self.document.at(offset))
            for ends in product(tails, heads):
                pair = ends if self.directed else frozenset(ends)
                key = pair if self.strict else len(self.edges)
                self.edges.setdefault(key, Item(offset, dict(defaults["edge"]), ends)).attributes.update(attributes)
        return [name for group in groups for name in group]

    def operand(self, defaults: _Defaults, depth: int) -> list[str]:
        if self.accept("subgraph") or self.next.kind == "{":
            title = self.accept("name")
            return self.block(defaults, self.subgraphs.setdefault(title.text, {}) if title else {}, depth + 1)
        names: list[str] = []
        while not names or self.accept(","):
            offset, name = self.next.offset, self.name()
            if not names and self.accept("="):  # An attribute of the graph.
                self.name()
                break
            while self.accept(":"):  # A port.
                self.name()
            self.nodes.setdefault(name, Item(offset, dict(defaults["node"])))
            names.append(name)
        return names

    def attributes(self) -> dict[str, str]:
        found = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self.name()
                found[key] = self.name() if self.accept("=") else "true"
                self.accept(",", ";")
        return found
