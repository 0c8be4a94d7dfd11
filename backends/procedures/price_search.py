"""Takes customers, each the items wanted (from 1) and a budget, and gives prices, by simulated annealing.

Floats only steer it: prices are whole multiples of a unit, and bills are exact.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from ...compiler.runtime.numbers import Number, Rational, normalise
from ...compiler.runtime.vectors import Array
from ...grammar.limits import enforce
from ..registry import procedure

Customers = Sequence[tuple[Sequence[int], Rational]]
_STEPS = 1 << 30  # The most units in a budget.


@procedure()
def common_divisor(amounts: Sequence[Rational]) -> Fraction:
    """The largest number of which all are multiples; 1 if all are 0."""
    top = math.gcd(*(each.numerator for each in amounts))
    return Fraction(top or 1, math.lcm(*(each.denominator for each in amounts)))


def _in_units(customers: Customers) -> tuple[Fraction, Array]:
    budgets = [budget for _, budget in customers]
    unit = max(common_divisor(budgets), Fraction(max(budgets), _STEPS))
    return unit, np.array([budget // unit for budget in budgets], np.int64)


def _entries(customers: Customers) -> tuple[Array, Array]:
    item = np.array([at - 1 for wanted, _ in customers for at in wanted])
    return item, np.repeat(np.arange(len(customers)), [len(wanted) for wanted, _ in customers])


def _cooling(start: float, rounds: int) -> Iterator[float]:
    cold = rounds // 12 + 1
    yield from start * np.linspace(1, 0.1, max(rounds - cold, 0))
    yield from [0.0] * cold


@procedure()
def anneal_items(colours: Sequence[int], customers: Customers, sweeps: int) -> list[Number]:
    """Each item in turn takes a price at which some budget is just spent. Items of one colour move at once."""
    if not customers:
        return [0] * len(colours)
    enforce("work", 10 * sweeps * sum(len(wanted) for wanted, _ in customers))
    unit, budgets = _in_units(customers)
    item, customer = _entries(customers)
    colour = np.array(colours)[item]
    order, classes = np.lexsort((item, colour)), []
    for part in np.split(order, np.flatnonzero(np.diff(colour[order])) + 1):
        mine, starts, owner = np.unique(item[part], return_index=True, return_inverse=True)
        classes.append((mine, starts, owner, customer[part], np.arange(len(part)) - starts[owner] + 1))
    rng, prices, bills = np.random.default_rng(0), np.zeros(len(colours), np.int64), np.zeros_like(budgets)
    best, most = prices.copy(), 0
    for heat in _cooling(0.6 * budgets.mean(), sweeps):
        for mine, starts, owner, who, rank in classes:
            rest = bills[who] - prices[mine][owner]
            room = np.maximum(budgets[who] - rest, -1)
            falling = np.argsort(owner * (2 * _STEPS) - room, kind="stable")
            room, others = room[falling], np.where(room >= 0, rest, 0)[falling]
            totals = np.cumsum(others)
            gains = room * rank + totals - (totals - others)[starts][owner]
            scores = np.where(room >= 0, gains + heat * rng.gumbel(size=len(who)), -np.inf)
            peaks = np.maximum.reduceat(scores, starts)
            free = np.add.reduceat(others, starts) + heat * rng.gumbel(size=len(mine))
            moved = np.maximum.reduceat(np.where(scores == peaks[owner], room, 0), starts)
            prices[mine] = np.where(peaks >= free, moved, 0)
            bills[who] = rest + prices[mine][owner]
        if (earned := bills[bills <= budgets].sum()) > most:
            best, most = prices.copy(), earned
    return [normalise(unit * price) for price in best.tolist()]


def _shift(
    up: Array, down: Array, bills: Array, budgets: Array, low: int, high: int, heat: float, rng: np.random.Generator
) -> int:
    """The amount in low..high by which the bills of `up` should rise, and those of `down` fall."""
    rising, falling = budgets[up] - bills[up], bills[down] - budgets[down]
    amounts = np.concatenate([rising, falling, [low, 0]])
    amounts = np.unique(amounts[(low <= amounts) & (amounts <= high)])
    # Those of `up` buy until their turning point, and those of `down` from theirs on.
    leaves, joins = np.searchsorted(amounts, rising, "right"), np.searchsorted(amounts, falling)
    turns, size = np.concatenate([leaves, joins]), len(amounts) + 1
    paid = np.bincount(turns, np.concatenate([-bills[up], bills[down]]), size).cumsum()[:-1]
    slope = len(up) - np.bincount(turns, minlength=size).cumsum()[:-1]
    return int(amounts[np.argmax(paid + slope * amounts + heat * rng.gumbel(size=len(amounts)))])


@procedure()
def anneal_roads(size: int, customers: Customers, sweeps: int) -> list[Number]:
    """For long routes: changes one toll, or moves some of it to a road nearby, which keeps most fares as they are."""
    if not customers:
        return [0] * size
    enforce("work", sweeps * size * (len(customers) + 1000))
    unit, budgets = _in_units(customers)
    uses = np.zeros((size + 1, len(customers)), bool)  # No one uses the last road.
    uses[_entries(customers)] = True
    rng, top = np.random.default_rng(0), int(budgets.max())
    tolls, bills = np.zeros(size + 1, np.int64), np.zeros_like(budgets)
    best, most = tolls.copy(), 0
    for heat in _cooling(budgets.mean(), sweeps):
        reach = rng.geometric(0.35, size) * rng.choice([-1, 1], size)
        for road, other in enumerate(np.where(rng.random(size) < 0.2, size, np.arange(size) + reach).tolist()):
            other = other if 0 <= other < size else size
            up, down = np.flatnonzero(uses[road] > uses[other]), np.flatnonzero(uses[road] < uses[other])
            low, high = -tolls[road], top - tolls[road]
            if other < size:
                low, high = max(low, tolls[other] - top), min(high, tolls[other])
            amount = _shift(up, down, bills, budgets, low, high, heat, rng)
            tolls[road] += amount
            tolls[other] -= amount
            bills[up] += amount
            bills[down] -= amount
        if (earned := bills[bills <= budgets].sum()) > most:
            best, most = tolls.copy(), earned
    return [normalise(unit * toll) for toll in best[:size].tolist()]
