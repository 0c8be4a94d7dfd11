"""Takes multipliers on a model's rows, and gives the Lagrangian bound: the least of objective + multipliers · rows
within the columns' bounds. This is the solver's fast version, which `check` does not use.
"""

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..compiler.lowering.model import Model
from ..compiler.runtime.numbers import Number, normalise
from ..compiler.runtime.vectors import Vec


class LazyMultiplier(NamedTuple):
    """On the row `model.lazy[family].row(witness)`."""

    family: int
    witness: tuple[int, ...]
    value: Number


@dataclass(frozen=True)
class Multipliers:
    """One for each row of the model, and some on lazy rows. Only those on equations may be negative.

    They weigh the rows that are added to `sign * objective`.
    """

    rows: Vec
    lazy: Sequence[LazyMultiplier] = ()


class WrongSign(ValueError):
    """A negative multiplier on an inequality."""


def reduced_costs(model: Model, multipliers: Multipliers, with_objective: bool = True) -> tuple[Vec, Number]:
    """The coefficients and the constant of `sign * objective + multipliers · rows`."""
    if (multipliers.rows.compare(operator.lt) & ~model.equal).any() or any(each.value < 0 for each in multipliers.lazy):
        raise WrongSign("a multiplier on an inequality is negative")
    used = np.flatnonzero(multipliers.rows.compare(operator.ne))
    weighed = model.rows.take(used).scaled(multipliers.rows.take(used))
    weight = model.sign * with_objective
    costs = model.objective * weight + weighed.coef.sum_by(weighed.node, model.size)
    constant = model.constant * weight + weighed.const.total()
    columns: list[int] = []
    amounts: list[Number] = []
    for family, witness, value in multipliers.lazy:
        cut = model.lazy[family].row(witness)
        columns += cut.coefficients
        amounts += [value * coefficient for coefficient in cut.coefficients.values()]
        constant += value * cut.constant
    return costs + Vec.of(amounts).sum_by(np.array(columns, np.int64), model.size), constant


def least_value(model: Model, costs: Vec, constant: Number) -> Number | None:
    """Of `costs · x + constant` within the columns' bounds. None if there is no least."""
    rising, falling = costs.compare(operator.gt), costs.compare(operator.lt)
    if (rising & ~model.has_lower).any() or (falling & ~model.has_upper).any():
        return None
    return normalise((costs * model.lower.where(rising, model.upper)).total() + constant)


def rounded(model: Model, least: Number) -> Number:
    """A lower bound on `sign * objective`, raised to the next value that it can take if its terms are whole."""
    used = model.objective.compare(operator.ne)
    if not (model.objective.whole() & (model.integer | model.implied))[used].all():
        return least
    constant = model.sign * model.constant
    return normalise(constant - math.floor(constant - least))
