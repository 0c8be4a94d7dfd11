"""Takes a model, and gives SCIP's best point and bound, in floats. Lazy rows go through a constraint handler."""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_RESULT
from pyscipopt.scip import Expr, ExprCons, Term

from ...compiler.ir.linear_exprs import Lin
from ...compiler.lowering import Model
from ...compiler.runtime.vectors import Array
from ..lp.lp_problem import check_time
from ..lp.separation import Separator, ViolatedRow, rows_of


class _LazyRows(pyscipopt.Conshdlr):  # type: ignore[misc]
    def __init__(self, owner: "Scip", separator: Separator) -> None:
        self.owner, self.separator = owner, separator

    def _broken(self, solution: Any, margin: float) -> list[ViolatedRow]:
        return self.separator.near(self.owner.values(solution), margin)

    def _is_broken(self, solution: Any) -> bool:
        return bool(self.separator.near(self.owner.values(solution), 1e-3, deadline=-math.inf))

    def conscheck(self, constraints: Any, solution: Any, *_: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.INFEASIBLE if self._is_broken(solution) else SCIP_RESULT.FEASIBLE}

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        found = self._broken(None, 1e-3)
        self.owner.add_rows(rows_of(found), removable=True)
        return {"result": SCIP_RESULT.CONSADDED if found else SCIP_RESULT.FEASIBLE}

    def consenfops(self, *_: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.SOLVELP if self._is_broken(None) else SCIP_RESULT.FEASIBLE}

    def conssepalp(self, *_: Any) -> dict[str, Any]:
        scip, result = self.model, SCIP_RESULT.DIDNOTFIND
        for _family, _witness, (coefficients, constant) in self._broken(None, 1e-2):
            row = scip.createEmptyRowUnspec(lhs=None, rhs=-constant, local=False, removable=True)
            scip.cacheRowExtensions(row)
            for column, coefficient in coefficients.items():
                scip.addVarToRow(row, scip.getTransformedVar(self.owner.variables[column]), coefficient)
            scip.flushRowExtensions(row)
            infeasible = scip.addCut(row)
            scip.addPoolCut(row)
            scip.releaseRow(row)
            if infeasible:
                return {"result": SCIP_RESULT.CUTOFF}
            result = SCIP_RESULT.SEPARATED
        return {"result": result}

    def conslock(self, constraint: Any, kind: Any, positive: int, negative: int) -> None:
        scip, both = self.model, positive + negative
        for column in self.separator.columns():
            variable = self.owner.variables[column]
            original = constraint is not None and constraint.isOriginal()
            scip.addVarLocksType(variable if original else scip.getTransformedVar(variable), kind, both, both)


class _Watcher(pyscipopt.Eventhdlr):  # type: ignore[misc]
    def __init__(self, found: Callable[[], None]) -> None:
        self.found = found

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.BESTSOLFOUND, self)

    def eventexec(self, event: Any) -> None:
        self.found()


class Scip:
    """Minimises `scale * sign * objective`, less its constant.

    It runs once. Resumed after a time limit that struck inside an LP, SCIP 10 drops open nodes and calls a worse
    solution optimal; and restarted with a constraint handler, it can crash.
    """

    def __init__(self, model: Model, cuts: Lin, scale: float, seed: int, deadline: float) -> None:
        self._deadline, self._scale = deadline, scale
        self._scip = scip = pyscipopt.Model()
        scip.hideOutput()
        scip.setParams({"misc/catchctrlc": False, "randomization/randomseedshift": seed % 2**30})
        lows = np.where(model.has_lower, model.lower.floats(), -1e20).clip(-1e20, 1e19).tolist()
        highs = np.where(model.has_upper, model.upper.floats(), 1e20).clip(-1e19, 1e20).tolist()
        costs = (model.objective.floats() * model.sign * scale).tolist()
        self.variables = []
        for low, high, cost, integer in zip(lows, highs, costs, model.integer.tolist()):
            check_time(deadline)
            kind = "B" if (low, high) == (0, 1) else "I"
            self.variables.append(scip.addVar(vtype=kind if integer else "C", lb=low, ub=high, obj=cost))
        self._terms = [Term(variable) for variable in self.variables]
        self.add_rows(model.rows, model.equal)
        self.add_rows(cuts, removable=True)
        self._deadline = math.inf
        if len(model.rows.node) > 2 * len(model.rows) and (model.rows.coef.floats() == -1).all():
            # On set cover, long rounds of cuts cost more time than the nodes that they save.
            scip.setParams({"separating/maxroundsroot": 5, "separating/maxrounds": 0})
        if (separator := Separator(model)).families:
            handler = _LazyRows(self, separator)
            priorities = {"sepapriority": 100, "enfopriority": -10, "chckpriority": -5_000_000}
            scip.includeConshdlr(handler, "lazy", "rows on demand", sepafreq=1, **priorities)
            scip.addPyCons(scip.createCons(handler, "lazy"))
            # These reason from the rows at hand as if there were no others.
            scip.setParams({"misc/usesymmetry": 0, "constraints/components/maxprerounds": 0})
            scip.setParams({"constraints/components/propfreq": -1, "presolving/maxrestarts": 0})

    def watch(self, found: Callable[[], None]) -> None:
        self._scip.includeEventhdlr(_Watcher(found), "watcher", "reports solutions")

    def add_rows(self, rows: Lin, equal: Array | None = None, removable: bool = False) -> None:
        start, coefs = rows.start.tolist(), rows.coef.floats().tolist()
        terms = [self._terms[column] for column in rows.node.tolist()]
        for row, (a, b, side) in enumerate(zip(start, start[1:], (-rows.const.floats()).tolist())):
            check_time(self._deadline)
            left = side if equal is not None and equal[row] else None
            self._scip.addCons(ExprCons(Expr(dict(zip(terms[a:b], coefs[a:b]))), left, side), removable=removable)

    def values(self, solution: Any) -> Array:
        value = self._scip.getSolVal
        return np.array([value(solution, variable) for variable in self.variables], float)

    def suggest(self, point: Array) -> None:
        scip = self._scip
        solution = scip.createOrigSol()
        for column in np.flatnonzero(point).tolist():
            scip.setSolVal(solution, self.variables[column], point[column])
        scip.addSol(solution)

    def run(self, deadline: float) -> str:
        """SCIP's status, such as `optimal` or `timelimit`. An answer that comes past the limit is only `late`."""
        scip, seconds = self._scip, min(max(deadline - time.monotonic(), 0.01), 1e9)
        scip.setParam("limits/time", seconds)
        try:
            scip.optimize()
        except Exception:  # PySCIPOpt raises nothing narrower when SCIP's numerics fail.
            return "failed"
        status = str(scip.getStatus())
        return status if status == "timelimit" or scip.getSolvingTime() < seconds else "late"

    def best(self) -> Array | None:
        return self.values(self._scip.getBestSol()) if self._scip.getNSols() else None

    def bound(self) -> float:
        """On `sign * objective`, less its constant."""
        bound = self._scip.getDualbound()
        return float(bound / self._scale if abs(bound) < 1e19 else math.copysign(math.inf, bound))
