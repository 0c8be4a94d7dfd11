"""Takes a large model and a tolerance, and gives an exactly feasible point that near to a certified bound, or None.

PDLP (Applegate et al., 2021) proposes a point, which is rounded and repaired, and duals, which give the bound.
"""

import operator

import numpy as np

from ...certificates.multipliers import Multipliers, least_value, reduced_costs
from ...compiler.lowering import Model
from ...compiler.runtime.numbers import Number
from ...compiler.runtime.vectors import Array, Vec
from .highs_lp import Highs, on_grid
from .lp_problem import Program, Relaxation

_GRID = 1 << 16


def _roomiest(owner: Array, room: Array) -> Array:
    """For each row that owns any of the entries, the one with most room."""
    order = np.lexsort((-room, owner))
    return np.asarray(order[np.diff(owner[order], prepend=-1) != 0])


def _repaired(program: Program, proposal: Array) -> Vec | None:
    """Equations move their largest column. Inequalities move a column whose move harms no other row."""
    rows, size = program.rows, len(proposal)
    owner, coefs, on_equation = rows.owner, rows.coef.floats(), program.equal[rows.owner]
    low = np.where(program.has_lower, program.lower.floats(), -np.inf)
    high = np.where(program.has_upper, program.upper.floats(), np.inf)
    pinned_up = np.bincount(rows.node[(coefs > 0) | on_equation], minlength=size) > 0
    pinned_down = np.bincount(rows.node[(coefs < 0) | on_equation], minlength=size) > 0
    harmless = np.where(coefs > 0, ~pinned_down[rows.node], ~pinned_up[rows.node])
    point = Vec(np.rint(proposal.clip(-1e12, 1e12) * _GRID).astype(np.int64), _GRID)
    for _ in range(30):
        point = point.maximum(program.lower).where(program.has_lower, point)
        point = point.minimum(program.upper).where(program.has_upper, point)
        activities, values = rows.values(point), point.floats()
        if program.admits(point, activities):
            return point
        unequal = activities.compare(operator.ne) & program.equal
        broken = unequal[owner] if unequal.any() else activities.compare(operator.gt)[owner] & harmless
        entries = np.flatnonzero(broken)
        columns, excess = rows.node[entries], activities.floats()[owner[entries]]
        falls = excess * coefs[entries] > 0
        room = np.where(falls, values[columns] - low[columns], high[columns] - values[columns])
        if unequal.any():
            room = np.where(room >= np.abs(excess / coefs[entries]), np.abs(values[columns]) + 2e9, room.clip(0, 1e9))
        entries = entries[_roomiest(owner[entries], room)]
        if not len(entries):
            return None
        need = np.abs(activities.floats()[owner[entries]] / coefs[entries])
        entries = entries[_roomiest(rows.node[entries], need)]
        shift = activities.take(owner[entries]) * rows.coef.take(entries).inverse()
        if not unequal.any():
            shift = -(-abs(shift) * _GRID).floor() * Vec(np.sign(coefs[entries]).astype(np.int64), _GRID)
        point = point - shift.sum_by(rows.node[entries], size)
    return None


def solve_to_tolerance(model: Model, tolerance: Number) -> Relaxation | None:
    """None if no such point was found."""
    lp = Highs(Program.of(model))
    lp.use_first_order()
    for accuracy in (float(tolerance), float(tolerance) / 8, float(tolerance) / 100):
        lp.set(kkt_tolerance=max(accuracy, 1e-9))
        if lp.propose() == "infeasible" or (point := _repaired(lp.program, lp.point)) is None:
            return None
        multipliers = Multipliers(on_grid(lp.duals, 24))
        if (least := least_value(model, *reduced_costs(model, multipliers))) is None:
            return None
        value, bound = model.value(point), model.sign * least
        if abs(value - bound) <= tolerance * min(abs(value), abs(bound)):
            return Relaxation("optimal", value, point, multipliers, bound)
    return None
