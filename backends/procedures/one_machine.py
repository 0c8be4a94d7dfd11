"""Scheduling one machine for the sum of completion times."""

import heapq
import itertools
from collections.abc import Iterable, Mapping, Sequence
from graphlib import TopologicalSorter
from typing import Any

from ...compiler.runtime.graphs.network_flow import Network
from ...compiler.runtime.numbers import Number, divide
from ...grammar.limits import enforce
from ..registry import procedure
from .cover_cuts import SINK, SOURCE, source_side

Numbers = Mapping[Any, Number]


@procedure()
def preemptive_finishes(length: Numbers, release: Numbers) -> dict[Any, Number]:
    """Of the optimal preemptive schedule: always the released job with the least work left."""
    coming, finishes = sorted(length, key=release.__getitem__)[::-1], {}
    ready: list[tuple[Number, int, Any]] = []
    now: Number = 0
    while coming or ready:
        if ready and not (coming and release[coming[-1]] < now + ready[0][0]):
            work, _, job = heapq.heappop(ready)
            finishes[job] = now = now + work
            continue
        job = coming.pop()
        if ready:
            ready[0] = (ready[0][0] - (release[job] - now), *ready[0][1:])
        now = release[job]
        heapq.heappush(ready, (length[job], -len(coming), job))
    return finishes


@procedure()
def positions_in(order: Sequence[Any]) -> dict[Any, int]:
    return {item: place for place, item in enumerate(order, 1)}


def _cheapest_closure(cost: Numbers, needs: Iterable[tuple[Any, Any]]) -> set[Any]:
    """The smallest set of least cost that holds the second of each pair wherever it holds the first (Picard)."""
    node = {item: at for at, item in enumerate(cost, 2)}
    endless: Number
    network, endless = Network(2 + len(cost)), 1
    for item, amount in cost.items():
        tail, head, amount = (node[item], SINK, amount) if amount >= 0 else (SOURCE, node[item], -amount)
        network.add(tail, head, amount, 0)
        endless += amount
    for one, other in needs:
        network.add(node[one], node[other], endless, 0)
    side = source_side(network)
    return {item for item in cost if node[item] in side}


@procedure()
def half_integral_finishes(length: Numbers, weight: Numbers, before: Sequence[Any]) -> dict[Any, Number]:
    """Completion times at an optimum of Chudak and Hochbaum's relaxation.

    Each ordered pair has a bit, and i is before j to the extent (bit(i, j) + 1 - bit(j, i)) / 2.
    """
    enforce("work", 200 * len(length) * (len(length) + len(before)) * max(1, len(length) // 10))
    cost = {(i, j): length[i] * weight[j] - length[j] * weight[i] for i, j in itertools.permutations(length, 2)}
    needs = [
        pair for i, j in before for k in length if k not in (i, j) for pair in (((k, i), (k, j)), ((j, k), (i, k)))
    ]
    forced = 2 * sum(length.values()) * sum(weight.values()) + 1
    for i, j in before:
        cost[i, j], cost[j, i] = -forced, forced
    ones = _cheapest_closure(cost, needs)
    return {
        j: length[j] + divide(sum(length[i] * (1 + ((i, j) in ones) - ((j, i) in ones)) for i in length if i != j), 2)
        for j in length
    }


@procedure()
def sidney_order(length: Numbers, weight: Numbers, before: Sequence[Any]) -> list[Any]:
    """A block is split while some initial set of it has more weight for its length."""
    earlier: dict[Any, list[Any]] = {job: [] for job in length}
    for first, second in before:
        earlier[second].append(first)
    blocks, order = [list(TopologicalSorter(earlier).static_order())], []
    while blocks:
        block = blocks.pop()
        span, worth = sum(length[job] for job in block), sum(weight[job] for job in block)
        cost = {job: worth * length[job] - span * weight[job] for job in block}
        if denser := _cheapest_closure(cost, ((job, each) for job in block for each in earlier[job] if each in cost)):
            blocks += [[job for job in block if job not in denser], [job for job in block if job in denser]]
        else:
            order += block
    return order
