"""Takes a graph as any format describes it, and gives its candidate fields: vertices, edges or arcs, and matrices."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...grammar.errors import Location
from ..common.cells import Ints, codes, ints, take
from ..common.field_matching import Candidate, Content, Field, scalar_candidate, set_candidate, vector_candidate
from ..common.schema import Column, Schema
from ..common.synonyms import ARCS, EDGES, VERTICES, WEIGHTS, has_ends, plain, words

VERTEX_WEIGHTS = words("weight w weights cost costs c value prize")
_MATRIX = words("distance dist d cost c w weight length matrix")


@dataclass
class Graph:
    """`tails` and `heads` hold positions in `vertices`. `locate(edge, 0 or 1)` finds an end.

    A `symmetric` graph comes from a matrix, in which each edge stands for an entry in both directions.
    With `by_name`, none of the `values` is the edges' weight, so a matrix takes only the one that it names.
    """

    vertices: Column
    tails: Ints
    heads: Ints
    directed: bool
    where: Location
    locate: Callable[[int, int], Location]
    values: list[Field] = field(default_factory=list)
    extras: list[Candidate] = field(default_factory=list)
    symmetric: bool = False
    by_name: bool = False
    notes: list[str] = field(default_factory=list)


def weights(column: Column, locate: Callable[[int], Location]) -> Field:
    return Field(("weight", *WEIGHTS), "number", column, locate)


def vertex_weights(keys: Column, column: Column, locate: Callable[[int], Location]) -> Candidate:
    return vector_candidate("v", keys, Field(("vertex weights", *VERTEX_WEIGHTS), "number", column, locate))


def is_matrix(schema: Schema) -> bool:
    return schema.shape == "indexed" and len(schema.columns) == 3 and schema.columns[2].kind == "number"


def wants_graph(schemas: Sequence[Schema]) -> bool:
    return any(
        has_ends(schema) or (is_matrix(schema) and schema.columns[0].domain == schema.columns[1].domain)
        for schema in schemas
    )


def unmirrored(tails: Ints, heads: Ints, values: Sequence[Column] = ()) -> Ints:
    """The rows that remain when an edge listed in both directions, with the same values, counts once."""
    backward = tails > heads
    if not backward.any() or not (tails < heads).any():
        return ints(np.arange(len(tails)))
    keys = [np.minimum(tails, heads), np.maximum(tails, heads), *map(codes, values)]
    if keys[0].min() >= 0 and keys[1].max() < 1 << 31:
        keys[:2] = [keys[0] << 31 | keys[1]]
        if np.diff(np.sort(keys[0])).all():
            return ints(np.arange(len(tails)))
    order = np.lexsort(keys)
    opens = np.ones(len(order), dtype=bool)
    opens[1:] = np.any([np.diff(key[order]) != 0 for key in keys], axis=0)
    group, firsts = np.cumsum(opens) - 1, np.flatnonzero(opens)
    # Among equal edges, each row against the first one's direction cancels one row along it.
    against = backward[order] != backward[order][firsts][group]
    seen = np.cumsum(against)
    along = np.bincount(group[~against])
    return ints(np.sort(order[~against | (seen - seen[firsts][group] > along[group])]))


def graph_content(graph: Graph, schemas: Sequence[Schema]) -> Content:
    candidates = [
        set_candidate(VERTICES, graph.vertices, graph.where),
        scalar_candidate(("n",), [len(graph.vertices)], graph.where),
    ]
    notes = list(graph.notes)
    tables = sorted(
        filter(has_ends, schemas), key=lambda schema: (plain(schema.name) not in EDGES + ARCS, schema.optional)
    )
    if tables:
        own = ARCS if graph.directed else EDGES
        name = plain(next((schema for schema in tables if plain(schema.name) in own), tables[0]).name)
        directed = name in ARCS[:2] or (graph.directed and name not in EDGES[:2])
        fields = _directed(graph) if directed else _undirected(graph, notes)
        if directed and not graph.directed and not graph.symmetric:
            notes.append("the graph is undirected: each edge is read as one arc, in the direction written")
        candidates.append(Candidate((*own, name) if name in EDGES + ARCS else own, "table", fields, ("edges",)))
    if any(map(is_matrix, schemas)) and graph.values:
        fields = _directed(graph) if graph.directed else _both_ways(graph, _kept(graph))
        if graph.by_name:
            candidates += [Candidate(value.names, "indexed", (*fields[:2], value), spare=True) for value in fields[2:]]
        else:
            candidates.append(Candidate(_MATRIX, "indexed", fields[:3], ("edges",)))
    return Content(candidates + graph.extras, notes)


def _kept(graph: Graph) -> Ints:
    return unmirrored(graph.tails, graph.heads, [value.column for value in graph.values if not value.quiet])


def _undirected(graph: Graph, notes: list[str]) -> tuple[Field, ...]:
    rows = _kept(graph)
    if merged := len(graph.tails) - len(rows):
        notes.append(f"edges listed in both directions count once: {merged:,} of them")
    return _fields(graph, rows, graph.tails[rows], graph.heads[rows])


def _directed(graph: Graph) -> tuple[Field, ...]:
    rows = ints(np.arange(len(graph.tails)))
    return _both_ways(graph, rows) if graph.symmetric else _fields(graph, rows, graph.tails, graph.heads)


def _both_ways(graph: Graph, rows: Ints) -> tuple[Field, ...]:
    back = rows[graph.tails[rows] != graph.heads[rows]]
    tails = np.concatenate([graph.tails[rows], graph.heads[back]])
    heads = np.concatenate([graph.heads[rows], graph.tails[back]])
    return _fields(graph, np.concatenate([rows, back]), tails, heads)


def _fields(graph: Graph, rows: Ints, tails: Ints, heads: Ints) -> tuple[Field, ...]:
    def kept(value: Field) -> Field:
        return replace(value, column=take(value.column, rows), locate=lambda row: value.locate(int(rows[row])))

    return (
        Field(("tail",), "label", take(graph.vertices, tails), lambda row: graph.locate(int(rows[row]), 0), "v"),
        Field(("head",), "label", take(graph.vertices, heads), lambda row: graph.locate(int(rows[row]), 1), "v"),
        *map(kept, graph.values),
    )


def matrix_candidate(vertices: Column, entries: Column, locate: Callable[[int], Location]) -> Candidate:
    """A full square matrix, given row by row."""
    positions = ints(np.arange(len(vertices)))
    fields = (
        Field(("row",), "label", take(vertices, np.repeat(positions, len(vertices))), locate, "v"),
        Field(("column",), "label", take(vertices, np.tile(positions, len(vertices))), locate, "v"),
        weights(entries, locate),
    )
    return Candidate(_MATRIX, "indexed", fields, ("edges",))
