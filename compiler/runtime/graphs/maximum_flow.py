"""One maximum flow and one minimum cut of a numbered graph, from vertex 0 to vertex 1, exactly.

Dinic's blocking flows (1970), in O(n²m) time: in scipy where the capacities fit its 32-bit integers, else here.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from ..numbers import Number
from ..vectors import Array
from .network_flow import Network
from .numbered import Graph

SOURCE, SINK = 0, 1
_MOST_IN_SCIPY = 1 << 30  # A residual capacity is the sum of two of these.


def greatest_flow(graph: Graph) -> Sequence[Number]:
    """The amount on each arc."""
    capacities = graph.large_weights(1 << 62)
    if capacities is not None and (amounts := _flow_in_scipy(graph, capacities)) is not None:
        return amounts
    network = Network(graph.size)
    for tail, head, capacity in zip(graph.tails, graph.heads, graph.weights):
        network.add(tail, head, capacity, 0)
    residual = list(network.capacities)
    while SINK in (level := _levels(network, residual)):
        _block(network, residual, level)
    return residual[1::2]


def _levels(network: Network, residual: list[Number]) -> dict[int, int]:
    level, queue = {SOURCE: 0}, [SOURCE]
    for vertex in queue:
        for arc, head in network.leaving[vertex]:
            if head not in level and residual[arc] > 0:
                level[head] = level[vertex] + 1
                queue.append(head)
    return level


def _block(network: Network, residual: list[Number], level: dict[int, int]) -> None:
    """Augment along arcs that rise one level, until no such path is left."""
    onward = {u: [arc for arc, v in network.leaving[u] if level.get(v, 0) > level[u]] for u in level}
    path: list[int] = []
    while path or onward[SOURCE]:
        vertex = network.heads[path[-1]] if path else SOURCE
        if vertex == SINK:
            amount = min(residual[arc] for arc in path)
            for arc in path:
                residual[arc] -= amount
                residual[arc ^ 1] += amount
            path = []
        elif not onward[vertex]:
            onward[network.heads[path.pop() ^ 1]].pop()
        elif residual[onward[vertex][-1]] > 0:
            path.append(onward[vertex][-1])
        else:
            onward[vertex].pop()


def _flow_in_scipy(graph: Graph, capacities: Array) -> list[int] | None:
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import maximum_flow

    tails, heads = np.array(graph.tails), np.array(graph.heads)
    capacities = np.where(tails == heads, 0, capacities)
    matrix = csr_matrix((capacities, (tails, heads)), (graph.size, graph.size))  # It adds up parallel arcs.
    if matrix.max() >= _MOST_IN_SCIPY:
        return None
    flow = csr_matrix(maximum_flow(matrix.astype(np.int32), SOURCE, SINK).flow)
    flow.sum_duplicates()
    # Parallel arcs fill up in order, so each gets what the earlier ones leave of their pair's flow.
    pairs = tails * graph.size + heads
    order = np.argsort(pairs, kind="stable")
    earlier = np.cumsum(capacities[order]) - capacities[order]
    taken = np.empty_like(earlier)
    taken[order] = earlier - earlier[np.searchsorted(pairs[order], pairs[order])]
    amounts: list[int] = np.clip(np.asarray(flow[tails, heads]).ravel() - taken, 0, capacities).tolist()
    return amounts


def residual_arcs(graph: Graph) -> list[tuple[int, int]]:
    """Of a maximum flow. A cut is minimum exactly if none of these leaves it (Picard and Queyranne, 1980)."""
    arcs = list(zip(graph.tails, graph.heads, graph.weights, greatest_flow(graph)))
    return [(u, v) for u, v, most, amount in arcs if amount < most] + [(v, u) for u, v, _, amount in arcs if amount > 0]


def successors(size: int, arcs: Iterable[tuple[int, int]]) -> list[list[int]]:
    found: list[list[int]] = [[] for _ in range(size)]
    for tail, head in arcs:
        found[tail].append(head)
    return found


def reachable(onward: list[list[int]], start: int) -> set[int]:
    seen, queue = {start}, [start]
    for vertex in queue:
        for head in onward[vertex]:
            if head not in seen:
                seen.add(head)
                queue.append(head)
    return seen


def least_cut(graph: Graph) -> list[int]:
    """The vertices on the source's side."""
    return sorted(reachable(successors(graph.size, residual_arcs(graph)), SOURCE))
