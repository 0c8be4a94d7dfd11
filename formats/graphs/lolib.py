"""LOLIB: maybe a title, then `n` and an n-by-n matrix. Its diagonal and its zeros are no arcs."""

from collections.abc import Sequence

import numpy as np

from ..common.cells import ints, is_nonzero, is_number, one_to, take
from ..common.document import Document
from ..common.field_matching import Content
from ..common.number_stream import Stream
from ..common.schema import Schema
from .graph_data import Graph, graph_content, is_matrix, matrix_candidate, weights


def read(document: Document, schemas: Sequence[Schema]) -> Content:
    records = document.records("#")
    first, second = next(records, None), next(records, None)
    titled = first and second and not all(map(is_number, first.words))
    stream = Stream(document, second.offset if titled and second else 0)
    n = stream.count(0)
    stream.confirm(1 + n * n, f"the size and a {n}-by-{n} matrix")
    entries = stream.column(one_to(n * n))
    present = is_nonzero(entries)
    present[:: n + 1] = False
    index = ints(np.flatnonzero(present))
    tails, heads = np.divmod(index, max(n, 1))
    graph = Graph(one_to(n), tails, heads, True, stream.at(0), lambda row, _: stream.at(int(index[row]) + 1))
    graph.values.append(weights(take(entries, index), lambda row: graph.locate(row, 0)))
    content = graph_content(graph, [schema for schema in schemas if not is_matrix(schema)])
    if any(map(is_matrix, schemas)):
        content.candidates.append(matrix_candidate(graph.vertices, entries, lambda row: stream.at(row + 1)))
    return content
