"""Colouring arcs of a ring. An arc is a bit mask of its links; link i joins the points i + 1 and i + 2."""

import itertools
import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from ...compiler.runtime.numbers import Number, divide
from ...grammar.limits import enforce
from ..registry import choose, procedure, tossing
from .linear_programs import LinearProgram, Row

T = TypeVar("T")
Routes = list[tuple[bool, int]]  # For each request: whether it goes clockwise, and its colour.


class _Ring:
    """Only the points at which something ends, so that the work does not depend on how they are numbered."""

    def __init__(self, rows: Sequence[Any]) -> None:
        place = {point: at for at, point in enumerate(sorted({point for row in rows for point in row}))}
        self.size = len(place)
        self.whole = (1 << self.size) - 1
        self.arcs = [((1 << place[t]) - (1 << place[s])) % self.whole for s, t in rows]

    def turned(self, link: int) -> list[int]:
        """The arcs, numbered so that this link is link 0."""
        return [(arc >> link | arc << self.size - link) & self.whole for arc in self.arcs]

    def loads(self, arcs: Sequence[int]) -> list[int]:
        return [sum(arc >> link & 1 for arc in arcs) for link in range(self.size)]


def _start(interval: int) -> int:
    return interval & -interval


def _first_fit(arcs: Sequence[int], classes: Sequence[Sequence[int]]) -> list[int]:
    """Each arc's colour. Those in no class are intervals, and need no more new colours than their width."""
    colours, taken = [0] * len(arcs), []
    for members in classes:
        fresh = [at for at in members if not colours[at]]
        taken.append(sum(arcs[at] for at in fresh))
        for at in fresh:
            colours[at] = len(taken)
    for at in sorted((at for at, colour in enumerate(colours) if not colour), key=lambda at: _start(arcs[at])):
        free = next((colour for colour, links in enumerate(taken) if not links & arcs[at]), len(taken))
        if free == len(taken):
            taken.append(0)
        taken[free] |= arcs[at]
        colours[at] = free + 1
    return colours


@procedure()
def colours_by_cutting(rows: Sequence[Any]) -> list[int]:
    if not rows:
        return []
    ring = _Ring(rows)
    passing = ring.loads([arc & (arc << 1 | arc >> ring.size - 1) for arc in ring.arcs])
    arcs = ring.turned(passing.index(min(passing)))
    return _first_fit(arcs, [[at] for at, arc in enumerate(arcs) if arc & 1 and arc >> ring.size - 1])


@dataclass
class _Partition:
    """A fractional colour partition: how much of each colour is used, and how much of it each interval gets."""

    size: Number
    used: list[Number]
    shares: list[dict[int, Number]]


def _relaxed(arcs: Sequence[int], openers: Sequence[int], routed: bool) -> _Partition:
    """Each opener passes link 0 and has a colour of its own. The other arcs share those colours, or add to the width.

    If `routed`, `arcs` has each opener's other way round in its place, which is taken as far as its colour is not used.
    """
    count = len(openers)
    intervals = [at for at, arc in enumerate(arcs) if not arc & 1]
    enforce("work", (count * len(intervals)) ** 2 // 10)
    fresh = itertools.count(count + 1)  # After each colour's use, and the width.
    bare = {at: next(fresh) for at in intervals}
    share = [
        {at: next(fresh) for at in intervals if not arcs[at] & opener and not (routed and at == colour)}
        for colour, opener in enumerate(openers)
    ]
    rows: list[Row] = [] if routed else [({colour: -1}, -1) for colour in range(count)]
    for at in intervals:
        own = [at] if routed and at < count else []
        rows.append((dict.fromkeys([bare[at], *own, *(each[at] for each in share if at in each)], -1), -1))
    for room, variables in enumerate([*share, bare]):
        for link in sorted({_start(arcs[at]) for at in variables}):
            rows.append(({room: -1} | {variable: 1 for at, variable in variables.items() if arcs[at] & link}, 0))
    rest = next(fresh) - count - 1
    point = LinearProgram([1] * (count + 1) + [0] * rest, [1] * count + [len(arcs)] + [1] * rest, rows).vertex()
    shares = [{at: point[variable] for at, variable in each.items() if point[variable]} for each in share]
    return _Partition(sum(point[: count + 1]), point[:count], shares)


def _drawn(arcs: Sequence[int], used: Number, shares: Mapping[int, Number]) -> list[int] | None:
    """Path stripping: disjoint intervals, each with its share as its chance. None, if the colour goes unused."""
    paths: list[list[int]] = [[]]
    chances = [used]
    for at in sorted(shares, key=lambda at: _start(arcs[at])):
        left = shares[at]
        for number, path in enumerate(list(paths)):
            if left and not (path and arcs[path[-1]] & arcs[at]):
                if chances[number] > left:
                    paths.append(list(path))
                    chances.append(chances[number] - left)
                    chances[number] = left
                path.append(at)
                left -= chances[number]
    if used == 1:
        return choose(paths, chances)
    return choose([*paths, None], [*chances, 1 - used]) if used else None


def _sampled(draw: Callable[[], T], rounds: int, seed: int) -> list[T]:
    """Too many outcomes to follow each, so the coins come from the seed."""
    dice = random.Random(seed)
    with tossing(lambda chances: dice.choices(range(len(chances)), chances)[0]):
        return [draw() for _ in range(rounds)]


def _colouring_flows(rows: Sequence[Any]) -> tuple[Number, Callable[[], list[int]]]:
    """The LP's value, and its rounding."""
    if not rows:
        return 0, list
    ring = _Ring(rows)
    loads = ring.loads(ring.arcs)
    arcs = ring.turned(loads.index(max(loads)))
    openers = [at for at, arc in enumerate(arcs) if arc & 1]
    partition = _relaxed(arcs, [arcs[at] for at in openers], routed=False)

    def draw() -> list[int]:
        return _first_fit(arcs, [[at, *(_drawn(arcs, 1, each) or ())] for at, each in zip(openers, partition.shares)])

    return partition.size, draw


@procedure()
def colours_by_flows(rows: Sequence[Any]) -> list[int]:
    return _colouring_flows(rows)[1]()


@procedure(inexact=True)
def sampled_colours(rows: Sequence[Any], rounds: int, seed: int) -> tuple[Number, list[int], list[int]]:
    """The LP's value, the number of colours in each round, and the best round's colours."""
    enforce("work", 10 * rounds * len(rows) ** 2)
    fractional, draw = _colouring_flows(rows)
    found = _sampled(draw, rounds, seed)
    used = [max(colours, default=0) for colours in found]
    return fractional, used, found[used.index(min(used))]


@procedure()
def routes_by_cutting(rows: Sequence[Any]) -> Routes:
    if not rows:
        return []
    ring = _Ring(rows)

    def avoiding(link: int) -> Routes:
        arcs = ring.turned(link)
        colours = _first_fit([arc ^ ring.whole if arc & 1 else arc for arc in arcs], [])
        return [(not arc & 1, colour) for arc, colour in zip(arcs, colours)]

    return min(map(avoiding, range(ring.size)), key=lambda routes: max(colour for _, colour in routes))


def _routing_flows(rows: Sequence[Any]) -> tuple[Number, Callable[[], Routes]]:
    """The value of the least LP, and its rounding."""
    if not rows:
        return 0, list
    ring = _Ring(rows)
    avoiding = [arc ^ ring.whole if arc & 1 else arc for arc in ring.arcs]
    tries = []
    for link in range(1, ring.size):
        order = sorted(range(len(rows)), key=lambda at: not avoiding[at] >> link & 1)  # Crossover requests first.
        openers = [avoiding[at] ^ ring.whole for at in order if avoiding[at] >> link & 1]
        tries.append((order, openers))
    best: tuple[_Partition, list[int]] | None = None
    for order, openers in tries:
        if best is None or divide(len(openers), 2) < best[0].size:  # Each crossover passes one of two links.
            partition = _relaxed([avoiding[at] for at in order], openers, routed=True)
            if best is None or partition.size < best[0].size:
                best = partition, order
    assert best is not None
    partition, order = best
    intervals = [avoiding[at] for at in order]

    def draw() -> Routes:
        drawn = [_drawn(intervals, used, shares) for used, shares in zip(partition.used, partition.shares)]
        opened = {colour: path for colour, path in enumerate(drawn) if path is not None}
        arcs = [arc ^ ring.whole if at in opened else arc for at, arc in enumerate(intervals)]
        colours = _first_fit(arcs, [[own, *(at for at in path if at not in opened)] for own, path in opened.items()])
        routes = {at: (arc == ring.arcs[at], colour) for at, arc, colour in zip(order, arcs, colours)}
        return [routes[at] for at in range(len(rows))]

    return partition.size, draw


@procedure()
def routes_by_flows(rows: Sequence[Any]) -> Routes:
    return _routing_flows(rows)[1]()


@procedure(inexact=True)
def sampled_routes(rows: Sequence[Any], rounds: int, seed: int) -> tuple[Number, list[int], Routes]:
    """The LP's value, the number of colours in each round, and the best round's routes."""
    enforce("work", 10 * rounds * len(rows) ** 2)
    fractional, draw = _routing_flows(rows)
    found = _sampled(draw, rounds, seed)
    used = [max((colour for _, colour in routes), default=0) for routes in found]
    return fractional, used, found[used.index(min(used))]
