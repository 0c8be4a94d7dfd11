"""Greedy peeling for dense subgraphs."""

import heapq
from collections.abc import Sequence
from typing import Any

from ...compiler.runtime.numbers import Number
from ..registry import procedure
from .degree_payments import Ranked


@procedure()
def peeled_to(vertices: Sequence[Any], edges: Sequence[Any], k: int) -> list[Any]:
    """Drops the vertex of least weighted degree until k are left. Edges that leave `vertices` do not count."""
    number = {vertex: at for at, vertex in enumerate(vertices)}
    near: list[list[tuple[int, Number]]] = [[] for _ in vertices]
    for u, v, w in edges:
        if u in number and v in number:
            near[number[u]].append((number[v], w))
            near[number[v]] += [(number[u], w)] * (u != v)
    degree = {at: sum(w for _, w in each) for at, each in enumerate(near)}
    heap = [Ranked(total, at) for at, total in degree.items()]
    heapq.heapify(heap)
    while len(degree) > k:
        if degree.pop(gone := heapq.heappop(heap).vertex, None) is not None and len(degree) > k:
            for other, w in near[gone]:
                if other in degree:
                    degree[other] = degree[other] - w
                    heapq.heappush(heap, Ranked(degree[other], other))
    return [vertices[at] for at in degree]
