"""Matrix Market: a square matrix as a graph, in which entry (i, j) is the weight of an edge from i to j."""

from collections.abc import Sequence

import numpy as np

from ...grammar.errors import SpecError
from ..common.cells import ints, is_nonzero, one_to, quoted, take
from ..common.document import Document, Record
from ..common.field_matching import Content
from ..common.number_stream import Stream
from ..common.schema import Schema
from .edge_list import bulk_graph, edge_graph
from .graph_data import Graph, graph_content, is_matrix, weights

_BANNER = (
    ("%%matrixmarket", "%matrixmarket"),
    ("matrix",),
    ("coordinate", "array"),
    ("real", "double", "integer", "pattern"),
    ("general", "symmetric"),
)


def read(document: Document, schemas: Sequence[Schema]) -> Content:
    banner, records = next(document.records(), None), document.records("%")
    header = next(records, None)
    if banner is None or header is None:
        raise SpecError("expected a line `%%MatrixMarket …`, then one with the sizes", document.end)
    banner.expect("%%MatrixMarket matrix coordinate FIELD SYMMETRY", 5)
    words = [word.lower() for word in banner.words]
    for index, (word, known) in enumerate(zip(words, _BANNER)):
        if word not in known:
            raise banner.error(f"expected {' or '.join(known)}, found {quoted(word)}", index)
    sparse, symmetric = words[2] == "coordinate", words[4] == "symmetric"
    header.expect("ROWS COLUMNS ENTRIES" if sparse else "ROWS COLUMNS", 2 + sparse)
    count = header.size(0)
    if header.count(1) != count:
        raise header.error(f"a graph needs a square matrix, but this one is {count} by {header.count(1)}", 1)
    if sparse:
        first = next(records, None)
        if first:
            first.expect(*(("ROW COLUMN", 2) if words[3] == "pattern" else ("ROW COLUMN VALUE", 3)))
        graph = bulk_graph(first, 0, count, header.at(), not symmetric) if first else None
        graph = graph or edge_graph([first, *records] if first else [], 0, count, header.at(), not symmetric)
        header.confirm(2, len(graph.tails), "entries")
    else:
        graph = _dense(header, count, symmetric, keep_zeros=any(map(is_matrix, schemas)))
    graph.symmetric = symmetric
    return graph_content(graph, schemas)


def _dense(header: Record, count: int, symmetric: bool, keep_zeros: bool) -> Graph:
    stream = Stream(header.document, header.offset)
    stream.confirm(2 + (count * (count + 1) // 2 if symmetric else count * count), "the sizes and the entries")
    # Entries come column by column.
    heads, tails = np.triu_indices(count) if symmetric else np.divmod(np.arange(count * count), max(count, 1))
    entries = stream.column(one_to(len(tails)) + 1)
    kept = ints(np.flatnonzero(is_nonzero(entries) | keep_zeros))
    ends = ints(tails[kept]), ints(heads[kept])
    graph = Graph(one_to(count), *ends, not symmetric, header.at(), lambda row, _: stream.at(int(kept[row]) + 2))
    graph.values.append(weights(take(entries, kept), lambda row: graph.locate(row, 0)))
    return graph
