"""Tolls where all trips share an end, and highways cut into such parts."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from ...compiler.runtime.numbers import Number
from ...compiler.runtime.values import brief
from ...grammar.limits import enforce
from ..registry import Refusal, procedure
from .pricing import Customer


def hung_from(root: Any, roads: Sequence[Any]) -> tuple[dict[Any, int], list[int], list[int]]:
    """A tree's places numbered from the root, parents first; each one's parent; and each road's lower end."""
    near: dict[Any, list[Any]] = {root: []}
    for u, v in roads:
        near.setdefault(u, []).append(v)
        near.setdefault(v, []).append(u)
    number, parents, queue = {root: 0}, [0], [root]
    for place in queue:
        for other in near[place]:
            if other not in number:
                number[other] = len(queue)
                parents.append(number[place])
                queue.append(other)
    return number, parents, [max(number[u], number[v]) for u, v in roads]


def _rooted(parents: Sequence[int], trips: Sequence[tuple[int, Number]]) -> tuple[Number, list[Number]]:
    """The best revenue from trips to place 0, and the toll above each place. Each fare is 0 or one of the budgets."""
    fares: list[Number] = [0]
    ending: list[Counter[int]] = [Counter() for _ in parents]
    for place, budget in sorted((trip for trip in trips if trip[0]), key=lambda trip: trip[1]):
        fares += [budget] if budget > fares[-1] else []
        ending[place][len(fares) - 1] += 1
    enforce("work", 20 * len(parents) * len(fares))
    below: list[list[Number]] = [[0] * len(fares) for _ in parents]
    picks = [[0] * len(fares) for _ in parents]  # By the parent's fare.
    for place in range(len(parents) - 1, 0, -1):
        most: Number
        buyers, pick, most = 0, -1, 0
        for at in reversed(range(len(fares))):
            buyers += ending[place][at]
            earned = below[place][at] + buyers * fares[at]
            if pick < 0 or earned >= most:
                pick, most = at, earned
            picks[place][at] = pick
            below[parents[place]][at] += most
    chosen = [0]
    for place in range(1, len(parents)):
        chosen.append(picks[place][chosen[parents[place]]])
    return below[0][0], [fares[at] - fares[chosen[parent]] for at, parent in zip(chosen, parents)]


@procedure()
def rooted_tolls(roads: Sequence[Any], trips: Sequence[Any], rows: Sequence[Any]) -> list[Number]:
    """Trips are `(start, end, budget)`, and `rows` name them in a refusal."""
    moving = [(trip, row) for trip, row in zip(trips, rows) if trip[0] != trip[1]]
    if not moving:
        return [0] * len(roads)
    roots = list(moving[0][0][:2])
    for trip, row in moving:
        if not (roots := [root for root in roots if root in trip[:2]]):
            raise Refusal(f"the trips have no common end: {brief(tuple(row))} misses any that those before it share")
    number, parents, lower = hung_from(roots[0], roads)
    tolls = _rooted(parents, [(max(number[u], number[v]), budget) for (u, v, budget), _ in moving])[1]
    return [tolls[place] for place in lower]


@procedure()
def halving_tolls(n: int, drivers: Sequence[Any]) -> list[Number]:
    """A trip belongs to its segment that the highest power of two divides. One level and side is priced."""
    levels: dict[int, dict[int, list[Any]]] = {}
    for first, last, budget in drivers:
        level = ((first - 1) ^ last).bit_length() - 1
        levels.setdefault(level, {}).setdefault(last >> level << level, []).append((first, last, budget))
    best: list[Number]
    tolls: list[Number]
    most: Number
    earned: Number
    best, most = [0] * n, 0
    for groups in levels.values():
        for leftwards in (True, False):
            tolls, earned = [0] * n, 0
            for middle, group in groups.items():
                trips = [(middle - first + 1 if leftwards else last - middle, budget) for first, last, budget in group]
                length = max(place for place, _ in trips)
                gain, part = _rooted([0, *range(length)], trips)
                earned += gain
                for place in range(1, length + 1):
                    tolls[middle - place if leftwards else middle + place - 1] = part[place]
            if earned > most:
                best, most = tolls, earned
    return best


def routes_of(roads: Sequence[Any], trips: Sequence[Any]) -> list[Customer]:
    """Each trip's roads, by position, and its budget. A trip that uses none is left out."""
    if not roads:
        return []
    number, parents, lower = hung_from(roads[0][0], roads)
    above = {place: at for at, place in enumerate(lower)}
    routes: list[Customer] = []
    for start, end, budget in trips:
        low, high, route = number[start], number[end], []
        while low != high:
            low, high = max(low, high), min(low, high)
            route.append(above[low])
            low = parents[low]
        routes += [(tuple(route), budget)] if route else []
    return routes
