"""Large relaxations exactly: a first-order method finds the optimal face, and only that is solved to a vertex."""

import operator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ...compiler.runtime.vectors import Vec
from .highs_lp import Highs
from .lp_problem import Outcome, Program

_ZERO = 1e-6  # Relative to the largest cost.
_GRID = 1 << 26


def by_face(program: Program, deadline: float) -> Outcome | None:
    """None if the face was misjudged. An outcome is checked against the whole program."""
    first = Highs(program)
    first.use_first_order()
    first.set(kkt_tolerance=1e-9, pdlp_iteration_limit=4000)
    peak = float(np.abs(program.costs.floats()).max(initial=0))
    if not 1e-3 < peak < 1e6 or first.propose(deadline) != "optimal" or np.abs(first.duals).max() > 1e9:
        return None
    used = program.equal | (first.duals > _ZERO * peak)
    duals = Vec(np.rint(first.duals * used * _GRID).astype(np.int64), _GRID)
    rates = program.costs + program.weighed(duals)
    low = (rates.floats() > _ZERO * peak) & program.has_lower
    high = (rates.floats() < -_ZERO * peak) & program.has_upper
    # On the face, what the rounded multipliers leave of the costs is tiny, and so are the corrections that it gives.
    face = replace(
        program,
        costs=rates.where(~(low | high), 0) * _GRID,
        equal=used,
        lower=program.upper.where(high, program.lower),
        upper=program.lower.where(low, program.upper),
        has_lower=program.has_lower | high,
        has_upper=program.has_upper | low,
    )
    second = Highs(face)
    second.set(solver="ipm")
    if second.propose(deadline) != "optimal":
        return None
    status, point, corrections = second.decide("optimal", deadline)
    duals += corrections * Fraction(1, _GRID)
    if status != "optimal" or (duals.compare(operator.lt) & ~program.equal).any():
        return None
    return Outcome(status, point, duals) if program.least(duals) == (program.costs * point).total() else None
