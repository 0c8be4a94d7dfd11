"""Spanners of graphs in which every edge has length 1."""

import heapq
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...compiler.runtime.graphs.network_flow import Network
from ...compiler.runtime.numbers import Number
from ..registry import procedure
from .cover_cuts import SINK, SOURCE, source_side

Neighbours = Mapping[Any, set[Any]]


def _within(near: Neighbours, start: Any, end: Any, hops: int) -> bool:
    """Searches from both ends, always on the side with fewer vertices to go on from."""
    seen, fronts = [{start}, {end}], [{start}, {end}]
    for _ in range(hops if start != end else 0):
        side = len(fronts[1]) < len(fronts[0])
        fronts[side] = set().union(*(near[vertex] for vertex in fronts[side])) - seen[side]
        if not fronts[side] or not fronts[side].isdisjoint(seen[not side]):
            return bool(fronts[side])
        seen[side] |= fronts[side]
    return bool(start == end)


@procedure()
def greedy_spanner(vertices: Sequence[Any], edges: Sequence[Any], stretch: int) -> list[Any]:
    near: Neighbours = {vertex: set() for vertex in vertices}
    kept = []
    for edge in sorted(edges, key=lambda edge: edge.w):
        if not _within(near, edge.u, edge.v, stretch):
            near[edge.u].add(edge.v)
            near[edge.v].add(edge.u)
            kept.append(edge)
    return kept


@dataclass
class _Star:
    centre: int
    leaves: set[int]
    cost: Number
    spanned: int

    def __lt__(self, other: "_Star") -> bool:
        return bool(self.cost * other.spanned < other.cost * self.spanned)


def _densest_star(centre: int, spokes: Mapping[int, Number], unspanned: Neighbours) -> _Star | None:
    """The least cost for each edge newly spanned, spokes included. Each minimum cut finds a better star, if any."""
    inside = {leaf: unspanned[leaf] & spokes.keys() for leaf in spokes}
    own = unspanned[centre]

    def star(leaves: set[int]) -> _Star:
        spanned = sum(len(inside[leaf] & leaves) for leaf in leaves) // 2 + len(own & leaves)
        return _Star(centre, leaves, sum(spokes[leaf] for leaf in leaves), spanned)

    best = star({leaf for leaf in spokes if inside[leaf] or leaf in own})
    while len(best.leaves) > 1:
        node = {leaf: at for at, leaf in enumerate(best.leaves, 2)}
        network = Network(2 + len(node))
        for leaf, at in node.items():
            others = inside[leaf] & best.leaves
            network.add(SOURCE, at, best.cost * (len(others) + 2 * (leaf in own)), 0)
            network.add(at, SINK, 2 * best.spanned * spokes[leaf], 0)
            for other in others:
                if other < leaf:
                    network.add(at, node[other], best.cost, best.cost)
        side = source_side(network)
        if len(side) == 1:
            break
        best = star({leaf for leaf, at in node.items() if at in side})
    return best if best.spanned else None


@procedure()
def spanner_of_stars(vertices: Sequence[Any], edges: Sequence[Any]) -> list[Any]:
    """A star that waits its turn is worked out again. At full prices it can only have grown worse."""
    number = {vertex: at for at, vertex in enumerate(vertices)}
    lightest: dict[int, dict[int, Any]] = {at: {} for at in number.values()}
    for edge in edges:
        u, v = number[edge.u], number[edge.v]
        if u != v and (v not in lightest[u] or edge.w < lightest[u][v].w):
            lightest[u][v] = lightest[v][u] = edge
    unspanned = {vertex: set(others) for vertex, others in lightest.items()}
    bought: Neighbours = {vertex: set() for vertex in lightest}

    def best_at(centre: int) -> _Star | None:
        prices = {leaf: 0 if leaf in bought[centre] else edge.w for leaf, edge in lightest[centre].items()}
        return _densest_star(centre, prices, unspanned)

    queue = [star for centre in lightest if (star := best_at(centre))]
    heapq.heapify(queue)
    while queue:
        star = best_at(heapq.heappop(queue).centre)
        if star is None:
            continue
        if not (queue and queue[0] < star):
            for leaf in star.leaves - bought[star.centre]:
                for end, middle in ((leaf, star.centre), (star.centre, leaf)):
                    bought[middle].add(end)
                    for other in unspanned[end] & (bought[middle] | {middle}):
                        unspanned[end].remove(other)
                        unspanned[other].remove(end)
        heapq.heappush(queue, star)
    return [lightest[u][v] for u in bought for v in sorted(bought[u]) if u < v]
