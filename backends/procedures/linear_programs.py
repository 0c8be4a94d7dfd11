"""Exact vertices of the linear programs that procedures write for themselves."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...compiler.ir.linear_exprs import Lin
from ...compiler.runtime.numbers import Number
from ...compiler.runtime.vectors import Vec
from ..lp.lp_problem import Program
from ..registry import DeadEnd

Row = tuple[Mapping[int, int], int]  # The coefficient of each variable, and the most that their sum may be.


def _matrix(rows: Sequence[Row]) -> Lin:
    return Lin.of_rows([(terms.items(), -most) for terms, most in rows])


class LinearProgram:
    """Minimise the costs, with each variable between 0 and its ceiling."""

    def __init__(self, costs: Sequence[Number], ceilings: Sequence[int], rows: Sequence[Row]) -> None:
        from ..lp.highs_lp import Highs

        bounded = np.ones(len(costs), bool)
        bounds = Vec.full(0, len(costs)), Vec.of(ceilings), bounded, bounded
        self._solver = Highs(Program(Vec.of(costs), _matrix(rows), np.zeros(len(rows), bool), *bounds))

    def add(self, rows: Sequence[Row]) -> None:
        self._solver.add_rows(_matrix(rows))

    def vertex(self) -> list[Number]:
        outcome = self._solver.decide(self._solver.propose())
        if outcome.status != "optimal":
            raise DeadEnd("the relaxation is infeasible")
        return outcome.point.tolist()
