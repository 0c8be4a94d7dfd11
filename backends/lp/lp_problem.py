"""The data of the LP layer: an exact linear program, a basis, and the outcome of solving it."""

import math
import operator
import time
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ...certificates.multipliers import Multipliers
from ...compiler.ir.linear_exprs import Lin
from ...compiler.lowering import Model
from ...compiler.runtime.numbers import ExtendedNumber, Number, normalise
from ...compiler.runtime.vectors import Array, Vec


class OutOfTime(BaseException):
    """No `except Exception` in a user's function may swallow it."""


def check_time(deadline: float) -> None:
    if time.monotonic() > deadline:
        raise OutOfTime


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise `costs · x`, with each row `<= 0`, or `== 0` where `equal`."""

    costs: Vec
    rows: Lin
    equal: Array
    lower: Vec
    upper: Vec
    has_lower: Array
    has_upper: Array

    @staticmethod
    def of(model: Model) -> "Program":
        costs = model.objective * model.sign
        return Program(costs, model.rows, model.equal, model.lower, model.upper, model.has_lower, model.has_upper)

    def admits(self, point: Vec, activities: Vec) -> bool:
        return not (
            activities.compare(operator.gt).any()
            or (activities.compare(operator.lt) & self.equal).any()
            or (point.compare(operator.lt, self.lower) & self.has_lower).any()
            or (point.compare(operator.gt, self.upper) & self.has_upper).any()
        )

    def combination(self, duals: Vec) -> Vec:
        """Each column's coefficient in `duals · rows`."""
        used = np.flatnonzero(duals.compare(operator.ne))
        rows = self.rows.take(used).scaled(duals.take(used))
        return rows.coef.sum_by(rows.node, len(self.costs))

    def dual_bound(self, duals: Vec, weight: int = 1) -> ExtendedNumber:
        """The Lagrangian bound: the minimum of `weight * costs · x + duals · rows` over the columns' bounds.

        With weight 0, a positive result is a Farkas proof that the rows have no solution.
        """
        rates = self.costs * weight + self.combination(duals)
        rising, falling = rates.compare(operator.gt), rates.compare(operator.lt)
        if (rising & ~self.has_lower).any() or (falling & ~self.has_upper).any():
            return -math.inf
        return normalise((rates * self.lower.where(rising, self.upper)).total() + (duals * self.rows.const).total())


class Basis(NamedTuple):
    """Which columns are basic, which of the others stand at their upper bounds, and which rows are tight."""

    basic: Array
    raised: Array
    tight: Array


class Outcome(NamedTuple):
    """Exact. If the program is infeasible, `duals` show it. If it is unbounded, `point` is feasible."""

    status: Literal["optimal", "infeasible", "unbounded"]
    point: Vec
    duals: Vec


@dataclass(frozen=True)
class Relaxation:
    """An exact optimal vertex, with optimal multipliers; then `bound` is `value`.

    Under a tolerance, `point` is exactly feasible and worth `value`, and the multipliers certify `bound`.
    """

    status: Literal["optimal", "infeasible", "unbounded"]
    value: Number | None = None
    point: Vec | None = None
    multipliers: Multipliers | None = None
    bound: Number | None = None
