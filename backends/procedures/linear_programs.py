"""Exact vertices of the linear programs that procedures write for themselves."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...compiler.columnar.linear import Lin
from ...compiler.numbers import Number
from ...compiler.vectors import Vec
from ..functions import DeadEnd
from ..solvers.programs import Program

Row = tuple[Mapping[int, int], int]  # The coefficient of each variable, and the most that their sum may be.


def _matrix(rows: Sequence[Row]) -> Lin:
    return Lin.of_rows([(terms.items(), -most) for terms, most in rows])


class LinearProgram:
    """Minimise the costs, with each variable between 0 and its ceiling."""

    def __init__(self, costs: Sequence[Number], ceilings: Sequence[int], rows: Sequence[Row]) -> None:
        from ..solvers.highs import Highs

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
