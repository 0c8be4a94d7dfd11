"""GraphML, through the standard library's XML parser. Vertices are named by their ids."""

import re
from collections.abc import Sequence
from xml.parsers import expat

from ...grammar.errors import SpecError
from ..common.cells import quoted
from ..common.document import Document
from ..common.field_matching import Content
from ..common.schema import Schema
from .attributed_graph import Item, attributed_content


def read(document: Document, schemas: Sequence[Schema]) -> Content:
    reader = _Reader(document)
    try:
        reader.parser.Parse(document.text, True)
    except expat.ExpatError as error:
        where = document.at(reader.offset(error.lineno, error.offset))
        raise SpecError(f"this is not well-formed XML: {expat.ErrorString(error.code)}", where) from None
    if reader.default is None:
        raise SpecError("the file has no `<graph>`", document.end)
    directed = reader.default if reader.directed is None else reader.directed
    return attributed_content(document, reader.nodes, reader.edges, directed, schemas)


class _Reader:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.line_starts = [0, *(match.end() for match in re.finditer("\n", document.text))]
        self.nodes: dict[str, Item] = {}
        self.edges: list[Item] = []
        self.default: bool | None = None
        self.directed: bool | None = None
        self.names: dict[str, str] = {}
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.key: dict[str, str] = {}
        self.item: Item | None = None
        self.datum = ""
        self.text: list[str] = []
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.text.append
        self.parser.EntityDeclHandler = self.entity

    def offset(self, line: int, column: int) -> int:
        return min(self.line_starts[min(line, len(self.line_starts)) - 1] + column, len(self.document.text))

    def here(self) -> int:
        return self.offset(self.parser.CurrentLineNumber, self.parser.CurrentColumnNumber)

    def error(self, cause: str) -> SpecError:
        return SpecError(cause, self.document.at(self.here()))

    def entity(self, *_: object) -> None:
        raise self.error("declared XML entities are not supported")

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        def required(name: str) -> str:
            if name not in attributes:
                raise self.error(f"this `<{tag}>` has no `{name}`")
            return attributes[name]

        self.text.clear()
        if tag == "key":
            self.key, key = attributes, required("id")
            self.names[key] = attributes.get("attr.name", key)
        elif tag == "data":
            self.datum = self.names.get(required("key"), attributes["key"])
        elif tag == "hyperedge" or (tag == "graph" and self.default is not None):
            raise self.error("hyperedges, nested graphs and several graphs in one file are not supported")
        elif tag == "graph":
            self.default = attributes.get("edgedefault") == "directed"
        elif tag == "node":
            self.item = Item(self.here(), dict(self.defaults[tag]))
            if self.nodes.setdefault(required("id"), self.item) is not self.item:
                raise self.error(f"a second node has the id {quoted(attributes['id'])}")
        elif tag == "edge":
            self.item = Item(self.here(), dict(self.defaults[tag]), (required("source"), required("target")))
            self.edges.append(self.item)
            self.orient(attributes["directed"] in ("true", "1") if "directed" in attributes else bool(self.default))

    def orient(self, directed: bool) -> None:
        if self.directed not in (None, directed):
            raise self.error("the graph has both directed and undirected edges")
        self.directed = directed

    def end(self, tag: str) -> None:
        text = "".join(self.text).strip()
        if tag == "default" and self.key:
            for kind, defaults in self.defaults.items():
                if self.key.get("for", "all") in (kind, "all"):
                    defaults[self.names[self.key["id"]]] = text
        elif tag == "data" and self.item is not None:
            self.item.attributes[self.datum] = text
        elif tag in ("node", "edge"):
            self.item = None
