"""Separation routines for lazy rows: cuts of small capacity, by augmenting paths, and light cycles and walks.

They run on floats and on exact numbers alike.
"""

import heapq
from collections.abc import Iterator, Sequence

from ..numbers import Number

Arc = tuple[int, int, Number, int]  # Tail, head, length, and the edge that it belongs to.


class Network:
    """Arc `a` and its reverse `a ^ 1`, with their capacities."""

    def __init__(self, size: int) -> None:
        self.leaving: list[list[tuple[int, int]]] = [[] for _ in range(size)]
        self.heads: list[int] = []
        self.capacities: list[Number] = []

    def add(self, tail: int, head: int, forward: Number, backward: Number) -> None:
        self.leaving[tail].append((len(self.heads), head))
        self.leaving[head].append((len(self.heads) + 1, tail))
        self.heads += [head, tail]
        self.capacities += [forward, backward]

    def _reach(
        self, residual: list[Number], start: int, ends: set[int], tolerance: Number, flip: int
    ) -> dict[int, int]:
        """The arc into each vertex that is reached. The search stops at the first of `ends`."""
        into, queue = {start: -1}, [start]
        for vertex in queue:
            for arc, head in self.leaving[vertex]:
                if head not in into and residual[arc ^ flip] > tolerance:
                    into[head] = arc
                    if head in ends:
                        return into
                    queue.append(head)
        return into

    def small_cuts(self, source: int, sinks: set[int], need: Number, tolerance: Number) -> list[set[int]]:
        """If less than `need` can flow: the source's side of the nearest minimum cut, and of a far one."""
        residual = list(self.capacities)
        flow: Number = 0
        while flow < need:
            into = self._reach(residual, source, sinks, tolerance, 0)
            vertex, arcs = next(reversed(into)), []
            if vertex not in sinks:
                far = self._reach(residual, min(sinks), set(), tolerance, 1).keys() | sinks
                return [set(into), set(range(len(self.leaving))) - far][: 2 if len(sinks) == 1 else 1]
            while vertex != source:
                arcs.append(into[vertex])
                vertex = self.heads[into[vertex] ^ 1]
            amount = min(residual[arc] for arc in arcs)
            for arc in arcs:
                residual[arc] -= amount
                residual[arc ^ 1] += amount
            flow += amount
        return []


def light_cycles(size: int, arcs: Sequence[Arc], limit: Number, directed: bool) -> Iterator[list[int]]:
    """For each edge that lies on no cycle found before: the lightest cycle through it, if that is below the limit."""
    leaving: list[list[Arc]] = [[] for _ in range(size)]
    for arc in arcs:
        leaving[arc[0]].append(arc)
    done: set[int] = set()
    for goal, start, first, edge in arcs:
        if edge in done:
            continue
        done.add(edge)
        queue: list[tuple[Number, int, int, int, int]] = [(first, 1, start, goal, edge)]
        into: dict[int, tuple[int, int]] = {}
        while queue and goal not in into:
            length, hops, vertex, before, by = heapq.heappop(queue)
            if vertex not in into:
                into[vertex] = before, by
                for _, head, more, other in leaving[vertex]:
                    if head not in into and length + more < limit and (directed or other != edge):
                        heapq.heappush(queue, (length + more, hops + 1, head, vertex, other))
        if goal in into:
            cycle, vertex = [edge], goal
            while vertex != start:
                vertex, by = into[vertex]
                cycle.append(by)
            done.update(cycle)
            yield cycle


def light_walks(starts: Sequence[Number], arcs: Sequence[Arc], count: int, limit: Number) -> Iterator[list[int]]:
    """For each last arc, the lightest walk of `count` arcs, if it is below the limit. `starts` are first costs."""
    best: dict[int, tuple[Number, tuple[int, ...]]] = {vertex: (cost, ()) for vertex, cost in enumerate(starts)}
    for _ in range(count - 1):
        earlier, best = best, {}
        for tail, head, length, edge in arcs:
            if tail in earlier and (total := earlier[tail][0] + length) < (best[head][0] if head in best else limit):
                best[head] = total, (*earlier[tail][1], edge)
        if not best:
            return
    for tail, _, length, edge in arcs:
        if tail in best and best[tail][0] + length < limit:
            yield [*best[tail][1], edge]
