"""Takes a large LP, and gives an exact optimal vertex by crossover, or None.

A first-order method (PDLP; Applegate et al., 2021) guesses the optimal face from complementary slackness. Only the LP
on that face is solved to a vertex, and strong duality on the whole LP then checks the guess.
"""

import operator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ...compiler.runtime.vectors import Vec
from .highs_lp import Highs
from .lp_problem import Outcome, Program

_ZERO = 1e-6  # Relative to the largest cost.
_GRID = 1 << 26


def crossover(program: Program, deadline: float) -> Outcome | None:
    """None if the face was misjudged. An outcome is checked against the whole program."""
    first = Highs(program)
    first.use_first_order()
    first.set(kkt_tolerance=1e-9, pdlp_iteration_limit=4000)
    largest = float(np.abs(program.costs.floats()).max(initial=0))
    if not 1e-3 < largest < 1e6 or first.propose(deadline) != "optimal" or np.abs(first.duals).max() > 1e9:
        return None
    used = program.equal | (first.duals > _ZERO * largest)
    duals = Vec(np.rint(first.duals * used * _GRID).astype(np.int64), _GRID)
    rates = program.costs + program.combination(duals)
    low = (rates.floats() > _ZERO * largest) & program.has_lower
    high = (rates.floats() < -_ZERO * largest) & program.has_upper
    # Iterative refinement: the face's costs are the reduced costs scaled up, so its duals correct the rounded ones.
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
    return Outcome(status, point, duals) if program.dual_bound(duals) == (program.costs * point).total() else None
