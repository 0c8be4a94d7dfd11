"""Steiner forests by local ratio."""

import heapq
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...compiler.runtime.numbers import Number, divide
from ...compiler.runtime.values import brief
from ..registry import DeadEnd, procedure


@dataclass
class _Part:
    """Vertices shrunk into one. It pays on its edges as long as it holds some, but not all, of a group."""

    vertices: list[Any]
    held: Counter[Any]


@dataclass
class _Due:
    """When an edge is paid for, if neither end starts or stops paying before."""

    time: Number
    edge: int

    def __lt__(self, other: "_Due") -> bool:
        return bool(self.time < other.time)


def _joined(one: Counter[Any], other: Counter[Any], terminals: Mapping[Any, Sequence[Any]]) -> Counter[Any]:
    """How many terminals both hold of each group that they do not hold whole. The larger counter is reused."""
    small, large = sorted((one, other), key=len)
    large.update(small)
    for group in small:
        if large[group] == len(terminals[group]):
            del large[group]
    return large


@procedure()
def shrunken_edges(vertices: Sequence[Any], edges: Sequence[Any], terminals: Mapping[Any, Sequence[Any]]) -> list[Any]:
    """The edges whose weight reaches zero, while every part that still needs another pays on its edges at one rate."""
    part = {vertex: _Part([vertex], Counter()) for vertex in vertices}
    for group, members in terminals.items():
        for vertex in members if len(members) > 1 else ():
            part[vertex].held[group] = 1
    incident: dict[Any, list[int]] = {vertex: [] for vertex in vertices}
    for at, (u, v, _) in enumerate(edges):
        incident[u].append(at)
        incident[v].append(at)

    # By time t, a vertex has paid `paid + rate * t` on each edge that leaves its part.
    rate = {vertex: int(bool(part[vertex].held)) for vertex in vertices}
    paid: dict[Any, Number] = dict.fromkeys(vertices, 0)
    queue: list[_Due] = []
    latest: dict[int, _Due] = {}

    def schedule(at: int) -> None:
        u, v, weight = edges[at]
        latest.pop(at, None)
        if part[u] is not part[v] and rate[u] + rate[v]:
            latest[at] = _Due(divide(weight - paid[u] - paid[v], rate[u] + rate[v]), at)
            heapq.heappush(queue, latest[at])

    for at in range(len(edges)):
        schedule(at)
    shrunken, paying = [], sum(rate.values())
    while paying:
        if not queue:
            stranded = next(vertex for members in terminals.values() for vertex in members if rate[vertex])
            group = next(iter(part[stranded].held))
            one, other = (next(t for t in terminals[group] if (part[t] is part[stranded]) == x) for x in (True, False))
            raise DeadEnd(f"no path joins {brief(one)} and {brief(other)}")
        due = heapq.heappop(queue)
        u, v, _ = edges[due.edge]
        if latest.get(due.edge) is not due or part[u] is part[v]:
            continue
        shrunken.append(edges[due.edge])
        small, large = sorted((part[u], part[v]), key=lambda each: len(each.vertices))
        large.held = _joined(small.held, large.held, terminals)
        now = int(bool(large.held))
        paying += now - rate[u] - rate[v]
        changed = [vertex for end in (u, v) if rate[end] != now for vertex in part[end].vertices]
        large.vertices += small.vertices
        part.update(dict.fromkeys(small.vertices, large))
        for vertex in changed:
            paid[vertex], rate[vertex] = paid[vertex] + (rate[vertex] - now) * due.time, now
        for vertex in changed:
            for at in incident[vertex]:
                schedule(at)
    return shrunken


@procedure()
def separating_edges(forest: Sequence[Any], terminals: Mapping[Any, Sequence[Any]]) -> list[Any]:
    """What `prune` keeps of a forest, in one pass from its leaves: the edges with a part of some group below them."""
    incident: dict[Any, dict[int, Any]] = {}
    for at, (u, v, _) in enumerate(forest):
        incident.setdefault(u, {})[at], incident.setdefault(v, {})[at] = v, u
    held: dict[Any, Counter[Any]] = {vertex: Counter() for vertex in incident}
    for group, members in terminals.items():
        for vertex in members if len(members) > 1 else ():
            held[vertex][group] = 1
    leaves, needed = [vertex for vertex, edges in incident.items() if len(edges) == 1], set()
    for leaf in leaves:
        for at, parent in incident.pop(leaf).items():
            del incident[parent][at]
            leaves += [parent] * (len(incident[parent]) == 1)
            if held[leaf]:
                needed.add(at)
            held[parent] = _joined(held[leaf], held[parent], terminals)
    return [edge for at, edge in enumerate(forest) if at in needed]
