"""Gset and rudy graphs: `n m`, then one line `u v` or `u v weight` per edge."""

from collections.abc import Sequence

from ...grammar.errors import SpecError
from ..common.document import Document
from ..common.field_matching import Content
from ..common.schema import Schema
from .edge_list import bulk_graph, edge_graph
from .graph_data import graph_content


def read(document: Document, schemas: Sequence[Schema]) -> Content:
    records = document.records("#%")
    header, first = next(records, None), next(records, None)
    if header is None:
        raise SpecError("expected a line `VERTICES EDGES`", document.end)
    header.expect("VERTICES EDGES", 2)
    count, lines = header.size(0), document.text.count("\n")
    if header.count(1) > lines:
        raise header.error(f"the header says {header.count(1)} edges, but the file has only {lines} more lines", 1)
    graph = bulk_graph(first, 0, count, header.at(), False) if first else None
    graph = graph or edge_graph([first, *records] if first else [], 0, count, header.at(), False)
    header.confirm(1, len(graph.tails), "edges")
    return graph_content(graph, schemas)
