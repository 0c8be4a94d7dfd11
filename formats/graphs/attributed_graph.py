"""Graphs whose vertices and edges carry named attributes: GML, GraphML and DOT."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ...grammar.errors import Location, SpecError
from ..common.cell_parsing import spelt_number, spelt_truth
from ..common.cells import ints, is_number, label, quoted
from ..common.document import Document
from ..common.field_matching import Content, Field, vector_candidate
from ..common.schema import Schema
from ..common.synonyms import WEIGHTS, has_ends, own_names, plain
from .graph_data import Graph, graph_content, is_matrix

_EDGE_WEIGHTS = ("weight", *WEIGHTS, "len", "label")
_VERTEX_WEIGHTS = ("weight", "w", "cost")


@dataclass
class Item:
    """A vertex or an edge: its offset in the file, its attributes, and an edge's ends."""

    offset: int
    attributes: dict[str, str] = field(default_factory=dict)
    ends: tuple[str, str] = ("", "")


def attributed_content(
    document: Document,
    nodes: dict[str, Item],
    edges: list[Item],
    directed: bool,
    schemas: Sequence[Schema],
    labels: list[str] | None = None,
) -> Content:
    """`labels` names the vertices, if their keys in `nodes` do not."""
    position = {key: index for index, key in enumerate(nodes)}
    for edge in edges:
        for end in edge.ends:
            if end not in position:
                raise SpecError(f"there is no vertex {quoted(end)}", document.at(edge.offset))
    tails, heads = (ints([position[edge.ends[side]] for edge in edges]) for side in (0, 1))
    vertices = [label(name) for name in labels or nodes]
    graph = Graph(vertices, tails, heads, directed, document.word(0, 0), lambda row, _: document.at(edges[row].offset))
    columns = [
        (schema, i)
        for schema in schemas
        if has_ends(schema) or is_matrix(schema)
        for i in range(2, len(schema.columns))
    ]
    graph.values = _fields(document, edges, columns, _EDGE_WEIGHTS, graph.notes, "edge")
    columns = [(schema, 1) for schema in schemas if schema.shape == "indexed" and len(schema.columns) == 2]
    for value in _fields(document, list(nodes.values()), columns, _VERTEX_WEIGHTS, graph.notes, "vertex"):
        keys = [vertex for vertex, cell in zip(vertices, _cells(value)) if cell is not None]
        graph.extras.append(vector_candidate("v", keys, _present(value), value.spare))
    return graph_content(graph, schemas)


def _cells(value: Field) -> list[Any]:
    assert isinstance(value.column, list)
    return value.column


def _present(value: Field) -> Field:
    rows = [row for row, cell in enumerate(_cells(value)) if cell is not None]
    return replace(value, column=[_cells(value)[row] for row in rows], locate=lambda row: value.locate(rows[row]))


def _fields(
    document: Document,
    items: list[Item],
    columns: list[tuple[Schema, int]],
    usual: tuple[str, ...],
    notes: list[str],
    what: str,
) -> list[Field]:
    """The attributes that the columns name, after one that is usually a weight if a number is still wanted."""
    samples = {name: text for item in reversed(items) for name, text in item.attributes.items()}
    names = {plain(name): name for name in samples}
    fields, unnamed = {}, False
    for schema, index in columns:
        kind = schema.columns[index].kind
        own = next((names[name] for name in own_names(schema, index)[:1] if name in names), None)
        if own is not None and kind != "set":
            fields[own] = _field(document, items, own, kind, spare=True)
        unnamed = unnamed or (own is None and kind == "number")
    if unnamed:
        found = (names[name] for name in usual if name in names and names[name] not in fields)
        # Any other attribute must be right; a label is a weight only if it looks like one.
        if weight := next((name for name in found if plain(name) != "label" or _is_decimal(samples[name])), None):
            fields = {weight: _field(document, items, weight, "number", spare=False), **fields}
    ignored = [name for name, text in samples.items() if name not in fields and is_number(text)]
    if ignored:
        notes.append(f"ignored the {what} attribute{'s' * (len(ignored) > 1)} {', '.join(map(quoted, ignored[:8]))}")
    return list(fields.values())


def _is_decimal(text: str) -> bool:
    """An automaton's `1/0` is none."""
    return is_number(text) and "/" not in text


def _field(document: Document, items: list[Item], name: str, kind: str, spare: bool) -> Field:
    def locate(row: int) -> Location:
        return document.at(items[row].offset)

    def cell(row: int, text: str) -> Any:
        try:
            if kind == "label":
                return label(text)
            return spelt_truth(text) if kind == "truth" else spelt_number(text, ".")
        except SpecError as error:
            raise type(error)(error.cause, locate(row)) from None

    texts = (item.attributes.get(name, "").strip() for item in items)
    column = [cell(row, text) if text else None for row, text in enumerate(texts)]
    return Field((plain(name),), kind, column, locate, spare=spare)
