"""Takes a branch-and-bound tree with multipliers at its leaves, and gives the least of the leaves' bounds.

This is the solver's fast version of tree_bound.py.
"""

import math
import operator
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..compiler.lowering import Model
from ..compiler.runtime.numbers import ExtendedNumber
from ..compiler.runtime.vectors import Array, Vec
from .multipliers import LazyMultiplier, Multipliers, least_value, reduced_costs, rounded


class Leaf(NamedTuple):
    """Multipliers on some rows. They bound the objective or, if `empty`, show that no solution lies here."""

    rows: Array
    values: Vec
    lazy: Sequence[LazyMultiplier] = ()
    empty: bool = False

    @staticmethod
    def of(multipliers: Multipliers, empty: bool = False) -> "Leaf":
        used = np.flatnonzero(multipliers.rows.compare(operator.ne))
        return Leaf(used, multipliers.rows.take(used), multipliers.lazy, empty)


class Branch(NamedTuple):
    """First comes the subtree in which the column is at most `at`, then the one in which it is more."""

    column: int
    at: int


Proof = Sequence[Leaf | Branch]  # In preorder.
NO_MULTIPLIERS = Leaf(np.zeros(0, np.int64), Vec.full(0, 0))


class BrokenTree(ValueError):
    """Its leaves do not cover every solution."""


def narrowed(model: Model, branch: Branch, above: bool) -> Model:
    here = np.arange(model.size) == branch.column
    if above:
        lower = model.lower.maximum(branch.at + 1).where(model.has_lower, branch.at + 1).where(here, model.lower)
        return replace(model, lower=lower, has_lower=model.has_lower | here)
    upper = model.upper.minimum(branch.at).where(model.has_upper, branch.at).where(here, model.upper)
    return replace(model, upper=upper, has_upper=model.has_upper | here)


def _least_at(model: Model, leaf: Leaf) -> ExtendedNumber:
    weights = leaf.values.sum_by(leaf.rows, len(model.rows))
    least = least_value(model, *reduced_costs(model, Multipliers(weights, leaf.lazy), not leaf.empty))
    if least is None:
        return -math.inf
    if not leaf.empty:
        return rounded(model, least)
    # Farkas: the weighted rows sum to at most 0 at any feasible point, and to less if a strict row has weight.
    strictly = (weights.compare(operator.gt) & model.strict).any()
    return math.inf if least > 0 or (least == 0 and strictly) else -math.inf


def least_cost(model: Model, proof: Proof) -> ExtendedNumber:
    """No solution has a smaller `sign * objective`. Infinite if there is no solution, or if nothing is proved."""
    waiting = [model]
    least: ExtendedNumber = math.inf
    for step in proof:
        if not waiting:
            raise BrokenTree("it has a step too many")
        here = waiting.pop()
        if isinstance(step, Leaf):
            least = min(least, _least_at(here, step))
        elif 0 <= step.column < model.size and (model.integer[step.column] or model.implied[step.column]):
            waiting += [narrowed(here, step, True), narrowed(here, step, False)]
        else:
            raise BrokenTree("it branches on a column that need not be whole")
    if waiting:
        raise BrokenTree("a branch has no leaf")
    return least
