"""Three steps of Kellerer and Pferschy's scheme as printed, for the errata. Each has the other two repaired."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from ...compiler.runtime.numbers import Number, Rational
from ...grammar.limits import enforce
from ..registry import procedure
from .knapsack import Classes, Large, recovered


def _plain_table(items: Sequence[Large], most: int, full: Number) -> tuple[list[Number], dict[int, Large]]:
    """The least size of each profit, and the item that was added to it last."""
    enforce("work", 20 * most * (len(items) + 1))
    least, last = [0] + [full] * most, {}
    for item in items:
        for units in range(most, item.units - 1, -1):
            if least[units - item.units] + item.size < least[units]:
                least[units], last[units] = least[units - item.units] + item.size, item
    return least, last


def _one_pass_table(items: Sequence[Large], most: int, full: Number) -> list[Number]:
    enforce("work", 20 * most * (len(items) + 1))
    least = [0] + [full] * most
    for step, group in groupby(items, key=lambda item: item.units):
        sizes, labelled = [item.size for item in group], set()
        for start in range(most - step + 1):
            if start in labelled or least[start] + sizes[0] >= least[start + step]:
                continue
            old, least[start + step] = least[start + step], least[start] + sizes[0]
            labelled.add(start + step)
            used = 1
            for at in range(start + 2 * step, most + 1, step):
                further = least[at - step] + sizes[used] if used < len(sizes) else full
                anew, old = old + sizes[0], least[at]
                if old <= min(anew, further):
                    break
                least[at], used = (anew, 1) if anew <= further else (further, used + 1)
                labelled.add(at)
                if used >= len(sizes):
                    break
    return least


def _best(classes: Classes, least: Sequence[Number], start: int = 0) -> tuple[int, list[int]]:
    return classes.best([entry for entry in enumerate(least) if entry[1] <= classes.capacity][start:])


@procedure()
def knapsack_without_empty_entry(items: Sequence[Any], capacity: Number, eps: Rational) -> list[Any]:
    classes = Classes(items, capacity, eps)
    units, small = _best(classes, _plain_table(classes.large, classes.most, capacity + 1)[0], 1)
    return [items[at] for at in recovered(classes.large, units, capacity) + small]


@procedure()
def knapsack_one_pass_value(items: Sequence[Any], capacity: Number, eps: Rational) -> Number:
    """The value at the end of Step 2."""
    classes = Classes(items, capacity, eps)
    units, small = _best(classes, _one_pass_table(classes.large, classes.most, capacity + 1))
    return units * classes.unit + sum(items[at].profit for at in small)


def _backtracked(items: Sequence[Large], units: int, full: Number) -> list[int]:
    """Backtracking, and then the recursion on all of the same items."""
    (least, last), picked = _plain_table(items, units, full), []
    while units:
        item, before = last[units], least[units]
        picked.append(item.position)
        units -= item.units
        if least[units] < before - item.size or last.get(units) is item:
            break
    profits = sorted({item.units for item in items})
    if not units:
        return picked
    halves = [[item for item in items if (item.units < profits[len(profits) // 2]) == low] for low in (True, False)]
    first, second = (_plain_table(half, units, full)[0] for half in halves)
    share = min(range(units + 1), key=lambda part: first[part] + second[units - part])
    return picked + _backtracked(halves[0], share, full) + _backtracked(halves[1], units - share, full)


@procedure()
def knapsack_backtracked_positions(items: Sequence[Any], capacity: Number, eps: Rational) -> list[int]:
    classes = Classes(items, capacity, eps)
    units, small = _best(classes, _plain_table(classes.large, classes.most, capacity + 1)[0])
    return [at + 1 for at in _backtracked(classes.large, units, capacity + 1) + small]
