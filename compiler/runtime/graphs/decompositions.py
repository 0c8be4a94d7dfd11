"""The graph built-ins that split a graph, or follow a map: each has one answer, which no weight affects."""

import heapq

from ....grammar.limits import enforce
from ..operators import as_set, assigned, elements
from ..values import List, Map, Set, Value
from .maximum_flow import reachable, successors
from .traversal import ends_of


def _induced(vertices: Set, edges: Value) -> list[list[int]]:
    """Each vertex's neighbours, by position. An edge with an end elsewhere does not count."""
    places = {vertex: position for position, vertex in enumerate(vertices)}
    pairs = [(places[u], places[v]) for u, v in ends_of(edges) if u in places and v in places]
    return successors(len(places), pairs + [(v, u) for u, v in pairs])


def components(vertices: Value, edges: Value) -> List:
    pool = as_set(vertices)
    near, labels, seen, found = _induced(pool, edges), list(pool), set[int](), []
    for start in range(len(near)):
        if start not in seen:
            seen |= (part := reachable(near, start))
            found.append(Set(map(labels.__getitem__, sorted(part))))
    return List(found)


def tree_decomposition(vertices: Value, edges: Value) -> List:
    """Pairs of a bag and its parent's place in the list, or 0. A bag's first vertex is the one that its parent lacks.

    The minimum degree heuristic, whose width is least if that is at most 2. See Bodlaender and Koster, "Treewidth
    computations I. Upper bounds". It takes O(nw²) steps for width w, apart from the heap.
    """
    pool = as_set(vertices)
    near = [set(others) - {vertex} for vertex, others in enumerate(_induced(pool, edges))]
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
