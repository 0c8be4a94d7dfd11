"""GML. Vertices are named by their labels if each has its own, else by their ids."""

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ...grammar.errors import SpecError
from ...grammar.limits import enforce
from ..common.cells import quoted
from ..common.document import Document
from ..common.field_matching import Content
from ..common.schema import Schema
from .attributed_graph import Item, attributed_content

_TOKEN = re.compile(r'#.*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_ENTITY = re.compile(r"&#?\w{1,10};")


@dataclass
class _Block:
    key: str
    item: Item
    blocks: list["_Block"] = field(default_factory=list)


def read(document: Document, schemas: Sequence[Schema]) -> Content:
    graphs = [block for block in _parse(document).blocks if block.key == "graph"]
    if len(graphs) != 1:
        where = document.at(graphs[1].item.offset if graphs else 0)
        raise SpecError(f"expected one `graph [ … ]`, found {len(graphs)}", where)

    def pop(block: _Block, key: str) -> str:
        if key not in block.item.attributes:
            raise SpecError(f"this {block.key} has no `{key}`", document.at(block.item.offset))
        return block.item.attributes.pop(key)

    nodes: dict[str, Item] = {}
    edges = []
    for block in graphs[0].blocks:
        if block.key == "edge":
            block.item.ends = (pop(block, "source"), pop(block, "target"))
            edges.append(block.item)
        elif block.key == "node" and nodes.setdefault(key := pop(block, "id"), block.item) is not block.item:
            raise SpecError(f"a second node has the id {quoted(key)}", document.at(block.item.offset))
    labels = [node.attributes.pop("label", "") for node in nodes.values()]
    distinct = all(labels) and len(set(labels)) == len(labels)
    directed = graphs[0].item.attributes.get("directed") == "1"
    return attributed_content(document, nodes, edges, directed, schemas, labels if distinct else None)


def _parse(document: Document) -> _Block:
    levels = [_Block("", Item(0))]
    key: re.Match[str] | None = None
    deepest = 0
    for match in (each for each in _TOKEN.finditer(document.text) if each[0][0] != "#"):
        token = match[0]
        if key is None:
            if token == "]" and len(levels) > 1:
                levels.pop()
            elif token[0].isalpha() or token[0] == "_":
                key = match
            else:
                raise SpecError(f"expected a key, found {quoted(token)}", document.at(match.start()))
            continue
        if token == "[":
            levels[-1].blocks.append(block := _Block(key[0], Item(key.start())))
            levels.append(block)
            if len(levels) > deepest:
                enforce("nesting", deepest := len(levels), document.at(match.start()))
        elif token == "]" or token.count('"') == 1:
            raise SpecError(f"{quoted(key[0])} has no complete value", document.at(match.start()))
        elif key[0] in ("id", "source", "target") and key[0] in levels[-1].item.attributes:
            raise SpecError(f"`{key[0]}` is given twice", document.at(key.start()))
        else:
            levels[-1].item.attributes[key[0]] = _ENTITY.sub(lambda m: html.unescape(m[0]), token.strip('"'))
        key = None
    if key is not None or len(levels) > 1:
        raise SpecError("the file ends before its last `]`", document.end, "check that it is complete")
    return levels[0]
