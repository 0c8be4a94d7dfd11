"""Chvátal's greedy rule and its kin, with a lazy heap (Minoux, 1978), in O(s log s) time for s entries.

It serves `greedily` where the key is data times or over `gain`, and no pick makes any key better. Then an outdated key
is a bound on the true one, and only the best candidate's needs to be brought up to date.
"""

import heapq
from collections.abc import Iterator

from ...compiler.runtime.numbers import Rational
from ...grammar import syntax as ast
from .row_trials import LinearRows


def _is_gain(node: ast.Node, step: ast.Greedily) -> bool:
    if not (isinstance(node, ast.Call) and node.function == "gain"):
        return False
    return isinstance(argument := node.arguments[0], ast.Name) and argument.id == step.pattern.name


def _power(node: ast.Expr, step: ast.Greedily) -> int | None:
    """The power of `gain` that the expression is proportional to, if it is."""
    if not any(isinstance(each, ast.Call) and each.function in ("gain", "fits") for each in node.walk()):
        return 0
    if isinstance(node, ast.Unary) and node.op == "-":
        return _power(node.operand, step)
    if isinstance(node, ast.Binary) and node.op in ("*", "/"):
        left, right = _power(node.left, step), _power(node.right, step)
        if left is None or right is None:
            return None
        return left + right if node.op == "*" else left - right
    return 1 if _is_gain(node, step) else None


def gain_power(step: ast.Greedily) -> int:
    """1 or -1, if the key is proportional to that power of `gain`, and the filter says `gain > 0`. Else 0."""
    test = step.condition
    if not (isinstance(test, ast.Compare) and len(test.ops) == 1 and _is_gain(test.operands[0], step)):
        return 0
    limit = test.operands[1]
    if not isinstance(limit, ast.Constant) or (test.ops[0], limit.value) not in ((">", 0), ("!=", 0), (">=", 1)):
        return 0
    power = _power(step.key, step)
    return power if power is not None and abs(power) == 1 else 0


def lazy_picks(rows: LinearRows, factors: dict[int, Rational], power: int) -> Iterator[int]:
    """The positions that are taken, each with the least `factor * gain^power` in its turn."""
    gains, size = rows.gains, len(rows.gains)
    # Two different fractions with denominators up to d are 1/d² apart, so these whole numbers keep their order.
    scale = (max((each.denominator for each in factors.values()), default=1) * max(gains, default=1)) ** 2

    def entry(position: int) -> int:
        factor, gain = factors[position], gains[position]
        if power > 0:
            return scale * factor.numerator * gain // factor.denominator * size + position
        return scale * factor.numerator // (factor.denominator * gain) * size + position

    heap = list(map(entry, factors))
    heapq.heapify(heap)
    while heap:
        position = heap[0] % size
        if not gains[position]:
            heapq.heappop(heap)
        elif (fresh := entry(position)) != heap[0]:
            heapq.heapreplace(heap, fresh)
        else:
            rows.take(heapq.heappop(heap) % size)
            yield position
