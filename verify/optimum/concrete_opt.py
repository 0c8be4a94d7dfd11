"""Takes a concrete instance or linear program that is too large to enumerate, and gives an optimum.

SCIP and HiGHS only propose it. A certificate, Z3 or complementary slackness then shows that it is one.
"""

import time
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...backends.lp import lp_problem
from ...backends.search.solve import solve
from ...certificates.checker import check_certificate
from ...certificates.writer import certificate_text
from ...compiler.binding.instance import Instance, State
from ...compiler.ir.linear_exprs import Lin
from ...compiler.runtime.numbers import Undecided
from ...compiler.runtime.vectors import Vec
from ...grammar.errors import SpecError
from ..symbolic.path_explorer import GaveUp, NeedsValue, Path
from ..symbolic.smt_solver import OutOfTime
from ..symbolic.vertex_enumeration import Vector
from .feasible_set import numeric_cells
from .relaxed_opt import RelaxedOptimum
from .symbolic_lp import LinearProgram

_MOST_SECONDS = 20


class Solved(NamedTuple):
    state: State | None  # None if there is no solution.
    exact: bool  # Else that nothing is better is only SCIP's word.


def quick_optimum(path: Path, data: Instance, certify: bool) -> Solved | None:
    """What a plain solve gives. None if it does not end."""
    return _solve(path, data, min(path.solver.deadline - time.monotonic(), _MOST_SECONDS), certify, False)


def exact_optimum(path: Path, data: Instance, start: Solved | None) -> Solved | None:
    """With more effort: by Z3, or by a search that goes on towards a certificate. Failing both, the `start`."""
    seconds = min((path.solver.deadline - time.monotonic()) / 3, _MOST_SECONDS)
    if numeric_cells(data, "int"):
        with suppress(GaveUp, NeedsValue, OutOfTime, SpecError, Undecided):
            own = Path(time.monotonic() + seconds / 4, path.solver.folder)
            return Solved(RelaxedOptimum(own, data, own.branch).best(start.state if start else None), True)
    return _solve(path, data, seconds, True, True) or start


def _solve(path: Path, data: Instance, seconds: float, certify: bool, prove: bool) -> Solved | None:
    try:
        answer = solve(data, (), seconds, prove=prove)
    except SpecError as error:
        path.stop(GaveUp(f"the optimum of an instance cannot be found: {error.cause}"))
    path.solver.check_time()
    if answer.status == "unbounded":
        path.stop(GaveUp("the optimum of an instance is unbounded"))
    if answer.status not in ("optimal", "infeasible"):
        return None
    exact = answer.evidence is not None and (answer.state is None or answer.optimal_by == "certificate")
    if exact and certify:
        checked = check_certificate(certificate_text(data, answer), data)
        if not (checked.optimal or checked.infeasible):
            path.stop(GaveUp(f"`check` rejects the certificate for the optimum of an instance: {checked.reason}"))
    return Solved(answer.state, exact)


def optimal_pair(path: Path, program: LinearProgram) -> tuple[Vector, Vector] | None:
    """A point and multipliers of a rational program, which are checked here. None if no such pair is found."""
    from ...backends.lp.highs_lp import Highs

    rows = Lin.of_rows([(row.terms, row.constant) for row in program.rows]).merged()
    equal = np.array([row.equal for row in program.rows], bool)
    zeros, unbounded = Vec.full(0, program.size), np.zeros(program.size, bool)
    solver = Highs(lp_problem.Program(Vec.of(program.costs), rows, equal, zeros, zeros, unbounded, unbounded))
    try:
        outcome = solver.decide(solver.propose(path.solver.deadline), path.solver.deadline)
    except lp_problem.OutOfTime:
        return None
    if outcome.status != "optimal":
        return None
    point, duals = tuple(outcome.point.tolist()), tuple(outcome.duals.tolist())
    return (point, duals) if program.is_optimal(point, duals) else None
