"""Integer programs with two variables and a slack in each row, after Hochbaum."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...compiler.runtime.graphs.network_flow import Network
from ...compiler.runtime.numbers import Number
from ...grammar.limits import limit
from ..registry import DeadEnd, Refusal, procedure
from .cover_cuts import SINK, SOURCE, source_side

_STEPS_PER_ARC = 2000
Bounds = Mapping[Any, int]


class _Levels:
    """A node for each "x >= level", which holds on the source's side of a cut."""

    def __init__(self, low: Bounds, high: Bounds, cost: Mapping[Any, Number], rows: int) -> None:
        widest = max((high[x] - low[x] for x in low), default=0)
        if widest > (most := max(1, limit("work") // (_STEPS_PER_ARC * (len(low) + rows + 1)))):
            cause = f"the cut needs a node for each value, and a range of {widest:,} is too wide"
            raise Refusal(cause, fix=f"keep each range within {most:,}, or raise --limit work=N")
        self.low, self.high, self.first, self.size = low, high, {}, 2
        self.arcs: list[tuple[int, int, Number]] = []
        self.implied: list[tuple[int, int]] = []
        for x in low:
            self.first[x], self.size = self.size, self.size + high[x] - low[x]
            for node in range(self.first[x], self.size):
                self.arcs.append((node, SINK, cost[x]) if cost[x] >= 0 else (SOURCE, node, -cost[x]))
                self.implied += [(node, node - 1)] * (node > self.first[x])

    def _reaching(self, factor: int, x: Any, amount: int) -> int:
        """The node of factor * x >= amount."""
        if factor * self.low[x] >= amount:
            return SOURCE
        if factor * self.high[x] < amount:
            return SINK
        return self.first[x] + -(-amount // factor) - self.low[x] - 1

    def require(self, a: int, x: Any, b: int, y: Any, row: Any) -> None:
        """a x - b y + excess >= c, for a, b >= 0. The excess counts the numbers above a x and up to c + b y."""
        needs = [row.c + b * level for level in range(self.low[y], self.high[y] + 1)]
        self.implied += [(self._reaching(b, y, need - row.c), self._reaching(a, x, need - row.slack)) for need in needs]
        if row.slack:
            marks = sorted({*needs, *(a * level for level in range(self.low[x], self.high[x] + 1))})
            for below, mark in zip(marks, marks[1:]):
                ends = self._reaching(b, y, mark - row.c), self._reaching(a, x, mark)
                self.arcs.append((*ends, row.penalty * (mark - below)))

    def cheapest(self) -> dict[Any, int]:
        network = Network(self.size)
        endless = sum(capacity for _, _, capacity in self.arcs) + 1
        for tail, head, capacity in self.arcs + [(*ends, endless) for ends in self.implied]:
            if tail not in (head, SINK) and head != SOURCE:
                network.add(tail, head, capacity, 0)
        side = source_side(network)
        if any(tail in side and head not in side for tail, head in self.implied):
            raise DeadEnd("no whole numbers satisfy all rows")
        return {
            x: self.low[x] + sum(first + at in side for at in range(self.high[x] - self.low[x]))
            for x, first in self.first.items()
        }


@procedure()
def monotone_optimum(low: Bounds, high: Bounds, cost: Mapping[Any, Number], rows: Sequence[Any]) -> dict[Any, int]:
    levels = _Levels(low, high, cost, len(rows))
    for row in rows:
        if row.a * row.b > 0:
            raise Refusal(f"the row on {row.x} and {row.y} is not monotone")
        if row.a >= 0 >= row.b:
            levels.require(row.a, row.x, -row.b, row.y, row)
        else:
            levels.require(row.b, row.y, -row.a, row.x, row)
    return levels.cheapest()


@procedure()
def monotonized_optimum(
    low: Bounds, high: Bounds, cost: Mapping[Any, Number], rows: Sequence[Any]
) -> tuple[dict[Any, tuple[int, int]], list[int]]:
    """Two values for each variable, and the sum of two excesses for each row. Their means cost at most the optimum."""
    copies = [(x, sign) for x in low for sign in (1, -1)]
    levels = _Levels(
        {(x, sign): min(sign * low[x], sign * high[x]) for x, sign in copies},
        {(x, sign): max(sign * low[x], sign * high[x]) for x, sign in copies},
        {(x, sign): sign * cost[x] for x, sign in copies},
        2 * len(rows),
    )
    doubled = [
        [
            (abs(a), (x, 1 if a > 0 else -1), abs(b), (y, -1 if b > 0 else 1))
            for a, x, b, y in ((row.a, row.x, row.b, row.y), (row.b, row.y, row.a, row.x))
        ]
        for row in rows
    ]
    for row, pair in zip(rows, doubled):
        for a, x, b, y in pair:
            levels.require(a, x, b, y, row)
    value = levels.cheapest()
    excesses = [
        sum(max(0, row.c - a * value[x] + b * value[y]) for a, x, b, y in pair) for row, pair in zip(rows, doubled)
    ]
    return {x: (value[x, 1], -value[x, -1]) for x in low}, excesses


@procedure()
def two_variable_rounding(pairs: Mapping[Any, Any], excesses: Sequence[int], rows: Sequence[Any]) -> dict[Any, int]:
    """Values between each variable's two, which need no more than those excesses.

    As in 2-SAT, a choice whose consequences hold never has to be taken back.
    """
    box = {x: (min(pair), max(pair)) for x, pair in pairs.items()}
    touching: dict[Any, list[tuple[int, int, Any, int]]] = {x: [] for x in box}
    for row, excess in zip(rows, excesses):
        need = row.c - min(excess, row.slack)
        touching[row.x].append((row.a, row.b, row.y, need))
        touching[row.y].append((row.b, row.a, row.x, need))

    def narrow(changes: dict[Any, tuple[int, int]]) -> bool:
        stack = list(changes)
        while stack:
            x = stack.pop()
            for a, b, y, need in touching[x]:
                rest = need - max(a * end for end in changes[x])
                low, high = before = changes.get(y, box[y])
                if max(b * low, b * high) < rest:
                    return False
                after = (max(low, -(-rest // b)), high) if b > 0 else (low, min(high, rest // b)) if b else before
                if after != before:
                    changes[y] = after
                    stack.append(y)
        box.update(changes)
        return True

    possible = narrow(dict(box))
    for x in box:
        while possible and box[x][0] < box[x][1]:
            low, high = box[x]
            possible = narrow({x: (low, low)}) or narrow({x: (low + 1, high)})
    if not possible and any(row.slack for row in rows):
        raise Refusal("the half-integral solution has no feasible rounding, which can happen where rows have slack")
    if not possible:
        raise DeadEnd("no whole numbers satisfy all rows")
    return {x: low for x, (low, _) in box.items()}
