"""The bound that a branch-and-bound tree proves. It takes a checked model, and works in Python's own exact numbers.

At a leaf, weak duality: with y >= 0 on the inequalities, cost(x) >= cost(x) + y · rows(x) at every solution x, and
that is at least its own least value within the columns' bounds (Cheung, Gleixner and Steffy, "Verifying integer
programming results").
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..compiler.reference.terms import Limit, ratio
from ..compiler.runtime.numbers import Rational
from .checked_model import CheckedModel
from .proof_tree import Branch

Narrowed = dict[tuple[int, int], int]  # The bounds that branches set, by column and side.


class WeightedRows(NamedTuple):
    """A leaf. If `empty`, it shows that no solution lies here."""

    rows: Sequence[tuple[int, Rational]]
    cuts: Sequence[tuple[int, Sequence[int], Rational]]
    empty: bool


class BrokenProof(Exception):
    pass


def _least_in_box(model: CheckedModel, costs: dict[int, Rational], narrowed: Narrowed) -> Limit:
    least: Rational = 0
    for column, cost in costs.items():
        if cost:
            side = 1 if cost < 0 else -1
            limit = model.limit(column, side)
            limit = side * min(side * limit, side * narrowed.get((column, side), limit))
            if isinstance(limit, float):
                return -math.inf
            least += cost * limit
    return least


def _least_at(model: CheckedModel, leaf: WeightedRows, narrowed: Narrowed) -> Limit:
    weighted = [(*model.rows[row], weight) for row, weight in leaf.rows if weight]
    weighted += [(model.cut(family, witness), "<=", weight) for family, witness, weight in leaf.cuts]
    if any(weight < 0 and op != "==" for _, op, weight in weighted):
        raise BrokenProof("a multiplier on an inequality is negative")
    weighted += [] if leaf.empty else [(model.cost, "<=", 1)]
    scale = math.lcm(*{weight.denominator for _, _, weight in weighted})  # Whole weights are faster.
    costs: dict[int, Rational] = {}
    constant: Rational = 0
    for (coefs, const), _, weight in weighted:
        factor = weight.numerator * (scale // weight.denominator)
        constant += factor * const
        for column, coef in coefs.items():
            costs[column] = costs.get(column, 0) + factor * coef
    if isinstance(least := _least_in_box(model, costs, narrowed), float):
        return least
    least = ratio(least + constant, scale)
    if not leaf.empty:
        return least
    # Farkas: the weighted rows sum to at most 0 at a solution, and to less if a strict row has weight.
    return math.inf if least > 0 or (least == 0 and any(op == "<" for _, op, _ in weighted)) else -math.inf


def _rounded(model: CheckedModel, least: Limit) -> Limit:
    """Whole coefficients on whole columns give a whole sum."""
    if isinstance(least, float):
        return least
    coefs, const = model.cost
    is_whole = all(coef.denominator == 1 and model.column(column).is_whole for column, coef in coefs.items())
    return const + math.ceil(least - const) if is_whole else least


def proved_bound(model: CheckedModel, proof: Sequence[WeightedRows | Branch]) -> Limit:
    """No solution costs less. It is infinite if there is no solution, or if nothing is proved."""
    if model.specification.unknowns.is_void:
        return math.inf
    model.prove_rows(row for step in proof if isinstance(step, WeightedRows) for row, weight in step.rows if weight)
    waiting: list[Narrowed] = [{}]
    least: Limit = math.inf
    for step in proof:
        if not waiting:
            raise BrokenProof("the tree proves nothing: it has a step too many")
        here = waiting.pop()
        if isinstance(step, WeightedRows):
            least = min(least, _least_at(model, step, here))
        elif 0 <= step.column < model.model.size and model.column(step.column).is_whole:
            for side, limit in ((-1, step.at + 1), (1, step.at)):
                key = step.column, side
                waiting.append(here | {key: side * min(side * limit, side * here.get(key, limit))})
        else:
            raise BrokenProof("the tree proves nothing: it branches on a column that need not be whole")
    if waiting:
        raise BrokenProof("the tree proves nothing: a branch has no leaf")
    return _rounded(model, least)
