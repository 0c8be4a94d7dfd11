"""Local ratio where every vertex pays in proportion to its degree."""

import heapq
from collections.abc import Mapping, Sequence
from typing import Any

from ...compiler.runtime.numbers import Number, divide
from ..registry import DeadEnd, procedure


class Ranked:
    """A heap's entry. Ties go to the earlier vertex, with one comparison of numbers where a tuple would need two."""

    def __init__(self, key: Number, vertex: int) -> None:
        self.key, self.vertex = key, vertex

    def __lt__(self, other: "Ranked") -> bool:
        return bool(self.key <= other.key if self.vertex < other.vertex else self.key < other.key)


def _incidence(vertices: Sequence[Any], edges: Sequence[Any]) -> list[list[int]]:
    """The other end of each edge at each vertex. A loop stands once."""
    number = {vertex: at for at, vertex in enumerate(vertices)}
    near: list[list[int]] = [[] for _ in vertices]
    for u, v, *_ in edges:
        near[number[u]].append(number[v])
        if u != v:
            near[number[v]].append(number[u])
    return near


@procedure()
def cycle_breakers(vertices: Sequence[Any], edges: Sequence[Any], weight: Mapping[Any, Number]) -> list[Any]:
    """Becker and Geiger's vertices, in the order in which their weights run out. Those with loops come first."""
    near = _incidence(vertices, edges)
    degree, alive = [len(each) for each in near], set(range(len(near)))
    changed: dict[int, int] = {}  # The degrees before the last removal.

    def remove(stack: list[int]) -> None:
        while stack:
            if (gone := stack.pop()) in alive:
                alive.remove(gone)
                for other in near[gone]:
                    changed.setdefault(other, degree[other])
                    degree[other] -= 1
                    stack += [other] * (degree[other] <= 1)

    order = [at for at, others in enumerate(near) if at in others]
    remove(order + [at for at in alive if degree[at] <= 1])
    due = {at: divide(weight[vertices[at]], degree[at]) for at in sorted(alive)}  # When each weight runs out.
    heap = [Ranked(time, at) for at, time in due.items()]
    heapq.heapify(heap)
    while alive:
        first = heapq.heappop(heap)
        if first.vertex in alive and first.key == due[first.vertex]:
            order.append(first.vertex)
            changed.clear()
            remove([first.vertex])
            for at in sorted(alive.intersection(changed)):
                due[at] = first.key + divide((due[at] - first.key) * changed[at], degree[at])
                heapq.heappush(heap, Ranked(due[at], at))
    return [vertices[at] for at in order]


@procedure()
def needed_cycle_breakers(vertices: Sequence[Any], edges: Sequence[Any], removed: Sequence[Any]) -> list[Any]:
    """What `prune` keeps of a feedback vertex set, in one pass of union and find."""
    from networkx.utils import UnionFind

    out, trees = set(removed), UnionFind()
    near = {vertex: [vertices[at] for at in others] for vertex, others in zip(vertices, _incidence(vertices, edges))}
    for u, v, *_ in edges:
        if u not in out and v not in out:
            trees.union(u, v)
    for vertex in reversed(removed):
        touched = [trees[other] for other in near[vertex] if other not in out]
        if vertex not in near[vertex] and len(set(touched)) == len(touched):
            out.remove(vertex)
            trees.union(vertex, *touched)
    return [vertex for vertex in removed if vertex in out]


@procedure()
def partial_cover_order(
    vertices: Sequence[Any], edges: Sequence[Any], weight: Mapping[Any, Number], wanted: int
) -> list[Any]:
    """The order in which weights run out, if each vertex pays for its uncovered edges, at most `wanted` of them."""
    if wanted > len(edges):
        raise DeadEnd(f"there are only {len(edges)} edges to cover")
    near = _incidence(vertices, edges)
    degree, left = [len(each) for each in near], {at: weight[vertex] for at, vertex in enumerate(vertices)}
    order = []
    while wanted > 0:
        rates = {at: min(degree[at], wanted) for at in left if degree[at]}
        first = min(rates, key=lambda at: divide(left[at], rates[at]))
        paid = divide(left[first], rates[first])
        for at, rate in rates.items():
            left[at] = left[at] - paid * rate
        del left[first]
        order.append(vertices[first])
        wanted -= degree[first]
        for other in near[first]:
            degree[other] -= 1
    return order
