"""Steiner trees. The procedures take the language's own table of edges, and work on its columns."""

import heapq
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from ...compiler.columnar.constant_columns import numbers
from ...compiler.runtime.numbers import Number, divide
from ...compiler.runtime.values import Set, Subset, Table, brief
from ...compiler.runtime.vectors import Array, Picked
from ...grammar.limits import enforce
from ..registry import DeadEnd, procedure
from .hypertrees import lightest_hypertree

_EXACT_IN_FLOATS = 1 << 52
_FEW_EDGES = 1000  # Importing scipy takes longer than a search of so many.
_Link = tuple[tuple[int, int], Number]  # Two terminals, and their distance.


def common_unit(amounts: Iterable[Number]) -> Number:
    """The largest number of which all are multiples; 1 if all are 0."""
    distinct: set[Any] = set(amounts)
    top = math.gcd(*(each.numerator for each in distinct))
    return divide(top or 1, math.lcm(*(each.denominator for each in distinct)))


class _Graph:
    """Vertices are positions, and weights are scaled to integers where they can be."""

    def __init__(self, vertices: Set, edges: Table) -> None:
        self.vertices, self.size = vertices, len(vertices)
        self.tails, self.heads = (vertices.positions(column) for column in edges.columns[:2])
        weights = numbers(edges.columns[2])
        self.in_floats = weights.packed and weights.max_numerator() * self.size < _EXACT_IN_FLOATS
        self.weights = weights.numerators if self.in_floats else weights.objects()

    def nearest(self, sources: Sequence[int]) -> tuple[Array, Array, Array]:
        """For each vertex: its distance from the sources, the nearest one or -1, and the last edge on the way."""
        in_scipy = self.in_floats and len(self.tails) > _FEW_EDGES
        return self._nearest_in_scipy(sources) if in_scipy else self._nearest_exactly(sources)

    def _nearest_in_scipy(self, sources: Sequence[int]) -> tuple[Array, Array, Array]:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        # A matrix would add parallel edges up, so only the lightest goes in.
        pairs = np.minimum(self.tails, self.heads) * self.size + np.maximum(self.tails, self.heads)
        order = np.lexsort((self.weights, pairs))
        kept = order[np.diff(pairs[order], prepend=-1) > 0]
        low, high = np.divmod(pairs[kept], self.size)
        matrix = csr_array((self.weights[kept].astype(float), (low, high)), (self.size, self.size))
        far, parent, source = dijkstra(matrix, False, sources, return_predecessors=True, min_only=True)
        last = np.full(self.size, -1)
        for near, away in ((low, high), (high, low)):
            used = parent[away] == near
            last[away[used]] = kept[used]
        return np.where(source < 0, 0, far).astype(np.int64), np.maximum(source, -1), last

    def _nearest_exactly(self, sources: Sequence[int]) -> tuple[Array, Array, Array]:
        incident: list[list[tuple[int, int]]] = [[] for _ in range(self.size)]
        for edge, (u, v) in enumerate(zip(self.tails.tolist(), self.heads.tolist())):
            incident[u].append((v, edge))
            incident[v].append((u, edge))
        far, source, last = np.zeros(self.size, self.weights.dtype), np.full(self.size, -1), np.full(self.size, -1)
        source[sources] = sources
        queue: list[_Reach] = []
        for vertex in itertools.chain(sources, _settled(queue, far, source, last)):
            for other, edge in incident[vertex]:
                if source[other] < 0:
                    heapq.heappush(queue, _Reach(far[vertex] + self.weights[edge], other, source[vertex], edge))
        return far, source, last

    def apart(self, one: int, other: int) -> DeadEnd:
        return DeadEnd(f"no path joins {brief(self.vertices[one])} and {brief(self.vertices[other])}")


class _Reach:
    def __init__(self, far: Any, vertex: int, source: int, edge: int) -> None:
        self.far, self.vertex, self.source, self.edge = far, vertex, source, edge

    def __lt__(self, other: "_Reach") -> bool:
        return bool(self.far < other.far)


def _settled(queue: list[_Reach], far: Array, source: Array, last: Array) -> Iterator[int]:
    waiting = int((source < 0).sum())
    while queue and waiting:
        reach = heapq.heappop(queue)
        if source[reach.vertex] < 0:
            far[reach.vertex], source[reach.vertex], last[reach.vertex] = reach.far, reach.source, reach.edge
            waiting -= 1
            yield reach.vertex


def _joins(ends: Iterator[tuple[int, int]], members: Sequence[int]) -> Iterator[tuple[int, list[int], list[int]]]:
    """Kruskal's rule: the position of each pair that joins two parts, with both parts."""
    part = {member: [member] for member in members}
    for position, (u, v) in enumerate(ends):
        if part[u] is not part[v]:
            small, large = sorted((part[u], part[v]), key=len)
            yield position, small, large
            large += small
            part.update(dict.fromkeys(small, large))
            if len(large) == len(members):
                return


def _mehlhorn(graph: _Graph, terminals: Sequence[int]) -> list[int]:
    if len(terminals) < 2:
        return []
    far, source, last = graph.nearest(terminals)
    between = np.flatnonzero(source[graph.tails] != source[graph.heads])
    tails, heads = graph.tails[between], graph.heads[between]
    order = np.argsort(far[tails] + graph.weights[between] + far[heads], kind="stable")
    tree: dict[int, None] = {}
    joined = terminals[:1]
    for position, _, part in _joins(zip(source[tails[order]].tolist(), source[heads[order]].tolist()), terminals):
        joined = part
        tree[int(between[order[position]])] = None
        for vertex in (tails[order[position]], heads[order[position]]):
            while (edge := int(last[vertex])) >= 0 and edge not in tree:
                tree[edge], vertex = None, graph.tails[edge] + graph.heads[edge] - vertex
    if len(joined) < len(terminals):
        raise graph.apart(joined[0], min(set(terminals) - set(joined)))
    return list(tree)


@procedure(raw=True)
def terminal_spanning_tree(vertices: Set, edges: Table, terminals: Set) -> Subset:
    """A lightest spanning tree of the distances between the terminals, by Mehlhorn's Voronoi regions."""
    return Subset(edges, _mehlhorn(_Graph(vertices, edges), vertices.positions(Picked.of(terminals)).tolist()))


@procedure(raw=True)
def three_restricted_tree(vertices: Set, edges: Table, terminals: Set, exact_up_to: int) -> Subset:
    if len(terminals) > exact_up_to:
        return _tree_of_stars(vertices, edges, terminals, _greedy_triples)
    enforce("work", math.comb(len(terminals), 3) * (10 << len(terminals)))
    return _tree_of_stars(vertices, edges, terminals, _best_triples)


@procedure(raw=True)
def parity_tree(vertices: Set, edges: Table, terminals: Set, eps: Number, seed: int) -> Subset:
    return _tree_of_stars(vertices, edges, terminals, partial(_nearly_best_triples, eps, seed))


def _tree_of_stars(vertices: Set, edges: Table, terminals: Set, pick: Callable[..., list[int]]) -> Subset:
    """`pick` chooses triples of terminals, given the terminals' distances, the triples and their stars' costs."""
    graph, members = _Graph(vertices, edges), vertices.positions(Picked.of(terminals)).tolist()
    count = len(members)
    if count < 3:
        return Subset(edges, _mehlhorn(graph, members))
    enforce("work", math.comb(count, 3) * (graph.size + count))
    reached = [graph.nearest([member]) for member in members]
    if lost := [member for member in members if reached[0][1][member] < 0]:
        raise graph.apart(members[0], lost[0])
    component = np.flatnonzero(reached[0][1] >= 0)
    far = np.array([each[0][component] for each in reached])
    triples, costs, centres = [], [], []
    for a, b in itertools.combinations(range(count - 1), 2):
        stars = far[a] + far[b] + far[b + 1 :]
        best = stars.argmin(axis=1)
        triples.append(np.stack(np.broadcast_arrays(a, b, np.arange(b + 1, count)), axis=1))
        costs.append(stars[np.arange(len(best)), best])
        centres.append(component[best])
    pairs = np.array([each[0][members] for each in reached])
    chosen = pick(pairs, np.concatenate(triples), np.concatenate(costs))
    return Subset(edges, _mehlhorn(graph, list(dict.fromkeys([*members, *np.concatenate(centres)[chosen].tolist()]))))


def _best_triples(pairs: Array, triples: Array, costs: Array) -> list[int]:
    """Those of a lightest spanning tree of the hypergraph. It grows from terminal 0, one hyperedge at a time."""
    links = [(1 << a | 1 << b, pairs[a].tolist()[b], ()) for a, b in itertools.combinations(range(len(pairs)), 2)]
    stars = [
        (sum(1 << t for t in each), cost, (at,))
        for at, (each, cost) in enumerate(zip(triples.tolist(), costs.tolist()))
    ]
    best: dict[int, tuple[Any, tuple[int, ...]]] = {1: (0, ())}
    for spanned in range(1, 1 << len(pairs), 2):
        for ends, cost, triple in [*links, *stars]:
            if (ends & spanned).bit_count() == 1:
                total = best[spanned][0] + cost
                if spanned | ends not in best or total < best[spanned | ends][0]:
                    best[spanned | ends] = total, best[spanned][1] + triple
    return list(best[(1 << len(pairs)) - 1][1])


def _shortest_first(pairs: Array) -> list[_Link]:
    lows, highs = np.triu_indices(len(pairs), 1)
    order = np.argsort(pairs[lows, highs], kind="stable")
    return list(zip(zip(lows[order].tolist(), highs[order].tolist()), pairs[lows, highs][order].tolist()))


def _savings(pairs: Array, links: Sequence[_Link], triples: Array) -> tuple[list[_Link], Array]:
    """The lightest spanning tree of sorted links, and what contracting each triple would take off its weight."""
    heaviest, tree = np.zeros_like(pairs), []
    for position, small, large in _joins((ends for ends, _ in links), range(len(pairs))):
        heaviest[np.ix_(small, large)] = heaviest[np.ix_(large, small)] = links[position][1]
        tree.append(links[position])
    saves = heaviest[triples, np.roll(triples, 1, axis=1)]
    return tree, saves.max(axis=1) + saves.min(axis=1)


def _greedy_triples(pairs: Array, triples: Array, costs: Array) -> list[int]:
    """Zelikovsky's rule: contract the triple that saves most in the spanning tree, beyond its own cost."""
    links, alive, chosen = _shortest_first(pairs), np.arange(len(triples)), list[int]()
    while len(alive):
        tree, saves = _savings(pairs, links, triples[alive])
        wins = saves - costs[alive]
        alive, wins = alive[wins > 0], wins[wins > 0]
        if len(alive):
            chosen.append(int(alive[wins.argmax()]))
            a, b, c = triples[chosen[-1]].tolist()
            links = [((a, b), 0), ((a, c), 0), *tree]
    return chosen


def _nearly_best_triples(eps: Number, seed: int, pairs: Array, triples: Array, costs: Array) -> list[int]:
    """Prömel and Steger: rounding each hyperedge down loses less than eps/2 of the spanning tree in all.

    A lightest hypertree needs only that tree's links, and stars that cost less than they save in it.
    """
    tree, saves = _savings(pairs, _shortest_first(pairs), triples)
    useful, lengths = np.flatnonzero(saves > costs), [length for _, length in tree]
    if not len(useful):
        return []
    unit: Any = max(divide(eps * sum(lengths), 2 * len(pairs)), common_unit(lengths + costs[useful].tolist()))
    stars = [(tuple(ends), cost // unit) for ends, cost in zip(triples[useful].tolist(), costs[useful].tolist())]
    taken = lightest_hypertree(len(pairs), [(ends, length // unit) for ends, length in tree], stars, seed)
    return [int(useful[at]) for at in taken]
