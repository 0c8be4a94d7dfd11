"""The graph built-ins that measure a graph, by breadth-first search, Dijkstra's method and augmenting paths.

An edge is a row or a tuple whose first two fields are its ends.
"""

import heapq
import itertools
from collections import deque
from collections.abc import Iterable, Sequence

import numpy as np

from ....grammar.errors import SpecError
from ..numbers import INFINITY, Number, normalise
from ..operators import assigned, elements, number, wrong_kind
from ..values import List, Row, Set, Subset, Table, Value, brief

Pair = tuple[Value, Value]
Incidence = dict[Value, list[tuple[Value, int]]]
_recent: deque[tuple[object, tuple[Incidence, dict[Value, Set]]]] = deque(maxlen=4)


def ends_of(edges: Value) -> list[Pair]:
    table = edges.pool if isinstance(edges, Subset) else edges
    if isinstance(table, Table) and len(table.columns) > 1 and len(table) > 100:
        rows = np.flatnonzero(edges.flags()) if isinstance(edges, Subset) else np.arange(len(table))
        return list(zip(*(column.take(rows).tolist() for column in table.columns[:2])))
    pairs = []
    for edge in elements(edges):
        if type(edge) is tuple and len(edge) == 2:
            pairs.append(edge)
            continue
        if not isinstance(edge, tuple | Row) or len(edge) < 2:
            raise wrong_kind(edge, "an edge: a row or a tuple that starts with two ends")
        u, v, *_ = edge
        pairs.append((assigned(u), assigned(v)))
    return pairs


def incidence(pairs: Iterable[Pair]) -> Incidence:
    """For each vertex: the other end and the position of each edge at it."""
    incident: Incidence = {}
    for position, (u, v) in enumerate(pairs):
        incident.setdefault(u, []).append((v, position))
        incident.setdefault(v, []).append((u, position))
    return incident


def breadth_first(pairs: Iterable[Pair], start: Value) -> dict[Value, tuple[int, Value, int]]:
    """For each vertex reached: its depth, its parent and the edge between them."""
    incident = incidence(pairs)
    reached = {start: (0, start, -1)}
    queue = deque([start])
    while queue:
        u = queue.popleft()
        for v, position in incident.get(u, ()):
            if v not in reached:
                reached[v] = (reached[u][0] + 1, u, position)
                queue.append(v)
    return reached


def _adjacency_of(edges: Value) -> tuple[Incidence, dict[Value, Set]]:
    """With the sets of neighbours made so far. Kept for the last few graphs, since it is asked for at every vertex."""
    if len(elements(edges)) < 20:
        return incidence(ends_of(edges)), {}
    key = edges.items if isinstance(edges, Subset) else edges  # A subset that changes lists its items anew.
    for known, found in _recent:
        if key is known:
            return found
    _recent.append((key, (incidence(ends_of(edges)), {})))
    return _recent[-1][1]


def degree(edges: Value, vertex: Value) -> int:
    return len(_adjacency_of(edges)[0].get(assigned(vertex), ()))


def neighbors(edges: Value, vertex: Value) -> Set:
    incident, near = _adjacency_of(edges)
    if assigned(vertex) not in near:
        near[vertex] = Set(other for other, _ in incident.get(vertex, ()))
    return near[vertex]


def hops(edges: Value, start: Value, end: Value) -> Value:
    reached = breadth_first(ends_of(edges), start)
    return reached[end][0] if end in reached else INFINITY


def connects(edges: Value, terminals: Value) -> bool:
    pairs, wanted = ends_of(edges), list(elements(terminals))
    return not wanted or breadth_first(pairs, wanted[0]).keys() >= set(wanted)


def distance(edges: Value, start: Value, end: Value) -> Value:
    incident = _adjacency_of(edges)[0]
    lengths = [number(tuple(edge)[2]) if len(edge) > 2 else 1 for edge in map(elements, elements(edges))]
    if any(length < 0 for length in lengths):
        raise SpecError("`distance` needs lengths that are not negative")
    settled = set()
    tie = itertools.count(1)
    queue: list[tuple[Number, int, Value]] = [(0, 0, start)]
    while queue:
        far, _, u = heapq.heappop(queue)
        if u == end:
            return normalise(far)
        if u not in settled:
            settled.add(u)
            for v, position in incident.get(u, ()):
                if v not in settled:
                    heapq.heappush(queue, (far + lengths[position], next(tie), v))
    return INFINITY


def path(edges: Value, start: Value, end: Value) -> List:
    pairs, rows = ends_of(edges), list(elements(edges))
    reached = breadth_first(pairs, end)
    if start not in reached:
        raise SpecError(f"there is no path from {brief(start)} to {brief(end)}")
    if sum(u in reached for u, _ in pairs) >= len(reached):
        raise SpecError("`path` needs a tree, but these edges have a cycle")
    route = []
    while start != end:
        _, start, position = reached[start]
        route.append(rows[position])
    return List(route)


class Components:
    """Union-find, with path halving."""

    def __init__(self) -> None:
        self._parent: dict[Value, Value] = {}

    def root(self, vertex: Value) -> Value:
        parent = self._parent
        while parent.setdefault(vertex, vertex) != vertex:
            parent[vertex] = parent[parent[vertex]]
            vertex = parent[vertex]
        return vertex

    def join(self, one: Value, other: Value) -> bool:
        """Whether the two were apart."""
        one, other = self.root(one), self.root(other)
        self._parent[one] = other
        return bool(one != other)


def forest(edges: Value) -> bool:
    return all(itertools.starmap(Components().join, ends_of(edges)))


def longest_path(arcs: Value) -> Value:
    heads: dict[Value, list[Value]] = {}
    waiting: dict[Value, int] = {}
    for u, v in ends_of(arcs):
        heads.setdefault(u, []).append(v)
        waiting.setdefault(u, 0)
        waiting[v] = waiting.get(v, 0) + 1
    depth = dict.fromkeys(waiting, 0)
    ready = [vertex for vertex, count in waiting.items() if not count]
    for u in ready:
        for v in heads.get(u, ()):
            depth[v] = max(depth[v], depth[u] + 1)
            waiting[v] -= 1
            if not waiting[v]:
                ready.append(v)
    return max(depth.values(), default=0) if len(ready) == len(depth) else INFINITY


def acyclic(arcs: Value) -> bool:
    return longest_path(arcs) is not INFINITY


def _disjoint_paths(arcs: Iterable[Pair], start: Value, end: Value) -> int:
    """A unit-capacity flow. Written out, since the verifier calls it on tiny graphs many thousands of times."""
    room: dict[Value, dict[Value, int]] = {start: {}}
    for u, v in arcs:
        room.setdefault(v, {}).setdefault(u, 0)
        room.setdefault(u, {})[v] = room.get(u, {}).get(v, 0) + 1
    found = 0
    while True:
        parent, queue = {start: start}, [start]
        for u in queue:
            fresh = [v for v, left in room[u].items() if left and v not in parent]
            parent.update(dict.fromkeys(fresh, u))
            queue += fresh
        if end not in parent:
            return found
        found, v = found + 1, end
        while v != start:
            room[parent[v]][v] -= 1
            room[v][parent[v]] += 1
            v = parent[v]


def edge_connectivity(edges: Value, start: Value, end: Value) -> Value:
    pairs = ends_of(edges)
    return INFINITY if start == end else _disjoint_paths([*pairs, *((v, u) for u, v in pairs)], start, end)


def least_connectivity(edges: Value, terminals: Sequence[Value], most: int) -> int:
    """The least edge connectivity between two of these different vertices, or `most` if that is less.

    `most` maximal forests, one after another, keep every cut up to that size (Nagamochi and Ibaraki, 1992).
    """
    forests = [Components() for _ in range(most)]
    kept = [(u, v) for u, v in ends_of(edges) if any(each.join(u, v) for each in forests)]
    arcs = [*kept, *((v, u) for u, v in kept)]
    for terminal in terminals[1:]:
        most = most and min(most, _disjoint_paths(arcs, terminals[0], terminal))
    return most


def node_connectivity(edges: Value, start: Value, end: Value) -> Value:
    """Paths that share no inner vertex. Each direct edge is one such path."""
    pairs = ends_of(edges)
    arcs = [((a, "out"), (b, "in")) for u, v in pairs for a, b in ((u, v), (v, u))]
    through = [((v, "in"), (v, "out")) for v in incidence(pairs)]
    return INFINITY if start == end else _disjoint_paths(arcs + through, (start, "out"), (end, "in"))
