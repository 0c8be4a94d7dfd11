"""Half-integral vertex covers by minimum cuts, as Nemhauser and Trotter, and Hochbaum, find them."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...compiler.runtime.graphs.network_flow import Network
from ...compiler.runtime.numbers import Number, divide
from ..registry import DeadEnd, procedure

SOURCE, SINK = 0, 1


def source_side(network: Network) -> set[int]:
    """The smallest source side of a minimum cut, by Dinic's blocking flows. Capacities may be any exact numbers."""
    left, leaving, heads = list(network.capacities), network.leaving, network.heads
    usable = [bool(capacity > 0) for capacity in left]
    while True:
        level, queue = {SOURCE: 0}, [SOURCE]
        for node in queue:
            for arc, head in leaving[node]:
                if usable[arc] and head not in level:
                    level[head] = level[node] + 1
                    queue.append(head)
        if SINK not in level:
            return set(level)
        onward = {
            node: [arc for arc, head in leaving[node] if usable[arc] and level[head] > level[node]] for node in queue
        }
        path: list[int] = []
        while path or onward[SOURCE]:
            node = heads[path[-1]] if path else SOURCE
            if node == SINK:
                amount = min(left[arc] for arc in path)
                for arc in path:
                    left[arc] = left[arc] - amount
                    left[arc ^ 1] = left[arc ^ 1] + amount
                    usable[arc], usable[arc ^ 1] = bool(left[arc] > 0), True
                path = []
            elif not onward[node]:
                onward[heads[path.pop() ^ 1]].pop()
            elif usable[onward[node][-1]]:
                path.append(onward[node][-1])
            else:
                onward[node].pop()


def _halves(vertices: Sequence[Any], edges: Sequence[Any], weight: Mapping[Any, Number], fine: Number) -> list[int]:
    """Twice the values of the cheapest fractional cover, where leaving an edge uncovered costs `fine`."""
    node = {vertex: 2 + 2 * at for at, vertex in enumerate(vertices)}
    network = Network(2 + 2 * len(vertices))
    for vertex, at in node.items():
        network.add(SOURCE, at, weight[vertex], 0)
        network.add(at + 1, SINK, weight[vertex], 0)
    for u, v, *_ in edges:
        network.add(node[u], SINK if u == v else node[v] + 1, fine, 0)
        network.add(SOURCE if u == v else node[v], node[u] + 1, fine, 0)
    side = source_side(network)
    return [(at not in side) + (at + 1 in side) for at in node.values()]


@procedure()
def half_integral_cover(
    vertices: Sequence[Any], edges: Sequence[Any], weight: Mapping[Any, Number], fine: Number | None = None
) -> dict[Any, Number]:
    """An optimum of the vertex cover LP, all 0, 1/2 or 1. With a `fine`, an edge may stay uncovered at that price."""
    halves = _halves(vertices, edges, weight, 2 * sum(weight.values()) + 1 if fine is None else fine)
    return {vertex: divide(half, 2) for vertex, half in zip(vertices, halves)}


@procedure()
def lagrangean_cover(
    vertices: Sequence[Any], edges: Sequence[Any], weight: Mapping[Any, Number], wanted: int
) -> tuple[Number, list[Any]]:
    """The best Lagrangean bound on covering `wanted` edges, and the support of a cover that attains it with enough.

    Each cover is a line in the multiplier. The next multiplier is where one with too few edges meets one with enough.
    """
    if wanted > len(edges):
        raise DeadEnd(f"there are only {len(edges)} edges to cover")
    if not wanted:
        return 0, []
    number = {vertex: at for at, vertex in enumerate(vertices)}
    ends = [{number[u], number[v]} for u, v, *_ in edges]

    def line(halves: list[int]) -> tuple[Number, int]:
        covered = sum(min(2, sum(halves[end] for end in pair)) for pair in ends)
        return sum(weight[vertex] * half for vertex, half in zip(vertices, halves)), 2 * wanted - covered

    enough = [2] * len(vertices)
    short, long = line([0] * len(vertices)), line(enough)
    while True:
        fine = divide(long[0] - short[0], short[1] - long[1])
        halves = _halves(vertices, edges, weight, fine)
        cost, missing = line(halves)
        if missing <= 0:
            enough = halves
        if cost + fine * missing >= short[0] + fine * short[1]:
            return divide(cost + fine * missing, 2), [vertex for vertex, half in zip(vertices, enough) if half]
        short, long = (short, (cost, missing)) if missing <= 0 else ((cost, missing), long)
