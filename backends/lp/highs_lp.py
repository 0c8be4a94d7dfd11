"""Takes an LP, and gives HiGHS's floating-point proposal for it, and from that an exact outcome.

The proposal is rounded to simple fractions and tested for feasibility and complementary slackness. If it fails, the
rational simplex method goes on from HiGHS's basis (Applegate, Cook, Dash and Espinoza, 2007).
"""

import math
import operator
import time
from dataclasses import replace
from fractions import Fraction

import highspy
import numpy as np

from ...compiler.ir.linear_exprs import Lin
from ...compiler.runtime.vectors import Array, Vec
from .lp_problem import Basis, Outcome, Program, check_time

_STATUSES = {"kOptimal": "optimal", "kInfeasible": "infeasible", "kTimeLimit": "stopped"}
_BASIC, _UPPER = 1, 2  # HighsBasisStatus


def rationalise(values: Array, unit: int = 1) -> Vec:
    """Simple fractions near these floats. `unit` is a likely denominator."""
    values = np.nan_to_num(values, posinf=0, neginf=0)
    values = values.clip(-1e280, 1e280)
    noise = 1e-9 + 1e-13 * float(np.abs(values).max(initial=0))
    for denominator in (1, 2 * unit, 720720):
        scaled = np.rint(values * denominator)
        if (np.abs(values * denominator - scaled) < min(noise * denominator, 0.1)).all() and (
            np.abs(scaled) < 2**53
        ).all():
            whole = scaled.astype(np.int64)
            common = math.gcd(denominator, int(np.gcd.reduce(whole)))
            return Vec(whole // common, denominator // common)
    distinct, codes = np.unique(np.round(values, 11), return_inverse=True)
    return Vec.of([Fraction(value).limit_denominator(10**5) for value in distinct.tolist()]).take(codes)


def on_grid(values: Array, bits: int = 34) -> Vec:
    """Rounded to multiples of a power of two, which leave the largest about this many bits."""
    values = np.nan_to_num(values, posinf=0, neginf=0)
    shift = bits - math.frexp(float(np.abs(values).max(initial=0)) or 1)[1]
    scaled = Vec(np.rint(np.ldexp(values, shift)).astype(np.int64))
    common = int(np.bitwise_or.reduce(scaled.numerators))
    spare = (common & -common).bit_length() - 1 if common else shift
    return Vec(scaled.numerators >> max(spare, 0)) * Fraction(2) ** (spare - shift)


class Highs:
    """`point` and `duals` are those of the last `propose`. They decide nothing."""

    def __init__(self, program: Program) -> None:
        self.program, size = program, len(program.costs)
        self.point, self.duals, self.value = np.zeros(size), np.zeros(len(program.rows)), -math.inf
        costs = program.costs.floats()
        largest = float(np.abs(costs).max(initial=0))
        self._scale = 1.0 if 1e-2 < largest < 1e9 or not largest else 2.0 ** min(10 - math.frexp(largest)[1], 1000)
        self._solver = highspy.Highs()
        self.set(output_flag=False, threads=1, **({"presolve": "off"} if size < 200 else {}))
        none = np.zeros(0, np.int32)
        self._loaded = size > 0
        self._load(self._solver.addCols(size, costs * self._scale, *self._bounds(), 0, none, none, np.zeros(0)))
        self._add(program.rows, program.equal)

    def set(self, **options: object) -> None:
        for name, value in options.items():
            self._solver.setOptionValue(name, value)

    def use_first_order(self) -> None:
        self.set(solver="pdlp", presolve="off")
        self.set(solver="hipdlp")  # Faster; a HiGHS that lacks it refuses the option.

    def _load(self, status: object) -> None:
        """HiGHS refuses numbers beyond its range. Exact pivots then do all the work."""
        self._loaded &= status != highspy.HighsStatus.kError

    def _bounds(self) -> tuple[Array, Array]:
        program = self.program
        low = np.where(program.has_lower, program.lower.floats(), -np.inf)
        return low, np.where(program.has_upper, program.upper.floats(), np.inf)

    def _add(self, rows: Lin, equal: Array) -> None:
        if len(rows) and self._loaded:
            sides = -rows.const.floats()
            matrix = rows.start[:-1].astype(np.int32), rows.node.astype(np.int32), rows.coef.floats()
            self._load(self._solver.addRows(len(rows), np.where(equal, sides, -np.inf), sides, len(rows.node), *matrix))

    def add_rows(self, rows: Lin) -> None:
        equal, program = np.zeros(len(rows), bool), self.program
        self.program = replace(program, rows=Lin.concat([program.rows, rows]), equal=np.append(program.equal, equal))
        self.duals = np.append(self.duals, np.zeros(len(rows)))
        self._add(rows, equal)

    def drop_rows(self, dropped: Array) -> None:
        kept, program = np.flatnonzero(~dropped), self.program
        self.program = replace(program, rows=program.rows.take(kept), equal=program.equal[kept])
        self.duals = self.duals[kept]
        if self._loaded:
            self._load(self._solver.deleteRows(int(dropped.sum()), np.flatnonzero(dropped).astype(np.int32)))

    def set_bounds(self, lower: Vec, upper: Vec, has_lower: Array, has_upper: Array) -> None:
        self.program = replace(self.program, lower=lower, upper=upper, has_lower=has_lower, has_upper=has_upper)
        if self._loaded:
            self._load(
                self._solver.changeColsBounds(len(lower), np.arange(len(lower), dtype=np.int32), *self._bounds())
            )

    def propose(self, deadline: float = math.inf) -> str:
        """`optimal`, `infeasible`, `stopped` or `failed`."""
        if not self._loaded:
            return "failed"
        solver = self._solver
        self.set(time_limit=solver.getRunTime() + max(deadline - time.monotonic(), 1e-3))  # Its clock adds up.
        if solver.run() == highspy.HighsStatus.kError and solver.getModelStatus().name == "kNotset":
            # HiGHS has one pool of threads for the process, and refuses to run if another user sized it otherwise.
            highspy.Highs.resetGlobalScheduler(True)
            solver.run()
        solution = solver.getSolution()
        if solution.value_valid:
            self.point = np.nan_to_num(np.array(solution.col_value), posinf=0, neginf=0)
        if solution.dual_valid:
            self.duals = self._signed(-np.array(solution.row_dual) / self._scale)
        self.value = solver.getObjectiveValue() / self._scale
        return _STATUSES.get(solver.getModelStatus().name, "failed")

    def _signed(self, duals: Array) -> Array:
        return np.where(self.program.equal, duals, np.maximum(duals, 0))

    def _basis(self) -> Basis | None:
        basis = self._solver.getBasis()
        if not (self._loaded and basis.valid):
            return None
        columns, rows = (np.array([each.value for each in side], int) for side in (basis.col_status, basis.row_status))
        return Basis(columns == _BASIC, columns == _UPPER, rows != _BASIC)

    def _vertex(self, basis: Basis) -> Outcome | None:
        """The proposal as simple fractions, if those are the basis's own solution and satisfy all optimality tests."""
        program = self.program
        if not (basis.basic | np.where(basis.raised, program.has_upper, program.has_lower)).all():
            return None
        point = rationalise(self.point * basis.basic).where(
            basis.basic, program.upper.where(basis.raised, program.lower)
        )
        activities = program.rows.values(point)
        if not program.admits(point, activities) or (activities.compare(operator.ne) & basis.tight).any():
            return None
        duals = rationalise(self.duals * basis.tight, min(program.costs.denominator, 1 << 60))
        rates = program.costs + program.combination(duals)
        can_fall = ~program.has_lower | point.compare(operator.gt, program.lower)
        can_rise = ~program.has_upper | point.compare(operator.lt, program.upper)
        if ((rates.compare(operator.gt) & can_fall) | (rates.compare(operator.lt) & can_rise)).any():
            return None
        return Outcome("optimal", point, duals)

    def farkas_proof(self) -> Vec | None:
        """Exact multipliers that show the program to be infeasible, if HiGHS's ray rounds to such."""
        _, found, ray = self._solver.getDualRay()
        for rounding in (rationalise, on_grid) if found and np.any(ray) else ():
            if self.program.dual_bound(duals := rounding(self._signed(-ray / np.abs(ray).max())), 0) > 0:
                return duals
        return None

    def decide(self, proposed: str, deadline: float = math.inf) -> Outcome:
        """The exact outcome, given what `propose` has just said. Past the deadline, only if it needs no pivots."""
        if proposed == "infeasible" and (duals := self.farkas_proof()) is not None:
            return Outcome("infeasible", self.program.lower, duals)
        basis = self._basis()
        if proposed == "optimal" and basis is not None and (outcome := self._vertex(basis)):
            return outcome
        check_time(deadline)
        from .simplex import simplex

        return simplex(self.program, basis, deadline)
