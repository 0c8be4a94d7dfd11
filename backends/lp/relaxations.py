"""Takes a model, and gives its LP relaxation's solution: exact, or within a tolerance of a certified bound."""

import math

from ...compiler.lowering import Model
from ...compiler.runtime.numbers import Number, normalise
from .cutting_planes import CuttingPlanes
from .first_order import solve_to_tolerance
from .lp_problem import Relaxation

_LARGE = 20_000  # Matrix entries. A smaller relaxation is solved exactly under any tolerance.


def solve_relaxation(model: Model, tolerance: Number | None = None, deadline: float = math.inf) -> Relaxation:
    """An optimal vertex with optimal multipliers; or, under a tolerance, a feasible point near a certified bound.

    An exact solve raises `OutOfTime` once `time.monotonic()` passes the deadline.
    """
    if (
        tolerance
        and not model.lazy
        and len(model.rows.node) > _LARGE
        and (near := solve_to_tolerance(model, tolerance))
    ):
        return near
    relaxer = CuttingPlanes(model)
    outcome = relaxer.solve_from_scratch(deadline)
    if outcome.status != "optimal":
        return Relaxation(outcome.status)
    value = normalise(model.value(outcome.point))
    return Relaxation("optimal", value, outcome.point, relaxer.multipliers(outcome.duals), value)
