"""Kellerer and Pferschy's scheme for the knapsack problem."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from ...compiler.runtime.numbers import Number, Rational, divide
from ...grammar.limits import limit
from ..registry import Refusal, procedure

_STEPS_PER_ENTRY = 20
Front = list[tuple[int, Number]]  # Units of profit and the least size that reaches them, both rising.


class Large(NamedTuple):
    units: int
    size: Number
    position: int


class Classes:
    """Step 1: the large items with profits rounded to whole units, and the small ones by falling density."""

    def __init__(self, items: Sequence[Any], capacity: Number, eps: Rational) -> None:
        fitting = [at for at, item in enumerate(items) if item.size <= capacity and item.profit > 0]
        fitting.sort(key=lambda at: _Density(items[at]))
        greedy, room = 0, capacity
        for at in fitting:
            if items[at].size <= room:
                greedy, room = greedy + items[at].profit, room - items[at].size
        parts = math.ceil(divide(2, eps))
        self.capacity, self.most = capacity, 2 * parts * parts
        self.unit = divide(max([greedy, *(items[at].profit for at in fitting)]), parts * parts)
        self.small: list[int] = []
        classes: dict[int, list[int]] = {}
        threshold = parts * self.unit
        for at in fitting:
            if items[at].profit <= threshold:
                self.small.append(at)
            else:
                interval, rest = divmod(self._units_below(items[at].profit, parts), parts)
                classes.setdefault(interval * parts + rest - rest % interval, []).append(at)
        self.large = [
            Large(units, items[at].size, at)
            for units, members in sorted(classes.items())
            for at in sorted(members, key=lambda at: items[at].size)[: self.most // units]
        ]
        self._sizes = [0, *accumulate(items[at].size for at in self.small)]
        self._profits = [0, *accumulate(items[at].profit for at in self.small)]

    def _units_below(self, profit: Number, parts: int) -> int:
        """By comparisons, which stay linear where a quotient of two unknowns would not."""
        low, high = parts, parts * parts
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if profit > middle * self.unit else (low, middle)
        return low

    def best(self, entries: Front) -> tuple[int, list[int]]:
        """Step 2: the entry that gives most once small items fill it up, and those items."""
        filled = [(units, bisect_right(self._sizes, self.capacity - size, 1) - 1) for units, size in entries]
        units, count = max(filled, key=lambda each: each[0] * self.unit + self._profits[each[1]], default=(0, 0))
        return units, self.small[:count]


class _Density:
    def __init__(self, item: Any) -> None:
        self.profit, self.size = item.profit, item.size

    def __lt__(self, other: "_Density") -> bool:
        return bool(self.profit * other.size > other.profit * self.size)


def _front(items: Sequence[Large], most: int, capacity: Number) -> Front:
    """The 0/1 table by profits, without its dominated entries. More than `most` units count as `most`."""
    front: Front = [(0, 0)]
    for gain, size, _ in items:
        room = capacity - size
        fit = bisect_right(front, room, key=lambda entry: entry[1])
        merged = front + [(min(units + gain, most), used + size) for units, used in front[:fit]]
        merged.sort(key=lambda entry: entry[0])
        front = []
        for entry in merged:
            while front and front[-1][1] >= entry[1]:
                front.pop()
            if not front or front[-1][0] < entry[0]:
                front.append(entry)
    return front


def _share(first: Sequence[Large], second: Sequence[Large], target: int, capacity: Number) -> int:
    """How many of the units the first items give, in the smallest set that reaches the target."""
    other = _front(second, target, capacity)
    sizes = (
        (units, size + other[at][1])
        for units, size in _front(first, target, capacity)
        if (at := bisect_left(other, target - units, key=lambda entry: entry[0])) < len(other)
    )
    return min(sizes, key=lambda entry: entry[1])[0]


def recovered(items: Sequence[Large], target: int, capacity: Number) -> list[int]:
    """Step 3: the smallest set that reaches the target. The halves share no item, and no table outlives its split."""
    if target <= 0 or len(items) == 1:
        return [items[0].position] if target > 0 else []
    first, second = items[: len(items) // 2], items[len(items) // 2 :]
    share = _share(first, second, target, capacity)
    return recovered(first, share, capacity) + recovered(second, target - share, capacity)


@procedure()
def knapsack_by_profit_classes(items: Sequence[Any], capacity: Number, eps: Rational) -> list[Any]:
    classes = Classes(items, capacity, eps)
    count = len(classes.large)
    if _STEPS_PER_ENTRY * count * min(classes.most, 2**count) > limit("work"):
        parts = max(1, math.isqrt(limit("work") // (2 * _STEPS_PER_ENTRY * count)))
        cause = f"a table of {classes.most:,} profits for {count:,} large items is too much work"
        raise Refusal(cause, fix=f"take eps = 2/{parts} or more, or raise --limit work=N")
    units, small = classes.best(_front(classes.large, classes.most, capacity))
    return [items[at] for at in sorted(recovered(classes.large, units, capacity) + small)]
