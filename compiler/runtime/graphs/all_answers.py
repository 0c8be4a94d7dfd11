"""Every answer that a graph built-in may give, by backtracking. A small graph may have very many.

On rational weights these are exactly the optimal answers. On others no weight is read, so all feasible answers come,
and the caller says when each is optimal.
"""

from collections.abc import Iterator, Sequence
from functools import cache

from ....grammar.limits import enforce
from ..numbers import Number, is_rational
from .maximum_flow import SINK, SOURCE, reachable, residual_arcs, successors
from .numbered import Graph
from .traversal import Components
from .trees_and_routes import shortest_tree

Answer = tuple[int, ...]  # Edges, or vertices.
_STEPS_PER_STATE = 2000  # What a state of a search counts toward the limit on work: a million states by default.


class _Effort:
    def __init__(self) -> None:
        self.states = 0

    def count(self) -> None:
        self.states += 1
        enforce("work", self.states * _STEPS_PER_STATE)


def has_rational_weights(graph: Graph) -> bool:
    return all(map(is_rational, graph.weights))


def _compared_weights(graph: Graph) -> list[Number]:
    """With equal weights for unknown ones, every feasible answer is optimal."""
    return list(graph.weights) if has_rational_weights(graph) else [0] * len(graph.weights)


def forests(graph: Graph) -> Iterator[Answer]:
    """Kruskal's method, which may also pass over an edge if later ones of the same weight can join its ends."""
    weights, effort = _compared_weights(graph), _Effort()
    order = sorted(range(len(weights)), key=weights.__getitem__)
    stack: list[tuple[int, list[int], Answer]] = [(0, list(range(graph.size)), ())]
    while stack:
        effort.count()
        at, part, chosen = stack.pop()
        while at < len(order) and part[graph.tails[order[at]]] == part[graph.heads[order[at]]]:
            at += 1
        if at == len(order):
            yield tuple(sorted(chosen))
            continue
        edge, others = order[at], Components()
        one, other = part[graph.tails[edge]], part[graph.heads[edge]]
        for later in order[at + 1 :]:
            if weights[later] == weights[edge]:
                others.join(part[graph.tails[later]], part[graph.heads[later]])
        if not others.join(one, other):
            stack.append((at + 1, part, chosen))
        stack.append((at + 1, [one if each == other else each for each in part], (*chosen, edge)))


def routes(graph: Graph, source: int, target: int) -> Iterator[Answer]:
    """The simple paths on which each edge shortens the distance to the target by its whole length."""
    weights, incident, effort = _compared_weights(graph), graph.incident(), _Effort()
    tree = shortest_tree(Graph(graph.labels, graph.tails, graph.heads, weights), target)
    stack: list[tuple[Answer, Answer]] = [((source,), ())] if source in tree else []
    while stack:
        effort.count()
        vertices, edges = stack.pop()
        if vertices[-1] == target:
            yield edges
            continue
        for other, edge in reversed(incident[vertices[-1]]):
            if other not in vertices and tree[other][0] + weights[edge] == tree[vertices[-1]][0]:
                stack.append(((*vertices, other), (*edges, edge)))


def matchings(graph: Graph, perfect: bool, weights: Sequence[Number] = ()) -> Iterator[Answer]:
    """The lightest perfect ones, or else the heaviest. The lowest free vertex is matched or left, in every way."""
    costs = [weight if perfect else -weight for weight in weights or _compared_weights(graph)]
    incident, effort = graph.incident(), _Effort()
    enforce("nesting", graph.size)

    @cache
    def best_moves(free: int) -> tuple[Number, list[tuple[int, Answer]]]:
        """For a bit set of free vertices: the least cost, and the moves that attain it. With none, it is stuck."""
        effort.count()
        vertex, rest = (free & -free).bit_length() - 1, free & (free - 1)
        moves: list[tuple[int, Answer]] = [(rest ^ 1 << v, (edge,)) for v, edge in incident[vertex] if rest >> v & 1]
        moves = [move for move in (moves if perfect else [*moves, (rest, ())]) if not move[0] or best_moves(move[0])[1]]
        totals = [sum(costs[edge] for edge in edges) + (left and best_moves(left)[0]) for left, edges in moves]
        least = min(totals, default=0)
        return least, [move for move, total in zip(moves, totals) if total == least]

    stack: list[tuple[int, Answer]] = [((1 << graph.size) - 1, ())]
    while stack:
        free, chosen = stack.pop()
        if free:
            stack += [(left, chosen + edges) for left, edges in reversed(best_moves(free)[1])]
        else:
            yield tuple(sorted(chosen))


def cuts(graph: Graph) -> Iterator[Answer]:
    """The source's sides that no residual arc leaves."""
    arcs = residual_arcs(graph) if has_rational_weights(graph) else []
    forward, backward = successors(graph.size, arcs), successors(graph.size, [(v, u) for u, v in arcs])
    stack = [(reachable(forward, SOURCE), reachable(backward, SINK))]
    while stack:
        inside, outside = stack.pop()
        vertex = next((v for v in range(graph.size) if v not in inside and v not in outside), None)
        if vertex is None:
            yield tuple(sorted(inside))
        else:
            stack += [(inside | reachable(forward, vertex), outside), (inside, outside | reachable(backward, vertex))]


def tours(graph: Graph, start: int) -> Iterator[Answer]:
    """The Euler tours, as vertices. Parallel edges give the same tour, so only one of them is tried."""
    incident, effort = graph.incident(), _Effort()
    stack: list[tuple[Answer, int]] = [((start,), 0)]
    while stack:
        effort.count()
        walk, used = stack.pop()
        if len(walk) > len(graph.tails):
            yield walk
        steps = {other: edge for other, edge in reversed(incident[walk[-1]]) if not used >> edge & 1}
        stack += [((*walk, other), used | 1 << edge) for other, edge in steps.items()]
