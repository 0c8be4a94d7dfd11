"""Subgraphs with openly disjoint paths from roots. Vertices are positions, and an edge is a rising pair of them."""

import heapq
import itertools
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ...compiler.runtime.graphs.network_flow import Network
from ...compiler.runtime.values import brief
from ...grammar.limits import enforce
from ..registry import DeadEnd, Refusal, procedure
from .linear_programs import LinearProgram, Row

Pair = tuple[int, int]


def _pair(u: int, v: int) -> Pair:
    return (u, v) if u < v else (v, u)


class _Graph:
    """A simple graph whose roots, the most demanding first, have the paths that they need."""

    def __init__(self, vertices: Sequence[Any], edges: Sequence[Any], need: Mapping[Any, int]) -> None:
        number = {vertex: at for at, vertex in enumerate(vertices)}
        self.size = len(vertices)
        self.rows = {_pair(number[edge.u], number[edge.v]): edge for edge in edges}
        roots = [(number[root], paths) for root, paths in need.items() if paths and self.size > 1]
        self.roots = sorted(roots, key=lambda root: -root[1])
        enforce("work", 4 * sum(paths for _, paths in roots) * len(edges) * (len(edges) + self.size))
        for root, paths in self.roots:
            if (short := self.short(self.rows, root, range(self.size), paths)) is not None:
                ends = f"{brief(vertices[root])} and {brief(vertices[short])}"
                raise DeadEnd(f"fewer than {paths} openly disjoint paths join {ends}")

    def network(self, arcs: Iterable[tuple[Pair, Any]]) -> Network:
        """Flow enters vertex v at 2v, and at most one unit leaves it at 2v + 1."""
        network = Network(2 * self.size)
        for vertex in range(self.size):
            network.add(2 * vertex, 2 * vertex + 1, 1, 0)
        for (tail, head), capacity in arcs:
            network.add(2 * tail + 1, 2 * head, capacity, 0)
        return network

    def short(self, edges: Iterable[Pair], root: int, ends: Iterable[int], paths: int) -> int | None:
        """The first of `ends` with too few paths from the root."""
        network = self.network((arc, 1) for u, v in edges for arc in ((u, v), (v, u)))
        return next((v for v in ends if v != root and network.small_cuts(2 * root + 1, {2 * v}, paths, 0)), None)

    def critical(self, edges: set[Pair], optional: Iterable[Pair], root: int, paths: int) -> set[Pair]:
        """Without each optional edge that the root can spare. If any vertex misses an edge, one of its ends does."""
        for edge in optional:
            if self.short(edges - {edge}, root, edge, paths) is None:
                edges = edges - {edge}
        return edges

    def dearest_first(self, edges: Iterable[Pair]) -> list[Pair]:
        return sorted(sorted(edges), key=lambda edge: -self.rows[edge].w)

    def chosen(self, edges: set[Pair]) -> list[Any]:
        return [row for edge, row in self.rows.items() if edge in edges]


def _least_with_degree(graph: _Graph, degree: int) -> set[Pair]:
    """The fewest edges that give each vertex this degree: a largest b-matching, by Tutte's gadget, filled up."""
    import networkx as nx

    if not degree:
        return set()
    enforce("work", 20 * degree * len(graph.rows) * (len(graph.rows) + degree * graph.size))
    gadget, first_copy = nx.Graph(), 2 * len(graph.rows)
    for at, edge in enumerate(graph.rows):
        gadget.add_edge(2 * at, 2 * at + 1)
        for side, end in enumerate(edge):
            gadget.add_edges_from((2 * at + side, first_copy + end * degree + copy) for copy in range(degree))
    taken = {min(pair) for pair in nx.max_weight_matching(gadget, maxcardinality=True) if max(pair) >= first_copy}
    edges = {edge for at, edge in enumerate(graph.rows) if {2 * at, 2 * at + 1} <= taken}
    degrees = Counter(end for edge in edges for end in edge)
    for edge in graph.rows:
        if edge not in edges and min(degrees[end] for end in edge) < degree:
            edges.add(edge)
            degrees.update(edge)
    return edges


@procedure()
def augmented_matching(vertices: Sequence[Any], edges: Sequence[Any], need: Mapping[Any, int]) -> list[Any]:
    graph = _Graph(vertices, edges, need)
    kept = _least_with_degree(graph, graph.roots[0][1] - 1) if graph.roots else set()
    for root, paths in graph.roots:
        kept = graph.critical(set(graph.rows), [edge for edge in graph.rows if edge not in kept], root, paths)
    return graph.chosen(kept)


@procedure()
def sparse_certificate(vertices: Sequence[Any], edges: Sequence[Any], forests: int) -> list[Any]:
    """Nagamochi and Ibaraki: visit the vertex with the most visited neighbours; each keeps its edges to the first."""
    number = {vertex: at for at, vertex in enumerate(vertices)}
    incident: list[list[tuple[int, Any]]] = [[] for _ in vertices]
    for edge in edges:
        incident[number[edge.u]].append((number[edge.v], edge))
        incident[number[edge.v]].append((number[edge.u], edge))
    waiting = dict.fromkeys(number.values(), 0)
    kept, queue = [], [(0, vertex) for vertex in waiting]
    while queue:
        vertex = heapq.heappop(queue)[1]
        for other, edge in incident[vertex] if waiting.pop(vertex, None) is not None else ():
            if other in waiting:
                waiting[other] += 1
                heapq.heappush(queue, (-waiting[other], other))
                if waiting[other] <= forests:
                    kept.append(edge)
    return kept


def _directed_optimum(graph: _Graph, root: int, paths: int) -> set[Pair]:
    """The edges under the cheapest arcs that give the root its paths. Frank and Tardos: the cut LP is integral."""
    arcs = [(tail, head) for u, v in graph.rows for tail, head in ((u, v), (v, u)) if head != root]

    def cut(side: set[int]) -> Row:
        crossing = {at: -1 for at, (tail, head) in enumerate(arcs) if 2 * tail + 1 in side and 2 * head not in side}
        return crossing, sum(2 * v in side and 2 * v + 1 not in side for v in range(graph.size)) - paths

    others = [vertex for vertex in range(graph.size) if vertex != root]
    degrees = [cut(set(range(2 * graph.size)) - {2 * v}) for v in others]
    program = LinearProgram([graph.rows[_pair(*arc)].w for arc in arcs], [1] * len(arcs), degrees)
    while True:
        used = [(arc, share) for arc, share in zip(arcs, program.vertex()) if share]
        network = graph.network(used)
        sides = [side for v in others for side in network.small_cuts(2 * root + 1, {2 * v}, paths, 0)]
        if not sides:
            return {_pair(*arc) for arc, _ in used}
        program.add([cut(set(side)) for side in dict.fromkeys(map(frozenset, sides))])


@procedure()
def directed_optima(vertices: Sequence[Any], edges: Sequence[Any], need: Mapping[Any, int]) -> list[Any]:
    graph = _Graph(vertices, edges, need)
    return graph.chosen({edge for root, paths in graph.roots for edge in _directed_optimum(graph, root, paths)})


def _neighbours(edges: set[Pair], root: int) -> list[int]:
    return sorted(sum(edge) - root for edge in edges if root in edge)


def _split_off(graph: _Graph, edges: set[Pair], root: int, paths: int) -> set[Pair]:
    """Theorem 4: until the root has degree at most 2 * paths, or else the graph is that well connected everywhere."""
    while True:
        edges = graph.critical(edges, graph.dearest_first(edge for edge in edges if root in edge), root, paths)
        near = _neighbours(edges, root)
        for u, v in itertools.combinations(near, 2) if len(near) > 2 * paths else ():
            split = edges - {_pair(root, u), _pair(root, v)} | {(u, v)}
            if graph.short(split, root, (u, v), paths) is None:
                edges = split
                break
        else:
            return edges


def _require_metric(vertices: Sequence[Any], edges: Sequence[Any]) -> None:
    enforce("work", len(vertices) ** 3)
    cost: dict[Any, dict[Any, Any]] = {vertex: {} for vertex in vertices}
    for edge in edges:
        cost[edge.u][edge.v] = cost[edge.v][edge.u] = edge.w
    for u, v in itertools.combinations(vertices, 2):
        if v not in cost[u]:
            raise Refusal(f"a metric needs a complete graph, but no edge joins {brief(u)} and {brief(v)}")
    for u, v, direct in edges:
        for via, first in cost[u].items():
            if via != v and direct > first + cost[via][v]:
                way = f"{brief(first)} + {brief(cost[via][v])} through {brief(via)}"
                raise Refusal(f"the triangle inequality fails: {brief(u)} to {brief(v)} costs {brief(direct)} > {way}")


@procedure()
def split_and_augmented(vertices: Sequence[Any], edges: Sequence[Any], need: Mapping[Any, int]) -> list[Any]:
    _require_metric(vertices, edges)
    graph = _Graph(vertices, edges, need)
    if not graph.roots:
        return []
    root, paths = graph.roots[0]
    kept = _split_off(graph, _directed_optimum(graph, root, paths), root, paths)
    if len(graph.roots) == 1 or len(_neighbours(kept, root)) > 2 * paths:
        return graph.chosen(kept)
    second = graph.roots[1][1]
    thinner = _split_off(graph, kept, root, second)
    added = set(itertools.combinations(_neighbours(thinner, root), 2)) - thinner
    for u, v in graph.dearest_first(added):
        if graph.short(thinner | added - {(u, v)}, u, [v], second) is None:
            added.remove((u, v))
    return graph.chosen(kept | thinner | added)
