"""Pricing one item at a time, and what the pricing procedures share."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from ...compiler.runtime.numbers import Number, divide
from ..registry import procedure

Customer = tuple[tuple[int, ...], Number]  # The positions of the items wanted, and the budget.


def numbered(items: Sequence[Any], rows: Sequence[Any]) -> list[Customer]:
    """From rows `(u, v, budget)` or `(items, budget)`. A customer who wants nothing is left out."""
    number = {item: at for at, item in enumerate(items)}
    wishes = ((row[:2] if len(row) == 3 else row[0], row[-1]) for row in rows)
    return [(tuple([number[item] for item in wanted]), budget) for wanted, budget in wishes if wanted]


def common_unit(amounts: Iterable[Number]) -> Number:
    """The largest number of which all are multiples; 1 if all are 0."""
    distinct: set[Any] = set(amounts)
    top = math.gcd(*(each.numerator for each in distinct))
    return divide(top or 1, math.lcm(*(each.denominator for each in distinct)))


def revenue(prices: Sequence[Number], customers: Sequence[Customer], cheapest: bool = False) -> Number:
    bills = (((min if cheapest else sum)(prices[at] for at in wanted), budget) for wanted, budget in customers)
    return sum(bill for bill, budget in bills if bill <= budget)


def best_offer(limits: Iterable[tuple[Number, int]]) -> tuple[Number, Number]:
    """The best single price and its revenue, given the most that each customer pays apiece, and for how many."""
    price: Number
    most: Number
    price, most, sold = 0, 0, 0
    for limit, pieces in sorted(limits, key=lambda each: each[0], reverse=True):
        sold += pieces
        if limit * sold > most:
            price, most = limit, limit * sold
    return price, most


def best_uniform(customers: Sequence[Customer], cheapest: bool = False) -> tuple[Number, Number]:
    sizes = ((budget, 1 if cheapest else len(wanted)) for wanted, budget in customers)
    return best_offer((divide(budget, size), size) for budget, size in sizes)


@procedure()
def best_uniform_price(budgets_and_sizes: Sequence[Any]) -> Number:
    return best_offer((divide(budget, size), size) for budget, size in budgets_and_sizes if size)[0]


def colours_of(size: int, customers: Sequence[Customer]) -> list[int]:
    """No customer wants two items of one colour. Greedy in breadth-first order, so two colours where two will do."""
    wanting: list[list[tuple[int, ...]]] = [[] for _ in range(size)]
    for wanted, _ in customers:
        for at in wanted:
            wanting[at].append(wanted)
    colours, seen = [-1] * size, set()
    for start in range(size):
        queue = [] if start in seen else [start]
        seen.add(start)
        for at in queue:
            near = {other for wanted in wanting[at] for other in wanted}
            taken = {colours[other] for other in near}
            colours[at] = next(colour for colour in range(size) if colour not in taken)
            queue += sorted(near - seen)
            seen |= near
    return colours


@procedure()
def item_colours(items: Sequence[Any], rows: Sequence[Any]) -> list[int]:
    return [colour + 1 for colour in colours_of(len(items), numbered(items, rows))]


def _alone(size: int, customers: Sequence[Customer], priced: Sequence[bool] | None) -> list[Number]:
    """Each item's best price for the customers who want no other priced item; or for all, if none is marked."""
    budgets: list[list[tuple[Number, int]]] = [[] for _ in range(size)]
    for wanted, budget in customers:
        mine = [at for at in wanted if priced is None or priced[at]]
        for at in mine if priced is None or len(mine) == 1 else ():
            budgets[at].append((budget, 1))
    return [best_offer(each)[0] for each in budgets]


def _by_coins(size: int, stakes: Sequence[tuple[int, int, Number]]) -> list[bool]:
    touching: list[list[tuple[int, int, Number]]] = [[] for _ in range(size)]
    for stake in stakes:
        for at in set(stake[:2]):
            touching[at].append(stake)
    halves = [1] * size  # Twice the chance of being priced.
    for at, mine in enumerate(touching):
        won = sum(amount * (2 if other == at else 2 - halves[other]) for own, other, amount in mine if own == at)
        lost = sum(amount * halves[own] for own, _, amount in mine if own != at)
        halves[at] = 2 if won > lost else 0
    return [each == 2 for each in halves]


def _by_halving(size: int, stakes: Sequence[tuple[int, int, Number]]) -> list[bool]:
    """Half of the classes, rounded up."""
    between: dict[tuple[int, int], Number] = {}
    for own, other, amount in stakes:
        between[own, other] = between.get((own, other), 0) + amount

    def mean(fixed: list[bool]) -> Number:
        rest, places = size - len(fixed), (size + 1) // 2 - sum(fixed)
        chance: list[Number] = [*fixed, *(Fraction(places, rest) for _ in range(rest))]
        apart = Fraction(places * (rest - places), max(rest * (rest - 1), 1))
        return sum(
            amount * (chance[a] if a == b else apart if min(a, b) >= len(fixed) else chance[a] * (1 - chance[b]))
            for (a, b), amount in between.items()
        )

    fixed: list[bool] = []
    while len(fixed) < size:
        places = (size + 1) // 2 - sum(fixed)
        free = 0 < places < size - len(fixed)
        fixed.append(mean([*fixed, True]) >= mean([*fixed, False]) if free else places > 0)
    return fixed


@procedure()
def one_side_prices(items: Sequence[Any], rows: Sequence[Any], colours: Sequence[int], idle: Number) -> list[Number]:
    """Prices one side of a cut, and gives `idle` to the other. The cut halves the colours, or with none, the items.

    What each item would earn alone adds up to at least the optimum. Conditional expectations keep the mean of that sum.
    """
    customers, size = numbered(items, rows), len(items)
    group = [colour - 1 for colour in colours] or list(range(size))
    alone = _alone(size, customers, None)
    stakes = [
        (group[own], group[other], alone[own])
        for wanted, budget in customers
        for own, other in zip(wanted, wanted[::-1])
        if alone[own] <= budget
    ]
    chosen = _by_halving(max(group) + 1, stakes) if colours else _by_coins(size, stakes)
    priced = [chosen[each] for each in group]
    return [price if mine else idle for price, mine in zip(_alone(size, customers, priced), priced)]
