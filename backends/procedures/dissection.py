"""Grandoni and Rothvoß's dissection program, on a tree with few leaves. A highway is a tree with two.

The tree hangs from a leaf, and a padding road is added at each leaf. The paper cuts each road into unit pieces. Cuts
within one road differ only in the weight between them, which the program sets anyway, so one *point* stands for the
inside of a road, and one for each place. The padding takes any weight, which tries every shift x at once.
"""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from ...compiler.runtime.numbers import Number, divide, normalise
from ...grammar.limits import limit
from ..registry import Refusal, procedure
from .pricing import common_unit
from .tolls import hung_from

Part = tuple[int, tuple[int, ...]]  # A source and its sinks. Each path from the one to the others weighs the same.
Worth = Callable[[int, int, bool], Number]  # Of a trip, by its position, its weight, and whether that is all of it.
_STEP = 300  # What one part of one split costs, in the steps that the limit counts.


class Shape(NamedTuple):
    gamma: int
    delta: int
    base: int

    def weights(self) -> list[int]:
        """Of the smallest parts: base^y for each y. With the paper's parameters, y runs to 1/ε."""
        powers = (self.base**y for y in itertools.count(2))
        return [self.base, *itertools.takewhile(lambda weight: weight <= self.gamma, powers)]

    def levels(self, heaviest: int) -> int:
        return next(level for level in itertools.count(1) if self.gamma**level >= heaviest)


class _Points:
    """Point 2i is the inside of the road above place i, and 2i + 1 is the place. Then comes the leaves' padding."""

    def __init__(self, parents: Sequence[int]) -> None:
        self.above = [each for at, up in enumerate(parents) for each in (2 * up + 1 if at else -1, 2 * at)]
        self.places = set(range(1, len(self.above), 2))
        self.above += sorted(self.places - set(self.above))
        self.below: list[list[int]] = [[] for _ in self.above]
        for point, up in enumerate(self.above[1:], 1):
            self.below[up].append(point)
        self.ends = tuple(point for point, lower in enumerate(self.below) if not lower)

    def cuts(self, count: int) -> int:
        """The ways to choose a source, and then `count` points in order on every path down from it."""
        ways: dict[int, list[int]] = {}
        for point in reversed(range(len(self.above))):
            lower = self.below[point]
            passed = (math.prod(ways[each][k] for each in lower) if lower or not k else 0 for k in range(count + 1))
            ways[point] = [min(each, 10**30) for each in itertools.accumulate(passed)]
        return sum(each[count] for each in ways.values())


def _work(parents: Sequence[int], trips: int, shape: Shape, heaviest: int) -> int:
    points, weights = _Points(parents), shape.weights()
    splits = points.cuts(min(shape.gamma, 100)) * shape.levels(heaviest) * len(weights)
    fillings = sum(points.cuts(min(weight, 100) + 1) for weight in weights) // 4
    return _STEP * len(points.ends) * (splits * (shape.gamma + trips // 100) + fillings * (1 + trips // 10))


def _check_work(parents: Sequence[int], trips: int, shape: Shape, heaviest: int) -> None:
    def fits(size: int) -> bool:
        return _work(parents[:size], trips, shape, heaviest) <= limit("work")

    size = next((size for size in range(2, len(parents) + 1) if not fits(size)), None)
    if size is not None:
        raise Refusal(
            f"the dissection program takes about {size - 2} of these {len(parents) - 1:,} road segments, "
            f"at gamma = {shape.gamma}, base = {shape.base} and {trips:,} rows",
            fix="lower `gamma` or `base`, or raise --limit work=N",
        )


class _Program:
    """Sets of points or of trips are bit masks. A point's *height* is the weight between the source and it."""

    def __init__(self, parents: Sequence[int], trips: Sequence[tuple[int, int]], shape: Shape, worth: Worth) -> None:
        self.points, self.shape, self.worth = _Points(parents), shape, worth
        self.line = [1]  # From the top down to each point.
        for point, up in enumerate(self.points.above[1:], 1):
            self.line.append(self.line[up] | 1 << point)
        self.trips = []
        for at, (start, end) in enumerate(trips):
            u, v = 2 * start + 1, 2 * end + 1
            apex = (self.line[u] & self.line[v]).bit_length() - 1
            self.trips.append((at, self._path(apex, u) | self._path(apex, v), u, v, apex))
        self._known: dict[tuple[Part, int, int], tuple[Number, Any]] = {}
        self._trips_in, self._paid = cache(self._trips_of), cache(self._worth_of)

    def _path(self, top: int, bottom: int) -> int:
        return self.line[bottom] & ~self.line[top] | 1 << top

    def _mask(self, part: Part) -> int:
        mask = 0
        for sink in part[1]:
            mask |= self._path(part[0], sink)
        return mask

    def _frontiers(self, point: int, sinks: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        yield (point,)
        if point not in sinks:
            for lower in itertools.product(*(self._frontiers(each, sinks) for each in self.points.below[point])):
                yield sum(lower, ())

    def _splits(self, part: Part, layers: int) -> Iterator[list[tuple[Part, int]]]:
        """Into smaller parts, each with the number of layers from it down. A place alone can carry no weight."""
        source, sinks = part
        for cut in [sinks] if layers == 1 else self._frontiers(source, sinks):
            if cut == (source,) and source in self.points.places:
                continue
            rest = [(top, tuple(sink for sink in sinks if self.line[sink] >> top & 1)) for top in cut if layers > 1]
            for lower in itertools.product(*(self._splits(each, layers - 1) for each in rest)):
                yield [((source, cut), layers), *itertools.chain(*lower)]

    def _fillings(self, part: Part, weight: int) -> Iterator[dict[int, int]]:
        """Every way to give whole heights to the places. The first puts all weight just above the sinks."""
        mask, above = self._mask(part), self.points.above
        places = [point for point in sorted(self.points.places) if mask >> point & 1]

        def extended(heights: dict[int, int]) -> Iterator[dict[int, int]]:
            if len(heights) == len(places):
                yield heights
                return
            place = places[len(heights)]
            low = weight if place in part[1] else heights.get(above[above[place]], 0)
            for height in range(low, 1 if place == part[0] else weight + 1):
                yield from extended({**heights, place: height})

        return extended({})

    def best(self, part: Part, weight: int, level: int) -> tuple[Number, Any]:
        """φ, with the heights or the split that gives it."""
        if (part, weight, level) not in self._known:
            inside = self._trips_in(part)[0]
            if not inside:
                found: tuple[Number, Any] = 0, None
            elif level:
                splits = self._splits(part, self.shape.gamma)
                lighter = weight // self.shape.gamma
                values = ((self._earned(split, inside, lighter, level - 1), split) for split in splits)
                found = max(values, key=lambda each: each[0])
            else:
                trips = [trip for trip in self.trips if inside >> trip[0] & 1]
                filled = (
                    (sum(self.worth(at, h[u] + h[v] - 2 * h[apex], True) for at, _, u, v, apex in trips), h)
                    for h in self._fillings(part, weight)
                )
                found = max(filled, key=lambda each: each[0])
            self._known[part, weight, level] = found
        return self._known[part, weight, level]

    def _trips_of(self, part: Part) -> tuple[int, list[int]]:
        """The trips within the part, and for each sink those that run over the whole path to it."""
        mask, paths = self._mask(part), [self._path(part[0], sink) for sink in part[1]]
        within = sum(1 << at for at, route, *_ in self.trips if route & mask == route)
        return within, [sum(1 << at for at, route, *_ in self.trips if route & path == path) for path in paths]

    def _worth_of(self, trips: int, weight: int) -> Number:
        return sum(self.worth(at, weight, False) for at in range(trips.bit_length()) if trips >> at & 1)

    def _earned(self, split: list[tuple[Part, int]], inside: int, weight: int, level: int) -> Number:
        total: Number
        total, spanning = 0, [inside]  # The trips that span exactly 0, 1, 2 and more paths so far.
        for part, _ in split:
            within, over = self._trips_in(part)
            total += self.best(part, weight, level)[0] if within else 0
            inside &= ~within
            for trips in over:
                if trips & inside:
                    spanning = [now & ~trips | less & trips for now, less in zip([*spanning, 0], [0, *spanning])]
        for count in range(self.shape.delta, len(spanning)):
            total += self._paid(spanning[count] & inside, count * weight)
        return total

    def heights(self, part: Part, weight: int, level: int, start: int = 0) -> dict[int, int]:
        how = self.best(part, weight, level)[1]
        if how is None or not level:
            return {place: start + height for place, height in (how or next(self._fillings(part, weight))).items()}
        found, lighter = {}, weight // self.shape.gamma
        for each, layers in how:
            found.update(self.heights(each, lighter, level - 1, start + weight - layers * lighter))
        return found


def _dissected(
    parents: Sequence[int], trips: Sequence[tuple[int, int]], shape: Shape, top: int, worth: Worth
) -> tuple[list[int], Number]:
    """The weight of the road above each place, and φ. No road needs to weigh more than `top`."""
    heaviest = top * len(parents)
    _check_work(parents, len(trips), shape, heaviest)
    program, levels = _Program(parents, trips, shape, worth), shape.levels(heaviest)
    whole, totals = (0, program.points.ends), [weight * shape.gamma**levels for weight in shape.weights()]
    total = max(totals, key=lambda each: program.best(whole, each, levels)[0])
    heights = program.heights(whole, total, levels)
    weights = [heights[2 * at + 1] - heights[2 * up + 1] for at, up in enumerate(parents)]
    return weights, program.best(whole, total, levels)[0]


@procedure()
def dissected_tolls(
    roads: Sequence[Any], trips: Sequence[Any], gamma: int, delta: int, base: int, grain: int, loose_ends: int
) -> tuple[list[Number], Number]:
    """The tolls and φ. A trip `(start, end, budget)` overlaps at most `loose_ends` parts that it does not span."""
    trips = [trip for trip in trips if trip[0] != trip[1]]
    if not trips:
        return [0] * len(roads), 0
    degrees = Counter(place for road in roads for place in road)
    number, parents, lower = hung_from(min(degrees, key=degrees.__getitem__), roads)
    unit = divide(common_unit(trip[2] for trip in trips), grain)
    budgets = [trip[2] // unit for trip in trips]
    weights, value = _dissected(
        parents,
        [(number[u], number[v]) for u, v, _ in trips],
        Shape(gamma, delta, base),
        max(budgets),
        lambda at, weight, _: weight if weight <= budgets[at] else 0,
    )
    scale = divide(delta, delta + loose_ends)
    return [normalise(unit * min(scale * weights[place], max(budgets))) for place in lower], normalise(unit * value)


@procedure()
def dissected_amounts(n: int, rows: Sequence[Any], gamma: int, delta: int, base: int) -> tuple[list[Number], Number]:
    """The amounts, and φ: the weight of rows that they meet within a factor of 1 + 2/delta."""
    unit = common_unit(bound for row in rows for bound in (row.low, row.high))
    bounds = [(row.low // unit, row.high // unit) for row in rows]
    top = max((high for _, high in bounds), default=0)

    def worth(at: int, amount: int, exact: bool) -> Number:
        low, high = bounds[at]
        enough = amount >= low if exact else amount * (delta + 2) >= low * delta
        return rows[at].weight if enough and amount <= high else 0

    spans = [(row.first - 1, row.last) for row in rows]
    amounts, value = _dissected([0, *range(n)], spans, Shape(gamma, delta, base), top, worth)
    return [normalise(unit * min(amount, top)) for amount in amounts[1:]], value
