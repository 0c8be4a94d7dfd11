"""For the ordering problems."""

import heapq
import random
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from ...grammar.errors import SpecError
from ...grammar.limits import enforce
from ..registry import procedure


@procedure()
def peeled_order(vertices: Sequence[Any], arcs: Sequence[Any]) -> list[Any]:
    """Eades, Lin and Smyth's order, with weights."""
    number = {vertex: at for at, vertex in enumerate(vertices)}
    incident: list[list[tuple[int, int, Any]]] = [[] for _ in vertices]  # The other end, its side, and the weight.
    degrees, surplus = [[0, 0] for _ in vertices], [0] * len(vertices)  # Side 0 is leaving, side 1 entering.
    for u, v, weight in ((number[arc[0]], number[arc[1]], arc[2]) for arc in arcs if arc[0] != arc[1]):
        for side, (end, other) in enumerate(((u, v), (v, u))):
            incident[other].append((end, side, weight))
            degrees[end][side] += 1
            surplus[end] += -weight if side else weight
    versions = [0] * len(vertices)

    def entry(at: int) -> tuple[int, Any, int, int]:
        kind = degrees[at].index(0) if 0 in degrees[at] else 2  # Sinks, then sources, then the rest.
        return kind, -surplus[at] if kind == 2 else 0, at, versions[at]

    queue = [entry(at) for at in range(len(vertices))]
    heapq.heapify(queue)
    front: list[Any] = []
    back: list[Any] = []
    while len(front) + len(back) < len(vertices):
        kind, _, at, version = heapq.heappop(queue)
        if version == versions[at]:
            (front if kind else back).append(vertices[at])
            versions[at] = -1
            for other, side, weight in incident[at]:
                degrees[other][side] -= 1
                surplus[other] -= -weight if side else weight
            for other in {other: None for other, _, _ in incident[at] if versions[other] >= 0}:
                versions[other] += 1
                heapq.heappush(queue, entry(other))
    return front + back[::-1]


@procedure()
def reinserted(order: Sequence[Any], arcs: Sequence[Any]) -> list[Any]:
    """An order that no move of one vertex improves. Only the places next to a vertex's neighbours need a look."""
    number = {vertex: at for at, vertex in enumerate(order)}
    passing: list[dict[int, Any]] = [{} for _ in order]  # What a vertex gains by passing each neighbour forwards.
    for u, v, weight in ((number[arc[0]], number[arc[1]], arc[2]) for arc in arcs if arc[0] != arc[1]):
        passing[u][v] = passing[u].get(v, 0) - weight
        passing[v][u] = passing[v].get(u, 0) + weight
    line, waiting = list(range(len(order))), set(range(len(order)))
    while waiting:
        place: dict[int, tuple[int, ...]] = {vertex: (at,) for at, vertex in enumerate(line)}
        for turn, vertex in enumerate(line):
            if vertex in waiting:
                waiting.remove(vertex)
                near = sorted(passing[vertex], key=place.__getitem__)
                gains = list(accumulate((passing[vertex][other] for other in near), initial=0))
                now = bisect_left(near, place[vertex], key=place.__getitem__)
                if (best := max([now, *range(len(gains))], key=gains.__getitem__)) != now:
                    # A longer tuple sorts right after its start, and before those that earlier turns put there.
                    place[vertex] = (*place[near[best - 1]], -turn) if best else (-1 - turn,)
                    waiting.update(near)
        line.sort(key=place.__getitem__)
    return [order[at] for at in line]


@procedure()
def sparse_digraph(n: int, mean_degree: int, girth: int, seed: int) -> list[tuple[int, int, int]]:
    """Arcs of the complete digraph on 1..n, each weighing as often as it was sampled.

    Those at a vertex of more than twice the mean degree are dropped, and one from each cycle shorter than `girth`.
    """
    if not all(isinstance(each, int) for each in (n, mean_degree, girth, seed)) or n < 2:
        raise SpecError("`sparse_digraph` needs whole numbers, and at least two vertices")
    enforce("items", n * mean_degree)
    rng = random.Random(seed)
    sampled = Counter(tuple(rng.sample(range(1, n + 1), 2)) for _ in range(n * mean_degree // 2))
    degree = Counter(end for arc in sampled for end in arc)
    near: dict[int, list[int]] = {vertex: [] for vertex in range(1, n + 1)}
    kept = []
    for (u, v), times in sampled.items():
        reached = frontier = {u}
        for _ in range(min(girth - 2, n)):
            frontier = {other for vertex in frontier for other in near[vertex]} - reached
            reached = reached | frontier
        if v not in reached and max(degree[u], degree[v]) <= 2 * mean_degree:
            near[u].append(v)
            near[v].append(u)
            kept.append((u, v, times))
    return kept
