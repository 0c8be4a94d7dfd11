"""Takes a model with a `connects` or a `forest` that always holds.

Gives a greedy tree or forest near an LP point, and a bound by Wong's dual ascent.
"""

import heapq
import math
import time
from collections.abc import Sequence

import numpy as np

from ....certificates.cuts.directed_cuts import DirectedCuts
from ....certificates.cuts.rank_cuts import Ranks
from ....certificates.multipliers import LazyMultiplier
from ....certificates.proof_tree import Leaf
from ....compiler.lowering import Model
from ....compiler.lowering.lazy_rows import Literal
from ....compiler.runtime.graphs.traversal import Components
from ....compiler.runtime.numbers import Number, divide
from ....compiler.runtime.vectors import Array, Vec

_MOST_SCANNED = 3_000_000  # Arcs, over all the cuts of one ascent. The checker scans as many.


def _of_switches(columns: Array, switches: Sequence[Literal | None], one: float, always: float) -> Array:
    """A number for each edge, from one for each column."""
    values = columns.tolist()
    sides = (values, [one - value for value in values])
    return np.array([always if switch is None else sides[switch.negated][switch.column] for switch in switches])


def _tree(family: DirectedCuts, lengths: list[float]) -> list[int]:
    """Joins the nearest terminal again and again: Takahashi and Matsuyama's rule."""
    far, via = [math.inf] * family.size, [-1] * family.size
    left, edges, queue = set(family.terminals), [], [(0.0, family.terminals[0])]
    far[family.terminals[0]] = 0
    while queue and left:
        distance, vertex = heapq.heappop(queue)
        if distance > far[vertex]:
            continue
        if vertex in left:
            left.remove(vertex)
            while via[vertex] >= 0:
                edges.append(via[vertex] // 2)
                heapq.heappush(queue, (0, vertex))
                far[vertex], via[vertex], vertex = 0, -1, family.arcs[via[vertex]][1]
            if distance:
                continue
        for arc in family.entering[vertex]:
            if (total := distance + lengths[arc // 2]) < far[other := family.arcs[arc][0]]:
                far[other], via[other] = total, arc
                heapq.heappush(queue, (total, other))
    return edges


def shaped(model: Model, proposal: Array) -> Array | None:
    """The proposal with a cheap tree or forest that is near it in place of its edges. None if nothing asks for one."""
    costs, result = model.objective.floats() * model.sign, None
    families: Sequence[object] = model.lazy
    for family in sorted(families, key=lambda each: isinstance(each, Ranks)):
        if not isinstance(family, DirectedCuts | Ranks):
            continue
        result = proposal.copy() if result is None else result
        switches = family.switches if isinstance(family, Ranks) else [next(iter(x), None) for x in family.switches]
        levels, prices = _of_switches(result, switches, 1, 2), _of_switches(costs, switches, 0, 0)
        present = prices < 0
        if isinstance(family, DirectedCuts):
            present[_tree(family, (prices.clip(0) * (1.001 - levels.clip(0, 1)) + 1e-9).tolist())] = True
        else:
            parts = Components()
            for edge in np.lexsort((prices, -levels.round(6))).tolist():
                present[edge] = (present[edge] or levels[edge] > 1e-6) and parts.join(*family.ends[edge])
        for switch, there in zip(switches, present.tolist()):
            if switch is not None:
                result[switch.column] = there != switch.negated
    return result


def _ascent(family: DirectedCuts, left: list[Number], deadline: float) -> list[tuple[tuple[int, ...], Number]]:
    """Cuts with their prices. Each in turn, the narrowest first, takes what is `left` of its cheapest arc's cost."""
    root, active = family.terminals[0], set(family.terminals[1:])
    queue, scanned, found = [(0, terminal) for terminal in sorted(active)], 0, []
    while queue and scanned < _MOST_SCANNED and time.monotonic() < deadline:
        terminal = heapq.heappop(queue)[1]
        side, members, dear = {terminal}, [terminal], []
        for vertex in members:
            if vertex == root or (vertex in active and vertex != terminal):
                active.remove(terminal)
                break
            for arc in family.entering[vertex]:
                if left[arc]:
                    dear.append(arc)
                elif (tail := family.arcs[arc][0]) not in side:
                    side.add(tail)
                    members.append(tail)
        scanned += len(dear) + len(members)
        if terminal in active and (cut := [arc for arc in dear if family.arcs[arc][0] not in side]):
            if not queue or len(cut) <= 1.25 * queue[0][0]:
                found.append((tuple(sorted(side)), price := min(left[arc] for arc in cut)))
                for arc in cut:
                    left[arc] -= price
            heapq.heappush(queue, (len(cut), terminal))
    return found


def dual_ascent(model: Model, deadline: float) -> Leaf | None:
    """Multipliers for the first directed tree, by Wong's method. None if there is no such tree."""
    families: Sequence[object] = model.lazy
    number, family = next(((n, each) for n, each in enumerate(families) if isinstance(each, DirectedCuts)), (0, None))
    if family is None:
        return None
    objective = model.objective * model.sign
    unspent, costs = objective.numerators.tolist(), []
    for switches in family.switches:
        costs.append(sum(max(-unspent[x.column] if x.negated else unspent[x.column], 0) for x in switches))
        for switch in switches:
            unspent[switch.column] = 0
    cuts = _ascent(family, [cost for cost in costs for _ in range(2)], deadline)
    links = Vec.of([divide(cost, objective.denominator) for cost, switches in zip(costs, family.switches) if switches])
    lazy = [LazyMultiplier(number, side, divide(price, objective.denominator)) for side, price in cuts]
    return Leaf(family.first_row + np.arange(len(links)), links, lazy)
