"""Takes a search state, and runs SCIP on its model.

It submits SCIP's solutions for an exact recheck, and passes on its bound only if the model is well scaled.
"""

import contextlib
import math
import operator
import time
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ...certificates.formulations import point_of
from ...certificates.multipliers import rounded
from ...compiler.ir.linear_exprs import Lin
from ...compiler.lowering import Model
from ...compiler.runtime.numbers import Rational
from ...compiler.runtime.operators import rational
from ...compiler.runtime.vectors import Array, Vec
from ..lp.lp_problem import OutOfTime
from ..lp.separation import ViolatedRow, rows_of
from .incumbent import SearchState

_FINEST = 10**9  # A row's largest number, in units of the greatest common divisor of its numbers.
_WIDEST = 10**6  # A row's largest coefficient, in units of its smallest.
_LARGEST = 10**8
_MOST_RETRIES = 20


def _step(costs: Vec) -> Rational:
    return costs.gcd_runs(np.array([len(costs)])).rationals()[0] or 1


def well_scaled(model: Model) -> bool:
    """Whether the differences that matter are far above SCIP's tolerances."""
    rows = model.rows
    sizes, counts = np.abs(rows.coef.floats()), rows.counts
    others = np.abs(Vec.concat([rows.const, model.lower, model.upper]).floats())
    numbers = np.concatenate([sizes, others[others > 0]])
    if model.strict.any() or (numbers > _LARGEST).any() or (numbers < 1e-5).any():
        return False
    starts = rows.start[:-1][counts > 0]
    if len(starts) and (np.maximum.reduceat(sizes, starts) > _WIDEST * np.minimum.reduceat(sizes, starts)).any():
        return False
    whole = rows + Lin(np.arange(len(rows) + 1), np.zeros(len(rows), np.int64), rows.const, rows.const)
    peaks, steps = abs(whole.coef).reduce_runs(np.maximum, whole.counts), whole.coef.gcd_runs(whole.counts)
    too_fine = peaks.compare(operator.gt, steps * _FINEST).any()
    return not too_fine and not abs(model.objective).compare(operator.gt, _step(model.objective) * _FINEST).any()


def within_range(model: Model) -> bool:
    """Whether SCIP can read the model at all."""
    parts = (model.rows.coef, model.rows.const, model.lower, model.upper, model.objective)
    return model.size > 0 and all(np.abs(part.floats()).max(initial=0) < 1e18 for part in parts)


class MipDriver:
    """Runs SCIP for a search. `trusted` says that its bound may be passed on; `finished`, that it is done."""

    def __init__(self, search: SearchState, cuts: Sequence[ViolatedRow], seed: int, deadline: float) -> None:
        self.search, self.model, self.seed, self.deadline = search, search.model, seed, deadline
        self.trusted, self.finished = well_scaled(self.model), False
        peak = float(np.abs(self.model.objective.floats()).max(initial=0)) or 1.0
        self._step = _step(self.model.objective)
        on_steps = self.trusted and self._step > 1e-200
        self._scale = float(1 / Fraction(self._step)) if on_steps else 1e6 / max(peak, 1e-200)
        self._cuts, self._excluded = rows_of(cuts), list[Lin]()

    def _time_slice(self, until: float) -> tuple[str, Array | None, float]:
        """SCIP's status, best point and bound. Solutions are shown early, but rechecks get only a share of the time."""
        from ..solvers.scip_adapter import Scip

        search, quiet_until = self.search, time.monotonic() + 1

        def found() -> None:
            nonlocal quiet_until
            if (start := time.monotonic()) > quiet_until and (point := scip.best()) is not None:
                with contextlib.suppress(OutOfTime):
                    search.submit_near(point, self.deadline)
                quiet_until = start + 5 * (time.monotonic() - start)

        scip = Scip(self.model, self._cuts, self._scale, self.seed, self.deadline)
        scip.add_rows(Lin.concat(self._excluded))
        scip.watch(found)
        if search.incumbent is not None:
            scip.suggest(point_of(self.model, search.incumbent).floats())
        status = scip.run(until)
        return (status, None, -math.inf) if status == "failed" else (status, scip.best(), scip.bound())

    def _cut_off(self, point: Array) -> bool:
        """Add a no-good cut for one 0/1 point, whose exact cost is already known."""
        model, size = self.model, self.model.decision_columns
        bits = (
            model.integer
            & model.has_lower
            & model.has_upper
            & (model.lower.floats() >= 0)
            & (model.upper.floats() <= 1)
        )
        if len(self._excluded) >= _MOST_RETRIES or not bits[:size].all():
            return False
        ones = (point[:size] > 0.5).astype(np.int64)
        row = Lin(np.array([0, size]), np.arange(size), Vec(2 * ones - 1), Vec.of([1 - int(ones.sum())]))
        self._excluded.append(row)
        return True

    def run(self, until: float) -> None:
        search, model = self.search, self.model
        while not self.finished:
            status, point, bound = self._time_slice(until)
            self.finished = status not in ("timelimit", "late")
            cost = math.inf if point is None else search.submit_near(point, self.deadline + 0.5)
            if status not in ("optimal", "infeasible", "timelimit"):
                return
            self.trusted &= point is None or bool(np.abs(point).max(initial=0) <= _LARGEST)
            if status == "infeasible":
                bounded = model.has_lower.all() and model.has_upper.all()
                # After cuts, nothing else being left means that the best so far is optimal.
                search.exhausted = self.trusted and (search.incumbent is None or bool(self._excluded))
                search.exhausted &= bool(bounded) or self._modest()
                return
            if not math.isfinite(bound):
                return
            solver_bound, slack = Fraction(bound) + model.sign * rational(model.constant), Fraction(abs(bound)) / 10**9
            slack = min(slack + self._step / Fraction(10**7), self._step / Fraction(4))
            beaten = search.cost < solver_bound - slack and not self._excluded
            self.trusted &= not beaten
            if self.trusted:
                near = Fraction(math.floor((solver_bound - slack) / self._step * 1000), 1000) * self._step
                search.solver_bound = max(search.solver_bound, min(rounded(model, near), search.cost))
            else:
                search.solver_bound = -math.inf
            if status == "timelimit":
                return
            if min(cost, search.cost) <= solver_bound + slack:
                search.exhausted = self.trusted
            elif point is not None and self._cut_off(point):
                self.finished = False

    def _modest(self) -> bool:
        """Without bounds, solutions may lie beyond SCIP's range unless all coefficients are small and few."""
        sizes = np.abs(self.model.rows.coef.floats())
        spread = float(sizes.max(initial=1) / sizes.min(initial=1))
        loose = int((~(self.model.has_lower & self.model.has_upper)).sum())
        return loose * math.log(max(spread, 1)) <= math.log(_LARGEST)
