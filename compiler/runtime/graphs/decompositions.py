"""The graph built-ins that split a graph, or follow a map: each has one answer, which no weight affects."""

import heapq
from itertools import chain

import numpy as np

from ....grammar.limits import enforce
from ..operators import as_set, assigned, elements
from ..values import List, Map, Set, Value
from .maximum_flow import reachable, successors
from .numbered import FEW_EDGES, Graph


def _induced(vertices: Set, edges: Value) -> list[tuple[int, int]]:
    """The edges among these vertices, by position."""
    graph, size = Graph.of(edges, list(vertices), weighted=False), len(vertices)
    return [(u, v) for u, v in zip(graph.tails, graph.heads) if u < size and v < size]


def _undirected(size: int, pairs: list[tuple[int, int]]) -> list[list[int]]:
    return successors(size, pairs + [(v, u) for u, v in pairs])


def _component_numbers(size: int, pairs: list[tuple[int, int]]) -> list[int]:
    if len(pairs) > FEW_EDGES:
        from scipy.sparse import csgraph, csr_matrix

        ends = np.fromiter(chain.from_iterable(pairs), np.int64).reshape(-1, 2).T
        return list(csgraph.connected_components(csr_matrix((np.ones(len(pairs)), ends), (size, size)), False)[1])
    near, numbers = _undirected(size, pairs), [-1] * size
    for start in range(size):
        for vertex in reachable(near, start) if numbers[start] < 0 else ():
            numbers[vertex] = start
    return numbers


def components(vertices: Value, edges: Value) -> List:
    pool, parts = as_set(vertices), dict[int, list[Value]]()
    for vertex, number in zip(pool, _component_numbers(len(pool), _induced(pool, edges))):
        parts.setdefault(number, []).append(vertex)
    return List(map(Set, parts.values()))


def tree_decomposition(vertices: Value, edges: Value) -> List:
    """Pairs of a bag and its parent's place in the list, or 0. A bag's first vertex is the one that its parent lacks.

    The minimum degree heuristic, whose width is least if that is at most 2. See Bodlaender and Koster, "Treewidth
    computations I. Upper bounds". It takes O(nw²) steps for width w, apart from the heap.
    """
    pool = as_set(vertices)
    near = [set(others) - {vertex} for vertex, others in enumerate(_undirected(len(pool), _induced(pool, edges)))]
    queue = sorted((len(others), vertex) for vertex, others in enumerate(near))
    place: dict[int, int] = {}  # The last vertex to be eliminated is first.
    work = 0
    while queue:
        degree, vertex = heapq.heappop(queue)
        if vertex not in place and degree == len(near[vertex]):
            enforce("work", work := work + degree * degree)
            place[vertex] = len(near) - len(place)
            for other in near[vertex]:
                near[other] |= near[vertex]
                near[other] -= {vertex, other}
                heapq.heappush(queue, (len(near[other]), other))
    bags = (Set(pool[each] for each in (vertex, *sorted(near[vertex]))) for vertex in reversed(place))
    parents = (max(map(place.__getitem__, near[vertex]), default=0) for vertex in reversed(place))
    return List(zip(bags, parents))


def circuit(successor: Value) -> bool:
    """Whether following a map, or a list from 1, visits all of its keys in one cycle."""
    entries = successor.entries() if isinstance(successor, Map) else enumerate(elements(successor), 1)
    left: dict[Value, Value] = {key: assigned(value) for key, value in entries}
    start = at = next(iter(left), 0)
    while at in left:
        at = left.pop(at)
    return not left and at == start
