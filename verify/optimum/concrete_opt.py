"""The optima of concrete instances and programs that have too many solutions to list."""

import time

import numpy as np

from ...backends.lp.lp_problem import OutOfTime, Program
from ...backends.search.solve import solve
from ...compiler.binding.instance import Instance, State
from ...compiler.ir.linear_exprs import Lin
from ...compiler.runtime.vectors import Vec
from ...grammar.errors import SpecError
from ..symbolic.path_explorer import GaveUp, Path
from .symbolic_lp import LinearProgram
from .vertex_enumeration import Vector

_MOST_SECONDS = 20


def solved(path: Path, data: Instance) -> State | None:
    """None if there is no feasible solution."""
    try:
        answer = solve(data, (), min(path.solver.deadline - time.monotonic(), _MOST_SECONDS))
    except SpecError as error:
        path.stop(GaveUp(f"the optimum of an instance cannot be found: {error.cause}"))
    if answer.status not in ("optimal", "infeasible"):
        path.solver.check_time()
        path.stop(GaveUp(f"the optimum of an instance was not found (its status is `{answer.status}`)"))
    return answer.state


def optimal_pair(path: Path, program: LinearProgram) -> tuple[Vector, Vector] | None:
    """A point and multipliers of a rational program, which are checked here. None if no such pair is found."""
    from ...backends.lp.highs_lp import Highs

    rows = Lin.of_rows([(row.terms, row.constant) for row in program.rows]).merged()
    equal = np.array([row.equal for row in program.rows], bool)
    zeros, unbounded = Vec.full(0, program.size), np.zeros(program.size, bool)
    solver = Highs(Program(Vec.of(program.costs), rows, equal, zeros, zeros, unbounded, unbounded))
    try:
        outcome = solver.decide(solver.propose(path.solver.deadline), path.solver.deadline)
    except OutOfTime:
        return None
    if outcome.status != "optimal":
        return None
    point, duals = tuple(outcome.point.tolist()), tuple(outcome.duals.tolist())
    return (point, duals) if program.is_optimal(point, duals) else None
