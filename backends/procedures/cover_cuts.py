"""Half-integral vertex covers by minimum cuts, as Nemhauser and Trotter, and Hochbaum, find them."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...compiler.runtime.graphs.network_flow import Network
from ...compiler.runtime.numbers import Number, divide
from ..registry import procedure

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
def smallest_source_side(size: int, arcs: Sequence[tuple[int, int, Number]]) -> list[int]:
    """Of the nodes 0 to size - 1, where 0 is the source and 1 the sink. Unlike `min_cut`, it has one right answer."""
    network = Network(size)
    for tail, head, capacity in arcs:
        if tail not in (head, SINK) and head != SOURCE:
            network.add(tail, head, capacity, 0)
    return sorted(source_side(network))
