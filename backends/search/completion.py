"""Takes a solver's point, and gives decisions: it rounds the integer columns, and solves an exact LP for the real ones
that keeps the strict rows strict.
"""

import graphlib
import math
import operator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ...certificates.formulations import SparseOrder
from ...certificates.proof_tree import Leaf
from ...compiler.binding.instance import State
from ...compiler.ir.linear_exprs import Lin
from ...compiler.lowering import Model
from ...compiler.runtime import operators
from ...compiler.runtime.vectors import Array, Vec, starts_of
from ..lp.cutting_planes import CuttingPlanes
from ..lp.lp_problem import Program


def whole(values: Array) -> Vec:
    values = np.rint(values)
    small = np.abs(values).max(initial=0) < 2**53
    return Vec(values.astype(np.int64)) if small else Vec.of([int(value) for value in values.tolist()])


def has_reals(model: Model) -> bool:
    return not (model.integer | model.implied)[: model.decision_columns].all()


def _ordered(family: SparseOrder, values: Array) -> Array:
    """The pairs' values in a permutation that keeps the arcs at 1, less the weakest arc of any cycle."""
    levels = {
        (operators.whole(u), operators.whole(v)): 1 - values[column] if negated else values[column]
        for (u, v), ((column, negated),) in zip(family.test.ends, family.switches)
    }
    before: dict[int, set[int]] = {vertex: set() for vertex in range(family.order.size)}
    for (tail, head), level in levels.items():
        before[head] |= {tail} if level > 0.5 else set()
    while True:
        try:
            places = np.argsort(list(graphlib.TopologicalSorter(before).static_order()))
        except graphlib.CycleError as error:
            tail, head = min(zip(error.args[1], error.args[1][1:]), key=levels.__getitem__)
            before[head].remove(tail)
        else:
            earlier, later = np.triu_indices(family.order.size, 1)
            return np.asarray(places[earlier] < places[later])


def state_at(model: Model, point: Vec, proposal: Array | None = None) -> State:
    """`proposal` is the point before it was rounded."""
    for family in model.lazy:
        if isinstance(family, SparseOrder):
            pairs, first = _ordered(family, point.floats() if proposal is None else proposal), family.order.first
            parts = [point.take(slice(first)), Vec(pairs.astype(np.int64)), point.take(slice(first + len(pairs), None))]
            point = Vec.concat(parts)
    return model.state(point)


def strict_interior_point(model: Model, deadline: float, at_most: Vec | None = None) -> Vec | Leaf:
    """A point of the relaxation that meets the strict rows strictly, or else a leaf that shows there is none.

    With `at_most`, the point must cost no more than that one, and the leaf proves nothing.
    """
    program, size = Program.of(model), model.size
    count = int(model.strict.sum())
    rows = model.rows + Lin(starts_of(model.strict), np.full(count, size), Vec.full(1, count), model.rows.const * 0)
    if at_most is not None:
        cap = Vec.of([-(program.costs * at_most).total()])
        rows = Lin.concat([rows, Lin(np.array([0, size]), np.arange(size), program.costs, cap).merged()])
    program = Program(
        Vec(-(np.arange(size + 1) == size).astype(np.int64)),
        rows,
        np.append(model.equal, np.zeros(len(rows) - len(model.rows), bool)),
        Vec.concat([model.lower, Vec.full(0, 1)]),
        Vec.concat([model.upper, Vec.full(1, 1)]),
        np.append(model.has_lower, True),
        np.append(model.has_upper, True),
    )
    relaxer = CuttingPlanes(model, program)
    outcome = relaxer.solve(deadline)
    if outcome.status == "optimal" and outcome.point.at(size) > 0:
        return outcome.point.take(slice(size))
    return Leaf.of(relaxer.multipliers(outcome.duals), empty=True)


def completed(model: Model, integers: Vec, deadline: float = math.inf) -> Vec | None:
    """The best point with these values in the integer columns, or one near it if the best is not attained."""
    fixed = model.integer
    model = replace(
        model,
        lower=integers.where(fixed, model.lower),
        upper=integers.where(fixed, model.upper),
        has_lower=model.has_lower | fixed,
        has_upper=model.has_upper | fixed,
    )
    status, point, _ = CuttingPlanes(model).solve(deadline)
    if status == "infeasible":
        return None
    if not (model.rows.values(point).compare(operator.eq) & model.strict).any():
        return point
    if isinstance(attained := strict_interior_point(model, deadline, point), Vec):
        return attained
    inner = strict_interior_point(model, deadline)
    if not isinstance(inner, Vec):
        return None
    loss = math.ceil(operators.rational(model.sign * (model.value(inner) - model.value(point))))
    nearby: Vec = point + (inner - point) * Fraction(1, 10**6 * max(loss, 1))
    return nearby
