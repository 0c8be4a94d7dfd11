"""Pricing where each item has at most two, or at most four, customers."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from ...compiler.runtime.numbers import Number, divide
from ...compiler.runtime.values import brief
from ..registry import Refusal, procedure
from .price_tables import best_cheapest, best_listed
from .pricing import Customer, numbered, revenue


def _checked(items: Sequence[Any], rows: Sequence[Any], most: int) -> list[Customer]:
    customers = numbered(items, rows)
    for at, degree in Counter(at for wanted, _ in customers for at in wanted).items():
        if degree > most:
            raise Refusal(f"{brief(items[at])} has degree {degree}, and this algorithm takes at most {most}")
    return customers


def _trails(edges: Sequence[tuple[int, int]]) -> list[list[tuple[int, int, int]]]:
    """Trails that use each edge once, as steps (edge, tail, head). An open one joins two vertices of odd degree."""
    left: dict[int, dict[int, int]] = {}
    for edge, (u, v) in enumerate(edges):
        left.setdefault(u, {})[edge] = v
        left.setdefault(v, {})[edge] = u
    trails = []
    for odd_only in (True, False):
        for at in left:
            if len(left[at]) % 2 if odd_only else left[at]:
                trail, tail = [], at
                while left[tail]:
                    edge, head = left[tail].popitem()
                    del left[head][edge]
                    trail.append((edge, tail, head))
                    tail = head
                trails.append(trail)
    return trails


def _exact(items: Sequence[Any], customers: Sequence[Customer], cheapest: bool) -> list[Number]:
    """At a vertex of the buyers' LP, spent budgets lead from each price to a zero, or go round an odd cycle."""
    if cheapest:
        return best_cheapest(items, customers, 2)
    options: list[list[Number]] = [[0] for _ in items]
    for trail in _trails([(wanted[0], wanted[1]) for wanted, _ in customers]):
        closed = trail[0][1] == trail[-1][2]
        forth = [(customers[edge][1], head) for edge, _, head in trail]
        back = [(customers[edge][1], tail) for edge, tail, _ in reversed(trail)]
        walks: list[tuple[Number, list[tuple[Number, int]], int, int]] = [
            (0, way, start, len(way) - 1 if closed else len(way) - start)
            for way in (forth, back)
            for start in range(len(way))
        ]
        if closed and len(trail) % 2:
            half = divide(sum(-budget if step % 2 else budget for step, (budget, _) in enumerate(forth)), 2)
            walks += [(half, forth, 0, len(forth))] if half > 0 else []
        for price, way, start, length in walks:
            for step in range(start, start + length):
                budget, at = way[step % len(way)]
                price = budget - price
                if price <= 0:
                    break
                options[at].append(price)
    return best_listed(items, options, customers, 2)


@procedure()
def degree_two_prices(items: Sequence[Any], rows: Sequence[Any], cheapest: bool) -> list[Number]:
    return _exact(items, _checked(items, rows, 2), cheapest)


def two_factors(edges: Sequence[tuple[int, int]]) -> list[list[int]]:
    """Petersen's split of a graph of degree at most four into two of degree at most two, as positions of edges.

    Along trails, at most two edges enter a vertex and at most two leave it. Each part gets one of either pair.
    """
    steps = [step for trail in _trails(edges) for step in trail]
    parts: list[list[int]] = [[], []]
    for trail in _trails([(2 * tail, 2 * head + 1) for _, tail, head in steps]):
        for turn, (step, _, _) in enumerate(trail):
            parts[turn % 2].append(steps[step][0])
    return parts


@procedure()
def degree_four_prices(items: Sequence[Any], rows: Sequence[Any], cheapest: bool) -> list[Number]:
    customers = _checked(items, rows, 4)
    ends = [(wanted[0], wanted[1] if len(wanted) > 1 else len(items) + at) for at, (wanted, _) in enumerate(customers)]
    tries = [_exact(items, [customers[at] for at in part], cheapest) for part in two_factors(ends)]
    return max(tries, key=lambda prices: revenue(prices, customers, cheapest))
