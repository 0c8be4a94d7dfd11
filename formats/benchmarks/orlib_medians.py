"""OR-Library p-median: `n m p`, then one line `u v length` per edge. It gives the lengths of the shortest paths.

Of an edge that is listed several times the last length counts, as Beasley's description of the files says.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from ...grammar.errors import SpecError
from ...grammar.limits import enforce
from ..common.cells import ints, one_to
from ..common.document import Document
from ..common.field_matching import Content, scalar_candidate, set_candidate
from ..common.schema import Schema
from ..common.synonyms import VERTICES
from ..graphs.graph_data import matrix_candidate

_EXACT = 2**53  # Doubles add whole numbers exactly up to here.


def read(document: Document, schemas: Sequence[Schema]) -> Content:
    records = list(document.records("#%"))
    if not records:
        raise SpecError("expected a line `VERTICES EDGES MEDIANS`", document.end)
    header, *edges = records
    header.expect("VERTICES EDGES MEDIANS", 3)
    n = header.whole(0, "a number of vertices", 1, 10**9)
    medians = header.whole(2, "a number of medians", 1, n)
    header.confirm(1, len(edges), "edges")
    enforce("items", n * n, header.at())
    length = {}
    for edge in edges:
        edge.expect("u v length", 3)
        u, v = sorted(edge.whole(end, "a vertex", 1, n) - 1 for end in (0, 1))
        length[u, v] = edge.whole(2, "a whole length", 0, _EXACT // n)
    ends = ints(list(length)).reshape(-1, 2).T
    distances = dijkstra(csr_array((list(length.values()), tuple(ends)), shape=(n, n), dtype=float), directed=False)
    for vertex in np.flatnonzero(np.isinf(distances[0]))[:1]:
        raise header.error(f"no path leads from vertex 1 to vertex {vertex + 1}")
    candidates = [
        set_candidate(VERTICES, one_to(n), header.at()),
        scalar_candidate(("p", "k"), [medians], header.at(2), spare=False),
        scalar_candidate(("n",), [n], header.at()),
        matrix_candidate(one_to(n), ints(distances.ravel()), lambda _: header.at()),
    ]
    repeats = len(edges) - len(length)
    return Content(
        candidates, [f"of an edge listed again the last length counts: {repeats:,} of them"] if repeats else []
    )
