"""One heaviest matching, or one lightest perfect matching, of a numbered graph, exactly.

Edmonds's blossom method, in O(n³) time for each component: in networkx, or in rustworkx for a large one. A large
bipartite graph is an assignment problem for scipy. All three get whole numbers that they hold exactly.
"""

import math
from collections.abc import Sequence

import numpy as np

from ....grammar.errors import LimitError
from ..numbers import is_rational
from ..vectors import Array
from .all_answers import matchings
from .numbered import FEW_EDGES, Graph
from .traversal import Components
from .trees_and_routes import EXACT_IN_FLOATS

_FEW_FOR_NETWORKX = 300
_MOST_TO_SEARCH = 16
_MOST_IN_RUSTWORKX = 1 << 100  # It computes in 128 bits.


def optimal_matching(graph: Graph, perfect: bool) -> Sequence[int] | None:
    """Its edges, or None if a perfect one is wanted and there is none."""
    rationals = [weight for weight in graph.weights if is_rational(weight)]
    if len(rationals) < len(graph.weights):  # The libraries would round.
        if graph.size > _MOST_TO_SEARCH:
            cause = f"a matching on irrational weights takes at most {_MOST_TO_SEARCH} vertices"
            raise LimitError(cause, None, "round the weights, as in `floor(w * 10^9)`")
        return next(matchings(graph, perfect, graph.weights), None)
    scale = math.lcm(*{weight.denominator for weight in rationals})
    gains = [int(weight * scale) for weight in rationals]
    if perfect:  # All perfect matchings have the same size, so a shift keeps their order.
        ceiling = max(gains, default=0) + 1
        gains = [ceiling - gain for gain in gains]
    order = sorted((edge for edge, gain in enumerate(gains) if gain > 0), key=gains.__getitem__, reverse=True)
    edges, low, high = graph.simple_edges(np.array(order, np.int64))
    gains = [gains[edge] for edge in edges.tolist()]
    found = _assignment(graph.size, low, high, gains, perfect) if len(edges) > FEW_EDGES else None
    if found is None:
        found = _by_components(list(zip(low.tolist(), high.tolist(), gains)), perfect)
    return None if perfect and 2 * len(found) < graph.size else sorted(edges[found].tolist())


def _by_components(edges: list[tuple[int, int, int]], most_edges: bool) -> list[int]:
    components = Components()
    for u, v, _ in edges:
        components.join(u, v)
    parts: dict[object, dict[tuple[int, int], int]] = {}
    for position, (u, v, _) in enumerate(edges):
        parts.setdefault(components.root(u), {})[u, v] = position
    pairs = ((part, _blossoms([edges[at] for at in part.values()], most_edges)) for part in parts.values())
    return [part[min(pair), max(pair)] for part, matched in pairs for pair in matched]


def _blossoms(edges: list[tuple[int, int, int]], most_edges: bool) -> list[tuple[int, int]]:
    """On a connected graph, whose heaviest edge is the first."""
    if len(edges) < 3:
        return [edges[0][:2]]
    if len(edges) <= _FEW_FOR_NETWORKX or edges[0][2] > _MOST_IN_RUSTWORKX:
        import networkx

        small = networkx.Graph()
        small.add_weighted_edges_from(edges)
        return list(networkx.max_weight_matching(small, maxcardinality=most_edges))
    import rustworkx

    large: rustworkx.PyGraph[int, int] = rustworkx.PyGraph()
    nodes = {vertex: large.add_node(vertex) for vertex in sorted({end for edge in edges for end in edge[:2]})}
    large.add_edges_from([(nodes[u], nodes[v], gain) for u, v, gain in edges])
    return [(large[u], large[v]) for u, v in rustworkx.max_weight_matching(large, most_edges, weight_fn=int)]


def _assignment(size: int, low: Array, high: Array, gains: list[int], most_edges: bool) -> list[int] | None:
    """None unless the graph is bipartite and its numbers are small enough."""
    from scipy.sparse import csgraph, csr_matrix, hstack, identity

    # In the bipartite double cover, a vertex's two copies are apart exactly if its component has no odd cycle.
    cover = csr_matrix((np.ones(2 * len(low)), (np.r_[low, high], np.r_[high, low] + size)), (2 * size, 2 * size))
    parts = csgraph.connected_components(cover, directed=False)[1]
    if (parts[:size] == parts[size:]).any() or 4 * size * (gains[0] + 1) > EXACT_IN_FLOATS:
        return None
    on_left = parts[low] < parts[low + size]
    rows = np.unique(np.where(on_left, low, high), return_inverse=True)[1]
    columns = np.unique(np.where(on_left, high, low), return_inverse=True)[1]
    costs = csr_matrix((gains[0] + 1.0 - np.array(gains), (rows, columns)))
    mates = csgraph.maximum_bipartite_matching(costs, perm_type="column")
    if gains[0] != gains[-1] and not (most_edges and 2 * (mates >= 0).sum() < size):
        if not most_edges:  # Each row gets a column of its own, which stands for staying single.
            costs = hstack([costs, (gains[0] + 1.0) * identity(costs.shape[0])], "csr")
        mates = csgraph.min_weight_full_bipartite_matching(costs)[1]
    found: list[int] = np.flatnonzero(mates[rows] == columns).tolist()
    return found
