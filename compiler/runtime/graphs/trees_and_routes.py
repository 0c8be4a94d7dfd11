"""One least spanning forest, shortest path or Euler tour of a numbered graph, exactly.

Kruskal's, Dijkstra's and Hierholzer's methods, in O(m log m) time. scipy takes over on a large graph, with numbers
that a float holds exactly.
"""

import heapq

import numpy as np

from ..numbers import Number
from .numbered import FEW_EDGES, Graph
from .traversal import Components

EXACT_IN_FLOATS = 1 << 52


def least_forest(graph: Graph) -> list[int]:
    if (weights := graph.large_weights(1 << 62)) is not None:
        return _forest_in_scipy(graph, np.argsort(weights, kind="stable").tolist())
    order = sorted(range(len(graph.weights)), key=graph.weights.__getitem__)
    if len(order) > FEW_EDGES:
        return _forest_in_scipy(graph, order)
    join = Components().join
    return sorted(edge for edge in order if join(graph.tails[edge], graph.heads[edge]))


def _forest_in_scipy(graph: Graph, order: list[int]) -> list[int]:
    """A least forest depends only on the order of the weights, so scipy gets their ranks."""
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import minimum_spanning_tree

    edges, low, high = graph.simple_edges(np.array(order))
    ranks = csr_matrix((np.arange(1.0, len(edges) + 1), (low, high)), (graph.size, graph.size))
    return sorted(edges[minimum_spanning_tree(ranks).data.astype(np.int64) - 1].tolist())


def shortest_tree(graph: Graph, source: int, target: int = -1) -> dict[int, tuple[Number, int]]:
    """For each vertex that is reached by the time the target is: its distance, and the last edge of a path to it."""
    incident, weights = graph.incident(), graph.weights
    settled: dict[int, tuple[Number, int]] = {}
    queue: list[tuple[Number, int, int]] = [(0, -1, source)]
    while queue and target not in settled:
        distance, edge, vertex = heapq.heappop(queue)
        if vertex not in settled:
            settled[vertex] = distance, edge
            for other, onward in incident[vertex]:
                if other not in settled:
                    heapq.heappush(queue, (distance + weights[onward], onward, other))
    return settled


def shortest_route(graph: Graph, source: int, target: int) -> list[int] | None:
    """The edges along a shortest path, or None if there is no path."""
    if (weights := graph.large_weights(EXACT_IN_FLOATS)) is None:
        last = {vertex: edge for vertex, (_, edge) in shortest_tree(graph, source, target).items()}
    else:
        from scipy.sparse import csr_matrix
        from scipy.sparse.csgraph import dijkstra

        edges, low, high = graph.simple_edges(np.argsort(weights, kind="stable"))
        lengths = csr_matrix((weights[edges].astype(float), (low, high)), (graph.size, graph.size))
        before = dijkstra(lengths, directed=False, indices=source, return_predecessors=True)[1]
        last = {source: -1}
        for earlier, later in ((low, high), (high, low)):
            used = before[later] == earlier
            last.update(zip(later[used].tolist(), edges[used].tolist()))
    if target not in last:
        return None
    route = []
    while target != source:
        route.append(edge := last[target])
        target = graph.tails[edge] + graph.heads[edge] - target
    return route[::-1]


def closed_trail(graph: Graph, start: int) -> list[int] | None:
    """The vertices along an Euler tour, or None if some edge is out of reach. Every degree must be even."""
    onward = [iter(edges) for edges in graph.incident()]
    used, stack, tour = bytearray(len(graph.tails)), [start], []
    while stack:
        for other, edge in onward[stack[-1]]:
            if not used[edge]:
                used[edge] = 1
                stack.append(other)
                break
        else:
            tour.append(stack.pop())
    return tour[::-1] if len(tour) > len(used) else None
